//! Letting the scheduler choose the routes.

use airtime_conflict::LinkId;
use airtime_deadline::Deadline;
use airtime_network::{Flow, RouteSource};
use airtime_radio::{Mbps, NodeId};
use airtime_routing::{Candidates, RouteBound};
use airtime_scheduler::{Capacity, Carriage, Freedom, Schedule, Solver, capacity};

use crate::error::PlanError;
use crate::outcome::{Outcome, Routes};
use crate::planner::Planner;
use crate::policy::{LISTING_GRACE, LISTING_SHARE, MOST_CANDIDATES};

/// What the scheduler found among some candidates.
pub(crate) struct Found {
    pub(crate) candidates: Candidates,
    pub(crate) capacity: Capacity,
}

/// Goes on from `start`, with one path for each flow, or with any number and a bound on all routes to better.
/// `None` if the deadline comes before the candidates are listed.
pub(crate) fn seek(
    planner: &Planner<'_>,
    start: &Outcome,
    split: Option<&RouteBound>,
    settings: &airtime_scheduler::Settings,
) -> Result<Option<Found>, PlanError> {
    let Planner { context, mesh, shortest, .. } = planner;
    let known = [&start.routes.paths[..], shortest].concat();
    let most = MOST_CANDIDATES[usize::from(split.is_some())];
    let listing: Deadline = settings.deadline.fraction(LISTING_SHARE).at_least(LISTING_GRACE);
    let Some(candidates) = mesh.candidates(&known, most, &listing) else { return Ok(None) };
    let along = |paths: &[Vec<NodeId>]| {
        paths.iter().map(|path| mesh.links_along(&candidates, path)).collect::<Option<Vec<_>>>()
    };
    let Some((own, taken)) = along(shortest).zip(along(&start.routes.paths)) else {
        return Ok(None);
    };
    let demands = mesh.flows().iter().map(|flow| flow.demand).collect();
    let problem = context.problem_over(candidates.links.clone(), own)?.with_demands(demands)?;

    let ends = candidates.flows.iter().map(|flow| [flow.from, flow.to]).collect();
    let mut freedom = Freedom::new(&context.airspace, ends);
    freedom.gateways.clone_from(&candidates.gateways);
    freedom.forwarders.clone_from(&candidates.forwarders);
    freedom.may_split = split.is_some();

    let Schedule { slots, flow_rates, .. } = &start.solution.schedule;
    let places = Flow::places_of(mesh.flows(), &start.routes.paths);
    let paths = places.into_iter().zip(&taken).zip(flow_rates);
    let paths = paths.filter_map(|((flow, path), &rate)| Some((flow?, &path[..], rate)));
    let links = start.routes.links();
    let find = |link: LinkId| candidates.find(links[link.index()].from, links[link.index()].to);
    let slots = slots.iter().map(|slot| slot.renumbered(find)).collect();
    let mut first = Capacity::new(Carriage::on_paths(mesh.flows().len(), paths), slots);
    if let Some(RouteBound { bound, prices, .. }) = split {
        (first.bound, first.prices) = (*bound, vec![0.0; candidates.links.len()]);
        for (link, price) in prices {
            candidates.find(link.from, link.to).inspect(|at| first.prices[at.index()] = *price);
        }
    }
    let mut settings = settings.clone();
    settings.tightens_bound &= candidates.are_all;
    let capacity = capacity(&problem, &freedom, &settings, Some(&first))?;
    Ok(Some(Found { candidates, capacity }))
}

impl Found {
    /// Its paths, with the traffic on each.
    pub(crate) fn routes(
        &self,
        planner: &Planner<'_>,
        source: RouteSource,
    ) -> Result<(Routes, Vec<Mbps>), PlanError> {
        let Carriage { on_links, rates, .. } = &self.capacity.carriage;
        let (paths, traffic) =
            planner.mesh.paths_of(&self.candidates, on_links, rates).into_iter().unzip();
        Ok((planner.along(paths, source)?, traffic))
    }

    /// One that has its slots, for `traffic` on `routes`.
    pub(crate) fn solver(&self, routes: &Routes, traffic: &[Mbps]) -> Solver {
        let schedule = Schedule::new(self.capacity.slots.clone(), traffic.to_vec());
        Solver::starting_from(&routes.problem, &self.candidates.links, schedule)
    }
}
