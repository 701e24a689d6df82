use std::fmt;

/// A claim of a result that a check may have to leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The prices prove the bound. Time ran out.
    Bound,
    /// The value of LP (7). Time ran out.
    MaxFlow,
    /// The gap is within the one asked for, which the result does not record.
    WantedGap,
    /// The value of a frame whose slots the result does not record.
    Frame,
    /// The routes came from `max-flow` or `balanced`. They are checked only as routes.
    RouteSource,
    /// The signals follow from the propagation model. Others were given in their place.
    Propagation,
    /// The frame's own prices prove its bound. Time ran out.
    FrameBound,
    /// So many slots would give each link one. They are not recorded.
    EnoughSlots,
    /// A plan's value. Its simulation did not end in time, or the plan says that the value is rough.
    Value,
    /// A plan's ceiling, and that its radios were at hand. It does not record its hardware.
    Hardware,
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Bound => "the bound, and so the status",
            Self::MaxFlow => "the value of LP (7), as it was not solved in time",
            Self::WantedGap => "that the gap is within the one asked for, which is not recorded",
            Self::Frame => "the value of the frame, as its slots are not recorded",
            Self::RouteSource => "which search found the routes",
            Self::Propagation => "that the signals given follow from the propagation model",
            Self::FrameBound => "the bound on frames, and so the frame's status",
            Self::EnoughSlots => "how many slots would serve every link, as they are not recorded",
            Self::Value => {
                "the value, as its simulation was cut short, here or when the plan was made"
            }
            Self::Hardware => "the ceiling, as the radios at hand are not recorded",
        })
    }
}
