use airtime_radio::{Decibels, Mbps};

/// The most links or routers that one piece of advice names.
pub(super) const MOST_NAMED: usize = 4;
/// A rise that is not worth a figure.
pub(super) const NEGLIGIBLE: f64 = 1e-3;

/// What a result's prices say of changes to its network. These are estimates, with routes and
/// interference as they are. Nodes and links are places in the result's lists.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// Each link's share of the bottleneck: its part of all price times load. The rest is the uplinks'.
    pub shares: Vec<f64>,
    /// The gateways whose traffic crosses the bottleneck, greatest share first.
    pub gateways: Vec<Catchment>,
    /// The few unreachable routers that lack the least signal, least first.
    pub near_misses: Vec<NearMiss>,
    /// The most promising first.
    pub remedies: Vec<Remedy>,
}

/// A node, and the traffic that passes it on its way to or from a gateway.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Catchment {
    /// The node.
    pub node: usize,
    /// For a gateway, its traffic's share of the bottleneck. For a router, the share that lies between
    /// it and the gateways.
    pub share: f64,
    /// How many routers that traffic belongs to.
    pub routers: usize,
}

/// An unreachable router, and the node of the network that it is nearest to having a link with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearMiss {
    /// The router.
    pub router: usize,
    /// The node.
    pub served: usize,
    /// What their signal lacks.
    pub shortfall: Decibels,
}

/// A change, and what it promises.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// What to change.
    pub change: Change,
    /// What that would give.
    pub gain: Gain,
}

/// An estimated rise of the bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gain {
    /// As a fraction of the bound.
    pub rise: f64,
    /// The node whose radio would then be full, if that stops the rise short.
    pub limited_by: Option<usize>,
    /// Whether a wire or an uplink would then be full, and stop it shorter still.
    pub fills_a_wire: bool,
}

/// Something that could be built.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// One step up in rate for each of these links. In a graph, that is to twice the rate.
    FasterLinks(Vec<FasterLink>),
    /// Other radios, as every link of the bottleneck is at the top rate.
    FasterRadios,
    /// A gateway at this router.
    Gateway(Catchment),
    /// A second radio on another channel, beside this one that is full.
    Radio(BusiestRadio),
    /// One more channel, as even the busiest radio has time to spare.
    #[non_exhaustive]
    Channel {
        /// That radio.
        busiest: BusiestRadio,
        /// Whether the gain is the most that these routes allow, and not only an estimate.
        is_ceiling: bool,
    },
    /// More capacity for each of these. The gain is that of twice as much.
    Capacity(Vec<FullWire>),
}

/// A wire or an uplink that has a price.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FullWire {
    /// The link, or `None` for an uplink.
    pub link: Option<usize>,
    /// Where the wire starts, or whose uplink it is.
    pub node: usize,
    /// What it carries.
    pub capacity: Mbps,
    /// Its share of the bottleneck.
    pub share: f64,
}

/// A link at the next rate that its radios have.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FasterLink {
    /// The link.
    pub link: usize,
    /// That rate.
    pub rate: Mbps,
    /// What its signal lacks for it, if the signals are known.
    pub shortfall: Option<Decibels>,
    /// From this link alone.
    pub gain: Gain,
}

/// The radio, or a node's plain radios, with the least time to spare.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BusiestRadio {
    /// Its node.
    pub node: usize,
    /// Its place among the result's antennas, or `None` for plain radios.
    pub antenna: Option<u32>,
    /// The part of the time that its traffic needs at top rates.
    pub busy: f64,
}
