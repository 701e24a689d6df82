//! A search among single paths, one change at a time, which a scheduler judges.
//!
//! A *detour* brings all the flows that pass a node to it from another. The best routes so far have their detours
//! tried first, and then the next best, so the search leaves a local optimum by its gentlest side. The prices of
//! every trial bound all other routes too, which rules most of them out without one.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use ordered_float::OrderedFloat;

use crate::mesh::Mesh;
use crate::sharing::Sharing;
use crate::split::RouteBound;
use crate::task::groups_of;
use crate::tree::Root;

/// Routes that are ruled out stand this much below those that they came from.
const DISTRUST: f64 = 0.99;
/// So many routes may be ruled out for the patience that one trial takes.
const VISITS_PER_TRIAL: usize = 40;
/// Only the latest so many bounds are kept.
const MOST_CUTS: usize = 200;

/// By flow, and with their portals.
type Paths = Vec<Vec<NodeId>>;

/// What a scheduler found for some routes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// What they reach.
    pub value: Mbps,
    /// What they cannot pass, with the prices on their links that show it.
    pub bound: RouteBound,
}

impl Trial {
    /// A trial from its parts.
    pub fn new(value: Mbps, bound: RouteBound) -> Self {
        Self { value, bound }
    }
}

/// How far a search for detours goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Patience {
    /// It ends after so many trials in a row that gain nothing.
    pub trials: usize,
    /// Routes that cannot gain this share get no trial.
    pub gain: f64,
}

impl Patience {
    /// Patience from its parts.
    pub fn new(trials: usize, gain: f64) -> Self {
        Self { trials, gain }
    }
}

/// No slot is worth more than `heaviest` at these prices.
struct Cut {
    prices: HashMap<[NodeId; 2], f64>,
    heaviest: f64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    /// List the detours of these routes.
    Expand,
    /// Bring the flows of a root to the last of these nodes along them. They start at the root.
    Take(Root, Vec<NodeId>),
}

/// By promise and then least airtime: a step from one of the visited routes.
type Queued = (OrderedFloat<f64>, Reverse<OrderedFloat<f64>>, usize, Step);

struct Search<'a> {
    mesh: &'a Mesh,
    sharing: Sharing,
    cuts: Vec<Cut>,
    visited: Vec<Paths>,
    seen: HashSet<Paths>,
    queue: BinaryHeap<Queued>,
    /// What routes must be able to reach, to be worth a trial.
    wanted: f64,
}

impl Mesh {
    /// Shows `try_paths` one path for each flow, again and again, starting from `start` and its `trial`. With
    /// enough patience it comes to every forest of routes that could do better.
    ///
    /// # Errors
    /// If `try_paths` fails.
    pub fn explore<E>(
        &self,
        sharing: Sharing,
        (start, trial): (&[Vec<NodeId>], &Trial),
        patience: Patience,
        deadline: &Deadline,
        mut try_paths: impl FnMut(Vec<Vec<NodeId>>) -> Result<Trial, E>,
    ) -> Result<(), E> {
        let start: Paths = start.iter().map(|path| self.with_portals(path)).collect();
        let mut search = Search {
            mesh: self,
            sharing,
            cuts: Vec::new(),
            visited: Vec::new(),
            seen: HashSet::from([start.clone()]),
            queue: BinaryHeap::new(),
            wanted: trial.value.0 * (1.0 + patience.gain),
        };
        search.learn(&start, trial);
        search.visit(start, trial.value.0);
        let mut fruitless = 0;
        while fruitless < VISITS_PER_TRIAL * patience.trials
            && !deadline.has_passed()
            && let Some((promise, paths)) = search.next()
        {
            let bound = search.bound(&paths, &search.cuts);
            if bound <= search.wanted {
                fruitless += 1;
                search.visit(paths, bound.min(promise) * DISTRUST);
                continue;
            }
            let trial =
                try_paths(paths.iter().map(|path| self.without_portals(path.clone())).collect())?;
            fruitless =
                if trial.value.0 > search.wanted { 0 } else { fruitless + VISITS_PER_TRIAL };
            search.wanted = search.wanted.max(trial.value.0 * (1.0 + patience.gain));
            search.learn(&paths, &trial);
            search.visit(paths, trial.value.0);
        }
        Ok(())
    }
}

