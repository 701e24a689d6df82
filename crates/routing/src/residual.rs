//! From traffic on links to paths. Each flow in turn takes the path with the most traffic left on its
//! narrowest link, and its own is taken off that path. Ties go to fewer hops.

use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet, VecDeque};

use airtime_conflict::Link;
use airtime_radio::NodeId;
use ordered_float::OrderedFloat;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::program::Routed;
use crate::task::Task;
use crate::tree::Root;

/// Algorithm 3 counts in whole parts of the mean flow, so that widths tie exactly.
const PARTS: f64 = 1e6;
/// Traffic below this share of the mean flow's is rounding.
const NEGLIGIBLE: f64 = 1e-8;

/// Algorithm 3: the flows come in random order, and each gets one path. One that `routed` does not reach,
/// by the LP's tolerances or for lack of time, keeps its own of `paths`.
pub(crate) fn single_paths(
    task: &Task,
    links: &[Link],
    routed: &Routed,
    mut paths: Vec<Vec<NodeId>>,
    seed: u64,
) -> Vec<Vec<NodeId>> {
    let in_parts = |amount: f64| (amount * PARTS).round();
    let mut residual = Residual::new(task, links, routed, in_parts);
    let mut order: Vec<usize> = (0..paths.len()).collect();
    order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    for flow in order {
        if let Some((path, _)) = residual.take_widest(flow, in_parts(routed.amounts[flow])) {
            paths[flow] = path;
        }
    }
    paths
}

/// Paths with their amounts, ordered by flow. A flow that `routed` does not reach takes its shortest path,
/// unless it `may_idle`.
pub(crate) fn split_paths(
    task: &Task,
    links: &[Link],
    routed: &Routed,
    may_idle: bool,
) -> Vec<(Vec<NodeId>, f64)> {
    let mut residual = Residual::new(task, links, routed, |amount| amount);
    let mut paths = Vec::new();
    for (flow, &amount) in routed.amounts.iter().enumerate() {
        let first = paths.len();
        let mut missing = amount;
        while missing > NEGLIGIBLE
            && let Some((path, taken)) = residual.take_widest(flow, missing)
            && taken > NEGLIGIBLE
        {
            paths.push((path, taken));
            missing -= taken;
        }
        match paths.get_mut(first) {
            // A small flow would feel what rounding took.
            Some((_, widest)) => *widest += missing,
            None if may_idle => {}
            None => paths.extend(task.shortest[flow].clone().map(|path| (path, amount))),
        }
    }
    paths
}

struct Residual<'a> {
    task: &'a Task,
    /// For a root and a node, the nodes nearer the root that share traffic with it, and how much is left.
    rootward: BTreeMap<(Root, NodeId), Vec<(NodeId, f64)>>,
}

impl<'a> Residual<'a> {
    fn new(task: &'a Task, links: &[Link], routed: &Routed, counted: impl Fn(f64) -> f64) -> Self {
        let mut rootward = BTreeMap::<_, Vec<(NodeId, f64)>>::new();
        for &(root, link, amount) in &routed.on_links {
            let Link { from, to, .. } = root.turned(links[link.index()]);
            let hops = rootward.entry((root, to)).or_default();
            match hops.iter_mut().find(|(node, _)| *node == from) {
                Some((_, left)) => *left += counted(amount),
                None => hops.push((from, counted(amount))),
            }
        }
        Self { task, rootward }
    }

    /// The path, and how much was taken off it.
    fn take_widest(&mut self, flow: usize, most: f64) -> Option<(Vec<NodeId>, f64)> {
        let (root, leaf) = Root::of(&self.task.flows[flow])?;
        let width = self.greatest_width(root, leaf)?;
        let mut path = self.fewest_hops(root, leaf, width)?;
        let taken = width.min(most);
        for &[from, to] in path.array_windows() {
            let hops = self.rootward.get_mut(&(root, to))?;
            hops.iter_mut().find(|(node, _)| *node == from)?.1 -= taken;
        }
        path.reverse();
        Some((root.in_order(path), taken))
    }

    fn greatest_width(&self, root: Root, leaf: NodeId) -> Option<f64> {
        let mut queue = BinaryHeap::from([(OrderedFloat(f64::INFINITY), leaf)]);
        let mut settled = HashSet::new();
        loop {
            let (OrderedFloat(width), node) = queue.pop()?;
            if self.is_root(root, node) {
                return Some(width);
            }
            if settled.insert(node) {
                let hops = self.hops(root, node);
                queue.extend(hops.map(|&(from, left)| (OrderedFloat(width.min(left)), from)));
            }
        }
    }

    /// From the root to the leaf.
    fn fewest_hops(&self, root: Root, leaf: NodeId, width: f64) -> Option<Vec<NodeId>> {
        let mut next_hop = HashMap::from([(leaf, None)]);
        let mut queue = VecDeque::from([leaf]);
        loop {
            let node = queue.pop_front()?;
            if self.is_root(root, node) {
                return Some(std::iter::successors(Some(node), |node| next_hop[node]).collect());
            }
            for &(from, _) in self.hops(root, node).filter(|(_, left)| *left >= width) {
                next_hop.entry(from).or_insert_with(|| {
                    queue.push_back(from);
                    Some(node)
                });
            }
        }
    }

    fn hops(&self, root: Root, node: NodeId) -> impl Iterator<Item = &(NodeId, f64)> {
        self.rootward.get(&(root, node)).into_iter().flatten()
    }

    fn is_root(&self, root: Root, node: NodeId) -> bool {
        root.nodes(&self.task.gateways).binary_search(&node).is_ok()
    }
}
