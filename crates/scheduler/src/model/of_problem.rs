//! The one place where the two models of a slot part ways.

/// Evaluates `$work` with `$model` bound to the model of a problem's slots. It returns early if the radios
/// are beyond the model's limits.
macro_rules! with_model {
    ($problem:expr, |$model:ident| $work:expr) => {
        match $problem.airspace() {
            Some(airspace) => {
                let $model =
                    &$crate::model::choices::Choices::new(airspace, $problem.interference())?;
                $work
            }
            None => {
                let $model =
                    &$crate::model::top_rates::TopRates::new($problem.interference().clone());
                $work
            }
        }
    };
}

pub(crate) use with_model;
