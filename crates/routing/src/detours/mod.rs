//! A search among single paths, one change at a time, which a scheduler judges.
//!
//! A *detour* brings all the flows that pass a node to it from another. The best routes so far have their detours
//! tried first, and then the next best, so the search leaves a local optimum by its gentlest side. The prices of
//! every trial bound all other routes too, which rules most of them out without one.

mod ways;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use ordered_float::OrderedFloat;

use self::ways::{detoured, ways};
use crate::mesh::Mesh;
use crate::sharing::Sharing;
use crate::split::RouteBound;
use crate::tree::Root;

/// Routes that are ruled out stand this much below those that they came from.
const DISTRUST: f64 = 0.99;
/// What a trial takes of the patience, and what routes that are ruled out do, where listing a detour takes 1.
const WORK_PER_TRIAL: usize = 1000;
const WORK_PER_VISIT: usize = 15;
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
        while fruitless < WORK_PER_TRIAL * patience.trials
            && !deadline.has_passed()
            && let Some((OrderedFloat(promise), _, from, step)) = search.queue.pop()
        {
            let Step::Take(root, way) = step else {
                fruitless += search.expand(from, promise, deadline);
                continue;
            };
            fruitless += WORK_PER_VISIT;
            let Some(paths) = search.unseen(from, root, &way) else { continue };
            let bound = search.bound(&paths);
            if bound <= search.wanted {
                search.visit(paths, bound.min(promise) * DISTRUST);
                continue;
            }
            let trial =
                try_paths(paths.iter().map(|path| self.without_portals(path.clone())).collect())?;
            fruitless = if trial.value.0 > search.wanted { 0 } else { fruitless + WORK_PER_TRIAL };
            search.wanted = search.wanted.max(trial.value.0 * (1.0 + patience.gain));
            search.learn(&paths, &trial);
            search.visit(paths, trial.value.0);
        }
        Ok(())
    }
}

impl Search<'_> {
    fn unseen(&mut self, from: usize, root: Root, way: &[NodeId]) -> Option<Paths> {
        let mut paths = self.visited[from].clone();
        for (flow, path) in detoured(self.mesh, &self.visited[from], root, way)? {
            paths[flow] = path;
        }
        self.seen.insert(paths.clone()).then_some(paths)
    }

    fn visit(&mut self, paths: Paths, value: f64) {
        let airtime = Reverse(OrderedFloat(self.airtimes(&paths).iter().sum()));
        self.queue.push((OrderedFloat(value), airtime, self.visited.len(), Step::Expand));
        self.visited.push(paths);
    }

    fn learn(&mut self, paths: &Paths, Trial { bound, .. }: &Trial) {
        let prices = bound.prices.iter().map(|(link, price)| ([link.from, link.to], *price));
        let mut cut = Cut { prices: prices.collect(), heaviest: 0.0 };
        cut.heaviest = bound.bound.0 * self.spend(&cut.costs(paths));
        self.cuts.drain(..self.cuts.len().saturating_sub(MOST_CUTS));
        self.cuts.extend(cut.heaviest.is_normal().then_some(cut));
    }

    /// Queues the detours of some visited routes, and returns their number. Those that leave their bottleneck as it
    /// is come later.
    fn expand(&mut self, from: usize, value: f64, deadline: &Deadline) -> usize {
        let (paths, flows) = (&self.visited[from], &self.mesh.task.flows);
        let bound = |cut: &&Cut| OrderedFloat(cut.heaviest / self.spend(&cut.costs(paths)));
        let tightest = self.cuts.iter().min_by_key(bound).map(|cut| (cut, cut.costs(paths)));
        let airtimes = self.airtimes(paths);
        let step = |(root, way): (Root, Vec<NodeId>)| {
            let changes = detoured(self.mesh, paths, root, &way)?;
            let bound = tightest.clone().map_or(f64::INFINITY, |(cut, mut costs)| {
                changes.iter().for_each(|(flow, path)| costs[*flow] = cut.cost(path));
                cut.heaviest / self.spend(&costs)
            });
            let longer = |(flow, path): &(usize, Vec<NodeId>)| {
                flows[*flow].demand * self.mesh.airtime_along(path) - airtimes[*flow]
            };
            let airtime = airtimes.iter().sum::<f64>() + changes.iter().map(longer).sum::<f64>();
            let promise = if bound > self.wanted { value } else { bound.min(value) * DISTRUST };
            Some((
                OrderedFloat(promise),
                Reverse(OrderedFloat(airtime)),
                from,
                Step::Take(root, way),
            ))
        };
        let ways = ways(self.mesh, paths, deadline);
        let count = ways.len();
        let steps: Vec<Queued> =
            ways.into_iter().take_while(|_| !deadline.has_passed()).filter_map(step).collect();
        self.queue.extend(steps);
        count
    }

    fn bound(&self, paths: &Paths) -> f64 {
        self.cuts
            .iter()
            .map(|cut| cut.heaviest / self.spend(&cut.costs(paths)))
            .fold(f64::INFINITY, f64::min)
    }

    /// An empty sum is -0, which would turn a bound round.
    fn spend(&self, costs: &[f64]) -> f64 {
        self.sharing.spend(&self.mesh.task.flows, costs).abs()
    }

    fn airtimes(&self, paths: &Paths) -> Vec<f64> {
        let flows = paths.iter().zip(&self.mesh.task.flows);
        flows.map(|(path, flow)| flow.demand * self.mesh.airtime_along(path)).collect()
    }
}

impl Cut {
    fn cost(&self, path: &[NodeId]) -> f64 {
        path.array_windows().filter_map(|hop| self.prices.get(hop)).sum()
    }

    fn costs(&self, paths: &Paths) -> Vec<f64> {
        paths.iter().map(|path| self.cost(path)).collect()
    }
}
