//! From a result's record back to working types.

use std::collections::HashMap;

use airtime_conflict::{Airspace, Interference, Link, LinkId, Model};
use airtime_formats::{LinkRecord, Nodes, ProofRecord, ScheduleRecord, SendRecord, SlotRecord};
use airtime_radio::{Decibels, Mbps};
use airtime_scheduler::semidefinite::Certificate;
use airtime_scheduler::{Problem, Proof, Schedule, ScheduleError, Slot, Transmission};

use crate::error::Error;
use crate::network::Network;

/// The error is what is wrong with the result.
pub(crate) type Checked<T> = Result<T, Box<dyn std::error::Error>>;

/// The links, interference and flows of a result of `network`, in the result's order. Any uplinks come after
/// its links.
///
/// # Errors
/// If the result is not of this network.
pub fn problem_of(network: &Network, result: &ScheduleRecord) -> Result<Problem, Error> {
    stated_airspace(result, network)
        .and_then(|airspace| stated_problem(result, network.nodes(), &airspace))
        .map_err(|cause| Error::OtherNetwork { reason: cause.to_string() })
}

pub(crate) fn stated_slots(slots: &[SlotRecord]) -> Vec<Slot> {
    let send = |stated: &SendRecord| {
        let mut send =
            Transmission::new(Mbps(stated.rate_mbps), Decibels(stated.backoff_db), stated.channel);
        send.from_antenna = stated.from_antenna;
        send.to_antenna = stated.to_antenna;
        send
    };
    let slot = |stated: &SlotRecord| {
        let mut slot = Slot::new(stated.share, stated.links.iter().copied().map(LinkId).collect());
        slot.sends = stated.sends.iter().map(send).collect();
        slot
    };
    slots.iter().map(slot).collect()
}

pub(crate) fn stated_schedule(result: &ScheduleRecord) -> Schedule {
    let rates = result.flows.iter().map(|flow| Mbps(flow.rate_mbps));
    Schedule::new(stated_slots(&result.slots), rates.collect())
}

/// `None` if there is none, or it is of a kind that this version does not know.
pub(crate) fn stated_proof(result: &ScheduleRecord) -> Option<Proof> {
    let proof = result.proof.clone().filter(|proof| {
        [ProofRecord::SEMIDEFINITE, ProofRecord::WITH_RATES].contains(&&*proof.kind)
    })?;
    let ProofRecord { links, rates_mbps, centre, vectors, multipliers, .. } = proof;
    Some(Proof::new(
        links.into_iter().map(LinkId).collect(),
        rates_mbps.into_iter().map(Mbps).collect(),
        Certificate { centre, vectors, multipliers },
    ))
}

/// In format 1, of one plain radio at each node.
pub(crate) fn stated_airspace(result: &ScheduleRecord, network: &Network) -> Checked<Airspace> {
    let equipment = result.equipment(network.nodes())?;
    let model = named(Model::ALL, Model::name, &result.interference)?;
    let rules = airtime_conflict::Settings::new(model, result.acks);
    Ok(network.airspace(equipment.as_ref(), &result.build_among(network.nodes())?, rules)?)
}

/// The scheduler's problem for these links, with or without choices as `result` has them.
pub(crate) fn problem_like(
    result: &ScheduleRecord,
    airspace: &Airspace,
    links: Vec<Link>,
    flows: Vec<Vec<LinkId>>,
) -> Result<Problem, ScheduleError> {
    match result.has_sends() {
        true => Problem::in_airspace(airspace, links, flows),
        false => {
            Problem::new(Interference::new(airspace.signals(), links, airspace.settings())?, flows)
        }
    }
}

/// One for each link of the [stated problem](stated_problem) that has any: the result's links, and then the
/// uplinks that have a price.
pub(crate) fn stated_prices(result: &ScheduleRecord, problem: &Problem) -> Vec<f64> {
    let uplinks = result.build.iter().flat_map(|build| &build.uplinks);
    let of_uplinks = uplinks.flat_map(|uplink| [uplink.down_price, uplink.up_price]);
    let mut prices: Vec<f64> = result.links.iter().map(|link| link.price).collect();
    prices.extend(of_uplinks.filter(|&price| price != 0.0));
    prices.resize(problem.interference().links().len(), 0.0);
    prices
}

/// `airspace` is [that of the result](stated_airspace).
pub(crate) fn stated_problem(
    result: &ScheduleRecord,
    nodes: &Nodes,
    airspace: &Airspace,
) -> Checked<Problem> {
    if !(result.has_sends() || airspace.is_plain()) {
        return Err("it has measured links, but does not say how they send".into());
    }
    let node = |id: &str| nodes.find(id).ok_or_else(|| format!("{id:?} is not one of the nodes"));
    let mut links = Vec::new();
    let mut ids = HashMap::new();
    for (stated, id) in result.links.iter().zip((0..).map(LinkId)) {
        let LinkRecord { from, to, .. } = stated;
        let link = airspace.link(node(from)?, node(to)?);
        let wrong_rate = || {
            format!("the link from {from:?} to {to:?} does not run at {} Mbps", stated.rate_mbps)
        };
        links.push(link.filter(|link| link.rate.0 == stated.rate_mbps).ok_or_else(wrong_rate)?);
        if links[id.index()].is_wired() != stated.wired {
            return Err(
                format!("the link from {from:?} to {to:?} is not of the kind stated").into()
            );
        }
        if ids.insert((from, to), id).is_some() {
            return Err(format!("the link from {from:?} to {to:?} is listed twice").into());
        }
    }
    let hop = |[from, to]: &[String; 2]| {
        ids.get(&(from, to)).copied().ok_or_else(|| {
            format!("a flow hops from {from:?} to {to:?}, which is not a listed link")
        })
    };
    let flows = result.flows.iter().map(|flow| flow.path.array_windows().map(hop).collect());
    let mut flows = flows.collect::<Result<Vec<_>, String>>()?;
    for uplink in result.build.iter().flat_map(|build| &build.uplinks) {
        let node = node(&uplink.node)?;
        let portal = airspace.portal(node).unwrap_or(node);
        let ways = [(portal, node, uplink.down_price), (node, portal, uplink.up_price)];
        let priced = ways.into_iter().filter(|&(.., price)| price != 0.0);
        links.extend(priced.filter_map(|(from, to, _)| airspace.link(from, to)));
    }
    // The network need not mark the gateways that were chosen.
    let gateways = result.nodes.iter().filter(|node| node.gateway);
    let mut gateways: Vec<_> =
        gateways.map(|gateway| node(&gateway.id)).collect::<Result<_, _>>()?;
    gateways.sort_unstable();
    airspace.add_uplinks(&mut links, &mut flows, &gateways);
    let demands = result.flows.iter().map(|flow| flow.demand.unwrap_or(1.0)).collect();
    Ok(problem_like(result, airspace, links, flows)?.with_demands(demands)?)
}

pub(crate) fn named<T: Copy>(
    choices: &[T],
    name_of: fn(T) -> &'static str,
    name: &str,
) -> Checked<T> {
    let known = || choices.iter().map(|&choice| name_of(choice)).collect::<Vec<_>>();
    let choice = choices.iter().copied().find(|&choice| name_of(choice) == name);
    choice.ok_or_else(|| format!("{name:?} is not one of {:?}", known()).into())
}
