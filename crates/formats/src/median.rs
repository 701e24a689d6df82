//! The middle of some points, which a stray one cannot move.

/// The median of each axis, if there are any points.
pub(crate) fn median_point(points: impl Iterator<Item = [f64; 2]>) -> Option<[f64; 2]> {
    let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = points.map(<(f64, f64)>::from).unzip();
    let middle = xs.len() / 2;
    let median = |values: &mut Vec<f64>| {
        (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    Some([median(&mut xs)?, median(&mut ys)?])
}
