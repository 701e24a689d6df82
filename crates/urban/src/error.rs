use airtime_radio::RadioError;

/// A scene or a request that cannot be traced.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum UrbanError {
    #[error("{setting} is {value}, but must be between {least} and {most}")]
    OutOfRange { setting: &'static str, value: f64, least: f64, most: f64 },
    #[error(
        "building {building} needs corners within 1,000 km of the origin, and a top between its base and 2,000 m"
    )]
    BadBuilding { building: usize },
    #[error("site {site} needs finite coordinates, and a height of zero or more")]
    BadSite { site: usize },
    #[error("there are {sites} sites, and ray tracing takes at most {limit}")]
    TooManySites { sites: usize, limit: usize },
    #[error("ray tracing was interrupted")]
    Interrupted,
    #[error(transparent)]
    Radio(#[from] RadioError),
}

pub(crate) fn check_range(
    setting: &'static str,
    value: f64,
    least: f64,
    most: f64,
) -> Result<(), UrbanError> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(UrbanError::OutOfRange { setting, value, least, most })
    }
}
