use airtime_runner::{Fits, JobRow, PointRows, fit};

use crate::paper::{MODELS, Model};

/// The points of a sweep, and each model's fits.
pub(crate) struct Study {
    /// Those that time the paper's method.
    pub(crate) points: Vec<PointRows>,
    /// Those whose radios have choices.
    pub(crate) radios: Vec<PointRows>,
    /// Those that have a setup, with or without choices.
    pub(crate) setups: Vec<PointRows>,
    /// Those that have a way of access.
    pub(crate) simulated: Vec<PointRows>,
    pub(crate) fits: Vec<(&'static Model, Fits)>,
}

impl Study {
    pub(crate) fn of(rows: &[JobRow]) -> Self {
        let (points, others): (Vec<_>, Vec<_>) =
            PointRows::group(rows).into_iter().partition(|rows| rows.point.times_the_paper());
        let (simulated, others): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|rows| rows.point.mac.is_some());
        let (setups, radios) = others.into_iter().partition(|rows| rows.point.setup.is_some());
        let fitted = |model: &'static Model| Some((model, fit(&points, model.name)?));
        Self { fits: MODELS.iter().filter_map(fitted).collect(), points, radios, setups, simulated }
    }
}
