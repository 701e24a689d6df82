//! Some of the links of a max-min problem, as a problem of their own. Leaving links out only makes
//! scheduling easier, so a part's bound holds for the whole.

use airtime_conflict::LinkId;

use super::slot_model::SlotModel;
use crate::core::best::{Answer, Best, Scope};
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span, stretched};
use crate::core::hints::Bottleneck;

pub(crate) struct Part<'a, S> {
    pub(crate) model: S,
    whole: &'a S,
    links: Vec<LinkId>,
    demand: Demand,
    /// How many of the part's slots a slot of the whole may outweigh.
    copies: f64,
}

impl<'a, S: SlotModel> Part<'a, S> {
    /// Each of `links` must have a need.
    pub(crate) fn new(whole: &'a S, needs: &[f64], mut links: Vec<LinkId>) -> Self {
        links.sort_unstable();
        let own: Vec<f64> = links.iter().map(|link| needs[link.index()]).collect();
        Self { model: whole.among(&links), whole, links, demand: Demand::single(&own), copies: 1.0 }
    }

    /// The same links with just one of the channels.
    pub(crate) fn on_one_channel(self) -> Self {
        match self.model.on_one_channel() {
            Some((model, copies)) => Self { model, copies, ..self },
            None => self,
        }
    }

    /// A fresh search, which ends once the part does as well as the whole can.
    pub(crate) fn best(&self, whole: &Best<'_, S::Member>, gap: f64) -> Best<'_, S::Member> {
        self.model.best(&self.demand, gap, Scope::Part { ceiling: whole.bound() / self.copies })
    }

    pub(crate) fn link_count(&self) -> usize {
        self.links.len()
    }

    /// What a slot of the whole holds of the part.
    pub(crate) fn held_by(&self, span: &Span<S::Member>) -> Span<S::Member> {
        span.map(|&member| {
            let place = self.links.binary_search(&LinkId(member.link() as u32)).ok()?;
            self.model.renamed(self.whole, member, LinkId(place as u32))
        })
    }

    /// The same, at the rates that it has without the rest.
    pub(crate) fn within(&self, span: &Span<S::Member>) -> Span<S::Member> {
        Span { length: span.length, members: self.model.rerated(self.held_by(span).members) }
    }

    pub(crate) fn in_whole(&self, frame: &[Span<S::Member>]) -> Vec<Span<S::Member>> {
        let renamed = |&member: &S::Member| {
            self.whole.renamed(&self.model, member, self.links[member.link()])
        };
        frame.iter().map(|span| span.map(renamed)).collect()
    }

    pub(crate) fn pass_on_bound(&self, answer: &Answer<S::Member>, whole: &Best<'_, S::Member>) {
        let mut weights = vec![0.0; whole.demand.link_count];
        for (link, &weight) in self.links.iter().zip(&answer.weights) {
            weights[link.index()] = weight;
        }
        whole.offer_bound(&weights, self.copies * answer.bound * whole.demand.spend(&weights));
    }

    /// Passes the part's bound on to the whole, and returns its schedule in the whole's terms.
    pub(crate) fn finish(
        &self,
        answer: Answer<S::Member>,
        whole: &Best<'_, S::Member>,
    ) -> Bottleneck<S::Member> {
        self.pass_on_bound(&answer, whole);
        let priced = self.links.iter().zip(&answer.weights).filter(|(_, weight)| **weight > 0.0);
        Bottleneck {
            frame: stretched(self.in_whole(&answer.frame), answer.value.recip()),
            tight: priced.map(|(&link, _)| link).collect(),
        }
    }
}
