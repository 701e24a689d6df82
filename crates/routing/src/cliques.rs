//! Cliques of candidate links: groups of which only one can run at a time, whatever the routes.

use airtime_conflict::{ConflictIndex, Interference, LinkId};
use airtime_deadline::Deadline;
use airtime_mwis::{Graph, Limits, heaviest_clique};
use fixedbitset::FixedBitSet;
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::limits::{Limit, Separator};
use crate::tree::Tree;

/// Any clique will do, so the search for the heaviest is kept short.
const SEARCH_NODES: u64 = 2000;

pub(crate) struct CliqueFinder<'a> {
    candidates: &'a Interference,
    index: ConflictIndex<'a>,
    /// A clique is extended by the links of least detour on these first, as routes are likeliest to take those.
    guides: &'a [Tree],
}

impl<'a> CliqueFinder<'a> {
    /// `None` if the deadline comes first.
    pub(crate) fn new(
        candidates: &'a Interference,
        guides: &'a [Tree],
        deadline: &Deadline,
    ) -> Option<Self> {
        Some(Self { candidates, index: ConflictIndex::until(candidates, deadline)?, guides })
    }

    /// Cliques of used links with their airtime, heaviest first: the heaviest of all, and one in each
    /// other spot that is above `threshold` of it.
    pub(crate) fn heavy(
        &self,
        airtimes: &[(LinkId, f64)],
        threshold: impl Fn(f64) -> f64,
        deadline: &Deadline,
    ) -> Option<Vec<(f64, Vec<LinkId>)>> {
        let used: Vec<LinkId> = airtimes.iter().map(|&(link, _)| link).collect();
        let used = self.candidates.among(&used);
        let conflicts = used.conflict_graph_until(deadline)?;
        let rivals = |link| conflicts.conflicts(LinkId(link)).iter().map(|other| other.0);
        let graph =
            Graph::from_neighbors((0..airtimes.len() as u32).map(rivals), deadline).ok()??;
        let weights: Vec<f64> = airtimes.iter().map(|&(_, airtime)| airtime).collect();
        let heaviest =
            heaviest_clique(&graph, &weights, &Limits::new(deadline, Some(SEARCH_NODES))).ok()?;
        let threshold = threshold(heaviest.weight);

        let weight_of =
            |vertices: &[u32]| vertices.iter().map(|&vertex| weights[vertex as usize]).sum::<f64>();
        let mut seeds: Vec<u32> = (0..weights.len() as u32)
            .filter(|&v| weights[v as usize] + weight_of(graph.neighbors(v)) > threshold)
            .collect();
        seeds.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        let mut served = FixedBitSet::with_capacity(weights.len());
        served.extend(heaviest.vertices.iter().map(|&vertex| vertex as usize));
        let mut found = vec![heaviest.vertices];
        let mut promise = vec![None; weights.len()];
        for seed in seeds.into_iter().take_while(|_| !deadline.has_passed()) {
            if served[seed as usize] {
                continue;
            }
            let clique = clique_around(&graph, &weights, seed, &mut promise);
            served.extend(clique.iter().map(|&vertex| vertex as usize));
            found.extend((weight_of(&clique) > threshold).then_some(clique));
        }
        let named = |clique: Vec<u32>| {
            (weight_of(&clique), clique.iter().map(|&vertex| airtimes[vertex as usize].0).collect())
        };
        let mut found: Vec<(f64, Vec<LinkId>)> = found.into_iter().map(named).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(found)
    }

    /// A clique of candidates around `clique`, ascending. It is maximal unless the deadline comes first.
    pub(crate) fn extended(&self, mut clique: Vec<LinkId>, deadline: &Deadline) -> Vec<LinkId> {
        let mut open = clique.first().map(|&first| self.index.conflicts(first)).unwrap_or_default();
        let keep_rivals = |open: &mut Vec<LinkId>, member: LinkId| {
            if deadline.has_passed() {
                open.clear();
            }
            open.retain(|&other| self.candidates.are_in_conflict(member, other));
        };
        for &member in clique.iter().skip(1) {
            keep_rivals(&mut open, member);
        }
        let detour = |link: &LinkId| {
            let link = &self.candidates.links()[link.index()];
            self.guides.iter().map(|tree| tree.detour(link)).fold(f64::INFINITY, f64::min)
        };
        open.sort_by_cached_key(|link| std::cmp::Reverse(OrderedFloat(detour(link))));
        while let Some(member) = open.pop() {
            keep_rivals(&mut open, member);
            clique.push(member);
        }
        clique.sort_unstable();
        clique
    }
}

/// Grows a clique from `seed`, each time by the vertex that keeps the most weight within reach. That is
/// its `promise`, which is `None` for all vertices before and after.
fn clique_around(
    graph: &Graph,
    weights: &[f64],
    seed: u32,
    promise: &mut [Option<f64>],
) -> Vec<u32> {
    let spread = |promise: &mut [Option<f64>], vertex: u32, sign: f64| {
        for &other in graph.neighbors(vertex) {
            if let Some(sum) = &mut promise[other as usize] {
                *sum += sign * weights[vertex as usize];
            }
        }
    };
    let mut clique = vec![seed];
    let mut open = graph.neighbors(seed).to_vec();
    for &vertex in &open {
        promise[vertex as usize] = Some(weights[vertex as usize]);
    }
    for &vertex in &open {
        spread(promise, vertex, 1.0);
    }
    while let Some(&next) =
        open.iter().max_by_key(|&&vertex| promise[vertex as usize].map(OrderedFloat))
    {
        clique.push(next);
        for gone in
            open.extract_if(.., |vertex| graph.neighbors(next).binary_search(vertex).is_err())
        {
            promise[gone as usize] = None;
            // The new member counts for all that are left, so it sets none of them apart.
            if gone != next {
                spread(promise, gone, -1.0);
            }
        }
    }
    clique
}

impl Separator for CliqueFinder<'_> {
    fn separate(
        &self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Vec<Limit>) {
        let heavy = self
            .heavy(airtimes, |heaviest| allowed.max(0.5 * heaviest), deadline)
            .unwrap_or_default();
        let worst = heavy.first().map_or(f64::INFINITY, |(airtime, _)| *airtime);
        let limit = |(_, clique): (f64, Vec<LinkId>)| {
            let mut members = FixedBitSet::with_capacity(self.candidates.links().len());
            members.extend(self.extended(clique, deadline).into_iter().map(LinkId::index));
            Limit::Group(members)
        };
        let broken = heavy
            .into_par_iter()
            .filter(|(airtime, _)| *airtime > allowed && !deadline.has_passed());
        (worst, broken.map(limit).collect())
    }
}
