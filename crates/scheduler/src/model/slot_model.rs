//! What the searches know of a slot. They ask once a turn or a slot search, never in an inner loop.

use std::borrow::Cow;

use airtime_conflict::LinkId;
use airtime_mwis::Graph;

use super::rated::Rated;
use super::shortlist::Shortlist;
use crate::core::best::{Best, Scope};
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span, tidy};
use crate::core::policy::Pace;
use crate::{Deadline, Slot};

/// The pairs of links that never share a channel.
pub(crate) struct Rivals<'a> {
    pub(crate) graph: Cow<'a, Graph>,
    pub(crate) channels: f64,
    /// By link, how often it can be on one channel.
    pub(crate) repeats: Vec<f64>,
}

impl<'a> Rivals<'a> {
    /// Where no link is on one channel twice.
    pub(crate) fn new(graph: Cow<'a, Graph>, channels: f64) -> Self {
        Self { repeats: vec![1.0; graph.vertex_count()], graph, channels }
    }

    /// Each link's entry over its repeats. At such weights no slot has more of a clique than its channels.
    pub(crate) fn spread(&self, mut by_link: Vec<f64>) -> Vec<f64> {
        by_link.iter_mut().zip(&self.repeats).for_each(|(entry, repeats)| *entry /= repeats);
        by_link
    }
}

/// Its tables are built on first use, and a method gives `None` if its deadline comes first.
pub(crate) trait SlotModel: Sized + Sync {
    type Member: Member;

    fn pace(&self) -> Pace;

    /// The pairs of radios that can serve the links, which is what a search costs.
    fn beam_count(&self) -> usize;

    fn is_summed(&self) -> bool;

    /// Each link by itself, at its top rate.
    fn alone(&self) -> Vec<Self::Member>;

    /// No link can be in one slot more often than this.
    fn repeats(&self) -> f64;

    /// The model in which link `i` is `links[i]`.
    fn among(&self, links: &[LinkId]) -> Self;

    /// If there are several channels, the model with just one, and their number. No slot outweighs
    /// that many of its heaviest.
    fn on_one_channel(&self) -> Option<(Self, f64)>;

    /// A member of `other`, as one of `link` here. `None` if its channel is missing.
    fn renamed(&self, other: &Self, member: Self::Member, link: LinkId) -> Option<Self::Member>;

    /// A feasible slot, with the fastest rates that its members allow each other.
    fn rerated(&self, members: Vec<Self::Member>) -> Vec<Self::Member>;

    /// It is drawn up once, for the needs that are first given.
    fn shortlist(&self, needs: &[f64], deadline: &Deadline) -> Option<&Shortlist<Self::Member>>;

    /// Also `None` if cliques bound nothing.
    fn rivals(&self, deadline: &Deadline) -> Option<Rivals<'_>>;

    /// `None` if the radios have a choice that the semidefinite bound does not cover.
    fn rated(&self) -> Option<Rated>;

    fn slot(&self, share: f64, members: &[Self::Member]) -> Slot;

    /// From a verified slot of these radios, or of radios with fewer choices.
    fn members(&self, slot: &Slot) -> Vec<Self::Member>;

    /// The wireless links that have a need, in groups that never affect each other. Empty if all may.
    fn islands(&self, _needs: &[f64]) -> Vec<Vec<LinkId>> {
        Vec::new()
    }

    fn is_small(&self) -> bool {
        self.beam_count() <= self.pace().most_for_exact
    }

    fn best<'a>(&self, demand: &'a Demand, gap: f64, scope: Scope) -> Best<'a, Self::Member> {
        Best::new(demand, self.alone(), self.repeats(), gap, scope)
    }

    fn slots_of(&self, frame: Vec<Span<Self::Member>>) -> Vec<Slot> {
        tidy(frame).into_iter().map(|span| self.slot(span.length, &span.members)).collect()
    }

    fn frame_of(&self, slots: &[Slot]) -> Vec<Span<Self::Member>> {
        slots.iter().map(|slot| Span { length: slot.share, members: self.members(slot) }).collect()
    }
}
