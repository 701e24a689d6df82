//! What still holds of the answer that a search is to begin from.

use airtime_network::{Flow, RouteSource};
use airtime_radio::{Mbps, NodeId};
use airtime_routing::Sharing;
use airtime_scheduler::{Schedule, Solver};

use crate::error::PlanError;
use crate::outcome::Routes;
use crate::planner::Planner;

/// A path, and its traffic.
type Taken = (Vec<NodeId>, Mbps);

impl Planner<'_> {
    /// Each flow on its fullest path of the start, or else on its shortest, and a solver that has the start's slots.
    pub(crate) fn earlier(&self) -> Result<Option<(Routes, Solver)>, PlanError> {
        let Some(by_flow) = self.earlier_paths() else { return Ok(None) };
        let fullest = |(paths, shortest): (Vec<Taken>, &Vec<NodeId>)| {
            let fullest = paths.into_iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0));
            fullest.unwrap_or_else(|| (shortest.clone(), Mbps(0.0)))
        };
        let (paths, traffic): (Vec<_>, _) =
            by_flow.into_iter().zip(&self.shortest).map(fullest).unzip();
        let source =
            if paths == self.shortest { RouteSource::Shortest } else { RouteSource::Balanced };
        let routes = self.along(paths, source)?;
        let solver = self.earlier_solver(&routes, traffic);
        Ok(Some((routes, solver)))
    }

    /// All the paths of the start with their traffic, if each flow that must have one still does.
    pub(crate) fn earlier_split(&self) -> Option<(Vec<Vec<NodeId>>, Vec<Mbps>)> {
        let mut by_flow = self.earlier_paths()?;
        by_flow.iter_mut().for_each(|paths| paths.retain(|(_, traffic)| traffic.0 > 0.0));
        let served = by_flow.iter().filter(|paths| !paths.is_empty()).count();
        let least = if self.sharing() == Sharing::Total { 1 } else { by_flow.len() };
        (served >= least).then(|| by_flow.into_iter().flatten().unzip())
    }

    /// With the slots of the start, for this traffic on `routes`.
    pub(crate) fn earlier_solver(&self, routes: &Routes, traffic: Vec<Mbps>) -> Solver {
        self.context.settings.start.as_ref().map_or_else(Solver::new, |start| {
            let schedule = Schedule::new(start.slots.clone(), traffic);
            Solver::starting_from(&routes.problem, &start.stand_ins(), schedule)
        })
    }

    /// By flow, the paths of the start that it may still take, with their traffic.
    fn earlier_paths(&self) -> Option<Vec<Vec<Taken>>> {
        let earlier = &self.context.settings.start.as_ref()?.paths;
        let flows = self.mesh.flows();
        let paths: Vec<_> = earlier.iter().map(|(path, _)| path.clone()).collect();
        let mut by_flow = vec![Vec::new(); flows.len()];
        for (flow, taken) in Flow::places_of(flows, &paths).into_iter().zip(earlier) {
            let is_sound = |&flow: &usize| {
                self.mesh.allows(&flows[flow], &taken.0) && (0.0..f64::MAX).contains(&taken.1.0)
            };
            flow.filter(is_sound).inspect(|&flow| by_flow[flow].push(taken.clone()));
        }
        Some(by_flow)
    }
}
