use airtime_runner::{Fits, JobRow, PointRows, fit};

use crate::paper::{MODELS, Model};

/// The points of a sweep, and each model's fits.
pub(crate) struct Study {
    pub(crate) points: Vec<PointRows>,
    pub(crate) fits: Vec<(&'static Model, Fits)>,
}

impl Study {
    pub(crate) fn of(rows: &[JobRow]) -> Self {
        let points = PointRows::group(rows);
        let fitted = |model: &'static Model| Some((model, fit(&points, model.name)?));
        Self { fits: MODELS.iter().filter_map(fitted).collect(), points }
    }
}
