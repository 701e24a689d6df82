//! The links that a search for gateways may use, and how far each one's presence is felt.
//!
//! A link's *footprint* on a node is `s / (s + softness)`, where `s` is the share of the link's tolerance
//! that the node would take by sending. It is near 1 where nothing else can send beside the link, and its
//! tail stands for the far field.

use std::ops::Range;

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_network::Direction;
use airtime_radio::{Milliwatts, NodeId, Radio, Signals};
use airtime_routing::Reach;
use airtime_topology::Sites;
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::context::Context;
use crate::error::PlanError;

/// About so many hops, and so many nodes under footprints, are kept in all. The loudest come first.
const HOPS: usize = 150_000;
const FEWEST_HOPS_PER_NODE: usize = 12;
const SURROUNDINGS: usize = 1_000_000;
const SURROUNDINGS_PER_NODE: Range<usize> = 64..400;
/// A node that is heard under this share of the noise is left out of footprints.
const FAINTEST: f64 = 0.05;

/// A way from a node to one that is farther from the gateways, whichever way its traffic runs.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    /// Seconds for a megabit in each direction of the traffic.
    pub(super) airtime: f32,
    /// The end that receives, and the interference that it bears, in units of the noise.
    receiver: NodeId,
    tolerance: f32,
}

/// What a node hears from those around it, in units of the noise.
struct Surroundings {
    nodes: Vec<u32>,
    powers: Vec<f32>,
}

pub(super) struct Map {
    /// Ordered by `to`.
    pub(super) hops: Vec<Hop>,
    first_into: Vec<u32>,
    outgoing: Vec<Vec<u32>>,
    surroundings: Vec<Surroundings>,
    /// By node.
    pub(super) demands: Vec<f64>,
}

impl Map {
    /// The hops include those of `paths`. `None` if the deadline comes first.
    pub(super) fn new(
        context: &Context,
        sites: &Sites,
        paths: &[Vec<NodeId>],
        deadline: &Deadline,
    ) -> Result<Option<Self>, PlanError> {
        let Context { airspace, settings, .. } = context;
        let (radio, signals, reach) = (airspace.radio(), &airspace.sketch()?, context.reach());
        let traffic = &settings.traffic;
        let nodes = signals.node_count();
        let forwarders = settings.build.forwarders(nodes, &sites.with(&[]));
        // A node that may become a gateway is taken to forward. A trial finds out if that misled.
        let may_forward =
            |&node: &NodeId| forwarders.get(node.index()) != Some(&false) || sites.is_open(node);
        let mut kept = vec![Vec::new(); nodes];
        for &[one, other] in paths.iter().flat_map(|path| path.array_windows()) {
            kept[one.index()].push(other);
            kept[other.index()].push(one);
        }
        let direction = traffic.direction;
        let around = |(node, kept): (usize, Vec<NodeId>)| {
            let node = NodeId(node as u32);
            (!deadline.has_passed()).then(|| {
                let senders = loudest_senders(reach, signals, node).chain(kept).filter(may_forward);
                let mut senders: Vec<NodeId> = senders.collect();
                senders.sort_unstable();
                senders.dedup();
                let hop = |from| Hop::between(radio, reach, [from, node], direction);
                let hops: Vec<Hop> = senders.into_iter().filter_map(hop).collect();
                (hops, Surroundings::of(radio, signals, node))
            })
        };
        let found: Option<Vec<_>> = kept.into_par_iter().enumerate().map(around).collect();
        let Some(found) = found else { return Ok(None) };
        let mut map = Self {
            hops: Vec::new(),
            first_into: vec![0],
            outgoing: vec![Vec::new(); nodes],
            surroundings: Vec::new(),
            demands: (0..nodes as u32).map(|node| traffic.demand_of(NodeId(node))).collect(),
        };
        for (hops, surroundings) in found {
            for hop in hops {
                map.outgoing[hop.from.index()].push(map.hops.len() as u32);
                map.hops.push(hop);
            }
            map.first_into.push(map.hops.len() as u32);
            map.surroundings.push(surroundings);
        }
        Ok(Some(map))
    }

    pub(super) fn node_count(&self) -> usize {
        self.demands.len()
    }

    pub(super) fn hops_into(&self, node: NodeId) -> Range<u32> {
        self.first_into[node.index()]..self.first_into[node.index() + 1]
    }

    pub(super) fn hops_from(&self, node: NodeId) -> &[u32] {
        &self.outgoing[node.index()]
    }

