//! Flows whose paths are open.
//!
//! The flows that share a *root*, which is the gateways or one source, are a *stream*. A stream takes a link
//! from its *near* end to its *far* one, which for traffic to the gateways is against the link's direction. A
//! node's *potential* is what the stream pays to reach it, and a link need cost no more than its rise.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use airtime_conflict::{Airspace, Interference, Link, LinkId};
use airtime_radio::NodeId;
use ordered_float::OrderedFloat;

/// Which paths the flows of a [`Problem`](crate::Problem) may take, over its links.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Freedom {
    /// The radios that the problem's links are of, whether or not they have choices.
    pub airspace: Airspace,
    /// Each flow's source and destination, where `None` is any of `gateways`. Its path in the problem must be
    /// such a path.
    pub ends: Vec<[Option<NodeId>; 2]>,
    /// Default: none.
    pub gateways: Vec<NodeId>,
    /// By node, whether it forwards others' traffic. Default: empty, and nodes past its end do.
    pub forwarders: Vec<bool>,
    /// Whether a flow may take several paths. Default: yes.
    pub may_split: bool,
}

impl Freedom {
    /// Any paths between these ends.
    pub fn new(airspace: &Airspace, ends: Vec<[Option<NodeId>; 2]>) -> Self {
        let airspace = airspace.clone();
        Self { airspace, ends, gateways: Vec::new(), forwarders: Vec::new(), may_split: true }
    }
}

pub(crate) struct Roads {
    pub(crate) freedom: Freedom,
    pub(crate) interference: Interference,
    pub(crate) nodes: usize,
    pub(crate) streams: Vec<Stream>,
    pub(crate) flows: Vec<OpenFlow>,
    /// By row.
    are_roots: Vec<bool>,
    /// By whether they are taken inward, and then by their near end.
    leaving: [Vec<Vec<u32>>; 2],
}

pub(crate) struct Stream {
    is_inward: bool,
    roots: Vec<usize>,
    pub(crate) flows: Vec<usize>,
}

pub(crate) struct OpenFlow {
    pub(crate) stream: usize,
    /// Its end that is no root.
    pub(crate) leaf: usize,
    pub(crate) demand: f64,
    /// The one that it has in the problem.
    pub(crate) path: Vec<LinkId>,
}

/// The cheapest paths of one stream.
pub(crate) struct Tree {
    /// By node, for each Mbps. Infinite where there is no path.
    pub(crate) potentials: Vec<f64>,
    /// By node, its link from nearer the root, and that link's near end.
    pub(crate) parents: Vec<Option<(u32, usize)>>,
}

impl Roads {
    /// `None` unless each flow has ends that its path joins.
    pub(crate) fn new(
        freedom: &Freedom,
        interference: &Interference,
        paths: &[Vec<LinkId>],
        demands: &[f64],
    ) -> Option<Self> {
        (freedom.ends.len() == paths.len()).then_some(())?;
        let links = interference.links();
        let ends = links.iter().map(|link| link.from.max(link.to));
        let nodes = 1 + ends.chain(freedom.gateways.iter().copied()).max()?.index();
        let gateways: Vec<usize> = freedom.gateways.iter().map(|node| node.index()).collect();
        let (mut streams, mut flows) = (Vec::<Stream>::new(), Vec::new());
        let mut places = BTreeMap::new();
        for ((&[from, to], path), &demand) in freedom.ends.iter().zip(paths).zip(demands) {
            let [first, last] = [links[path[0].index()].from, links[path.last()?.index()].to];
            let is_end = |end: Option<NodeId>, node: NodeId| {
                end.map_or(gateways.contains(&node.index()), |end| end == node)
            };
            (is_end(from, first) && is_end(to, last)).then_some(())?;
            let (source, is_inward) = (from.filter(|_| to.is_some()), to.is_none());
            let stream = *places.entry((source, is_inward)).or_insert_with(|| {
                let roots = source.map_or(gateways.clone(), |source| vec![source.index()]);
                streams.push(Stream { is_inward, roots, flows: Vec::new() });
                streams.len() - 1
            });
            streams[stream].flows.push(flows.len());
            flows.push(OpenFlow { stream, leaf: to.or(from)?.index(), demand, path: path.clone() });
        }
        let mut leaving = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
        for (link, number) in links.iter().zip(0..) {
            leaving[0][link.from.index()].push(number);
            leaving[1][link.to.index()].push(number);
        }
        let (freedom, interference) = (freedom.clone(), interference.clone());
        let mut are_roots = vec![false; streams.len() * nodes];
        for (stream, own) in streams.iter().zip(are_roots.chunks_mut(nodes)) {
            stream.roots.iter().for_each(|&root| own[root] = true);
        }
        Some(Self { freedom, interference, nodes, streams, flows, are_roots, leaving })
    }

    pub(crate) fn links(&self) -> &[Link] {
        self.interference.links()
    }

    pub(crate) fn is_root(&self, stream: usize, node: usize) -> bool {
        self.is_root_row(self.row(stream, node))
    }

