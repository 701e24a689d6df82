//! Finding the pairs of links that are in conflict.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::{ConflictGraph, ConflictIndex, Deadline, Interference, LinkId};

/// Where a link has more than one in this many as its loud sources, all pairs are tried.
const CROWDED: usize = 8;

impl Interference {
    /// The pairs of links that can never run together. It is built on first use, and kept.
    pub fn conflict_graph(&self) -> &ConflictGraph {
        self.conflict_graph_until(&Deadline::never()).expect("this deadline never passes")
    }

    /// [`Interference::conflict_graph`], or `None` if the deadline comes before it is built.
    pub fn conflict_graph_until(&self, deadline: &Deadline) -> Option<&ConflictGraph> {
        // Building inside `get_or_init` could deadlock, as a waiting rayon thread takes other work.
        self.graph.get().or_else(|| {
            let graph = ConflictGraph { conflicts: conflicts(self, deadline)? };
            Some(self.graph.get_or_init(|| graph))
        })
    }
}

fn conflicts(interference: &Interference, deadline: &Deadline) -> Option<Vec<Vec<LinkId>>> {
    let links = (0..interference.links().len() as u32).into_par_iter().map(LinkId);
    if is_crowded(interference) {
        let drowned_by = drowned_by(interference, deadline)?;
        let row = |link: LinkId| {
            let own = &drowned_by[link.index()];
            let is_rival = |&other: &usize| own[other] || drowned_by[other][link.index()];
            (0..own.len()).filter(is_rival).map(|other| LinkId(other as u32)).collect()
        };
        return links.map(|link| (!deadline.has_passed()).then(|| row(link))).collect();
    }
    if interference.modes.is_some() {
        return among_modes(interference, deadline);
    }
    let index = ConflictIndex::until(interference, deadline)?;
    links.map(|link| (!deadline.has_passed()).then(|| index.conflicts(link))).collect()
}

fn among_modes(interference: &Interference, deadline: &Deadline) -> Option<Vec<Vec<LinkId>>> {
    let links = interference.links();
    let drowning = |near: &[(LinkId, f64)], _| -> Vec<LinkId> {
        near.iter().filter(|(_, share)| *share > 1.0).map(|&(source, _)| source).collect()
    };
    let drowned_by =
        interference.map_near_shares_until(deadline, 1.0, &vec![0.0; links.len()], drowning)?;
    let mut rows = drowned_by.clone();
    for (victim, sources) in (0..).map(LinkId).zip(drowned_by) {
        for source in sources {
            rows[source.index()].push(victim);
        }
    }
    let complete = |(link, row): (usize, &mut Vec<LinkId>)| {
        let touching = [links[link].from, links[link].to].map(|node| interference.incident(node));
        let is_rival = |other: &LinkId| interference.are_in_conflict(LinkId(link as u32), *other);
        row.extend(touching.into_iter().flatten().copied().filter(is_rival));
        row.sort_unstable();
        row.dedup();
        (!deadline.has_passed()).then_some(())
    };
    rows.par_iter_mut().enumerate().try_for_each(complete)?;
    Some(rows)
}

/// Judged by a sample. An index of who hears whom would then be larger and slower than a bit matrix.
fn is_crowded(interference: &Interference) -> bool {
    let links = interference.links();
    let signals = interference.signals();
    let sample = links.iter().step_by(links.len() / 16 + 1).filter(|link| !link.is_wired());
    let loud: usize = sample.clone().map(|at| signals.audible_at(at.to, at.tolerance).len()).sum();
    CROWDED * loud > sample.count() * links.len().max(signals.node_count())
}

/// For each link, those that alone keep it from being decoded.
fn drowned_by(interference: &Interference, deadline: &Deadline) -> Option<Vec<FixedBitSet>> {
    let word = |shares: &[f64]| {
        shares.iter().rev().fold(0, |word, &share| word << 1 | usize::from(share > 1.0))
    };
    interference.map_shares_until(deadline, |_, shares| {
        let words = shares.chunks(usize::BITS as usize).map(word);
        FixedBitSet::with_capacity_and_blocks(shares.len(), words)
    })
}
