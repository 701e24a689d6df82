//! The parts of a site put together, and each node's choice of neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_network::Flow;
use airtime_radio::{Dbm, Decibels, NodeId};
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::demand::Demand;
use super::earshot::{Earshot, Path};
use super::pairs::{Hop, Pairs};
use super::stock::Stock;
use crate::access::Access;
use crate::error::BlueprintError;
use crate::settings::Settings;

/// Against the noise, the faintest signal that the search counts: where many cells add up, and under contention.
const FAINTEST_POLLED: Decibels = Decibels(-30.0);
const FAINTEST_CSMA: Decibels = Decibels(-8.0);
/// A node may link to so many of the loudest nodes that forward, and to so many gateways beside those.
const MOST_NEIGHBORS: usize = 40;
const MOST_GATEWAYS: usize = 8;

pub(crate) struct Site {
    pub(crate) access: Access,
    pub(crate) stock: Stock,
    pub(crate) demand: Demand,
    pub(crate) pairs: Pairs,
    /// By band.
    earshots: Vec<Earshot>,
    /// By node, the hops that leave it.
    pub(crate) hops_from: Vec<Vec<Hop>>,
    /// By node, the hops from those that could be its parent, by the time from a gateway over them.
    pub(crate) parents: Vec<Vec<Hop>>,
    /// By node, the least time from a gateway.
    pub(crate) depths: Vec<f64>,
    /// The demand of the flows that are not [reached](Self::reaches).
    pub(crate) unreached: f64,
    /// Whether a link to a parent carries traffic down, and up.
    pub(crate) directions: [bool; 2],
}

impl Site {
    pub(crate) fn new(
        stock: Stock,
        demand: Demand,
        settings: &Settings,
    ) -> Result<Self, BlueprintError> {
        let floor = faintest(&stock, settings.access);
        let earshots = stock.dials.bands.iter().map(|&band| Earshot::new(&stock, band, floor));
        let has = |way: usize| demand.of_routers.iter().any(|own| own[way] > 0.0);
        let mut site = Self {
            access: settings.access,
            earshots: earshots.collect(),
            pairs: Pairs::new(&stock, &demand),
            directions: [has(0), has(1)],
            stock,
            demand,
            hops_from: Vec::new(),
            parents: Vec::new(),
            depths: Vec::new(),
            unreached: 0.0,
        };
        site.add_kept(settings)?;
        if site.demand.paths.is_none() && settings.build.links.is_none() {
            site.add_neighbors()?;
            // The loudest may all be as far from a gateway as the node itself.
            let is_cut_off: Vec<bool> = site.depths.iter().map(|it| it.is_infinite()).collect();
            if site.demand.is_of_routers() && is_cut_off.contains(&true) {
                site.add_bridges(&is_cut_off)?;
            }
        }
        let left = site.demand.flows.iter().filter(|flow| !site.reaches(flow));
        site.unreached = left.map(|flow| flow.demand).sum();
        Ok(site)
    }

