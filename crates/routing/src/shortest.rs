//! Paths of least airtime, the sum of 1/rate.
//!
//! One search works from the signals, and lists no links. For many sources the links are listed once, and
//! each search is guided by *landmarks*: as no way from a landmark to the target is longer than the way
//! through a node, the difference of their two distances is a lower bound on what is left to go.

use airtime_conflict::{Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::{NodeId, Radio, Rate};
use ordered_float::OrderedFloat;

use crate::graph::Graph;
use crate::reach::Reach;
use crate::tree::{Forwarders, Root, Search, Tree, airtime_steps};

const LANDMARKS: usize = 8;
/// With more links than this, a list takes too much memory.
const MOST_LISTED: usize = 4_000_000;
/// A source with more targets than this reaches them all in one search with no guide.
const MOST_GUIDED: usize = 8;

/// Finds the shortest paths from single nodes.
pub(crate) struct PairFinder<'a> {
    reach: &'a Reach,
    forwarders: &'a Forwarders,
    listed: Option<(Graph, Landmarks)>,
}

impl<'a> PairFinder<'a> {
    /// `None` if the deadline comes first.
    pub(crate) fn new(
        reach: &'a Reach,
        forwarders: &'a Forwarders,
        sources: &[NodeId],
        deadline: &Deadline,
    ) -> Option<Self> {
        if sources.len() <= LANDMARKS || about_links(reach) > MOST_LISTED {
            return Some(Self { reach, forwarders, listed: None });
        }
        let nodes = reach.node_count();
        let links = reach.all(&[], deadline)?;
        let steps = |link: LinkId| airtime_steps(links[link.index()].rate);
        let [outward, inward] = [Root::FromGateways, Root::ToGateways]
            .map(|like| Graph::new(nodes, &links, like, steps));
        // Their bounds hold only for distances through any node.
        let landmarks = Landmarks::among(sources, nodes, &outward, &inward, deadline)?;
        Some(Self { reach, forwarders, listed: Some((outward.through(forwarders), landmarks)) })
    }

    /// The whole tree if there are no `targets`.
    pub(crate) fn tree(&self, root: Root, targets: &[NodeId]) -> Tree {
        match (&self.listed, targets) {
            (None, _) => shortest_tree(self.reach, self.forwarders, root, &[], targets),
            (Some((graph, landmarks)), &[target]) => {
                graph.tree(root, &[], targets, |node| landmarks.least_between(node, target))
            }
            (Some((graph, _)), _) => graph.tree(root, &[], targets, |_| 0.0),
        }
    }

    pub(crate) fn paths(&self, root: Root, targets: &[NodeId]) -> Vec<Option<Vec<NodeId>>> {
        if self.listed.is_some() && targets.len() <= MOST_GUIDED {
            return targets.iter().map(|&target| self.tree(root, &[target]).path(target)).collect();
        }
        let tree = self.tree(root, targets);
        targets.iter().map(|&target| tree.path(target)).collect()
    }
}

/// Judged by a sample of the nodes.
fn about_links(reach: &Reach) -> usize {
    let stride = reach.node_count() / 32 + 1;
    let sample = (0..reach.node_count() as u32).step_by(stride).map(NodeId);
    stride * sample.map(|node| reach.links_into(node).len()).sum::<usize>()
}

/// By node, its distance from each landmark and the negative of its distance to it.
struct Landmarks(Vec<[[f64; 2]; LANDMARKS]>);

impl Landmarks {
    /// Each is the source that lies farthest from those before it.
    fn among(
        sources: &[NodeId],
        nodes: usize,
        outward: &Graph,
        inward: &Graph,
        deadline: &Deadline,
    ) -> Option<Self> {
        let mut distances = vec![[[f64::INFINITY; 2]; LANDMARKS]; nodes];
        for place in 0..LANDMARKS {
            let nearest = |source: &&NodeId| {
                distances[source.index()].iter().map(|&[from, _]| OrderedFloat(from)).min()
            };
            let landmark =
                *sources.iter().max_by_key(nearest).filter(|_| !deadline.has_passed())?;
            let [from, to] =
                [outward, inward].map(|graph| graph.tree(Root::From(landmark), &[], &[], |_| 0.0));
            for (node, distances) in (0..).map(NodeId).zip(&mut distances) {
                distances[place] = [from.cost(node), -to.cost(node)];
            }
        }
        Some(Self(distances))
    }

    /// A landmark that reaches neither node gives NaN, which `max` passes over.
    fn least_between(&self, from: NodeId, to: NodeId) -> f64 {
        let [from, to] = [from, to].map(|node| self.0[node.index()].as_flattened());
        to.iter().zip(from).map(|(to, from)| to - from).fold(0.0, f64::max)
    }
}

/// It works from the signals, since a crowd has a candidate link for every pair, and nearly all of
/// them lead to a node that even the fastest link could not bring closer.
pub(crate) fn shortest_tree(
    reach: &Reach,
    forwarders: &Forwarders,
    root: Root,
    gateways: &[NodeId],
    targets: &[NodeId],
) -> Tree {
    let floors = reach.heard.as_ref().map_or_else(Vec::new, |(radio, _)| floors_of(radio));
    let fastest = floors.iter().map(|&(steps, _)| steps).fold(f64::INFINITY, f64::min);
    let mut walk = reach.walk();
    // The least power that could bring each node closer. It only rises as the search goes on.
    let mut needed = vec![0.0; reach.node_count()];
    let mut search = Search::new(reach.node_count(), forwarders, root, gateways, targets);
    while let Some((node, (cost, hops))) = search.settle_next() {
        let listed = if root == Root::ToGateways {
            reach.listed_into(node)
        } else {
            reach.listed_from(node)
        };
        for &link in listed {
            search.offer(
                node,
                root.turned(link).to,
                (cost + airtime_steps(link.rate), hops + 1),
                || 0.0,
            );
        }
        walk.step(node, |radio, signals, to| {
            let known = search.length(to);
            if (cost + fastest, hops + 1) >= known {
                return false;
            }
            let [sender, receiver] = if root == Root::ToGateways { [to, node] } else { [node, to] };
            let power = signals.power(sender, receiver).0;
            let needed = &mut needed[to.index()];
            if power >= *needed {
                let gaining = floors.iter().filter(|&&(step, _)| (cost + step, hops + 1) < known);
                *needed = gaining.map(|&(_, floor)| floor).fold(f64::INFINITY, f64::min);
            }
            if power >= *needed
                && let Some(link) = Link::between(radio, signals, sender, receiver)
            {
                search.offer(node, to, (cost + airtime_steps(link.rate), hops + 1), || 0.0);
            }
            true
        });
    }
    search.tree
}

/// Each rate's cost, with a power that its signal must reach.
fn floors_of(radio: &Radio) -> Vec<(f64, f64)> {
    let floor = |rate: &Rate| {
        let floor = (rate.sensitivity + radio.guard - radio.both_gains()).to_milliwatts();
        (airtime_steps(rate.speed), floor.0 * (1.0 - 1e-9))
    };
    radio.rates.rates().iter().map(floor).collect()
}
