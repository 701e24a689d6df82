//! Slots of plain radios: one rate for each link, one power and one channel.

use std::borrow::Cow;

use airtime_conflict::{Interference, LinkId, Model};
use airtime_mwis::Graph;

use super::instance::Instance;
use super::rated::Rated;
use super::shortlist::Shortlist;
use super::slot_model::{Rivals, SlotModel};
use crate::core::lazy::Lazy;
use crate::core::policy::{AT_TOP_RATES, GRACE, Pace};
use crate::{Deadline, Slot};

pub(crate) struct TopRates {
    link_count: usize,
    /// Absent for a bare conflict graph.
    interference: Option<Interference>,
    list: Lazy<Shortlist<LinkId>>,
}

impl TopRates {
    pub(crate) fn new(interference: Interference) -> Self {
        let link_count = interference.links().len();
        Self { link_count, interference: Some(interference), list: Lazy::new() }
    }

    pub(crate) fn of_graph(graph: Graph) -> Self {
        let list = Shortlist::complete(Instance { graph, summed: None });
        Self { link_count: list.len(), interference: None, list: Lazy::of(list) }
    }

    /// Every link. `None` if the deadline comes first.
    pub(crate) fn list(&self, deadline: &Deadline) -> Option<&Shortlist<LinkId>> {
        let instance = || Instance::until(self.interference.as_ref()?, deadline);
        self.list.get_or_try(|| instance().map(Shortlist::complete))
    }
}

impl SlotModel for TopRates {
    type Member = LinkId;

    fn pace(&self) -> Pace {
        AT_TOP_RATES
    }

    fn beam_count(&self) -> usize {
        self.link_count
    }

    fn is_summed(&self) -> bool {
        self.interference.as_ref().is_some_and(|all| all.settings().model == Model::Summed)
    }

    fn alone(&self) -> Vec<LinkId> {
        (0..self.link_count as u32).map(LinkId).collect()
    }

    fn repeats(&self) -> f64 {
        1.0
    }

    fn among(&self, links: &[LinkId]) -> Self {
        let vertices: Vec<u32> = links.iter().map(|link| link.0).collect();
        let part = |whole: &Shortlist<_>| Shortlist::complete(whole.instance.among(&vertices));
        Self {
            link_count: links.len(),
            interference: self.interference.as_ref().map(|whole| whole.among(links)),
            list: self.list.get().map(part).map_or_else(Lazy::new, Lazy::of),
        }
    }

    fn on_one_channel(&self) -> Option<(Self, f64)> {
        None
    }

    fn renamed(&self, _: &Self, _: LinkId, link: LinkId) -> Option<LinkId> {
        Some(link)
    }

    fn rerated(&self, members: Vec<LinkId>) -> Vec<LinkId> {
        members
    }

    fn shortlist(&self, _: &[f64], deadline: &Deadline) -> Option<&Shortlist<LinkId>> {
        self.list(deadline)
    }

    fn rivals(&self, deadline: &Deadline) -> Option<Rivals<'_>> {
        let graph = &self.list(&deadline.at_least(GRACE))?.instance.graph;
        Some(Rivals::new(Cow::Borrowed(graph), 1.0))
    }

    fn rated(&self) -> Option<Rated> {
        self.interference.as_ref().map(Rated::plain)
    }

    fn slot(&self, share: f64, members: &[LinkId]) -> Slot {
        Slot::new(share, members.to_vec())
    }

    fn members(&self, slot: &Slot) -> Vec<LinkId> {
        slot.links.clone()
    }
}
