use crate::error::BlueprintError;

/// How radios get the air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Access {
    /// 802.11's contention. The value is the sustained rate of a simulation.
    #[default]
    Csma,
    /// An access radio hands out turns to its peers. The value is that of a [formula](crate#polled-access).
    Polled {
        /// The share of the raw rate that the gear delivers: above 0, and at most 1.
        efficiency: f64,
    },
}

impl Access {
    /// The efficiency of polled gear for which none is given.
    pub const EFFICIENCY: f64 = 0.7;
    /// Every way, as it is by default.
    pub const ALL: &[Self] = &[Self::Csma, Self::Polled { efficiency: Self::EFFICIENCY }];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csma => "csma",
            Self::Polled { .. } => "polled",
        }
    }

    /// That of polled gear.
    pub fn efficiency(self) -> Option<f64> {
        match self {
            Self::Csma => None,
            Self::Polled { efficiency } => Some(efficiency),
        }
    }

    /// Checks that the efficiency is in range.
    ///
    /// # Errors
    /// If it is not.
    pub fn validate(self) -> Result<(), BlueprintError> {
        match self.efficiency().filter(|share| !(1e-6..=1.0).contains(share)) {
            Some(efficiency) => Err(BlueprintError::BadEfficiency { efficiency }),
            None => Ok(()),
        }
    }
}
