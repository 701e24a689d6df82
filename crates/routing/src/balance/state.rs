//! The flows on the links, the cliques that are watched, and the moves that lower their cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_conflict::{Link, LinkId};
use airtime_radio::NodeId;
use ordered_float::OrderedFloat;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::Deadline;
use crate::cliques::CliqueFinder;
use crate::shortest::Forest;

const SWEEPS: usize = 16;
/// A clique's cost grows by `e` with each part in this many of the target.
const FIRST_STEEPNESS: f64 = 15.0;
const LAST_STEEPNESS: f64 = 50.0;
/// A clique this close to the target is watched.
const WATCHED: f64 = 0.9;

/// Each with its airtime, heaviest first.
type Cliques = Vec<(f64, Vec<LinkId>)>;

pub(super) struct State<'a> {
    links: &'a [Link],
    forest: &'a Forest,
    incoming: Vec<Vec<LinkId>>,
    flows: Vec<u32>,
    cliques_of: Vec<Vec<u32>>,
    /// Each clique's airtime, and its cost.
    loads: Vec<f64>,
    costs: Vec<f64>,
    /// The part of each clique's airtime that counts: less than 1 for a crowd.
    scales: Vec<f64>,
    /// A clique's cost is 1 at this airtime, and grows by `e` with each `1 / steepness`.
    pivot: f64,
    steepness: f64,
    /// The cost of each link's airtime, against that of a clique at the pivot.
    footprints: Vec<f64>,
    pub(super) best: Vec<Vec<LinkId>>,
    /// Scratch space of the path search: each node's cost and its link towards the router.
    labels: Vec<(f64, Option<LinkId>)>,
}

impl<'a> State<'a> {
    pub(super) fn new(
        links: &'a [Link],
        forest: &'a Forest,
        paths: &[Vec<LinkId>],
        footprints: Vec<f64>,
    ) -> Self {
        let (mut incoming, mut flows) =
            (vec![Vec::new(); forest.node_count()], vec![0; links.len()]);
        links
            .iter()
            .zip((0..).map(LinkId))
            .for_each(|(link, id)| incoming[link.to.index()].push(id));
        paths.iter().flatten().for_each(|link| flows[link.index()] += 1);
        let (cliques_of, labels) =
            (vec![Vec::new(); links.len()], vec![(f64::INFINITY, None); forest.node_count()]);
        Self {
            links,
            forest,
            incoming,
            flows,
            cliques_of,
            loads: Vec::new(),
            costs: Vec::new(),
            scales: Vec::new(),
            pivot: 1.0,
            steepness: 1.0,
            footprints,
            best: Vec::new(),
            labels,
        }
    }

