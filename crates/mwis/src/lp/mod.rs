//! Branch and cut on the clique LP, for kernels on which many sets tie.
//!
//! The LP's duals give each vertex a *loss*: no set that holds it comes closer to the bound than that.
//! Vertices whose loss is too great are dropped, and a graph that has lost enough of them goes back to
//! the reductions. The vertices of least loss, solved that way, also give very good sets.

mod cuts;
mod relaxation;

use self::relaxation::Optimum;
pub(crate) use self::relaxation::Relaxation;
use crate::local_search::LocalSearch;
use crate::weighted::{Aim, Answer, Weighted};
use crate::{Deadline, MwisError};

const ROOT_CUT_ROUNDS: usize = 40;
const NODE_CUT_ROUNDS: usize = 2;
/// A node with less than this share of the vertices goes back to the reductions.
const HAND_BACK: f64 = 0.7;

/// What the search needs from the solver that calls it.
pub(crate) trait Caller {
    fn deadline(&self) -> &Deadline;

    /// Gives other work its share of the time.
    fn meanwhile(&self);

    fn count_node(&self);

    /// Solves a subgraph that has shrunk enough for the reductions.
    fn solve_part(&self, part: &Weighted, aim: Aim) -> Result<Answer, MwisError>;
}

/// Improves `best` until it meets `aim` or time runs out. A vertex of weight zero is ignored.
pub(crate) fn branch_and_cut(
    caller: &dyn Caller,
    problem: &Weighted,
    relaxation: &mut Relaxation,
    best: Answer,
    aim: Aim,
) -> Result<Answer, MwisError> {
    relaxation.set_weights(&problem.weights)?;
    let everyone: Vec<u32> =
        problem.graph.vertices().filter(|&vertex| problem.weight(vertex) > 0).collect();
    let size = everyone.len();
    let mut open = vec![Node { alive: everyone, bound: best.bound }];
    let mut tree = Tree { caller, problem, relaxation, best, aim, size };
    let mut is_root = true;
    while tree.best.weight <= aim.goal
        && !caller.deadline().has_passed()
        && let Some(node) = open.pop()
    {
        if !tree.aim().rules_out(node.bound) {
            caller.count_node();
            open.extend(tree.expand(node, std::mem::take(&mut is_root))?);
        }
    }
    let aim = tree.aim();
    let bound = open
        .iter()
        .map(|node| node.bound)
        .filter(|&bound| !aim.rules_out(bound))
        .fold(aim.floor, i64::max);
    Ok(Answer { bound, ..tree.best })
}

/// The sets among some vertices.
struct Node {
    alive: Vec<u32>,
    bound: i64,
}

struct Tree<'a> {
    caller: &'a dyn Caller,
    problem: &'a Weighted,
    relaxation: &'a mut Relaxation,
    best: Answer,
    aim: Aim,
    size: usize,
}

