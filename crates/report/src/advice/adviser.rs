//! Which changes are worth naming, and what each promises.

use std::collections::HashSet;

use airtime_network::Direction;
use airtime_radio::{Decibels, Mbps};
use airtime_records::ScheduleRecord;

use super::findings::{
    Advice, Catchment, Change, FasterLink, FullWire, Gain, MOST_NAMED, NEGLIGIBLE, NearMiss, Remedy,
};
use super::prices::{
    Upgrade, busiest_radio, busiest_wire, catchments, needs, needs_with_gateway, rise, shares,
    upgrades,
};
use crate::channels::channel_count;
use crate::numbered::Numbered;
use crate::surroundings::Surroundings;
use crate::terms::Objective;

/// The most pairs that are tried in search of the nearest miss of an unreachable router.
const MOST_PAIRS: usize = 2_000_000;
/// A radio that is this busy is the limit, and not interference.
const SATURATED: f64 = 0.9;

/// What would help the network of `result` most. Decibels are named only if `surroundings` has the signals.
pub fn advice(result: &ScheduleRecord, surroundings: &Surroundings) -> Advice {
    advise(&Numbered::new(result), surroundings)
}

pub(crate) fn advise(numbered: &Numbered, surroundings: &Surroundings) -> Advice {
    let adviser = Adviser { numbered, surroundings };
    let mut shares = shares(numbered);
    let (gateways, sites): (Vec<_>, Vec<_>) = catchments(numbered, &shares)
        .into_iter()
        .partition(|catchment| numbered.is_gateway(catchment.node));
    let priced = numbered.links_and_uplinks().filter(|&link| shares[link] > 0.0);
    let (wires, links): (Vec<_>, Vec<_>) = priced.partition(|&link| numbered.is_wired(link));
    // While loads grow in step, one full wire holds them all back.
    let could_use_air = wires.is_empty() || !(links.is_empty() || adviser.has_fixed_loads());
    let remedies = [
        adviser.more_capacity(&shares, &wires),
        adviser.faster_links(&shares, &links),
        sites.first().and_then(|&site| adviser.another_gateway(site)),
        adviser.another_channel().filter(|_| could_use_air && numbered.result.graph.is_none()),
    ];
    let mut remedies: Vec<Remedy> = remedies.into_iter().flatten().collect();
    remedies.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    shares.truncate(numbered.ends.len());
    Advice { shares, gateways, near_misses: adviser.near_misses(), remedies }
}

/// Another radio goes before the remedies that the full one brings to nothing.
fn rank(remedy: &Remedy) -> f64 {
    if matches!(remedy.change, Change::Radio(_)) { NEGLIGIBLE } else { remedy.gain.rise }
}

struct Adviser<'a> {
    numbered: &'a Numbered<'a>,
    surroundings: &'a Surroundings<'a>,
}

