//! The first bound. A clique's links take turns on each channel, so no frame is shorter than their needs
//! allow. At top rates that is usually the optimum.

use std::time::Duration;

use airtime_conflict::LinkId;
use airtime_mwis::{Graph, Limits, MwisError, heaviest_clique};

use super::clique_prices::relax;
use super::worker::Course;
use crate::core::frame::Span;
use crate::core::hints::Bottleneck;
use crate::core::policy::OPENING_SHARE;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, ScheduleError};

/// Any clique gives a bound, so the search for the heaviest is kept short.
const SEARCH_NODES: u64 = 2000;

/// Offers the bound, and hints at the clique and, under proportional fairness, at the flows' rates.
pub(crate) fn offer_cliques<S: SlotModel>(
    Course { model, best, settings }: Course<'_, S>,
) -> Result<(), ScheduleError> {
    let Some(rivals) = model.rivals(&settings.deadline) else { return Ok(()) };
    if best.demand.is_proportional() {
        let wishes = relax(&rivals, best, &settings.deadline);
        best.hints().wishes = wishes;
    }
    let needs = best.needs();
    let clique = heavy_clique(&rivals.graph, &rivals.spread(needs.clone()), &settings.deadline)?;
    let tight: Vec<LinkId> = clique.into_iter().map(LinkId).collect();
    let mut weights = vec![0.0; needs.len()];
    tight.iter().for_each(|link| weights[link.index()] = 1.0);
    best.offer_bound(&rivals.spread(weights), rivals.channels);
    let alone = model.alone();
    let turn =
        |link: &LinkId| Span { length: needs[link.index()], members: vec![alone[link.index()]] };
    best.hints().bottleneck = Some(Bottleneck { frame: tight.iter().map(turn).collect(), tight });
    Ok(())
}

pub(crate) fn heavy_clique(
    graph: &Graph,
    needs: &[f64],
    deadline: &Deadline,
) -> Result<Vec<u32>, MwisError> {
    let limits = Limits::new(&deadline.fraction(OPENING_SHARE), Some(SEARCH_NODES));
    let clique = match heaviest_clique(graph, needs, &limits) {
        // With no time there is no search, and the greedy clique is taken.
        Err(MwisError::TooManyVertices { .. }) => {
            heaviest_clique(graph, needs, &Limits::new(&deadline.within(Duration::ZERO), None))
        }
        found => found,
    };
    Ok(clique?.vertices)
}
