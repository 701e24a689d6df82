//! Pairwise conflicts found on demand, from which nodes are loud at which.

use airtime_radio::{Milliwatts, NodeId};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::{Deadline, Interference, LinkId};

/// Lists any link's conflicts without storing the conflict graph.
///
/// A dense city has tens of thousands of candidate links, each in conflict with most of the
/// others. This index grows with the pairs of *nodes* in earshot instead.
#[derive(Debug)]
pub struct ConflictIndex<'a> {
    interference: &'a Interference,
    /// For each node, the links into it with their tolerances, the most fragile first.
    incoming: Vec<Vec<(Milliwatts, LinkId)>>,
    /// For each node, the links on which it transmits data or ACKs.
    sending: Vec<Vec<LinkId>>,
    /// For each receiver, the nodes that break its most fragile link.
    hears: Vec<Vec<(NodeId, Milliwatts)>>,
    /// The same pairs, by transmitter.
    heard_by: Vec<Vec<(NodeId, Milliwatts)>>,
}

impl<'a> ConflictIndex<'a> {
    /// Indexes the links of `interference`.
    pub fn new(interference: &'a Interference) -> Self {
        Self::until(interference, &Deadline::never()).expect("this deadline never passes")
    }

    /// [`ConflictIndex::new`], or `None` if the deadline comes first.
    pub fn until(interference: &'a Interference, deadline: &Deadline) -> Option<Self> {
        let in_time = || (!deadline.has_passed()).then_some(());
        let signals = interference.signals();
        let nodes = signals.node_count();
        let (mut incoming, mut sending) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (link, id) in interference.links().iter().zip((0..).map(LinkId)) {
            if id.0 % (1 << 16) == 0 {
                in_time()?;
            }
            if link.is_wired() {
                continue;
            }
            incoming[link.to.index()].push((link.tolerance, id));
            sending[link.from.index()].push(id);
            if interference.settings().acks {
                sending[link.to.index()].push(id);
            }
        }
        let hears: Vec<Vec<_>> = (incoming.par_iter_mut().enumerate())
            .map(|(receiver, links)| {
                in_time()?;
                links.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
                let audible = |&(floor, _): &_| signals.audible_at(NodeId(receiver as u32), floor);
                Some(links.first().map(audible).unwrap_or_default())
            })
            .collect::<Option<_>>()?;
        let mut heard_by = vec![Vec::new(); nodes];
        for (senders, receiver) in hears.iter().zip((0..).map(NodeId)) {
            if senders.len() > 256 {
                in_time()?;
            }
            for &(sender, power) in senders.iter().filter(|(s, _)| !sending[s.index()].is_empty()) {
                heard_by[sender.index()].push((receiver, power));
            }
        }
        Some(Self { interference, incoming, sending, hears, heard_by })
    }

    /// The links that conflict with `link`, ascending. This is the paper's chi(x).
    pub fn conflicts(&self, link: LinkId) -> Vec<LinkId> {
        let links = self.interference.links();
        if links[link.index()].is_wired() {
            return Vec::new();
        }
        // The index knows only nodes.
        if self.interference.modes.is_some() {
            let others = (0..links.len() as u32).map(LinkId);
            return others
                .filter(|&other| self.interference.are_in_conflict(link, other))
                .collect();
        }
        let ends = &links[link.index()];
        let mut found = FixedBitSet::with_capacity(links.len());
        let mut mark = |other: &LinkId| found.insert(other.index());

        for node in [ends.from, ends.to] {
            self.interference.incident(node).iter().for_each(&mut mark);
        }
        for (sender, _) in self.hears[ends.to.index()].iter().filter(|(_, p)| *p > ends.tolerance) {
            self.sending[sender.index()].iter().for_each(&mut mark);
        }
        let acknowledger = self.interference.settings().acks.then_some(ends.to);
        for sender in acknowledger.into_iter().chain([ends.from]) {
            for &(receiver, power) in &self.heard_by[sender.index()] {
                let victims = self.incoming[receiver.index()].iter();
                victims.take_while(|(tolerance, _)| power > *tolerance).for_each(|(_, v)| mark(v));
            }
        }
        self.interference.visit_given_rivals(link, |rival| mark(&rival));
        found.remove(link.index());
        let mut conflicts = Vec::with_capacity(found.count_ones(..));
        conflicts.extend(found.ones().map(|other| LinkId(other as u32)));
        conflicts
    }
}
