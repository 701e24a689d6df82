//! The open nodes of a branch and bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// About the most that the nodes may take up.
const MEMORY_BYTES: usize = 256 << 20;

/// The nodes that a search for a maximum has yet to visit, each with a bound.
///
/// It starts depth first. Once it is [widened](Self::widen), the node with the highest bound comes first,
/// so that the bound of the whole falls as the search goes.
///
/// ```
/// let mut frontier = airtime_shannon::Frontier::default();
/// frontier.push(9.0, "root");
/// frontier.push(5.0, "left");
/// frontier.push(3.0, "right");
/// assert_eq!(frontier.pop(), Some((3.0, "right")));
/// frontier.widen(0);
/// assert_eq!(frontier.pop(), Some((9.0, "root")));
/// assert_eq!(frontier.bound(), Some(5.0));
/// ```
#[derive(Debug)]
pub struct Frontier<N> {
    ranked: BinaryHeap<Open<N>>,
    room: usize,
    /// Those that found no room. They come first, latest first, and so stay few.
    stacked: Vec<Open<N>>,
}

impl<N> Default for Frontier<N> {
    fn default() -> Self {
        Self { ranked: BinaryHeap::new(), room: 0, stacked: Vec::new() }
    }
}

impl<N> Frontier<N> {
    /// Takes the highest bound first from now on. Each node owns about `node_bytes` besides its own size,
    /// and while they fill 256 MB the search is depth first again.
    pub fn widen(&mut self, node_bytes: usize) {
        self.room = MEMORY_BYTES / (node_bytes + 2 * size_of::<Open<N>>());
        self.ranked.extend(self.stacked.drain(..));
    }

    /// Adds a node.
    pub fn push(&mut self, bound: f64, node: N) {
        match self.ranked.len() < self.room {
            true => self.ranked.push(Open { bound, node }),
            false => self.stacked.push(Open { bound, node }),
        }
    }

    /// The next node, and its bound.
    pub fn pop(&mut self) -> Option<(f64, N)> {
        self.stacked.pop().or_else(|| self.ranked.pop()).map(|open| (open.bound, open.node))
    }

    /// The highest bound of any node.
    pub fn bound(&self) -> Option<f64> {
        self.stacked.iter().chain(self.ranked.peek()).max().map(|open| open.bound)
    }
}

/// Ordered by its bound.
#[derive(Debug)]
struct Open<N> {
    bound: f64,
    node: N,
}

impl<N> Ord for Open<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl<N> PartialOrd for Open<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Open<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N> Eq for Open<N> {}
