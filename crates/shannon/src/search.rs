//! Branch and bound, highest bound first, with local search beside it.

use airtime_deadline::Deadline;

use crate::frontier::Frontier;
use crate::incumbent::Incumbent;
use crate::lanes::vectorised;

/// Local search comes first, then after this many nodes, and again each time that they double.
const FIRST_NODES: u64 = 256;
/// It gets a sweep over the links for so many nodes.
const NODES_PER_SWEEP: u64 = 32;

/// A set of slots that may hold the optimum, with a bound. `None` if the incumbent has dismissed it.
pub(crate) type Bounded<N> = Option<(f64, N)>;

/// A way to cut the slots into ever smaller sets, and to bound each.
pub(crate) trait Branching {
    /// A set of slots, with the place where it is best cut in two.
    type Node;

    /// About the bytes that a node owns.
    fn node_bytes(&self) -> usize;

    /// All slots.
    fn root(&mut self, best: &mut Incumbent) -> Bounded<Self::Node>;

    /// The part of `node` with more power at its cut, or that with less.
    fn part(
        &mut self,
        node: &Self::Node,
        is_louder: bool,
        best: &mut Incumbent,
    ) -> Bounded<Self::Node>;

    /// Seeks good slots without a proof, with about so many moves for each link.
    fn improve(&mut self, sweeps: u64, best: &mut Incumbent);
}

/// Improves `best`. Returns a bound on the worth of any slot, and the number of nodes that were cut.
pub(crate) fn search(
    mut branching: impl Branching,
    best: &mut Incumbent,
    deadline: &Deadline,
) -> (f64, u64) {
    let mut frontier = Frontier::default();
    frontier.widen(branching.node_bytes());
    let mut nodes = 0;
    let mut next_improvement = 0;
    vectorised(
        #[inline(always)]
        || {
            loop {
                if nodes == next_improvement {
                    next_improvement = FIRST_NODES.max(2 * nodes);
                    branching.improve(next_improvement / NODES_PER_SWEEP, best);
                    if nodes == 0
                        && let Some((bound, root)) = branching.root(best)
                    {
                        frontier.push(bound, root);
                    }
                }
                if deadline.has_passed() {
                    break;
                }
                let Some((bound, node)) = frontier.pop() else { break };
                if best.dismisses(bound) {
                    continue;
                }
                nodes += 1;
                for is_louder in [false, true] {
                    if let Some((own, part)) = branching.part(&node, is_louder, best) {
                        frontier.push(own.min(bound), part);
                    }
                }
            }
        },
    );
    (frontier.bound().unwrap_or(0.0).max(best.left_out), nodes)
}