impl Search<'_> {
    /// The most promising routes that have not been seen.
    fn next(&mut self) -> Option<(f64, Paths)> {
        loop {
            let (OrderedFloat(promise), _, from, step) = self.queue.pop()?;
            match step {
                Step::Expand => self.expand(from, promise),
                Step::Take(root, way) => {
                    let paths = self.detoured(from, root, &way);
                    if let Some(paths) = paths.filter(|paths| self.seen.insert(paths.clone())) {
                        return Some((promise, paths));
                    }
                }
            }
        }
    }

    fn visit(&mut self, paths: Paths, value: f64) {
        let airtime = Reverse(OrderedFloat(self.airtime(&paths)));
        self.queue.push((OrderedFloat(value), airtime, self.visited.len(), Step::Expand));
        self.visited.push(paths);
    }

    fn learn(&mut self, paths: &Paths, Trial { bound, .. }: &Trial) {
        let prices = bound.prices.iter().map(|(link, price)| ([link.from, link.to], *price));
        let mut cut = Cut { prices: prices.collect(), heaviest: 0.0 };
        cut.heaviest = bound.bound.0 * self.spend(paths, &cut);
        self.cuts.drain(..self.cuts.len().saturating_sub(MOST_CUTS));
        self.cuts.extend(cut.heaviest.is_normal().then_some(cut));
    }

    /// Queues the detours of some visited routes. Those that leave their bottleneck as it is come later.
    fn expand(&mut self, from: usize, value: f64) {
        let paths = &self.visited[from];
        let bound = |cut: &&Cut| OrderedFloat(cut.heaviest / self.spend(paths, cut));
        let tightest = self.cuts.iter().min_by_key(bound).map_or(&[][..], std::slice::from_ref);
        let mut steps = Vec::new();
        for (root, way) in self.ways(paths) {
            let Some(detoured) = self.detoured(from, root, &way) else { continue };
            let bound = self.bound(&detoured, tightest);
            let promise = if bound > self.wanted { value } else { bound.min(value) * DISTRUST };
            let airtime = Reverse(OrderedFloat(self.airtime(&detoured)));
            steps.push((OrderedFloat(promise), airtime, from, Step::Take(root, way)));
        }
        self.queue.extend(steps);
    }

    /// Each way from a root to a node of its flows, that follows a flow but for its last hop or two.
    fn ways(&self, paths: &Paths) -> Vec<(Root, Vec<NodeId>)> {
        let task = &self.mesh.task;
        let mut walk = self.mesh.reach.walk();
        let mut ways = Vec::new();
        for (root, group) in groups_of(&task.flows) {
            let roots = root.nodes(&task.gateways);
            let mut known: Vec<Option<Vec<NodeId>>> = vec![None; task.node_count()];
            roots.iter().for_each(|&node| known[node.index()] = Some(vec![node]));
            for &flow in &group.flows {
                let path = from_root(root, paths[flow].clone());
                for end in 1..path.len() {
                    known[path[end].index()].get_or_insert_with(|| path[..=end].to_vec());
                }
            }
            let mut onward = |way: &[NodeId]| {
                let last = way[way.len() - 1];
                let links = match root {
                    _ if way.len() > 1 && !task.forwarders.contains(last) => Vec::new(),
                    Root::ToGateways => self.mesh.reach.links_into(last),
                    _ => walk.links_from(last),
                };
                let nodes = links.into_iter().map(|link: Link| root.turned(link).to);
                let nodes = nodes.filter(|node| !way.contains(node) && !roots.contains(node));
                nodes.map(|node| [way, &[node]].concat()).collect::<Vec<_>>()
            };
            let is_known = |way: &Vec<NodeId>| known[way[way.len() - 1].index()].is_some();
            for way in known.iter().flatten() {
                for way in onward(way) {
                    let longer = if is_known(&way) { vec![way] } else { onward(&way) };
                    ways.extend(longer.into_iter().filter(is_known).map(|way| (root, way)));
                }
            }
        }
        ways.sort_unstable();
        ways
    }

    /// `None` if nothing changes, or a path would cross itself.
    fn detoured(&self, from: usize, root: Root, way: &[NodeId]) -> Option<Paths> {
        let (mut paths, mut has_changed) = (self.visited[from].clone(), false);
        let (node, before) = way.split_last()?;
        let flows = self.mesh.task.flows.iter().map(Root::of).zip(&mut paths);
        for (_, path) in
            flows.filter(|(own, path)| own.is_some_and(|own| own.0 == root) && path.contains(node))
        {
            let old = from_root(root, std::mem::take(path));
            let rest = &old[old.iter().position(|at| at == node)?..];
            (!rest.iter().any(|at| before.contains(at))).then_some(())?;
            let new = [before, rest].concat();
            has_changed |= new != old;
            *path = from_root(root, new);
        }
        has_changed.then_some(paths)
    }

    fn bound(&self, paths: &Paths, cuts: &[Cut]) -> f64 {
        cuts.iter().map(|cut| cut.heaviest / self.spend(paths, cut)).fold(f64::INFINITY, f64::min)
    }

    fn spend(&self, paths: &Paths, cut: &Cut) -> f64 {
        let cost =
            |path: &Vec<NodeId>| path.array_windows().filter_map(|hop| cut.prices.get(hop)).sum();
        self.sharing.spend(&self.mesh.task.flows, &paths.iter().map(cost).collect::<Vec<f64>>())
            + 0.0
    }

    fn airtime(&self, paths: &Paths) -> f64 {
        let flows = paths.iter().zip(&self.mesh.task.flows);
        flows.map(|(path, flow)| flow.demand * self.mesh.airtime_along(path)).sum()
    }
}

/// A path in the direction of its traffic, as it runs from its root, or back again.
fn from_root(root: Root, mut path: Vec<NodeId>) -> Vec<NodeId> {
    if root == Root::ToGateways {
        path.reverse();
    }
    path
}
