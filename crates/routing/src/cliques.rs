//! Cliques of candidate links: groups of which only one can run at a time, whatever the routes.

use airtime_conflict::{ConflictIndex, Interference, LinkId};
use airtime_mwis::{Graph, Limits, heaviest_clique};

use crate::Deadline;

/// Any clique will do, so each search is kept short.
const SEARCH_NODES: u64 = 100;

pub(crate) struct CliqueFinder<'a> {
    candidates: &'a Interference,
    index: ConflictIndex<'a>,
    /// A clique is extended by the links of least detour first, as routes are likeliest to take those.
    detours: Vec<f64>,
}

impl<'a> CliqueFinder<'a> {
    pub(crate) fn new(candidates: &'a Interference, detours: Vec<f64>) -> Self {
        Self { candidates, index: ConflictIndex::new(candidates), detours }
    }

    /// Cliques of used links with their airtime, heaviest first: the heaviest of all, and one in each
    /// other spot that is above `threshold` of it.
    pub(crate) fn heavy(
        &self,
        airtimes: &[(LinkId, f64)],
        threshold: impl Fn(f64) -> f64,
        deadline: &Deadline,
    ) -> Option<Vec<(f64, Vec<LinkId>)>> {
        let used = airtimes.iter().map(|(link, _)| self.candidates.links()[link.index()]).collect();
        let used =
            Interference::new(self.candidates.signals(), used, self.candidates.settings()).ok()?;
        let graph = Graph::from_edges(
            airtimes.len(),
            used.conflict_graph().edges().map(|(a, b)| (a.0, b.0)),
        )
        .ok()?;
        let weights: Vec<f64> = airtimes.iter().map(|&(_, airtime)| airtime).collect();
        let heaviest =
            heaviest_clique(&graph, &weights, &Limits::new(deadline, Some(20 * SEARCH_NODES)))
                .ok()?;
        let threshold = threshold(heaviest.weight);

        let weight_of =
            |vertices: &[u32]| vertices.iter().map(|&vertex| weights[vertex as usize]).sum::<f64>();
        let mut seeds: Vec<u32> = (0..weights.len() as u32)
            .filter(|&v| weights[v as usize] + weight_of(graph.neighbors(v)) > threshold)
            .collect();
        seeds.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        let (mut is_served, mut found) = (vec![false; weights.len()], vec![heaviest.vertices]);
        found[0].iter().for_each(|&vertex| is_served[vertex as usize] = true);
        for seed in seeds.into_iter().take_while(|_| !deadline.has_passed()) {
            if is_served[seed as usize] {
                continue;
            }
            let around = graph.neighbors(seed);
            let around_weights: Vec<f64> =
                around.iter().map(|&vertex| weights[vertex as usize]).collect();
            let best = heaviest_clique(
                &graph.subgraph(around),
                &around_weights,
                &Limits::new(deadline, Some(SEARCH_NODES)),
            )
            .ok()?;
            let clique: Vec<u32> =
                best.vertices.iter().map(|&place| around[place as usize]).chain([seed]).collect();
            clique.iter().for_each(|&vertex| is_served[vertex as usize] = true);
            found.extend((weight_of(&clique) > threshold).then_some(clique));
        }
        let named = |clique: Vec<u32>| {
            (weight_of(&clique), clique.iter().map(|&vertex| airtimes[vertex as usize].0).collect())
        };
        let mut found: Vec<(f64, Vec<LinkId>)> = found.into_iter().map(named).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(found)
    }

    /// A maximal clique of candidates around `clique`, ascending.
    pub(crate) fn extended(&self, mut clique: Vec<LinkId>) -> Vec<LinkId> {
        let mut open = clique.first().map(|&first| self.index.conflicts(first)).unwrap_or_default();
        for &member in clique.iter().skip(1) {
            open.retain(|&other| self.candidates.are_in_conflict(member, other));
        }
        open.sort_by(|a, b| self.detours[b.index()].total_cmp(&self.detours[a.index()]));
        while let Some(member) = open.pop() {
            open.retain(|&other| self.candidates.are_in_conflict(member, other));
            clique.push(member);
        }
        clique.sort_unstable();
        clique
    }
}
