//! Routes and a schedule for given gateways, by the routing that the settings ask for.

use airtime_network::{Route, RouteSource};
use airtime_radio::{Build, NodeId};
use airtime_scheduler::Solver;

use crate::auto::auto;
use crate::context::Context;
use crate::error::PlanError;
use crate::joint::joint;
use crate::outcome::{Outcome, Routes};
use crate::planner::Planner;
use crate::policy::MAX_FLOW_SHARE;
use crate::settings::Routing;

/// `gateways` is ascending. `auto` routing tries `hint` as well, which has a path for each flow that is served.
pub(crate) fn run(
    context: &Context,
    gateways: &[NodeId],
    hint: Option<&[Vec<NodeId>]>,
) -> Result<Outcome, PlanError> {
    let planner = || Planner::new(context.clone(), gateways, hint);
    let routes = match &context.settings.routing {
        Routing::Auto => return auto(&planner()?),
        Routing::Joint => return joint(&planner()?),
        Routing::Shortest => planner()?.shortest_routes()?,
        Routing::MaxFlow => max_flow_routes(&planner()?)?,
        Routing::Given(given) => given_routes(context, gateways, given)?,
    };
    context.solve(routes, Solver::new(), &context.settings.scheduler)
}

fn max_flow_routes(planner: &Planner<'_>) -> Result<Routes, PlanError> {
    let routes = planner.max_flow_routes(&planner.context.deadline().fraction(MAX_FLOW_SHARE))?;
    if routes.max_flow.is_none() {
        tracing::warn!(
            "LP (7) was not solved in time, so the routes come from its best flow so far"
        );
    }
    Ok(routes)
}

fn given_routes(
    context: &Context,
    gateways: &[NodeId],
    given: &[Route],
) -> Result<Routes, PlanError> {
    let nodes = context.airspace.signals().node_count();
    let forwarders = context.settings.build.forwarders(nodes, gateways);
    if let Some((route, node)) =
        Build::first_bypass(&forwarders, given.iter().map(|route| &route.path[..]))
    {
        return Err(PlanError::NoRelay { route, node });
    }
    let taken = context.settings.traffic.along(given, gateways).into_iter();
    let (paths, demands): (Vec<_>, _) = taken.map(|(_, route)| (route.path, route.demand)).unzip();
    if paths.is_empty() && !given.is_empty() {
        return Err(PlanError::NoDemand);
    }
    let problem = context.problem_on(&paths, gateways)?.with_demands(demands)?;
    Ok(Routes {
        unreachable: context.settings.traffic.unserved(nodes, gateways, &paths),
        paths,
        gateways: gateways.to_vec(),
        source: RouteSource::Given,
        max_flow: None,
        problem,
    })
}
