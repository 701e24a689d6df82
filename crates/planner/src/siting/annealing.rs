//! Moves gateways to lower the estimated congestion, by simulated annealing. No move cuts a router off.

use airtime_deadline::Deadline;
use airtime_radio::NodeId;
use airtime_topology::Sites;
use ordered_float::OrderedFloat;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::congestion::{Congestion, Estimate};
use super::map::Map;

/// The temperature falls, and the paths are steered anew, after each of so many stages.
const STAGES: usize = 30;
/// In each stage.
const MOVES_PER_GATEWAY: usize = 16;
const FEWEST_MOVES: usize = 64;
/// The share of moves that go anywhere, and not a hop or two from where the gateway is.
const LEAPS: f64 = 0.2;

/// Gateways, and the paths from them that the estimate likes.
pub(super) struct Layout {
    /// Without the fixed ones.
    pub(super) chosen: Vec<NodeId>,
    /// By node, from its gateway. Empty if it has none.
    pub(super) paths: Vec<Vec<NodeId>>,
    /// The estimate's soft maximum of the loads.
    level: f64,
    /// Whether the paths go round congestion.
    pub(super) is_steered: bool,
}

/// The best layout of a run from `chosen`, unless the deadline comes before any. At a `heat` of 1, a move
/// may at first add as much congestion as one gateway has on average.
pub(super) fn anneal(
    map: &Map,
    sites: &Sites,
    estimate: &Estimate,
    mut chosen: Vec<NodeId>,
    heat: f64,
    rng: &mut ChaCha8Rng,
    deadline: &Deadline,
) -> Option<Layout> {
    let mut congestion = Congestion::new(map, estimate, &sites.with(&chosen), deadline)?;
    let open: Vec<NodeId> = sites.open().collect();
    let gateways = (sites.fixed().len() + chosen.len()) as f64;
    let moves = (MOVES_PER_GATEWAY * chosen.len()).max(FEWEST_MOVES);
    let mut best: Option<Layout> = None;
    for stage in 0..STAGES {
        let cooling = (1.0 - stage as f64 / (0.8 * STAGES as f64)).max(0.0).powi(2);
        for _ in (0..moves).take_while(|_| !deadline.has_passed()) {
            let mover = rng.random_range(0..chosen.len());
            let site = match rng.random_bool(LEAPS) {
                true => *open.choose(rng)?,
                false => nearby(map, chosen[mover], rng),
            };
            if !sites.is_open(site) || congestion.forest.is_gateway(site) {
                continue;
            }
            let temperature = heat * cooling * congestion.total / gateways;
            let (lost, rise) = congestion.try_move(Some(chosen[mover]), Some(site));
            if lost == 0 && rise < -temperature * rng.random::<f64>().ln() {
                congestion.keep();
                chosen[mover] = site;
            } else {
                congestion.take_back();
            }
        }
        if 2 * stage >= STAGES {
            for _ in 0..2 {
                congestion.polish(deadline);
            }
        }
        if best.as_ref().is_none_or(|best| congestion.level() < best.level) {
            best = Some(Layout::of(map, &congestion, &chosen, estimate.steers));
        }
        if deadline.has_passed() || congestion.reprice(&sites.with(&chosen), deadline).is_none() {
            break;
        }
    }
    best
}

impl Layout {
    fn of(map: &Map, congestion: &Congestion<'_>, chosen: &[NodeId], is_steered: bool) -> Self {
        let forest = &congestion.forest;
        let path = |node| if forest.reaches(node) { forest.path_to(node) } else { Vec::new() };
        Self {
            chosen: chosen.to_vec(),
            paths: (0..map.node_count() as u32).map(NodeId).map(path).collect(),
            level: congestion.level(),
            is_steered,
        }
    }
}

/// The end of a short random walk, whose steps favour fast hops.
fn nearby(map: &Map, mut node: NodeId, rng: &mut ChaCha8Rng) -> NodeId {
    for _ in 0..rng.random_range(1..=2) {
        let hops = map.hops_from(node).sample(rng, 3).map(|&hop| map.hops[hop as usize]);
        node = hops
            .min_by(|one, other| one.airtime.total_cmp(&other.airtime))
            .map_or(node, |hop| hop.to);
    }
    node
}

/// The chosen gateways, with the one that is missed most first: by the routers that it alone reaches,
/// and then by the congestion. It is found from the last, by taking away the one that is missed least.
pub(super) fn by_worth(
    map: &Map,
    sites: &Sites,
    estimate: &Estimate,
    chosen: &[NodeId],
    deadline: &Deadline,
) -> Vec<NodeId> {
    let mut order = chosen.to_vec();
    let Some(mut congestion) = Congestion::new(map, estimate, &sites.with(chosen), deadline) else {
        return order;
    };
    for kept in (1..order.len()).rev().take_while(|_| !deadline.has_passed()) {
        let mut missed = |place: usize| {
            let (lost, rise) = congestion.try_move(Some(order[place]), None);
            congestion.take_back();
            (lost, OrderedFloat(rise), place)
        };
        let least = (0..=kept).map(&mut missed).min().map_or(kept, |(_, _, place)| place);
        order.swap(least, kept);
        congestion.try_move(Some(order[kept]), None);
        congestion.keep();
    }
    order
}
