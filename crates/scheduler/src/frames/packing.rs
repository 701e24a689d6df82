//! The packer and the bounds, for needs in whole slots.

use airtime_conflict::LinkId;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::core::best::Scope;
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span};
use crate::model::shortlist::Shortlist;
use crate::price::pricing::Pricing;
use crate::workers::cliques::heavy_clique;
use crate::workers::columns::Columns;
use crate::workers::packer::packing::Packing;
use crate::workers::packer::seed::Seed;
use crate::workers::regions::Regions;
use crate::workers::worker::{Course, Turn, Worker};
use crate::{Deadline, OPTIMAL_GAP, ScheduleError, Settings};

/// With no more links than this, column generation on the whole is quick enough to repeat.
const MOST_TO_PRICE_WHOLE: usize = 60;

pub(super) struct WholePacker<'a, S: Pricing> {
    model: &'a S,
    pub(super) list: &'a Shortlist<S::Member>,
    length: usize,
    /// The links that the last packing found hardest to place come first.
    hardest: Vec<LinkId>,
    attempts: u64,
}

pub(super) struct Packed<M> {
    /// They give each link its count, and may be too many. There are none if the clique takes too many.
    pub(super) slots: Vec<Vec<M>>,
    /// By link, the part of it that is in a heavy clique of the shortlist.
    pub(super) clique: Vec<f64>,
}

impl<'a, S: Pricing> WholePacker<'a, S> {
    /// For frames of `length` slots.
    pub(super) fn new(model: &'a S, list: &'a Shortlist<S::Member>, length: usize) -> Self {
        Self { model, list, length, hardest: Vec::new(), attempts: 0 }
    }

    /// Takes up to `effort` steps for each link. If it `must_end`, it packs even what a clique rules out.
    pub(super) fn pack(
        &mut self,
        counts: &[f64],
        effort: usize,
        must_end: bool,
        deadline: &Deadline,
    ) -> Result<Packed<S::Member>, ScheduleError> {
        let planned = self.list.whole_parts(counts);
        let modes = heavy_clique(&self.list.instance.graph, &planned, deadline)?;
        let mut clique = vec![0.0; counts.len()];
        for &mode in &modes {
            clique[self.list.member(mode).link()] += self.list.part(mode);
        }
        let mut seed = Seed::of_clique(modes, &planned);
        let spare = self.length as f64 - seed.length();
        if spare < 0.0 && !must_end {
            return Ok(Packed { slots: Vec::new(), clique });
        }
        seed.frame.retain(|span| span.length > 0.0);
        seed.frame.extend((spare > 0.0).then(|| Span { length: spare, members: Vec::new() }));
        seed.grain = Some(1.0);
        self.attempts += 1;
        let demand = Demand::single(counts);
        // No gap is narrow enough, as only the frame's length counts.
        let best = self.model.best(&demand, -1.0, Scope::Aside);
        let rng = ChaCha8Rng::seed_from_u64(self.attempts);
        if let Some(mut packing) = Packing::start(self.list, &best, &seed, rng, deadline) {
            packing.shorten(effort * counts.len(), deadline);
            self.hardest = packing.hardest();
        }
        let copies = |span: Span<_>| vec![span.members; (span.length - 1e-6).ceil() as usize];
        Ok(Packed {
            slots: best.into_answer().frame.into_iter().flat_map(copies).collect(),
            clique,
        })
    }

    /// Weights from exact pricing, of the whole or of regions, at which no slot weighs more than 1.
    pub(super) fn prices(
        &self,
        counts: &[f64],
        deadline: &Deadline,
    ) -> Result<Vec<f64>, ScheduleError> {
        let demand = Demand::single(counts);
        let best = self.model.best(&demand, OPTIMAL_GAP, Scope::Aside);
        best.hints().hardest =
            self.hardest.iter().copied().filter(|at| counts[at.index()] > 0.0).collect();
        let course = Course { model: self.model, best: &best, settings: &Settings::default() };
        let deadline = best.until_closed(deadline);
        let outcome = match counts.len() {
            ..=MOST_TO_PRICE_WHOLE => Columns::proving(course).work(&Turn::until(&deadline)),
            _ => Regions::new(course, false).work(&Turn::until(&deadline)),
        };
        outcome.map(drop).or_else(ScheduleError::survived)?;
        let answer = best.into_answer();
        let heaviest = answer.bound * demand.spend(&answer.weights);
        Ok(answer.weights.iter().map(|weight| weight / heaviest).collect())
    }
}
