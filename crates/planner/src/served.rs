//! Which flows can be routed, where traffic or radios differ from the paper's.

use airtime_conflict::Airspace;
use airtime_network::Flow;
use airtime_radio::{Equipment, NodeId};
use airtime_routing::Mesh;
use airtime_scheduler::Objective;

use crate::{PlanError, Routing, Settings};

pub(crate) struct Served {
    pub(crate) mesh: Mesh,
    /// For each of the mesh's flows.
    pub(crate) shortest: Vec<Vec<NodeId>>,
    /// Ascending.
    pub(crate) unreachable: Vec<NodeId>,
}

impl Served {
    /// `None` if the paper's routers, which are quicker, can do all that is asked.
    pub(crate) fn new(
        airspace: &Airspace,
        gateways: &[NodeId],
        settings: &Settings,
    ) -> Result<Option<Self>, PlanError> {
        let equipment = airspace.equipment();
        let is_plain = match settings.routing {
            Routing::Given(_) => return Ok(None),
            Routing::Joint => {
                *equipment == Equipment::default() && settings.scheduler.objective != Objective::Sum
            }
            _ => equipment.channels == 1 && equipment.antennas.is_empty(),
        };
        if is_plain && settings.traffic.is_plain() {
            return Ok(None);
        }
        let nodes = airspace.signals().node_count();
        if settings.traffic.pairs.is_empty() {
            check_gateways(gateways, nodes)?;
        }
        let mut mesh = Mesh::new(airspace, gateways, settings.traffic.flows(nodes, gateways))?;
        let (dropped, shortest) = mesh.drop_unreachable();
        if let Some((from, to)) = dropped.iter().find_map(|flow| flow.from.zip(flow.to)) {
            return Err(PlanError::NoPath { from, to });
        }
        let mut unreachable: Vec<NodeId> = dropped.iter().filter_map(Flow::router).collect();
        unreachable.dedup();
        match (shortest.is_empty(), dropped.is_empty()) {
            (true, true) => Err(PlanError::NoDemand),
            (true, false) => {
                Err(PlanError::NothingReachable { threshold: airspace.radio().link_threshold() })
            }
            (false, _) => Ok(Some(Self { mesh, shortest, unreachable })),
        }
    }
}

pub(crate) fn check_gateways(gateways: &[NodeId], nodes: usize) -> Result<(), PlanError> {
    match gateways.len() {
        0 => Err(PlanError::NoGateway),
        count if count == nodes => Err(PlanError::NoRouter),
        _ => Ok(()),
    }
}