impl Adviser<'_> {
    fn near_misses(&self) -> Vec<NearMiss> {
        let result = self.numbered.result;
        if result.unreachable.is_empty() || self.numbered.terms.has_given_routes() {
            return Vec::new();
        }
        let miss = |router: usize, served: usize| {
            let down = || self.surroundings.shortfall([served, router]);
            let up = || self.surroundings.shortfall([router, served]);
            let shortfall = match self.numbered.terms.direction {
                Direction::Down => down()?,
                Direction::Up => up()?,
                _ => down()?.max(up()?),
            };
            Some(NearMiss { router, served, shortfall: Decibels(shortfall) })
        };
        let by_shortfall = |a: &NearMiss, b: &NearMiss| a.shortfall.0.total_cmp(&b.shortfall.0);
        let mut served: Vec<usize> = self.numbered.paths.concat();
        if let Some(relays) = result.build.as_ref().and_then(|build| build.relays.as_ref()) {
            let relays: HashSet<usize> = relays.iter().map(|id| self.numbered.node(id)).collect();
            served.retain(|node| relays.contains(node));
        }
        served.extend((0..result.nodes.len()).filter(|&node| self.numbered.is_gateway(node)));
        served.sort_unstable();
        served.dedup();
        let nearest = |id: &String| {
            let router = self.numbered.node(id);
            served.iter().filter_map(|&at| miss(router, at)).min_by(by_shortfall)
        };
        let tried = result.unreachable.iter().take(MOST_PAIRS / served.len().max(1));
        let mut misses: Vec<NearMiss> = tried.filter_map(nearest).collect();
        misses.sort_by(by_shortfall);
        misses.truncate(MOST_NAMED);
        misses
    }

    /// `links` are wireless, and have a share.
    fn faster_links(&self, shares: &[f64], links: &[usize]) -> Option<Remedy> {
        let result = self.numbered.result;
        let has_signals = self.surroundings.airspace.is_some();
        // Only the airspace knows which of several kinds of radio a link has.
        if links.is_empty() || !(has_signals || result.antenna_radios.is_empty()) {
            return None;
        }
        let step_up = |link: usize, now: f64| {
            self.surroundings.step_up(self.numbered.ends[link], |speed| speed.0 > now)
        };
        let next_rate = |link: usize, now: f64| match has_signals {
            _ if result.graph.is_some() => Some(2.0 * now),
            true => Some(step_up(link, now)?.0.speed.0),
            false => result
                .radio
                .rates
                .iter()
                .map(|rate| rate.mbps)
                .filter(|&mbps| mbps > now)
                .reduce(f64::min),
        };
        let mut upgrades = upgrades(self.numbered, shares, links, next_rate);
        if upgrades.is_empty() {
            return Some(Remedy { change: Change::FasterRadios, gain: Gain::default() });
        }
        upgrades.truncate(MOST_NAMED);
        let faster = |upgrade: &Upgrade| FasterLink {
            link: upgrade.link,
            rate: Mbps(upgrade.mbps),
            shortfall: step_up(upgrade.link, result.links[upgrade.link].rate_mbps)
                .map(|(_, lack)| Decibels(lack)),
            gain: self.gain_from(std::slice::from_ref(upgrade)),
        };
        let change = Change::FasterLinks(upgrades.iter().map(faster).collect());
        Some(Remedy { change, gain: self.gain_from(&upgrades) })
    }

    /// `wires` are wires and uplinks, and have a share.
    fn more_capacity(&self, shares: &[f64], wires: &[usize]) -> Option<Remedy> {
        let numbered = self.numbered;
        let mut upgrades = upgrades(numbered, shares, wires, |_, now| Some(2.0 * now));
        upgrades.truncate(MOST_NAMED);
        let full = |&Upgrade { link, .. }: &Upgrade| {
            let uplink = link.checked_sub(numbered.ends.len()).map(|place| numbered.uplinks[place]);
            FullWire {
                link: uplink.is_none().then_some(link),
                node: uplink
                    .map_or_else(|| numbered.ends[link][0], |uplink| numbered.node(uplink.node)),
                capacity: Mbps(numbered.figures(link)[1]),
                share: shares[link],
            }
        };
        let change = Change::Capacity(upgrades.iter().map(full).collect());
        (!wires.is_empty()).then(|| Remedy { change, gain: self.gain_from(&upgrades) })
    }

    fn another_gateway(&self, site: Catchment) -> Option<Remedy> {
        let terms = self.numbered.terms;
        (!terms.has_pairs && terms.objective != Objective::Sum).then(|| {
            let needs = needs_with_gateway(self.numbered, site.node);
            Remedy {
                change: Change::Gateway(site),
                gain: self.within_limits(rise(site.share), &needs),
            }
        })
    }

    fn another_channel(&self) -> Option<Remedy> {
        let result = self.numbered.result;
        // The greatest sum keeps some radios busy, whatever else could be gained.
        if self.numbered.terms.objective == Objective::Sum {
            return None;
        }
        let needs = needs(self.numbered, &[]);
        let busiest = busiest_radio(self.numbered, &needs)?;
        if busiest.busy >= SATURATED {
            return Some(Remedy { change: Change::Radio(busiest), gain: Gain::default() });
        }
        // A schedule on k + 1 channels keeps k / (k + 1) of its value when each is dropped in turn.
        let busy = busiest.busy.max(busiest_wire(self.numbered, &needs));
        let rise = self.room(busy).min(1.0 / channel_count(result).unwrap_or(1) as f64);
        let is_ceiling =
            self.has_fixed_loads() && result.antennas.as_ref().is_none_or(Vec::is_empty);
        let change = Change::Channel { busiest, is_ceiling };
        Some(Remedy { change, gain: Gain { rise, ..Gain::default() } })
    }

    fn gain_from(&self, upgrades: &[Upgrade]) -> Gain {
        let saving = upgrades.iter().map(|upgrade| upgrade.saving).sum();
        self.within_limits(rise(saving), &needs(self.numbered, upgrades))
    }

    /// The prices name one bottleneck, and a radio or a wire elsewhere may be about as full.
    fn within_limits(&self, rise: f64, needs: &[f64]) -> Gain {
        let mut gain = Gain { rise, ..Gain::default() };
        let room = |busy: f64, rise: f64| {
            Some(self.room(busy)).filter(|&room| self.has_fixed_loads() && room < rise - NEGLIGIBLE)
        };
        if let Some(radio) = busiest_radio(self.numbered, needs)
            && let Some(rise) = room(radio.busy, gain.rise)
        {
            gain = Gain { rise, limited_by: Some(radio.node), fills_a_wire: false };
        }
        if let Some(rise) = room(busiest_wire(self.numbered, needs), gain.rise) {
            gain = Gain { rise, limited_by: None, fills_a_wire: true };
        }
        gain
    }

    /// How far the bound can rise before something that is `busy` for this part of the time is so for all of it.
    fn room(&self, busy: f64) -> f64 {
        let result = self.numbered.result;
        (result.value / (busy * result.bound) - 1.0).max(0.0)
    }

    /// Whether all loads grow in step with the value.
    fn has_fixed_loads(&self) -> bool {
        self.numbered.terms.objective == Objective::MaxMin && !self.numbered.terms.may_split()
    }
}
