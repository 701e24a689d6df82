//! The most that any plan can give on the radios at hand.
//!
//! A radio takes one frame at a time, at no more than the best rate that it has with any other. So the flows that
//! start or end at a node, or at any gateway, get no more than its radios and wires have together.

use std::collections::HashMap;

use airtime_conflict::{Beam, Earshot, End, Mode};
use airtime_network::Flow;
use airtime_radio::{Decibels, Mbps, Milliwatts, NodeId};
use airtime_simulator::{DELIVERY, Occupancy};
use rayon::prelude::*;

use crate::access::Access;
use crate::error::BlueprintError;
use crate::plan::Plan;
use crate::site::{Kit, Stock};

pub(crate) struct Ceiling<'a> {
    stock: &'a Stock,
    gateways: &'a [NodeId],
    access: Access,
    earshot: Earshot<'a>,
    /// By node, the capacity of its wires each way.
    wires: Vec<f64>,
    /// In dB over a plain radio's, and at most 0.
    least_power: f64,
}

impl<'a> Ceiling<'a> {
    /// `gateways` is ascending.
    pub(crate) fn new(stock: &'a Stock, gateways: &'a [NodeId], access: Access) -> Self {
        let mut wires = vec![0.0; stock.best.node_count_with_portals()];
        stock.wires().for_each(|wire| wires[wire.from.index()] += wire.rate.0);
        let least_power = stock.kits.iter().map(|kit| f64::from(kit.power)).fold(0.0, f64::min);
        Self { stock, gateways, access, earshot: Earshot::new(&stock.best), wires, least_power }
    }

    /// For these flows.
    pub(crate) fn of_flows<'f>(
        &self,
        flows: impl Iterator<Item = &'f Flow>,
    ) -> Result<Mbps, BlueprintError> {
        let end = |node: Option<NodeId>| node.unwrap_or_else(|| self.gateways[0]);
        self.of(flows.map(|flow| ([end(flow.from), end(flow.to)], flow.demand)))
    }

    /// For the flows of `plan`.
    pub(crate) fn of_plan(&self, plan: &Plan) -> Result<Mbps, BlueprintError> {
        let ends = |path: &[NodeId]| Some([*path.first()?, *path.last()?]);
        self.of(plan.routes.iter().filter_map(|route| Some((ends(&route.path)?, route.demand))))
    }

    /// For flows with these ends and demands. One that starts or ends at a gateway might use any other.
    fn of(&self, flows: impl Iterator<Item = ([NodeId; 2], f64)>) -> Result<Mbps, BlueprintError> {
        let is_gateway = |node: &NodeId| self.gateways.binary_search(node).is_ok();
        // The gateways together are `None`. Each has what it sends, and what it receives.
        let mut demands: HashMap<Option<NodeId>, [f64; 2]> = HashMap::new();
        for (ends, demand) in flows {
            for (way, end) in ends.into_iter().enumerate() {
                demands.entry(Some(end).filter(|end| !is_gateway(end))).or_default()[way] += demand;
            }
        }
        let most = |(node, demands): (Option<NodeId>, [f64; 2])| {
            let nodes = node.as_ref().map_or(self.gateways, std::slice::from_ref);
            let mut sums = [0.0; 2];
            for &node in nodes {
                let (radios, wires) = (self.radios_carry(node)?, self.wires[node.index()]);
                let portal = self.stock.best.portal(node).filter(|_| is_gateway(&node));
                let uplink = portal.and_then(|portal| self.stock.best.behind(portal));
                let uplink = uplink.map_or(f64::INFINITY, |(_, capacity)| capacity.0);
                sums[0] += (radios + wires).min(uplink);
                sums[1] += (radios + 2.0 * wires).min(2.0 * uplink);
            }
            Ok((sums[0] / demands[0].max(demands[1])).min(sums[1] / (demands[0] + demands[1])))
        };
        let limits: Result<Vec<f64>, BlueprintError> = demands.into_par_iter().map(most).collect();
        Ok(Mbps(limits?.into_iter().fold(f64::INFINITY, f64::min)))
    }

    /// The best of them, as many as there are channels for.
    fn radios_carry(&self, node: NodeId) -> Result<f64, BlueprintError> {
        let kits = self.stock.kits_at(node);
        let mut each = Vec::new();
        for kit in kits {
            each.extend(std::iter::repeat_n(self.radio_carries(kit)?, kit.radios.len()));
        }
        each.sort_by(|a, b| b.total_cmp(a));
        each.truncate(
            self.stock.dials.room_in(kits.iter().fold(0, |all, kit| all | kit.dials)) as usize
        );
        Ok(each.iter().sum())
    }

    fn radio_carries(&self, kit: &Kit) -> Result<f64, BlueprintError> {
        let best = &self.stock.best;
        let fastest = best.radio_at(kit.end).rates.rates().last().map(|rate| rate.speed);
        let has_one_kind = best.pairings().len() == 1 && !best.is_tuned();
        let mut most = 0.0_f64;
        for other in self.partners(kit.end).into_iter().flat_map(|node| best.ends(node)) {
            for beam in best.beams_of(kit.end, other).chain(best.beams_of(other, kit.end)) {
                most = most.max(self.beam_carries(beam)?);
                if has_one_kind && Some(beam.top.speed) == fastest {
                    return Ok(most);
                }
            }
        }
        Ok(most)
    }

    /// The nodes that a radio could have a link with, and some more.
    fn partners(&self, end: End) -> Vec<NodeId> {
        let best = &self.stock.best;
        if best.signals().geometry().is_none() || best.build().has_signals() {
            return (0..self.stock.node_count() as u32).map(NodeId).collect();
        }
        // Such signals are the same both ways, but for the radios' power.
        let powers = self.stock.kits_at(end.node).iter().map(|kit| f64::from(kit.power));
        let louder = Decibels(powers.fold(0.0, f64::max) - self.least_power);
        let thresholds =
            best.pairings().iter().map(|radio| (radio.link_threshold() - louder).to_milliwatts().0);
        let floor = Milliwatts(0.99 * thresholds.fold(f64::INFINITY, f64::min));
        self.stock
            .dials
            .bands
            .iter()
            .flat_map(|&band| self.earshot.nodes(band, end, floor))
            .collect()
    }

    /// A simulation may lose a few packets, and so counts a little more as sustained than a link can carry.
    fn beam_carries(&self, beam: Beam) -> Result<f64, BlueprintError> {
        if let Some(efficiency) = self.access.efficiency() {
            return Ok(efficiency * beam.top.speed.0);
        }
        let own = Occupancy::of(&self.stock.best, &Mode::new(beam, 0), &Default::default())?;
        Ok((DELIVERY * (own.data + own.answers)).recip() * (1.0 + 1e-9))
    }
}
