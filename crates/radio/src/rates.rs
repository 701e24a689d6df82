use crate::error::check_range;
use crate::{Dbm, Mbps, RadioError};

/// One modulation and coding scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// The data rate.
    pub speed: Mbps,
    /// The weakest signal that decodes at this rate against noise alone.
    pub sensitivity: Dbm,
}

impl Rate {
    /// A rate and its sensitivity.
    pub fn new(speed: Mbps, sensitivity: Dbm) -> Self {
        Self { speed, sensitivity }
    }
}

/// The rates that a radio offers. Never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct RateTable {
    slowest_first: Vec<Rate>,
}

/// Mbps and dBm, from section 4.2 of the paper.
const IEEE_802_11G: [(f64, f64); 7] = [
    (6.0, -90.0),
    (12.0, -87.0),
    (18.0, -84.0),
    (24.0, -81.0),
    (36.0, -78.0),
    (48.0, -74.0),
    (54.0, -72.0),
];

impl RateTable {
    /// A table of the given rates, in any order.
    ///
    /// # Errors
    /// If there are none, a speed repeats, or a number is out of range.
    pub fn new(rates: impl IntoIterator<Item = Rate>) -> Result<Self, RadioError> {
        let mut slowest_first: Vec<Rate> = rates.into_iter().collect();
        for rate in &slowest_first {
            check_range("a rate in Mbps", rate.speed.0, 1e-6, 1e6)?;
            check_range("a sensitivity in dBm", rate.sensitivity.0, -200.0, 100.0)?;
        }
        slowest_first.sort_by(|a, b| a.speed.0.total_cmp(&b.speed.0));
        if let Some(pair) = slowest_first.windows(2).find(|pair| pair[0].speed == pair[1].speed) {
            return Err(RadioError::RepeatedRate { speed: pair[0].speed });
        }
        if slowest_first.is_empty() {
            return Err(RadioError::NoRates);
        }
        Ok(Self { slowest_first })
    }

    /// The paper's seven 802.11g rates, 6 to 54 Mbps.
    pub fn ieee_802_11g() -> Self {
        let rates = IEEE_802_11G.map(|(mbps, dbm)| Rate::new(Mbps(mbps), Dbm(dbm)));
        Self { slowest_first: rates.to_vec() }
    }

    /// The rates, slowest first.
    pub fn rates(&self) -> &[Rate] {
        &self.slowest_first
    }

    /// The rate of exactly this speed.
    pub fn find(&self, speed: Mbps) -> Option<Rate> {
        self.slowest_first.iter().copied().find(|rate| rate.speed == speed)
    }
}