    pub(crate) fn is_root_row(&self, row: usize) -> bool {
        self.are_roots[row]
    }

    /// The near and the far end of `link`, if the stream may take it.
    pub(crate) fn way(&self, stream: usize, link: usize) -> Option<[usize; 2]> {
        let Link { from, to, .. } = self.links()[link];
        let [near, far] =
            if self.streams[stream].is_inward { [to, from] } else { [from, to] }.map(NodeId::index);
        let forwards = self.freedom.forwarders.get(near).is_none_or(|&forwards| forwards);
        ((forwards || self.is_root(stream, near)) && !self.is_root(stream, far))
            .then_some([near, far])
    }

    /// The place of a stream's node among those of all streams.
    pub(crate) fn row(&self, stream: usize, node: usize) -> usize {
        stream * self.nodes + node
    }

    pub(crate) fn row_count(&self) -> usize {
        self.streams.len() * self.nodes
    }

    /// At a price for each Mbps on each link. Ties go to less airtime.
    pub(crate) fn tree(&self, stream: usize, price: impl Fn(usize) -> f64) -> Tree {
        let Stream { is_inward, roots, .. } = &self.streams[stream];
        let mut lengths = vec![[OrderedFloat(f64::INFINITY); 2]; self.nodes];
        let mut parents = vec![None; self.nodes];
        roots.iter().for_each(|&root| lengths[root] = [OrderedFloat(0.0); 2]);
        let mut queue: BinaryHeap<_> = roots.iter().map(|&at| Reverse((lengths[at], at))).collect();
        while let Some(Reverse((length, near))) = queue.pop() {
            if length > lengths[near] {
                continue;
            }
            for &link in &self.leaving[usize::from(*is_inward)][near] {
                let Some([_, far]) = self.way(stream, link as usize) else { continue };
                let airtime = self.links()[link as usize].rate.0.recip();
                let further = [length[0] + price(link as usize), length[1] + airtime];
                if further < lengths[far] {
                    (lengths[far], parents[far]) = (further, Some((link, near)));
                    queue.push(Reverse((further, far)));
                }
            }
        }
        Tree { potentials: lengths.into_iter().map(|[cost, _]| cost.0).collect(), parents }
    }

    /// Each stream's, at a weight for the airtime of each link.
    pub(crate) fn trees(&self, weights: &[f64]) -> Vec<Tree> {
        let price = |link: usize| weights[link] / self.links()[link].rate.0;
        (0..self.streams.len()).map(|stream| self.tree(stream, price)).collect()
    }

    /// What each flow's demand pays on its cheapest path.
    pub(crate) fn costs(&self, weights: &[f64]) -> Vec<f64> {
        let trees = self.trees(weights);
        self.flows
            .iter()
            .map(|flow| flow.demand * trees[flow.stream].potentials[flow.leaf])
            .collect()
    }

    /// The stream in which `link` rises most, by the potentials of these rows, and the rise.
    pub(crate) fn steepest(&self, link: usize, by_row: &[f64]) -> Option<(usize, f64)> {
        let rise = |stream: usize| {
            let [near, far] = self.way(stream, link)?.map(|node| by_row[self.row(stream, node)]);
            Some((stream, far - near))
        };
        (0..self.streams.len()).filter_map(rise).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// By row. None is above that of its stream's dearest flow.
    pub(crate) fn potentials(&self, weights: &[f64]) -> Vec<f64> {
        let capped = |(tree, stream): (Tree, &Stream)| {
            let paid = stream.flows.iter().map(|&flow| tree.potentials[self.flows[flow].leaf]);
            let dearest = paid.fold(0.0, f64::max);
            tree.potentials.into_iter().map(move |potential| potential.min(dearest))
        };
        self.trees(weights).into_iter().zip(&self.streams).flat_map(capped).collect()
    }

    /// The least weights under which each node costs its potential.
    pub(crate) fn weights(&self, by_row: &[f64]) -> Vec<f64> {
        let weight = |(number, link): (usize, &Link)| {
            self.steepest(number, by_row).map_or(0.0, |(_, rise)| rise.max(0.0) * link.rate.0)
        };
        self.links().iter().enumerate().map(weight).collect()
    }

    /// No flow gets more Mbps than its leaf's radios and wires can pass.
    pub(crate) fn most_for(&self, flow: &OpenFlow) -> f64 {
        let own = &self.leaving[usize::from(!self.streams[flow.stream].is_inward)][flow.leaf];
        let most = |&link: &u32| match self.links()[link as usize] {
            wire if wire.is_wired() => wire.rate.0,
            link => {
                link.rate.0 * f64::from(self.freedom.airspace.radios_at(NodeId(flow.leaf as u32)))
            }
        };
        own.iter().map(most).sum()
    }
}

impl Tree {
    /// From `leaf` back to the root.
    pub(crate) fn path(&self, leaf: usize) -> Vec<LinkId> {
        let hops = std::iter::successors(self.parents[leaf], |&(_, near)| self.parents[near]);
        hops.map(|(link, _)| LinkId(link)).collect()
    }
}
