//! A proof of a result's bound.

use serde::{Deserialize, Serialize};

/// A proof that is checked by arithmetic alone. One of another kind opens with whatever fields it shares.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ProofRecord {
    /// [`ProofRecord::SEMIDEFINITE`] or [`ProofRecord::WITH_RATES`].
    pub kind: String,
    /// Places in the result's `links`, among them every link that has a price.
    pub links: Vec<u32>,
    /// With adaptive rates, a link is listed once for each of its rates, which are here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rates_mbps: Vec<f64>,
    /// The square of its length is the most that a slot can weigh on one channel.
    pub centre: Vec<f64>,
    /// One for each of `links`, as long as the centre.
    pub vectors: Vec<Vec<f64>>,
    /// One for each of `links`.
    pub multipliers: Vec<f64>,
}

impl ProofRecord {
    /// The kind of a proof by vectors and multipliers.
    pub const SEMIDEFINITE: &str = "semidefinite";
    /// The same, with a vector for each rate of a link.
    pub const WITH_RATES: &str = "semidefinite-rates";
}