    /// Sweeps towards cliques of at most `limit`. Leaves in `best` the paths of least airtime that keep
    /// to it, or else the nearest, and returns their heaviest clique, unless there was no time for any.
    pub(super) fn reach(
        &mut self,
        paths: &mut [Vec<LinkId>],
        limit: f64,
        finders: &[(CliqueFinder<'_>, f64)],
        rng: &mut ChaCha8Rng,
        deadline: &Deadline,
    ) -> Option<f64> {
        let mut pivot = limit;
        let mut best = None;
        for sweep in 0..=SWEEPS {
            let used = self.used();
            let Some(heavy) = heavy_cliques(finders, &used, limit, deadline) else { break };
            let scaled = heavy.iter().zip(finders).map(|(heavy, (_, scale))| heavy[0].0 * scale);
            let heaviest = scaled.fold(0.0, f64::max);
            let airtime: f64 =
                used.iter().map(|(link, airtime)| airtime * self.footprints[link.index()]).sum();
            let rank = (heaviest.max(limit), airtime);
            if sweep > 0 && best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, heavy[0][0].0));
                self.best = paths.to_vec();
            }
            tracing::info!(bound = heaviest.recip(), "balancing the routes");
            if sweep == SWEEPS {
                break;
            }
            for (heavy, (finder, scale)) in heavy.into_iter().zip(finders) {
                self.watch_all(heavy, finder, *scale, deadline);
            }
            // The pivot sinks while the limit is broken, which raises the cost of every clique.
            if sweep > 0 {
                pivot = (pivot + 0.5 * (limit - heaviest).clamp(-0.04 * limit, 0.04 * limit))
                    .clamp(0.5 * limit, 1.2 * limit);
            }
            let steepness =
                FIRST_STEEPNESS + (LAST_STEEPNESS - FIRST_STEEPNESS) * sweep as f64 / SWEEPS as f64;
            self.rescale(pivot.max(heaviest * (1.0 - 4.0 / steepness)), steepness);
            let mut order: Vec<usize> = (0..paths.len()).collect();
            order.shuffle(rng);
            for router in order.into_iter().take_while(|_| !deadline.has_passed()) {
                self.reroute(&mut paths[router]);
            }
        }
        best.map(|(_, heaviest)| heaviest)
    }

    fn watch_all(
        &mut self,
        heavy: Cliques,
        finder: &CliqueFinder<'_>,
        scale: f64,
        deadline: &Deadline,
    ) {
        let unwatched = heavy
            .into_par_iter()
            .filter(|(_, clique)| !self.watches(clique, scale) && !deadline.has_passed());
        let mut extended: Vec<Vec<LinkId>> =
            unwatched.map(|(_, clique)| finder.extended(clique, deadline)).collect();
        extended.sort_unstable();
        extended.dedup();
        extended.iter().for_each(|clique| self.watch(clique, scale));
    }

    fn airtime(&self, link: LinkId) -> f64 {
        self.links[link.index()].rate.0.recip()
    }

    fn used(&self) -> Vec<(LinkId, f64)> {
        let used = (0..).map(LinkId).zip(&self.flows).filter(|(_, flows)| **flows > 0);
        used.map(|(link, &flows)| (link, f64::from(flows) * self.airtime(link))).collect()
    }

    /// Whether a watched clique of this scale holds all of these links.
    fn watches(&self, links: &[LinkId], scale: f64) -> bool {
        let holds_all = |clique: &u32| {
            self.scales[*clique as usize] == scale
                && links
                    .iter()
                    .all(|link| self.cliques_of[link.index()].binary_search(clique).is_ok())
        };
        links.first().is_some_and(|first| self.cliques_of[first.index()].iter().any(holds_all))
    }

    fn watch(&mut self, clique: &[LinkId], scale: f64) {
        clique.iter().for_each(|link| self.cliques_of[link.index()].push(self.loads.len() as u32));
        self.loads.push(
            scale
                * clique
                    .iter()
                    .map(|&link| f64::from(self.flows[link.index()]) * self.airtime(link))
                    .sum::<f64>(),
        );
        self.scales.push(scale);
    }

    fn rescale(&mut self, heaviest: f64, steepness: f64) {
        (self.pivot, self.steepness) = (heaviest, steepness / heaviest);
        self.costs = self.loads.iter().map(|&load| self.cost_at(load)).collect();
    }

    fn cost_at(&self, load: f64) -> f64 {
        (self.steepness * (load - self.pivot)).min(100.0).exp()
    }

    fn reroute(&mut self, path: &mut Vec<LinkId>) {
        let Some(last) = path.last() else { return };
        let saved = -self.shift(path, false);
        let cheapest = self.cheapest_path(self.links[last.index()].to);
        if let Some(cheapest) = cheapest.filter(|cheapest| cheapest != path) {
            if self.shift(&cheapest, true) < saved * (1.0 - 1e-9) {
                *path = cheapest;
                return;
            }
            self.shift(&cheapest, false);
        }
        self.shift(path, true);
    }

    /// Adds a flow along `path` or takes it off, and returns the change in the total cost.
    fn shift(&mut self, path: &[LinkId], adds: bool) -> f64 {
        let mut change = 0.0;
        for &link in path {
            let airtime = if adds { self.airtime(link) } else { -self.airtime(link) };
            self.flows[link.index()] =
                self.flows[link.index()].wrapping_add_signed(if adds { 1 } else { -1 });
            change += self.footprints[link.index()] * self.steepness * airtime;
            for &clique in &self.cliques_of[link.index()] {
                let clique = clique as usize;
                self.loads[clique] += airtime * self.scales[clique];
                let cost = self.cost_at(self.loads[clique]);
                change += cost - std::mem::replace(&mut self.costs[clique], cost);
            }
        }
        change
    }

    /// Dijkstra's algorithm, backwards from the router to whichever gateway comes first.
    fn cheapest_path(&mut self, router: NodeId) -> Option<Vec<LinkId>> {
        let mut queue = BinaryHeap::from([Reverse((OrderedFloat(0.0), router))]);
        let mut touched = vec![router];
        self.labels[router.index()] = (0.0, None);
        let mut path = None;
        while let Some(Reverse((OrderedFloat(so_far), node))) = queue.pop() {
            if self.forest.is_gateway(node) {
                let onward = |link: &LinkId| self.labels[self.links[link.index()].to.index()].1;
                path = Some(std::iter::successors(self.labels[node.index()].1, onward).collect());
                break;
            }
            if so_far > self.labels[node.index()].0 {
                continue;
            }
            for &link in &self.incoming[node.index()] {
                let (from, step) =
                    (self.links[link.index()].from, self.steepness * self.airtime(link));
                if so_far < self.labels[from.index()].0 {
                    let crowded: f64 = self.cliques_of[link.index()]
                        .iter()
                        .map(|&clique| self.costs[clique as usize] * self.scales[clique as usize])
                        .sum();
                    let cost =
                        so_far + self.footprints[link.index()] * step + crowded * step.exp_m1();
                    if cost < self.labels[from.index()].0 {
                        self.labels[from.index()] = (cost, Some(link));
                        touched.push(from);
                        queue.push(Reverse((OrderedFloat(cost), from)));
                    }
                }
            }
        }
        touched.into_iter().for_each(|node| self.labels[node.index()] = (f64::INFINITY, None));
        path
    }
}

/// For each finder, its cliques that are near the limit or the heaviest. `None` if time runs out.
fn heavy_cliques(
    finders: &[(CliqueFinder<'_>, f64)],
    used: &[(LinkId, f64)],
    limit: f64,
    deadline: &Deadline,
) -> Option<Vec<Cliques>> {
    let heavy_in = |(finder, scale): &(CliqueFinder<'_>, f64)| {
        finder.heavy(used, |heaviest| WATCHED * (limit / scale).max(WATCHED * heaviest), deadline)
    };
    finders.iter().map(heavy_in).collect::<Option<_>>().filter(|_| !deadline.has_passed())
}
