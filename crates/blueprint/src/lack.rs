//! Why a flow is not served.

use std::cmp::Reverse;
use std::collections::HashSet;

use airtime_radio::{Decibels, NodeId};
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::access::Access;
use crate::error::BlueprintError;
use crate::layout::{Layout, shortest};
use crate::plan::Plan;
use crate::settings::Settings;
use crate::site::{Role, Site};
use crate::unserved::{Bystander, Lack, Unserved};

/// Of the nodes that are served, so many of the loudest are looked at.
const LOUDEST: usize = 12;

/// Ascending. `plan` is from `layout`, but may have lost the flows over links with no rate.
pub(crate) fn unserved(layout: &Layout, plan: &Plan, settings: &Settings) -> Vec<Unserved> {
    let site = layout.wiring.site;
    let paths: Vec<_> = plan.routes.iter().map(|route| route.path.clone()).collect();
    let kept: HashSet<&Vec<NodeId>> = paths.iter().collect();
    let mut reached: Vec<NodeId> = paths.iter().flatten().chain(&plan.gateways).copied().collect();
    reached.sort_unstable();
    reached.dedup();
    let lack = |place: usize| {
        let flow = site.demand.flows[place];
        let node = flow.to.filter(|&to| !site.demand.is_gateway(to)).or(flow.from).or(flow.to)?;
        let (lack, bystander) = match layout.path_of(place) {
            Some(path) if kept.contains(&path) => return None,
            Some(path) => (
                Lack::Clarity { via: path[if path[0] == node { 1 } else { path.len() - 2 }] },
                None,
            ),
            None if flow.router().is_some() => of_router(site, node, &reached),
            None => (of_pair(site, place, node), None),
        };
        Some(Unserved { node, lack, bystander })
    };
    let mut all: Vec<Unserved> =
        (0..site.demand.flows.len()).into_par_iter().filter_map(lack).collect();
    if let Some(given) = &site.demand.paths {
        let routeless = settings.traffic.unserved(site.stock.node_count(), &plan.gateways, given);
        all.extend(routeless.into_iter().map(|node| Unserved {
            node,
            lack: Lack::Route,
            bystander: None,
        }));
    }
    all.sort_by_key(|it| it.node);
    all.dedup_by_key(|it| it.node);
    all
}

/// Fails if the routes are given, and one of them has a hop with no link or a node with too many peers.
pub(crate) fn check_given(site: &Site) -> Result<(), BlueprintError> {
    let mut peers = vec![Vec::new(); site.stock.node_count()];
    for &[from, to] in site.demand.paths.iter().flatten().flat_map(|path| path.array_windows()) {
        let hop = site.pairs.hop(from, to).ok_or(BlueprintError::NoLink { from, to })?;
        for [node, peer] in [[from, to], [to, from]] {
            let own = &mut peers[node.index()];
            if site.pairs.pair(hop.pair()).wire.is_none() && !own.contains(&peer) {
                own.push(peer);
            }
        }
    }
    let mut counts =
        site.nodes().zip(peers).map(|(node, peers)| (node, peers, site.stock.peers_at(node)));
    match counts.find(|(_, peers, most)| peers.len() > *most) {
        Some((node, peers, most)) => Err(BlueprintError::TooManyPeers { node, peers, most }),
        None => Ok(()),
    }
}

/// Fails if the routes are given, and `layout` lacks a link of theirs.
pub(crate) fn check_built(layout: &Layout) -> Result<(), BlueprintError> {
    let site = layout.wiring.site;
    let is_missing = |&&[from, to]: &&[NodeId; 2]| {
        let pair = site.pairs.hop(from, to).map(|hop| hop.pair());
        pair.is_some_and(|pair| {
            site.pairs.pair(pair).wire.is_none() && layout.wiring.joint(pair).is_none()
        })
    };
    let mut given: Vec<&Vec<NodeId>> = site.demand.paths.iter().flatten().collect();
    given.sort_by_key(|path| path.len());
    match given.iter().find_map(|path| path.array_windows().rfind(is_missing)) {
        Some(&[from, to]) => Err(BlueprintError::Unbuildable { from, to }),
        None => Ok(()),
    }
}

fn of_router(site: &Site, node: NodeId, reached: &[NodeId]) -> (Lack, Option<Bystander>) {
    let (best, roles) = (&site.stock.best, &site.demand.roles);
    let lack = |via: NodeId| {
        // Under contention each packet needs its ACK.
        let directions = site.directions.map(|is_used| is_used || site.access == Access::Csma);
        let ways = [[via, node], [node, via]].into_iter().zip(directions);
        let lacks = ways.filter(|&(_, is_used)| is_used).map(|([from, to], _)| best.lack(from, to));
        Some((lacks.collect::<Option<Vec<_>>>()?.iter().fold(0.0, |most, it| it.0.max(most)), via))
    };
    let nearest = |forwards: bool| {
        let others = reached
            .iter()
            .copied()
            .filter(|&via| via != node && site.demand.forwards(via) == forwards);
        let mut others: Vec<NodeId> = others.collect();
        if others.len() > LOUDEST && best.build().links.is_none() {
            let loudness = |&via: &NodeId| Reverse(OrderedFloat(best.signals().power(via, node).0));
            others.select_nth_unstable_by_key(LOUDEST, loudness);
            others.truncate(LOUDEST);
        }
        others.into_iter().filter_map(lack).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let lack = match nearest(true) {
        Some((0.0, via)) if site.pairs.hop(via, node).or(site.pairs.hop(node, via)).is_none() => {
            return (Lack::Clarity { via }, None);
        }
        Some((0.0, via)) => return (Lack::Room { via }, None),
        Some((signal, via)) => Lack::Signal { via, signal: Decibels(signal) },
        None => Lack::Link,
    };
    let bystander = |(_, via): (f64, NodeId)| match roles[via.index()] {
        Role::Leaf => Bystander::OnePeer(via),
        _ => Bystander::NoRelay(via),
    };
    (lack, nearest(false).filter(|&(lack, _)| lack == 0.0).map(bystander))
}

fn of_pair(site: &Site, flow: usize, node: NodeId) -> Lack {
    let last = shortest(site, flow, |_| 1.0).and_then(|hops| hops.last().copied());
    let via = last.and_then(|hop| site.pairs.ends(hop).into_iter().find(|&end| end != node));
    via.map_or(Lack::Link, |via| Lack::Room { via })
}
