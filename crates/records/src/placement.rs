use serde::{Deserialize, Serialize};

/// How gateways were chosen for throughput, or added to those that the nodes mark.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlacementRecord {
    /// `hops` or `throughput`.
    pub method: String,
    /// What the marked gateways gave, or under `--gateways` those chosen by hops. It is null if they
    /// served no router, or if there was no time to find out.
    #[serde(default)]
    pub before: Option<ServiceRecord>,
    /// The gateways that were added, each with what the network gives once it and those before it are in.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<AddedGatewayRecord>,
}

/// What some gateways give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServiceRecord {
    /// The objective's value under a verified schedule, in Mbps. A longer search may find more.
    pub value: f64,
    /// The routers that have a path.
    pub served: usize,
    /// The routers that have none.
    pub unreachable: usize,
}

/// A gateway that was added.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AddedGatewayRecord {
    /// Its node.
    pub id: String,
    /// What the network gives with it, or null if there was no time to find out. The last is the result's own.
    #[serde(default)]
    pub after: Option<ServiceRecord>,
}
