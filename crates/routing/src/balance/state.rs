//! The flows on the links, the cliques that are watched, and the moves that lower their cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use airtime_conflict::{Link, LinkId};
use airtime_deadline::Deadline;
use airtime_network::Flow;
use airtime_radio::NodeId;
use ordered_float::OrderedFloat;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::cliques::CliqueFinder;
use crate::task::Task;
use crate::tree::{Forwarders, Root};

pub(super) const SWEEPS: usize = 16;
/// A clique's cost grows by `e` with each part in this many of the target.
const FIRST_STEEPNESS: f64 = 15.0;
const LAST_STEEPNESS: f64 = 50.0;
/// A clique this close to the target is watched.
const WATCHED: f64 = 0.9;

/// Each with its airtime, heaviest first.
type Cliques = Vec<(f64, Vec<LinkId>)>;

pub(super) struct State<'a> {
    links: &'a [Link],
    flows: &'a [Flow],
    is_gateway: Vec<bool>,
    forwarders: &'a Forwarders,
    incoming: Vec<Vec<LinkId>>,
    outgoing: Vec<Vec<LinkId>>,
    /// On each link: how many flows, and their demands together.
    users: Vec<u32>,
    demands: Vec<f64>,
    /// The first so many cliques are the links at single nodes, and single wires.
    node_limits: usize,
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
    /// Scratch space of the path search: each node's cost and its link towards where the search began.
    labels: Vec<(f64, Option<LinkId>)>,
}

impl<'a> State<'a> {
    pub(super) fn new(
        task: &'a Task,
        links: &'a [Link],
        paths: &[Vec<LinkId>],
        footprints: Vec<f64>,
    ) -> Self {
        let nodes = task.node_count();
        let mut state = Self {
            links,
            flows: &task.flows,
            is_gateway: vec![false; nodes],
            forwarders: &task.forwarders,
            incoming: vec![Vec::new(); nodes],
            outgoing: vec![Vec::new(); nodes],
            users: vec![0; links.len()],
            demands: vec![0.0; links.len()],
            node_limits: 0,
            cliques_of: vec![Vec::new(); links.len()],
            loads: Vec::new(),
            costs: Vec::new(),
            scales: Vec::new(),
            pivot: 1.0,
            steepness: 1.0,
            footprints,
            best: Vec::new(),
            labels: vec![(f64::INFINITY, None); nodes],
        };
        for gateway in &task.gateways {
            state.is_gateway[gateway.index()] = true;
        }
        for (id, link) in (0..).map(LinkId).zip(links) {
            state.incoming[link.to.index()].push(id);
            state.outgoing[link.from.index()].push(id);
        }
        for (path, flow) in paths.iter().zip(&task.flows) {
            state.shift(path, flow.demand);
        }
        let is_wired = |link: &LinkId| links[link.index()].is_wired();
        for node in (0..nodes).filter(|_| task.channels > 1.0) {
            let mut incident = [&state.incoming[node][..], &state.outgoing[node]].concat();
            incident.retain(|link| !is_wired(link));
            state.watch(&incident, task.radios[node].recip());
        }
        for wire in (0..links.len() as u32).map(LinkId).filter(is_wired) {
            state.watch(&[wire], 1.0);
        }
        state.node_limits = state.loads.len();
        state
    }