    /// It does, unless the flow is a router's that no chain of links joins to a gateway.
    pub(crate) fn reaches(&self, flow: &Flow) -> bool {
        flow.router().is_none_or(|router| self.depths[router.index()].is_finite())
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.stock.node_count() as u32).map(NodeId)
    }

    /// Visits the nodes whose bits are set in `wanted`, and that are in earshot of `node` on `dial`.
    #[inline(always)]
    pub(crate) fn visit(
        &self,
        node: NodeId,
        dial: u8,
        wanted: &[u64],
        visit: impl FnMut(NodeId, &Path),
    ) {
        self.earshot(dial).visit(node, wanted, visit);
    }

    #[inline]
    pub(crate) fn path(&self, from: NodeId, to: NodeId, dial: u8) -> Option<&Path> {
        self.earshot(dial).path(from, to)
    }

    /// By side, whether a hop from a parent carries what that side sends.
    pub(crate) fn needs(&self, hop: Hop) -> [bool; 2] {
        [self.directions[hop.side()], self.directions[1 - hop.side()]]
    }

    /// The least time of the traffic between a parent and its child, if they can carry it.
    pub(crate) fn time_from_parent(&self, hop: Hop) -> Option<f64> {
        let ways =
            [hop, hop.back()].into_iter().zip(self.directions).filter(|&(_, is_used)| is_used);
        ways.map(|(hop, _)| self.pairs.least_time(hop)).sum()
    }

    #[inline(always)]
    fn earshot(&self, dial: u8) -> &Earshot {
        &self.earshots[self.stock.dials.list[usize::from(dial)].band]
    }

    /// The pairs of the given routes, or else those that are listed and those of the start.
    fn add_kept(&mut self, settings: &Settings) -> Result<(), BlueprintError> {
        let nodes = self.stock.node_count();
        let earlier = settings.start.iter().flat_map(|start| &start.links);
        let links = settings.build.links.iter().flatten().chain(earlier);
        let mut kept: Vec<[NodeId; 2]> = match &self.demand.paths {
            Some(paths) => paths.iter().flat_map(|path| path.array_windows().copied()).collect(),
            None => links.map(|link| [link.from, link.to]).collect(),
        };
        kept.retain(|[one, other]| one.max(other).index() < nodes);
        self.pairs.add(&self.stock, &kept, true, self.access)?;
        self.connect();
        Ok(())
    }

    fn add_neighbors(&mut self) -> Result<(), BlueprintError> {
        let is_wanted = |node: NodeId| self.demand.forwards(node) || !self.demand.is_of_routers();
        let (wanted, gateways) =
            (self.set(is_wanted), self.set(|node| self.demand.is_gateway(node)));
        let of_node = |node: NodeId| {
            let mut others = self.loudest(node, &wanted, MOST_NEIGHBORS);
            others.extend(self.loudest(node, &gateways, MOST_GATEWAYS));
            others.into_iter().map(move |other| [node, other])
        };
        let nodes: Vec<NodeId> = self.nodes().collect();
        let mut wanted: Vec<_> = nodes.into_par_iter().flat_map_iter(of_node).collect();
        if !self.demand.is_of_routers() {
            wanted.extend(self.demand.flows.iter().filter_map(|flow| Some([flow.from?, flow.to?])));
        }
        self.pairs.add(&self.stock, &wanted, false, self.access)?;
        self.connect();
        Ok(())
    }

    fn add_bridges(&mut self, is_cut_off: &[bool]) -> Result<(), BlueprintError> {
        let reached = self.set(|node| !is_cut_off[node.index()] && self.demand.forwards(node));
        let of_node = |node: NodeId| {
            self.loudest(node, &reached, MOST_GATEWAYS).into_iter().map(move |other| [node, other])
        };
        let cut_off = self.nodes().filter(|node| is_cut_off[node.index()]);
        let bridges: Vec<_> = cut_off.flat_map(of_node).collect();
        self.pairs.add(&self.stock, &bridges, false, self.access)?;
        self.connect();
        let is_left: Vec<bool> = self.depths.iter().map(|it| it.is_infinite()).collect();
        if is_left == is_cut_off { Ok(()) } else { self.add_bridges(&is_left) }
    }

    fn set(&self, has: impl Fn(NodeId) -> bool) -> Vec<u64> {
        let mut words = vec![0; self.stock.node_count().div_ceil(64)];
        self.nodes().filter(|&node| has(node)).for_each(|node| {
            words[node.index() / 64] |= 1 << (node.0 % 64);
        });
        words
    }

    /// Up to `most` of the `wanted` nodes in each band.
    fn loudest(&self, node: NodeId, wanted: &[u64], most: usize) -> Vec<NodeId> {
        let in_band = |earshot: &Earshot| {
            let mut heard = Vec::new();
            earshot.visit(node, wanted, |other, path| {
                let gains = self.stock.kits_at(other).iter().map(|kit| kit.gain);
                let level = path.signals[0].min(path.signals[1]) + gains.fold(f32::MIN, f32::max);
                heard.push((Reverse(OrderedFloat(level)), other));
            });
            if heard.len() > most {
                heard.select_nth_unstable(most);
                heard.truncate(most);
            }
            heard.into_iter().map(|(_, other)| other)
        };
        self.earshots.iter().flat_map(in_band).collect()
    }

    /// Works out all that follows from the pairs.
    fn connect(&mut self) {
        let nodes = self.stock.node_count();
        self.hops_from = vec![Vec::new(); nodes];
        for (pair, place) in self.pairs.list.iter().zip(0..).filter(|(pair, _)| !pair.is_uplink()) {
            for side in [0, 1] {
                self.hops_from[pair.nodes[side].index()].push(Hop::new(place, side));
            }
        }
        let mut depths = vec![f64::INFINITY; nodes];
        let mut parents = vec![Vec::new(); nodes];
        let roots =
            self.demand.gateways.iter().map(|&node| Reverse((OrderedFloat(0.0), node, None)));
        let mut heap: BinaryHeap<_> = roots.collect();
        while let Some(Reverse((OrderedFloat(depth), node, hop))) = heap.pop() {
            parents[node.index()].extend(hop);
            if depths[node.index()].is_finite() {
                continue;
            }
            depths[node.index()] = depth;
            for &hop in self.hops_from[node.index()].iter().filter(|_| self.demand.forwards(node)) {
                let child = self.pairs.ends(hop)[1];
                let time = self.time_from_parent(hop).filter(|_| !self.demand.is_gateway(child));
                heap.extend(
                    time.map(|time| Reverse((OrderedFloat(depth + time), child, Some(hop)))),
                );
            }
        }
        (self.depths, self.parents) = (depths, parents);
    }
}

/// It is below all that gives a link, too.
fn faintest(stock: &Stock, access: Access) -> Dbm {
    let margin = if access == Access::Csma { FAINTEST_CSMA } else { FAINTEST_POLLED };
    let of_pairing = |radio: &airtime_radio::Radio| {
        (radio.plain_noise().to_dbm() + margin).0.min((radio.link_threshold() - radio.guard).0)
    };
    Dbm(stock.best.pairings().iter().map(of_pairing).fold(f64::INFINITY, f64::min))
}
