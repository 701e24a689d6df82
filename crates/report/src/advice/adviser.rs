//! Which changes are worth naming, and what each promises.

use airtime_network::Direction;
use airtime_radio::{Dbm, Decibels, Mbps};
use airtime_records::ScheduleRecord;

use super::findings::{
    Advice, BusiestRadio, Catchment, Change, FasterLink, Gain, MOST_NAMED, NEGLIGIBLE, NearMiss,
    Remedy,
};
use super::prices::{
    Upgrade, busiest_radio, catchments, needs, needs_with_gateway, rise, shares, upgrades,
};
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
    let shares = shares(numbered);
    let (gateways, sites): (Vec<_>, Vec<_>) = catchments(numbered, &shares)
        .into_iter()
        .partition(|catchment| numbered.is_gateway(catchment.node));
    let remedies = [
        adviser.faster_links(&shares),
        sites.first().and_then(|&site| adviser.another_gateway(site)),
        adviser.another_channel(),
    ];
    let mut remedies: Vec<Remedy> = remedies.into_iter().flatten().collect();
    remedies.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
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
        if result.unreachable.is_empty() {
            return Vec::new();
        }
        let sensitivities = result.radio.rates.iter().map(|rate| rate.sensitivity_dbm);
        let easiest = Dbm(sensitivities.fold(f64::INFINITY, f64::min));
        let miss = |router: usize, served: usize| {
            let down = || self.surroundings.shortfall(served, router, easiest);
            let up = || self.surroundings.shortfall(router, served, easiest);
            let shortfall = match self.numbered.terms.direction {
                Direction::Down => down()?,
                Direction::Up => up()?,
                _ => down()?.max(up()?),
            };
            Some(NearMiss { router, served, shortfall: Decibels(shortfall) })
        };
        let by_shortfall = |a: &NearMiss, b: &NearMiss| a.shortfall.0.total_cmp(&b.shortfall.0);
        let mut served: Vec<usize> = self.numbered.paths.concat();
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

    fn faster_links(&self, shares: &[f64]) -> Option<Remedy> {
        if !shares.iter().any(|share| *share > 0.0) {
            return None;
        }
        let mut upgrades = upgrades(self.numbered, shares);
        if upgrades.is_empty() {
            return Some(Remedy { change: Change::FasterRadios, gain: Gain::default() });
        }
        upgrades.truncate(MOST_NAMED);
        let faster = |upgrade: &Upgrade| {
            let [from, to] = self.numbered.ends[upgrade.link];
            let shortfall =
                self.surroundings.shortfall(from, to, Dbm(upgrade.rate.sensitivity_dbm));
            FasterLink {
                link: upgrade.link,
                rate: Mbps(upgrade.rate.mbps),
                shortfall: shortfall.map(Decibels),
                gain: self.gain_from(std::slice::from_ref(upgrade)),
            }
        };
        let change = Change::FasterLinks(upgrades.iter().map(faster).collect());
        Some(Remedy { change, gain: self.gain_from(&upgrades) })
    }

    fn another_gateway(&self, site: Catchment) -> Option<Remedy> {
        let terms = self.numbered.terms;
        (!terms.has_pairs && terms.objective != Objective::Sum).then(|| {
            let needs = needs_with_gateway(self.numbered, site.node);
            Remedy {
                change: Change::Gateway(site),
                gain: self.within_radios(rise(site.share), &needs),
            }
        })
    }

    fn another_channel(&self) -> Option<Remedy> {
        let result = self.numbered.result;
        // The greatest sum keeps some radios busy, whatever else could be gained.
        if self.numbered.terms.objective == Objective::Sum {
            return None;
        }
        let busiest = busiest_radio(self.numbered, &needs(self.numbered, &[]))?;
        if busiest.busy >= SATURATED {
            return Some(Remedy { change: Change::Radio(busiest), gain: Gain::default() });
        }
        // A schedule on k + 1 channels keeps k / (k + 1) of its value when each is dropped in turn.
        let rise = self.room(&busiest).min(1.0 / f64::from(result.channels.unwrap_or(1)));
        let is_ceiling =
            self.has_fixed_loads() && result.antennas.as_ref().is_none_or(Vec::is_empty);
        let change = Change::Channel { busiest, is_ceiling };
        Some(Remedy { change, gain: Gain { rise, limited_by: None } })
    }

    fn gain_from(&self, upgrades: &[Upgrade]) -> Gain {
        let saving = upgrades.iter().map(|upgrade| upgrade.saving).sum();
        self.within_radios(rise(saving), &needs(self.numbered, upgrades))
    }

    /// The prices name one bottleneck, and a radio elsewhere may be about as full.
    fn within_radios(&self, rise: f64, needs: &[f64]) -> Gain {
        let radio = busiest_radio(self.numbered, needs).filter(|_| self.has_fixed_loads());
        match radio.map(|radio| (self.room(&radio), radio.node)) {
            Some((room, node)) if room < rise - NEGLIGIBLE => {
                Gain { rise: room, limited_by: Some(node) }
            }
            _ => Gain { rise, limited_by: None },
        }
    }

    /// How far the bound can rise before this radio is busy all the time.
    fn room(&self, radio: &BusiestRadio) -> f64 {
        let result = self.numbered.result;
        (result.value / (radio.busy * result.bound) - 1.0).max(0.0)
    }

    /// Whether all loads grow in step with the value.
    fn has_fixed_loads(&self) -> bool {
        self.numbered.terms.objective == Objective::MaxMin && !self.numbered.terms.may_split()
    }
}
