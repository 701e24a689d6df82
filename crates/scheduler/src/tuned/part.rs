//! Some of the links of a max-min problem, as a problem of their own.

use super::packing::Seed;
use crate::ScheduleError;
use crate::core::best::{Answer, Best};
use crate::core::demand::Demand;
use crate::model::instance::Instance;

pub(crate) struct Part {
    links: Vec<u32>,
    pub(crate) instance: Instance,
    pub(crate) demand: Demand,
}

impl Part {
    /// Each of `links` must have a need.
    pub(crate) fn new(
        whole: &Instance,
        best: &Best<'_>,
        links: Vec<u32>,
    ) -> Result<Self, ScheduleError> {
        let needs = best.demand.needs(&[1.0]);
        let demand =
            Demand::single(&links.iter().map(|&link| needs[link as usize]).collect::<Vec<_>>());
        Ok(Self { instance: whole.restricted_to(&links)?, links, demand })
    }

    /// A fresh search, which ends once the part does as well as the whole can.
    pub(crate) fn best(&self, whole: &Best<'_>) -> Best<'_> {
        Best::part_of(whole, &self.demand)
    }

    /// Passes the part's bound on to the whole, and returns a frame that meets the part's needs.
    pub(crate) fn finish(&self, solved: Best<'_>, whole: &Best<'_>) -> Seed {
        let Answer { mut frame, value, weights: own_weights, bound, .. } = solved.into_answer();
        let mut weights = vec![0.0; whole.demand.link_count];
        self.links
            .iter()
            .zip(own_weights)
            .for_each(|(&link, weight)| weights[link as usize] = weight);
        whole.offer_bound(&weights, bound * whole.demand.spend(&weights));
        let scale = 1.0 / (value * frame.iter().map(|span| span.length).sum::<f64>());
        for span in &mut frame {
            span.length *= scale;
            span.members.iter_mut().for_each(|link| *link = self.links[*link as usize]);
        }
        Seed {
            frame,
            grain: None,
            pinned: self
                .links
                .iter()
                .copied()
                .filter(|&link| weights[link as usize] > 0.0)
                .collect(),
        }
    }
}