    /// Sweeps towards cliques of at most `limit`. Leaves in `best` the paths of least airtime that keep
    /// to it, or else the nearest, and returns their heaviest clique, unless there was no time for any.
    pub(super) fn reach(
        &mut self,
        paths: &mut [Vec<LinkId>],
        limit: f64,
        sweeps: usize,
        finders: &[(CliqueFinder<'_>, f64)],
        rng: &mut ChaCha8Rng,
        deadline: &Deadline,
    ) -> Option<f64> {
        let mut pivot = limit;
        let mut best = None;
        for sweep in 0..=sweeps {
            let used = self.used();
            let Some(heavy) = heavy_cliques(finders, &used, limit, deadline) else { break };
            let scaled = heavy.iter().zip(finders).map(|(heavy, (_, scale))| heavy[0].0 * scale);
            let busiest_node = self.loads[..self.node_limits].iter().copied().fold(0.0, f64::max);
            let heaviest = scaled.fold(busiest_node, f64::max);
            let airtime: f64 =
                used.iter().map(|(link, airtime)| airtime * self.footprints[link.index()]).sum();
            let rank = (heaviest.max(limit), airtime);
            if sweep > 0 && best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, busiest_node.max(heavy[0][0].0 * finders[0].1)));
                self.best = paths.to_vec();
            }
            tracing::info!(bound = heaviest.recip(), "balancing the routes");
            if sweep == sweeps {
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
            for flow in order.into_iter().take_while(|_| !deadline.has_passed()) {
                self.reroute(&self.flows[flow], &mut paths[flow]);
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
        for clique in &extended {
            self.watch(clique, scale);
        }
    }

    fn airtime(&self, link: LinkId) -> f64 {
        self.links[link.index()].rate.0.recip()
    }

    fn used(&self) -> Vec<(LinkId, f64)> {
        let used = (0..).map(LinkId).zip(&self.users).filter(|(_, users)| **users > 0);
        used.map(|(link, _)| (link, self.busy_time(link))).collect()
    }

    fn busy_time(&self, link: LinkId) -> f64 {
        self.demands[link.index()].max(0.0) * self.airtime(link)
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
        for link in clique {
            self.cliques_of[link.index()].push(self.loads.len() as u32);
        }
        self.loads.push(scale * clique.iter().map(|&link| self.busy_time(link)).sum::<f64>());
        self.scales.push(scale);
    }

    fn rescale(&mut self, heaviest: f64, steepness: f64) {
        self.pivot = heaviest;
        self.steepness = steepness / heaviest;
        self.costs = self.loads.iter().map(|&load| self.cost_at(load)).collect();
    }

    fn cost_at(&self, load: f64) -> f64 {
        (self.steepness * (load - self.pivot)).min(100.0).exp()
    }

    fn reroute(&mut self, flow: &Flow, path: &mut Vec<LinkId>) {
        let saved = -self.shift(path, -flow.demand);
        if let Some(cheapest) = self.cheapest_path(flow).filter(|cheapest| cheapest != path) {
            if self.shift(&cheapest, flow.demand) < saved * (1.0 - 1e-9) {
                *path = cheapest;
                return;
            }
            self.shift(&cheapest, -flow.demand);
        }
        self.shift(path, flow.demand);
    }

    /// Adds a flow along `path`, or takes it off if `demand` is negative. Returns the change in the total cost.
    fn shift(&mut self, path: &[LinkId], demand: f64) -> f64 {
        let mut change = 0.0;
        for &link in path {
            let airtime = demand * self.airtime(link);
            self.users[link.index()] =
                self.users[link.index()].wrapping_add_signed(demand.signum() as i32);
            self.demands[link.index()] += demand;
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

    /// Dijkstra's algorithm, from the flow's router or destination to its root.
    fn cheapest_path(&mut self, flow: &Flow) -> Option<Vec<LinkId>> {
        let (root, leaf) = Root::of(flow)?;
        let is_root = |node: NodeId| match root {
            Root::From(source) => node == source,
            _ => self.is_gateway[node.index()],
        };
        let rootward = if root == Root::ToGateways { &self.outgoing } else { &self.incoming };
        let ends = |link: LinkId| root.turned(self.links[link.index()]);
        let mut queue = BinaryHeap::from([Reverse((OrderedFloat(0.0), leaf))]);
        let mut touched = vec![leaf];
        self.labels[leaf.index()] = (0.0, None);
        let mut path = None;
        while let Some(Reverse((OrderedFloat(so_far), node))) = queue.pop() {
            if is_root(node) {
                let onward = |link: &LinkId| self.labels[ends(*link).to.index()].1;
                let mut links: Vec<LinkId> =
                    std::iter::successors(self.labels[node.index()].1, onward).collect();
                links.reverse();
                path = Some(root.in_order(links));
                break;
            }
            if so_far > self.labels[node.index()].0 {
                continue;
            }
            for &link in &rootward[node.index()] {
                let next = ends(link).from;
                if so_far < self.labels[next.index()].0
                    && (self.forwarders.contains(next) || is_root(next))
                {
                    let cost = so_far + self.cost_of(link, flow.demand);
                    if cost < self.labels[next.index()].0 {
                        self.labels[next.index()] = (cost, Some(link));
                        touched.push(next);
                        queue.push(Reverse((OrderedFloat(cost), next)));
                    }
                }
            }
        }
        for node in touched {
            self.labels[node.index()] = (f64::INFINITY, None);
        }
        path
    }

    /// About what `demand` more on `link` adds to the total cost.
    fn cost_of(&self, link: LinkId, demand: f64) -> f64 {
        let step = self.steepness * demand * self.airtime(link);
        let cliques = self.cliques_of[link.index()].iter().map(|&clique| clique as usize);
        let crowded: f64 = cliques.map(|clique| self.costs[clique] * self.scales[clique]).sum();
        self.footprints[link.index()] * step + crowded * step.min(100.0).exp_m1()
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
    finders.par_iter().map(heavy_in).collect::<Option<_>>().filter(|_| !deadline.has_passed())
}
