//! Routes that are listed flow by flow: those that are given, and those between pairs of nodes.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use airtime_radio::NodeId;
use ordered_float::OrderedFloat;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::chance::Rng;
use super::wiring::Wiring;
use crate::site::{Hop, Site};
use crate::undo::Undoable;

/// How often a flow that is served looks for a whole new path, and not for a detour.
const SEARCHING: f64 = 0.02;
/// In that search, a hop whose link is still to be put up takes up to this many times as long.
const NEW_LINK: f64 = 4.0;

#[derive(Clone)]
pub(crate) struct Paths {
    /// By flow. One that is not served has no hop.
    hops: Undoable<Vec<Hop>>,
    /// One number: the demand of those that are served.
    served: Undoable<f64>,
}

impl Paths {
    pub(super) fn new(site: &Site) -> Self {
        let hops = Undoable::new(Vec::new(), site.demand.flows.len());
        Self { hops, served: Undoable::new(0.0, 1) }
    }

    pub(super) fn keep(&mut self) {
        self.hops.keep();
        self.served.keep();
    }

    pub(super) fn undo(&mut self) {
        self.hops.undo();
        self.served.undo();
    }

    pub(super) fn served(&self) -> f64 {
        self.served[0]
    }

    pub(super) fn path_of(&self, site: &Site, flow: usize) -> Option<Vec<NodeId>> {
        let hops = &self.hops[flow];
        let first = site.pairs.ends(*hops.first()?)[0];
        Some([first].into_iter().chain(hops.iter().map(|&hop| site.pairs.ends(hop)[1])).collect())
    }

    /// Serves a flow along `hops`. `join` puts up each link that is missing. Returns the hop for which it could
    /// not; all is then to be undone.
    pub(super) fn serve(
        &mut self,
        wiring: &mut Wiring,
        flow: usize,
        hops: Vec<Hop>,
        mut join: impl FnMut(&mut Wiring, u32, [bool; 2]) -> bool,
    ) -> Result<(), Hop> {
        for &hop in &hops {
            let needs = [0, 1].map(|side| side == hop.side());
            if wiring.joint(hop.pair()).is_none() && !join(wiring, hop.pair(), needs) {
                return Err(hop);
            }
        }
        self.hops.set(flow, hops);
        self.carry(wiring, flow, 1);
        Ok(())
    }

    /// Gives a flow another path, or its first. Returns whether it could; if not, all is to be undone.
    pub(super) fn reroute(&mut self, wiring: &mut Wiring, flow: usize, rng: &mut Rng) -> bool {
        let site = wiring.site;
        let hops = match (&site.demand.paths, self.path_of(site, flow)) {
            (Some(_), Some(_)) => None,
            (Some(given), None) => hops_along(site, &given[flow]),
            (None, Some(path)) if !rng.random_bool(SEARCHING) => detour(site, path, rng),
            (None, _) => shortest(site, flow, |hop| match wiring.joint(hop.pair()) {
                Some(_) => 1.0,
                None => rng.random_range(1.0..NEW_LINK),
            }),
        };
        let Some(hops) = hops else { return false };
        let before = self.hops[flow].clone();
        self.carry(wiring, flow, -1);
        for hop in before.iter().filter(|old| hops.iter().all(|new| new.pair() != old.pair())) {
            if wiring.loads[hop.pair() as usize].flows == 0 {
                wiring.unlink(hop.pair());
            }
        }
        self.serve(wiring, flow, hops, |wiring, pair, needs| wiring.join(pair, needs, rng)).is_ok()
    }

    /// Adds a flow to its links, or with a `sign` of -1 takes it off.
    fn carry(&mut self, wiring: &mut Wiring, flow: usize, sign: i32) {
        let (site, hops) = (wiring.site, &self.hops[flow]);
        let Some((&first, &last)) = hops.first().zip(hops.last()) else { return };
        let uplink = |hop, end: usize| {
            site.pairs.uplinks.get(&site.pairs.ends(hop)[end]).map(|&pair| Hop::new(pair, end))
        };
        let demand = f64::from(sign) * site.demand.flows[flow].demand;
        for hop in hops.iter().copied().chain(uplink(first, 0)).chain(uplink(last, 1)) {
            wiring.add_load(hop, [demand, 0.0], sign);
        }
        self.served.set(0, self.served() + demand);
    }
}

pub(super) fn hops_along(site: &Site, path: &[NodeId]) -> Option<Vec<Hop>> {
    path.array_windows().map(|&[from, to]| site.pairs.hop(from, to)).collect()
}

/// The path of least time for a flow, with the time of each hop multiplied by its `weight`.
pub(crate) fn shortest(
    site: &Site,
    flow: usize,
    mut weight: impl FnMut(Hop) -> f64,
) -> Option<Vec<Hop>> {
    let flow = site.demand.flows[flow];
    let sources = flow.from.as_ref().map_or(&site.demand.gateways[..], std::slice::from_ref);
    let mut heap: BinaryHeap<_> =
        sources.iter().map(|&node| Reverse((OrderedFloat(0.0), node, None::<Hop>))).collect();
    let mut reached: HashMap<NodeId, Option<Hop>> = HashMap::new();
    while let Some(Reverse((OrderedFloat(time), node, by))) = heap.pop() {
        if reached.contains_key(&node) {
            continue;
        }
        reached.insert(node, by);
        if flow.to.map_or(site.demand.is_gateway(node), |to| to == node) {
            let back = std::iter::successors(by, |&hop| reached[&site.pairs.ends(hop)[0]]);
            return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
        }
        for &hop in site.hops_from[node.index()]
            .iter()
            .filter(|_| by.is_none() || site.demand.forwards(node))
        {
            let next = site.pairs.ends(hop)[1];
            let more = site.pairs.least_time(hop).filter(|_| !reached.contains_key(&next));
            heap.extend(
                more.map(|more| {
                    Reverse((OrderedFloat(time + more * weight(hop)), next, Some(hop)))
                }),
            );
        }
    }
    None
}

/// The path with up to two of its relays left out, and perhaps another node in their place.
fn detour(site: &Site, mut path: Vec<NodeId>, rng: &mut Rng) -> Option<Vec<Hop>> {
    let leaves = rng.random_range(0..path.len() - 1);
    let returns = (leaves + rng.random_range(1..=3)).min(path.len() - 1);
    let by = site.pairs.ends(*site.hops_from[path[leaves].index()].choose(rng)?)[1];
    let by =
        Some(by).filter(|&by| site.demand.forwards(by) && (returns == leaves + 1 || rng.random()));
    path.splice(leaves + 1..returns, by);
    (HashSet::<&NodeId>::from_iter(&path).len() == path.len()).then_some(())?;
    hops_along(site, &path)
}