impl Tree<'_> {
    fn aim(&self) -> Aim {
        self.aim.above(self.best.weight)
    }

    /// Returns the nodes that cover what is still open of this one.
    fn expand(&mut self, mut node: Node, is_root: bool) -> Result<Vec<Node>, MwisError> {
        let Some(optimum) =
            self.bound(&mut node, if is_root { ROOT_CUT_ROUNDS } else { NODE_CUT_ROUNDS })?
        else {
            return Ok(vec![node]);
        };
        self.round(&node, &optimum);
        if is_root {
            let mut by_loss = node.alive.clone();
            by_loss.sort_by_key(|&vertex| {
                (optimum.values[vertex as usize] <= 0.0, optimum.losses[vertex as usize])
            });
            let support =
                by_loss.iter().filter(|&&vertex| optimum.values[vertex as usize] > 0.0).count();
            by_loss.truncate((support + support / 4).min(self.size / 2));
            by_loss.sort_unstable();
            if !self.aim().rules_out(node.bound) {
                self.solve_among(&by_loss)?;
            }
        }
        let aim = self.aim();
        if aim.rules_out(node.bound) {
            return Ok(Vec::new());
        }
        node.alive
            .retain(|&vertex| !aim.rules_out(optimum.bound - optimum.losses[vertex as usize]));
        if (node.alive.len() as f64) < HAND_BACK * self.size as f64 {
            node.bound = node.bound.min(self.solve_among(&node.alive)?);
            return Ok(vec![node]);
        }
        Ok(self.branch(node, &optimum))
    }

    /// Solves the LP with up to `rounds` of cuts, and lowers the node's bound.
    fn bound(&mut self, node: &mut Node, rounds: usize) -> Result<Option<Optimum>, MwisError> {
        self.relaxation.restrict_to(&node.alive)?;
        let mut bounds = Vec::new();
        loop {
            self.caller.meanwhile();
            let Some(optimum) = self.relaxation.solve(self.caller.deadline())? else {
                return Ok(None);
            };
            node.bound = node.bound.min(optimum.bound);
            bounds.push(optimum.bound);
            let gap = optimum.bound - self.aim().floor;
            let is_tailing_off = bounds
                .iter()
                .rev()
                .nth(2)
                .is_some_and(|earlier| earlier - optimum.bound < gap / 200);
            if bounds.len() > rounds || is_tailing_off || self.aim().rules_out(node.bound) {
                return Ok(Some(optimum));
            }
            let cuts = cuts::separate(
                &self.problem.graph,
                &optimum.values,
                self.relaxation.rows(),
                self.caller.deadline(),
            );
            if cuts.is_empty() {
                return Ok(Some(optimum));
            }
            self.relaxation.add(cuts)?;
        }
    }

    /// Takes the vertices that the LP likes most, and climbs from there.
    fn round(&mut self, node: &Node, optimum: &Optimum) {
        let mut liked: Vec<u32> =
            node.alive.iter().copied().filter(|&v| optimum.values[v as usize] > 0.0).collect();
        liked.sort_by(|&a, &b| optimum.values[b as usize].total_cmp(&optimum.values[a as usize]));
        let mut blocked = vec![false; self.problem.len()];
        liked.retain(|&vertex| {
            let is_free = !blocked[vertex as usize];
            for &other in self.problem.graph.neighbors(vertex) {
                blocked[other as usize] |= is_free;
            }
            is_free
        });
        self.best.merge(LocalSearch::new(self.problem, &liked).answer());
    }

    /// Hands some vertices back to the caller, and returns the bound among them.
    fn solve_among(&mut self, vertices: &[u32]) -> Result<i64, MwisError> {
        let answer =
            self.caller.solve_part(&self.problem.subgraph(vertices), self.aim())?.renamed(vertices);
        let bound = answer.bound;
        self.best.merge(Answer { bound: i64::MAX, ..answer });
        Ok(bound)
    }

    /// Either a vertex is left out or its neighbours are. The second is explored first.
    fn branch(&self, node: Node, optimum: &Optimum) -> Vec<Node> {
        let graph = &self.problem.graph;
        let at_stake = |&vertex: &u32| {
            let value = optimum.values[vertex as usize];
            let rivals = graph
                .neighbors(vertex)
                .iter()
                .filter(|other| node.alive.binary_search(other).is_ok());
            let displaced: f64 = rivals
                .map(|&v| (optimum.values[v as usize] + 1e-6) * self.problem.weight(v) as f64)
                .sum();
            (value + 1e-6) * displaced
        };
        let scored = node
            .alive
            .iter()
            .map(|vertex| (at_stake(vertex), *vertex))
            .filter(|(stake, _)| *stake > 0.0);
        let Some((_, vertex)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            // With no edge left, rounding has taken every vertex.
            return Vec::new();
        };
        let child = |keep: &dyn Fn(u32) -> bool| Node {
            alive: node.alive.iter().copied().filter(|&v| keep(v)).collect(),
            bound: node.bound,
        };
        vec![child(&|other| other != vertex), child(&|other| !graph.is_edge(vertex, other))]
    }
}
