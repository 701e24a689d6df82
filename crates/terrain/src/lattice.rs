//! A smooth map of the plane, sampled so that it is quick to follow. A projection takes some hundred
//! times as long as a height does, and so is called only here, when a raster is read.

/// The values of a map at evenly spaced points.
#[derive(Clone, PartialEq)]
pub(crate) struct Lattice {
    origin: [f64; 2],
    steps_per_unit: [f64; 2],
    /// On each axis.
    steps: usize,
    values: Vec<[f64; 2]>,
}

impl Lattice {
    /// Samples `map` in the box from `low` to `high`. `None` if it fails anywhere there.
    pub(crate) fn new(
        [low, high]: [[f64; 2]; 2],
        steps: usize,
        map: impl Fn([f64; 2]) -> Option<[f64; 2]>,
    ) -> Option<Self> {
        let steps_per_unit = [0, 1].map(|axis| steps as f64 / (high[axis] - low[axis]));
        let values = (0..(steps + 1) * (steps + 1)).map(|place| {
            let step = [place / (steps + 1), place % (steps + 1)];
            map([0, 1].map(|axis| low[axis] + step[axis] as f64 / steps_per_unit[axis]))
        });
        Some(Self { origin: low, steps_per_unit, steps, values: values.collect::<Option<_>>()? })
    }

    /// Bilinear within the box, and linear beyond it, so that no far point is folded back.
    #[inline]
    pub(crate) fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [(row, down), (column, right)] = [0, 1].map(|axis| {
            let along = (point[axis] - self.origin[axis]) * self.steps_per_unit[axis];
            let step = (along as i32).clamp(0, self.steps as i32 - 1);
            (step as usize, along - f64::from(step))
        });
        let upper = &self.values[row * (self.steps + 1) + column..][..2];
        let lower = &self.values[(row + 1) * (self.steps + 1) + column..][..2];
        let both = down.clamp(0.0, 1.0) * right.clamp(0.0, 1.0);
        [0, 1].map(|axis| {
            let corner = upper[0][axis];
            let [across, along] = [upper[1][axis] - corner, lower[0][axis] - corner];
            let twist = lower[1][axis] - lower[0][axis] - across;
            corner + right * across + down * along + both * twist
        })
    }

    /// The least and the greatest value on each axis.
    pub(crate) fn range(&self) -> [[f64; 2]; 2] {
        [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| self.values.iter().map(|value| value[axis]).fold(f64::NAN, pick))
        })
    }
}
