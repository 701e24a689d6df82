//! What the prices say of changes to a network.
//!
//! The max-min bound is W / S, where S is what the flows pay along their paths for one unit of value.
//! A link's *share* is its part of S: price x load, over the sum of those. A change that leaves the
//! slots as they are, and saves the flows a share s, moves that bound to 1 / (1 - s) times what it was.
//! A link that goes from rate r to R can keep its rate x price, and so W, at a price of r / R times the
//! old one. It then saves (1 - r / R) of its share.
//!
//! For the other objectives, and for flows that may split, the same holds to first order. In all cases
//! other prices may prove a lower bound, and other routes or slots may allow a higher one.

use std::collections::{BTreeMap, BTreeSet};

use super::findings::{BusiestRadio, Catchment};
use crate::numbered::Numbered;

/// A link or an uplink at a higher rate.
pub(super) struct Upgrade {
    pub(super) link: usize,
    pub(super) mbps: f64,
    /// The share that it saves.
    pub(super) saving: f64,
}

/// By how much the bound rises, as a fraction, when the flows save this share.
pub(super) fn rise(saving: f64) -> f64 {
    1.0 / (1.0 - saving).max(0.0) - 1.0
}

/// Each link's share, and then each uplink's. They add up to 1, unless nothing that is loaded has a price.
pub(super) fn shares(numbered: &Numbered) -> Vec<f64> {
    let figures = numbered.links_and_uplinks().map(|link| numbered.figures(link));
    let paid: Vec<f64> = figures.map(|[load, _, price]| price * load).collect();
    let total: f64 = paid.iter().sum();
    paid.iter().map(|paid| if total > 0.0 { paid / total } else { 0.0 }).collect()
}

/// Those of `links` that have a `next_rate`, greatest saving first.
pub(super) fn upgrades(
    numbered: &Numbered,
    shares: &[f64],
    links: &[usize],
    next_rate: impl Fn(usize, f64) -> Option<f64>,
) -> Vec<Upgrade> {
    let upgrade = |&link: &usize| {
        let [_, now, _] = numbered.figures(link);
        let mbps = next_rate(link, now)?;
        Some(Upgrade { link, mbps, saving: shares[link] * (1.0 - now / mbps) })
    };
    let mut upgrades: Vec<_> = links.iter().filter_map(upgrade).collect();
    upgrades.sort_by(|a, b| b.saving.total_cmp(&a.saving));
    upgrades
}

/// For a gateway, the share that its flows pay. For a router, the share that the flows through it pay
/// between it and their gateway, and would save if it were a gateway. Greatest first, and none of 0.
pub(super) fn catchments(numbered: &Numbered, shares: &[f64]) -> Vec<Catchment> {
    // For each node, its share and the far ends of its traffic.
    let mut by_node = BTreeMap::<usize, (f64, BTreeSet<usize>)>::new();
    for (path, flow) in numbered.paths.iter().zip(&numbered.result.flows) {
        let mut hops: Vec<[usize; 2]> = path.array_windows().copied().collect();
        let Some((&first, &last)) = path.first().zip(path.last()) else { continue };
        let (gateway, router, far_end) = match [first, last].map(|end| numbered.is_gateway(end)) {
            [true, false] => (first, last, 1),
            [false, true] => {
                hops.reverse();
                (last, first, 0)
            }
            _ => continue,
        };
        let mut note = |node: usize, share: f64| {
            let (total, routers) = by_node.entry(node).or_default();
            *total += share;
            routers.insert(router);
        };
        let toll = |link: Option<usize>| {
            let priced = link.filter(|&link| shares[link] > 0.0);
            priced.map_or(0.0, |link| shares[link] * flow.rate_mbps / numbered.figures(link)[0])
        };
        let mut paid = toll(numbered.uplink(gateway, gateway == first));
        for hop in hops {
            paid += toll(numbered.link(hop));
            if !numbered.is_gateway(hop[far_end]) {
                note(hop[far_end], paid);
            }
        }
        note(gateway, paid);
    }
    let all = by_node.into_iter().map(|(node, (share, routers))| Catchment {
        node,
        share,
        routers: routers.len(),
    });
    let mut catchments: Vec<_> = all.filter(|own| own.share > 0.0).collect();
    catchments.sort_by(|a, b| b.share.total_cmp(&a.share));
    catchments
}

/// The part of the time that each link's and uplink's load needs at its top rate, after these upgrades.
pub(super) fn needs(numbered: &Numbered, upgrades: &[Upgrade]) -> Vec<f64> {
    let figures = numbered.links_and_uplinks().map(|link| numbered.figures(link));
    let mut needs: Vec<f64> = figures.map(|[load, rate, _]| load / rate).collect();
    for upgrade in upgrades {
        needs[upgrade.link] = numbered.figures(upgrade.link)[0] / upgrade.mbps;
    }
    needs
}

/// The same if the flows through `site` had it for their gateway.
pub(super) fn needs_with_gateway(numbered: &Numbered, site: usize) -> Vec<f64> {
    let mut needs = needs(numbered, &[]);
    for (path, flow) in numbered.paths.iter().zip(&numbered.result.flows) {
        let Some(place) = path.iter().position(|&node| node == site) else { continue };
        let is_down = numbered.is_gateway(path[0]);
        let (spared, gateway) = if is_down {
            (&path[..=place], path[0])
        } else {
            (&path[place..], path[path.len() - 1])
        };
        let links = spared.array_windows().filter_map(|&hop| numbered.link(hop));
        for link in links.chain(numbered.uplink(gateway, is_down)) {
            needs[link] -= flow.rate_mbps / numbered.figures(link)[1];
        }
    }
    needs
}

/// The greatest need among the wires and the uplinks, or 0 if there are none.
pub(super) fn busiest_wire(numbered: &Numbered, needs: &[f64]) -> f64 {
    let wires = numbered.links_and_uplinks().filter(|&link| numbered.is_wired(link));
    wires.map(|wire| needs[wire]).fold(0.0, f64::max)
}

/// A link's need is spread over its antennas as the schedule spreads its load.
pub(super) fn busiest_radio(numbered: &Numbered, needs: &[f64]) -> Option<BusiestRadio> {
    let result = numbered.result;
    let plain_radios = f64::from(result.radios.unwrap_or(1));
    let mut busy = BTreeMap::<(usize, Option<u32>), f64>::new();
    for (link, sends) in
        numbered.sends.iter().enumerate().filter(|(link, _)| !numbered.is_wired(*link))
    {
        let mut note = |antennas: [Option<u32>; 2], part: f64| {
            for (node, antenna) in numbered.ends[link].into_iter().zip(antennas) {
                let radios = if antenna.is_some() { 1.0 } else { plain_radios };
                *busy.entry((node, antenna)).or_default() += needs[link] * part / radios;
            }
        };
        let capacity: f64 = sends.iter().map(|(send, time)| send.rate_mbps * time).sum();
        if capacity == 0.0 {
            note([None, None], 1.0);
            continue;
        }
        for (send, time) in sends {
            note([send.from_antenna, send.to_antenna], send.rate_mbps * time / capacity);
        }
    }
    let ((node, antenna), busy) = busy.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(BusiestRadio { node, antenna, busy })
}