    /// The nodes under the footprint of `hop`, each with the airtime that a unit of demand takes there.
    pub(super) fn footprint(&self, hop: u32, softness: f32) -> impl Iterator<Item = (usize, f32)> {
        let hop = self.hops[hop as usize];
        let Surroundings { nodes, powers } = &self.surroundings[hop.receiver.index()];
        let knee = softness * hop.tolerance;
        let airtimes = powers.iter().map(move |power| hop.airtime * power / (power + knee));
        nodes.iter().map(|&node| node as usize).zip(airtimes)
    }

    /// For each hop, its footprint at these prices of the nodes. `None` if the deadline comes first.
    pub(super) fn costs(
        &self,
        prices: &[f32],
        softness: f32,
        deadline: &Deadline,
    ) -> Option<Vec<f32>> {
        let mut costs = Vec::with_capacity(self.hops.len());
        let mut gathered = Vec::new();
        let mut gathered_for = None;
        for (place, hop) in self.hops.iter().enumerate() {
            if place % 4096 == 0 && deadline.has_passed() {
                return None;
            }
            let Surroundings { nodes, powers } = &self.surroundings[hop.receiver.index()];
            if gathered_for.replace(hop.receiver) != Some(hop.receiver) {
                gathered.clear();
                gathered.extend(
                    nodes.iter().zip(powers).map(|(&node, power)| prices[node as usize] * power),
                );
            }
            let knee = softness * hop.tolerance;
            let mut lanes = [0.0; LANES];
            for (priced, powers) in
                gathered.as_chunks::<LANES>().0.iter().zip(powers.as_chunks::<LANES>().0)
            {
                for lane in 0..LANES {
                    lanes[lane] += priced[lane] / (powers[lane] + knee);
                }
            }
            costs.push(hop.airtime * lanes.iter().sum::<f32>());
        }
        Some(costs)
    }
}

/// Surroundings are padded to a multiple of this, so that sums over them use vectors.
const LANES: usize = 8;
/// What a node hears from itself, in units of the noise.
const DEAFENING: f32 = 1e12;

impl Surroundings {
    fn of(radio: &Radio, signals: &Signals, node: NodeId) -> Self {
        let noise = radio.plain_noise().0;
        let most = (SURROUNDINGS / signals.node_count())
            .clamp(SURROUNDINGS_PER_NODE.start, SURROUNDINGS_PER_NODE.end);
        let mut heard = signals.audible_at(node, Milliwatts(FAINTEST * noise));
        if heard.len() > most {
            heard.select_nth_unstable_by_key(most, |&(node, power)| (OrderedFloat(-power.0), node));
            heard.truncate(most);
        }
        let mut heard: Vec<(u32, f32)> = heard
            .into_iter()
            .map(|(node, power)| (node.0, DEAFENING.min((power.0 / noise) as f32)))
            .collect();
        heard.push((node.0, DEAFENING));
        heard.sort_unstable_by_key(|&(node, _)| node);
        heard.resize(heard.len().next_multiple_of(LANES), (node.0, 0.0));
        let (nodes, powers) = heard.into_iter().unzip();
        Self { nodes, powers }
    }
}

impl Hop {
    fn between(
        radio: &Radio,
        reach: &Reach,
        [from, to]: [NodeId; 2],
        direction: Direction,
    ) -> Option<Self> {
        let link = |from, to| reach.link(from, to);
        let (link, speed) = match direction {
            Direction::Up => link(to, from).map(|up| (up, up.rate.0))?,
            Direction::Both => {
                let down = link(from, to)?;
                (down, (down.rate.0.recip() + link(to, from)?.rate.0.recip()).recip())
            }
            _ => link(from, to).map(|down| (down, down.rate.0))?,
        };
        let tolerance =
            ((link.tolerance.0 / radio.plain_noise().0) as f32).clamp(1e-6, 1e-3 * DEAFENING);
        Some(Self { from, to, airtime: speed.recip() as f32, receiver: link.to, tolerance })
    }
}

fn loudest_senders(reach: &Reach, signals: &Signals, node: NodeId) -> impl Iterator<Item = NodeId> {
    let mut links = reach.links_into(node);
    links.retain(|link| link.from.index() < signals.node_count());
    let rank = |link: &Link| (!link.is_wired(), OrderedFloat(-signals.power(link.from, node).0));
    links.sort_by_cached_key(rank);
    let most = (HOPS / signals.node_count()).max(FEWEST_HOPS_PER_NODE);
    links.into_iter().take(most).map(|link| link.from)
}
