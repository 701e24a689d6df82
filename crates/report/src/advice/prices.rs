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

use airtime_records::RateRecord;

use super::findings::{BusiestRadio, Catchment};
use crate::numbered::Numbered;

/// A link at the next rate of the radio's table.
pub(super) struct Upgrade {
    pub(super) link: usize,
    pub(super) rate: RateRecord,
    /// The share that it saves.
    pub(super) saving: f64,
}

/// By how much the bound rises, as a fraction, when the flows save this share.
pub(super) fn rise(saving: f64) -> f64 {
    1.0 / (1.0 - saving).max(0.0) - 1.0
}

/// Each link's share. They add up to 1, unless no loaded link has a price.
pub(super) fn shares(numbered: &Numbered) -> Vec<f64> {
    let links = numbered.result.links.iter().zip(&numbered.loads);
    let paid: Vec<f64> = links.map(|(link, load)| link.price * load).collect();
    let total: f64 = paid.iter().sum();
    paid.iter().map(|paid| if total > 0.0 { paid / total } else { 0.0 }).collect()
}

/// The priced links that have a next rate, greatest saving first.
pub(super) fn upgrades(numbered: &Numbered, shares: &[f64]) -> Vec<Upgrade> {
    let result = numbered.result;
    let upgrade = |link: usize| {
        let now = result.links[link].rate_mbps;
        let faster = result.radio.rates.iter().filter(|rate| rate.mbps > now);
        let rate = *faster.min_by(|a, b| a.mbps.total_cmp(&b.mbps))?;
        Some(Upgrade { link, rate, saving: shares[link] * (1.0 - now / rate.mbps) })
    };
    let mut upgrades: Vec<_> =
        (0..shares.len()).filter(|&link| shares[link] > 0.0).filter_map(upgrade).collect();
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
        let mut paid = 0.0;
        for hop in hops {
            let priced = numbered.link(hop).filter(|&link| shares[link] > 0.0);
            paid += priced.map_or(0.0, |link| shares[link] * flow.rate_mbps / numbered.loads[link]);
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

/// The part of the time that each link's load needs at its top rate, after these upgrades.
pub(super) fn needs(numbered: &Numbered, upgrades: &[Upgrade]) -> Vec<f64> {
    let links = numbered.result.links.iter().zip(&numbered.loads);
    let mut needs: Vec<f64> = links.map(|(link, load)| load / link.rate_mbps).collect();
    for upgrade in upgrades {
        needs[upgrade.link] = numbered.loads[upgrade.link] / upgrade.rate.mbps;
    }
    needs
}

/// The same if the flows through `site` had it for their gateway.
pub(super) fn needs_with_gateway(numbered: &Numbered, site: usize) -> Vec<f64> {
    let mut needs = needs(numbered, &[]);
    for (path, flow) in numbered.paths.iter().zip(&numbered.result.flows) {
        let Some(place) = path.iter().position(|&node| node == site) else { continue };
        let spared = if numbered.is_gateway(path[0]) { &path[..=place] } else { &path[place..] };
        for link in spared.array_windows().filter_map(|&hop| numbered.link(hop)) {
            needs[link] -= flow.rate_mbps / numbered.result.links[link].rate_mbps;
        }
    }
    needs
}

/// A link's need is spread over its antennas as the schedule spreads its load.
pub(super) fn busiest_radio(numbered: &Numbered, needs: &[f64]) -> Option<BusiestRadio> {
    let result = numbered.result;
    let plain_radios = f64::from(result.radios.unwrap_or(1));
    let mut busy = BTreeMap::<(usize, Option<u32>), f64>::new();
    for (link, sends) in numbered.sends.iter().enumerate() {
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
