//! The packer and the bounds, for needs in whole slots.

use airtime_conflict::LinkId;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::clique_seed;
use super::columns::ColumnGenerator;
use super::packing::{Frame, NearField, NearFrame, Packer, Seed, TableFrame};
use super::race::MOST_IN_A_TABLE;
use super::region::RegionBound;
use crate::core::best::Best;
use crate::core::demand::Demand;
use crate::core::frame::Span;
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::race::search::past_lp_failure;
use crate::{Deadline, OPTIMAL_GAP, ScheduleError, Settings};

/// With no more links than this, column generation on the whole is quick.
const MOST_FOR_EXACT: usize = 60;

pub(crate) struct WholePacker<'a> {
    instance: &'a Instance,
    interference: Pairs,
    length: usize,
    /// The links that the last packing found hardest to place come first.
    hardest: Vec<u32>,
    attempts: u64,
}

enum Pairs {
    All(Shares),
    Near(NearField),
}

pub(crate) struct Packed {
    /// They give each link its count, and may be too many. There are none if the clique takes too many.
    pub(crate) slots: Vec<Vec<LinkId>>,
    /// 1 on each link of a heavy clique.
    pub(crate) clique: Vec<f64>,
}

impl<'a> WholePacker<'a> {
    /// For frames of `length` slots, of which each link takes about `needed`. `None` if the deadline comes first.
    pub(crate) fn new(
        instance: &'a Instance,
        needed: &[f64],
        length: usize,
        deadline: &Deadline,
    ) -> Result<Option<Self>, ScheduleError> {
        let interference = if instance.link_count() <= MOST_IN_A_TABLE {
            Shares::until(instance, deadline)?.map(Pairs::All)
        } else {
            let airtime: Vec<f64> =
                needed.iter().map(|need| need.ceil() / length.max(1) as f64).collect();
            NearField::until(instance, &airtime, deadline).map(Pairs::Near)
        };
        Ok(interference.map(|interference| Self {
            instance,
            interference,
            length,
            hardest: Vec::new(),
            attempts: 0,
        }))
    }

    /// Takes up to `effort` steps for each link. If it `must_end`, it packs even what a clique rules out.
    pub(crate) fn pack(
        &mut self,
        counts: &[u32],
        effort: usize,
        must_end: bool,
        deadline: &Deadline,
    ) -> Result<Packed, ScheduleError> {
        let needs: Vec<f64> = counts.iter().copied().map(f64::from).collect();
        let demand = Demand::single(&needs);
        let best = Best::aside(&demand, -1.0);
        let settings = Settings { deadline: deadline.clone(), ..Settings::default() };
        let mut seed = clique_seed(self.instance, &best, &needs, &settings)?;
        let mut clique = vec![0.0; needs.len()];
        seed.pinned.iter().for_each(|&link| clique[link as usize] = 1.0);
        let spare = self.length as f64 - seed.length();
        if spare < 0.0 && !must_end {
            return Ok(Packed { slots: Vec::new(), clique });
        }
        seed.frame.retain(|span| span.length > 0.0);
        seed.frame.extend((spare > 0.0).then(|| Span { length: spare, members: Vec::new() }));
        seed.grain = Some(1.0);
        self.attempts += 1;
        self.hardest = match &self.interference {
            Pairs::All(shares) => self.run(TableFrame::new(shares), &best, &seed, effort, deadline),
            Pairs::Near(field) => self.run(
                NearFrame::new(field, self.instance.summed.as_ref()),
                &best,
                &seed,
                effort,
                deadline,
            ),
        };
        let copies = |span: Span| {
            vec![span.members.into_iter().map(LinkId).collect(); span.length.round() as usize]
        };
        Ok(Packed {
            slots: best.into_answer().frame.into_iter().flat_map(copies).collect(),
            clique,
        })
    }

    /// Weights from exact pricing, of the whole or of regions, at which no slot weighs more than 1.
    pub(crate) fn prices(
        &self,
        counts: &[u32],
        deadline: &Deadline,
    ) -> Result<Option<Vec<f64>>, ScheduleError> {
        let demand = Demand::single(&counts.iter().copied().map(f64::from).collect::<Vec<_>>());
        let best = Best::aside(&demand, OPTIMAL_GAP);
        past_lp_failure(match &self.interference {
            Pairs::All(shares) if counts.len() <= MOST_FOR_EXACT => {
                let until = &best.until_closed(deadline);
                ColumnGenerator::new(self.instance, shares, &best, ChaCha8Rng::seed_from_u64(0))
                    .and_then(|mut columns| columns.work(until, until))
            }
            _ if self.hardest.is_empty() => return Ok(None),
            _ => RegionBound::new(self.instance, &best).work(&self.hardest, deadline).map(|_| ()),
        })?;
        let answer = best.into_answer();
        let heaviest = answer.bound * demand.spend(&answer.weights);
        Ok(Some(answer.weights.iter().map(|weight| weight / heaviest).collect()))
    }

    fn run<F: Frame>(
        &self,
        empty: F,
        best: &Best<'_>,
        seed: &Seed,
        effort: usize,
        deadline: &Deadline,
    ) -> Vec<u32> {
        let rng = ChaCha8Rng::seed_from_u64(self.attempts);
        let mut packer =
            Packer::start(&self.instance.graph, empty, best, &[1.0], seed, rng, deadline);
        packer.shorten(effort * self.instance.link_count(), deadline);
        packer.hardest()
    }
}
