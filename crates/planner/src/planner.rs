//! The flows that some gateways can serve, and routes for them.

use airtime_deadline::Deadline;
use airtime_network::{Flow, RouteSource};
use airtime_radio::NodeId;
use airtime_routing::{Mesh, Sharing};
use airtime_scheduler::Objective;

use crate::context::Context;
use crate::error::PlanError;
use crate::outcome::Routes;
use crate::policy::{PAIRS_GRACE, Size};

#[derive(Clone)]
pub(crate) struct Planner<'a> {
    pub(crate) context: Context,
    /// Its flows are those that are served.
    pub(crate) mesh: Mesh,
    /// By flow.
    pub(crate) shortest: Vec<Vec<NodeId>>,
    /// Paths for `auto` to try as well, by flow.
    pub(crate) hint: Option<&'a [Vec<NodeId>]>,
    /// Ascending.
    unreachable: Vec<NodeId>,
    gateways: Vec<NodeId>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        context: Context,
        gateways: &[NodeId],
        hint: Option<&'a [Vec<NodeId>]>,
    ) -> Result<Self, PlanError> {
        tracing::info!("routing by shortest");
        let airspace = &context.airspace;
        let traffic = &context.settings.traffic;
        let nodes = airspace.signals().node_count();
        match gateways.len() {
            _ if !traffic.pairs.is_empty() => {}
            0 => return Err(PlanError::NoGateway),
            count if count == nodes => return Err(PlanError::NoRouter),
            _ => {}
        }
        let flows = traffic.flows(nodes, gateways);
        if flows.is_empty() {
            return Err(PlanError::NoDemand);
        }
        let deadline = context.deadline().at_least(PAIRS_GRACE);
        let mut mesh = Mesh::until(airspace, context.reach(), gateways, flows, &deadline)?;
        let (dropped, shortest) = mesh.drop_unreachable();
        if let Some((from, to)) = dropped.iter().find_map(|flow| flow.from.zip(flow.to)) {
            return Err(PlanError::NoPath { from, to });
        }
        if shortest.is_empty() {
            return Err(PlanError::NothingReachable {
                threshold: airspace.radio().link_threshold(),
            });
        }
        let mut unreachable: Vec<NodeId> = dropped.iter().filter_map(Flow::router).collect();
        unreachable.dedup();
        Ok(Self { context, mesh, shortest, hint, unreachable, gateways: gateways.to_vec() })
    }

    /// The same at top rates and full power, by `deadline`. `None` if the radios have no such choice.
    /// More freedom never gives less, since those that have it start from this planner's answer.
    pub(crate) fn at_top_rates(&self, deadline: Deadline) -> Result<Option<Self>, PlanError> {
        let Some(mut context) = self.context.at_top_rates()? else { return Ok(None) };
        context.settings.scheduler = self.context.trial(deadline);
        Ok(Some(Self { context, mesh: self.mesh.at_top_rates(), ..self.clone() }))
    }

    pub(crate) fn size(&self) -> Size {
        let (nodes, flows) = (self.context.airspace.signals().node_count(), self.shortest.len());
        Size { nodes, flows, has_pairs: !self.context.settings.traffic.pairs.is_empty() }
    }

    pub(crate) fn sharing(&self) -> Sharing {
        match self.context.settings.scheduler.objective {
            Objective::MaxMin => Sharing::Equal,
            Objective::Sum => Sharing::Total,
            _ => Sharing::Proportional,
        }
    }

    pub(crate) fn shortest_routes(&self) -> Result<Routes, PlanError> {
        self.along(self.shortest.clone(), RouteSource::Shortest)
    }

    pub(crate) fn max_flow_routes(&self, deadline: &Deadline) -> Result<Routes, PlanError> {
        tracing::info!("routing by max-flow");
        let (paths, max_flow) =
            self.mesh.max_flow(self.context.settings.scheduler.seed, deadline)?;
        Ok(Routes { max_flow, ..self.along(paths, RouteSource::MaxFlow)? })
    }

    /// Unless they are joint, the paths are one for each flow, and take its demand.
    pub(crate) fn along(
        &self,
        paths: Vec<Vec<NodeId>>,
        source: RouteSource,
    ) -> Result<Routes, PlanError> {
        let mut problem = self.context.problem_on(&paths, &self.gateways)?;
        if source != RouteSource::Joint {
            let demands = self.mesh.flows().iter().map(|flow| flow.demand);
            problem = problem.with_demands(demands.collect())?;
        }
        let (unreachable, gateways) = (self.unreachable.clone(), self.gateways.clone());
        Ok(Routes { paths, unreachable, source, max_flow: None, problem, gateways })
    }
}
