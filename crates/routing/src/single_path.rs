//! Algorithm 3: take the routers in random order, give each the path with the most flow left on
//! its narrowest link, and take that router's flow off the path. Ties go to fewer hops.

use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};

use airtime_conflict::{Link, LinkId};
use airtime_radio::NodeId;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::shortest::Forest;

/// One router's flow, F, in the whole units that are used here so that widths tie exactly.
const ROUTER_FLOW: u64 = 1_000_000;

/// `flow` is in units of one router's traffic. The paths are ordered by router.
pub(crate) fn single_paths(
    links: &[Link],
    forest: &Forest,
    flow: &[(LinkId, f64)],
    seed: u64,
) -> Vec<Vec<NodeId>> {
    let mut residual = Residual { forest, incoming: vec![Vec::new(); forest.node_count()] };
    for &(link, amount) in flow {
        let Link { from, to, .. } = links[link.index()];
        residual.incoming[to.index()].push((from, (amount * ROUTER_FLOW as f64).round() as u64));
    }
    let mut routers: Vec<NodeId> = forest.routers().collect();
    routers.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    // The flow reaches every router. The forest only stands behind the LP's tolerances.
    let path_to =
        |router| residual.take_widest(router).unwrap_or_else(|| forest.path(router, links));
    let mut paths: Vec<Vec<NodeId>> = routers.into_iter().map(path_to).collect();
    paths.sort_unstable_by_key(|path| path.last().copied());
    paths
}

struct Residual<'a> {
    forest: &'a Forest,
    /// For each node, the senders that had flow to it and how much is left.
    incoming: Vec<Vec<(NodeId, u64)>>,
}

impl Residual<'_> {
    fn take_widest(&mut self, router: NodeId) -> Option<Vec<NodeId>> {
        let width = self.greatest_width(router)?;
        let path = self.fewest_hops(router, width)?;
        for &[from, to] in path.array_windows() {
            let hop = self.incoming[to.index()].iter_mut().find(|(sender, _)| *sender == from)?;
            hop.1 -= width.min(ROUTER_FLOW);
        }
        Some(path)
    }

    fn greatest_width(&self, router: NodeId) -> Option<u64> {
        let mut queue = BinaryHeap::from([(u64::MAX, router)]);
        let mut settled = HashSet::new();
        loop {
            let (width, node) = queue.pop()?;
            if self.forest.is_gateway(node) {
                return Some(width);
            }
            if settled.insert(node) {
                queue.extend(
                    self.incoming[node.index()].iter().map(|&(from, left)| (width.min(left), from)),
                );
            }
        }
    }

    fn fewest_hops(&self, router: NodeId, width: u64) -> Option<Vec<NodeId>> {
        let mut next_hop = HashMap::from([(router, None)]);
        let mut queue = VecDeque::from([router]);
        loop {
            let node = queue.pop_front()?;
            if self.forest.is_gateway(node) {
                return Some(std::iter::successors(Some(node), |node| next_hop[node]).collect());
            }
            for &(from, _) in self.incoming[node.index()].iter().filter(|(_, left)| *left >= width)
            {
                next_hop.entry(from).or_insert_with(|| {
                    queue.push_back(from);
                    Some(node)
                });
            }
        }
    }
}
