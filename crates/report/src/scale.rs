//! Where values fall on an axis, and which are labelled.

use std::ops::Range;

use crate::{Axis, ReportError};

pub(crate) struct Scale {
    logarithmic: bool,
    /// In places, which are logarithms on a logarithmic axis.
    pub(crate) span: Range<f64>,
    pub(crate) ticks: Vec<f64>,
}

impl Scale {
    pub(crate) fn new(axis: &Axis, values: impl Iterator<Item = f64>) -> Result<Self, ReportError> {
        let mut scale = Self { logarithmic: axis.logarithmic, span: 0.0..0.0, ticks: Vec::new() };
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for value in values {
            let place = scale.place(value);
            if !place.is_finite() {
                return Err(ReportError::OffAxis { axis: axis.label.clone(), value });
            }
            (low, high) = (low.min(place), high.max(place));
        }
        if low > high {
            return Err(ReportError::Empty);
        }
        let margin = if axis.logarithmic {
            0.05 * (high - low).max(2.0)
        } else {
            0.05 * high.abs().max(low.abs()).max(1e-12)
        };
        let start = if axis.logarithmic || low < 0.0 { low - margin } else { 0.0 };
        scale.span = start..high + margin;
        let ticks = if axis.ticks.is_empty() { scale.round_values() } else { axis.ticks.clone() };
        scale.ticks = ticks
            .into_iter()
            .map(|tick| scale.place(tick))
            .filter(|at| scale.span.contains(at))
            .collect();
        Ok(scale)
    }

    pub(crate) fn place(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    pub(crate) fn label(&self, place: f64) -> String {
        let value = if self.logarithmic { 10f64.powf(place) } else { place };
        format!("{value:.6e}").parse::<f64>().unwrap_or(value).to_string()
    }

    fn round_values(&self) -> Vec<f64> {
        let Range { start, end } = self.span;
        if self.logarithmic {
            let digits: &[f64] = if end - start > 3.5 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            let decades = start.floor() as i32..=end.ceil() as i32;
            return decades
                .flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(decade)))
                .collect();
        }
        let unit = 10f64.powf(((end - start) / 8.0).log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|digit| digit * unit);
        let step =
            steps.into_iter().find(|step| (end - start) / step <= 8.0).unwrap_or(10.0 * unit);
        ((start / step).ceil() as i64..=(end / step) as i64)
            .map(|count| count as f64 * step)
            .collect()
    }
}
