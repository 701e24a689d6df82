//! The links that can add weight, each with a ladder of rates.

use airtime_radio::{Dbm, Mbps, Radio, Rate, Rates};
use ordered_float::OrderedFloat;

use super::error::SlotError;

/// A ladder's rungs are the bits of a `u32`.
pub(super) const MOST_RATES: usize = 31;

/// A rate of one link.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub(super) rate: Mbps,
    /// The most interference that it bears, in the link's own unit.
    pub(super) tolerance: f64,
    /// The link's weight times the rate.
    pub(super) worth: f64,
}

/// The robust and heavy links come first.
pub(super) struct Links {
    /// The caller's number of each.
    numbers: Vec<u32>,
    /// Up a ladder the worth rises and the tolerance falls. None is empty.
    pub(super) ladders: Vec<Vec<Rung>>,
    /// By sender and then by receiver, in the unit of the receiver's tolerances. A link does not hear itself.
    powers: Vec<f64>,
}

impl Links {
    pub(super) fn new(
        radio: &Radio,
        signals: &[Dbm],
        weights: &[f64],
        rates: Rates,
    ) -> Result<Self, SlotError> {
        check(radio, signals, weights)?;
        let count = weights.len();
        let ladder =
            |link: usize| ladder(radio, signals[link * count + link], weights[link], rates);
        let heard =
            |to: u32, from: u32| signals[to as usize * count + from as usize].to_milliwatts().0;
        Ok(Self::of((0..count).map(ladder), heard))
    }

    /// From each link's ladder, and what one link hears from another.
    pub(super) fn of(
        ladders: impl Iterator<Item = Vec<Rung>>,
        heard: impl Fn(u32, u32) -> f64,
    ) -> Self {
        let mut links: Vec<(u32, Vec<Rung>)> = (0..).zip(ladders).collect();
        links.retain(|(_, ladder)| ladder.first().is_some_and(|rung| rung.worth > 0.0));
        links.sort_by_key(|(_, ladder)| OrderedFloat(-ladder[0].tolerance * ladder[0].worth));
        let (numbers, ladders): (Vec<u32>, _) = links.into_iter().unzip();
        let mut powers = Vec::with_capacity(numbers.len() * numbers.len());
        for &from in &numbers {
            powers.extend(numbers.iter().map(|&to| if to == from { 0.0 } else { heard(to, from) }));
        }
        Self { numbers, ladders, powers }
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// What each link hears from `sender`.
    pub(super) fn powers_from(&self, sender: usize) -> &[f64] {
        &self.powers[sender * self.len()..][..self.len()]
    }

    /// How many of its rungs a link can reach while it hears this much.
    #[inline]
    pub(super) fn level(&self, link: usize, heard: f64) -> usize {
        self.ladders[link].iter().filter(|rung| heard <= rung.tolerance).count()
    }

    /// `None` if the link is drowned.
    #[inline]
    pub(super) fn worth(&self, link: usize, heard: f64) -> Option<f64> {
        Some(self.ladders[link][self.level(link, heard).checked_sub(1)?].worth)
    }

    /// What `link` hears from all of `members`.
    pub(super) fn heard_from(&self, members: &[usize], link: usize) -> f64 {
        members.iter().map(|&member| self.powers_from(member)[link]).sum()
    }

    /// The caller's numbers of `members`, with their best rates.
    pub(super) fn rated(&self, members: &[usize]) -> Vec<(u32, Mbps)> {
        let rated = |&link: &usize| {
            let level = self.level(link, self.heard_from(members, link));
            (self.numbers[link], self.ladders[link][level.max(1) - 1].rate)
        };
        members.iter().map(rated).collect()
    }
}

fn ladder(radio: &Radio, signal: Dbm, weight: f64, rates: Rates) -> Vec<Rung> {
    let Some(top) = radio.rate_for(signal) else { return Vec::new() };
    let rung = |rate: Rate| Rung {
        rate: rate.speed,
        tolerance: radio.tolerance(signal, rate).0.max(0.0),
        worth: weight * rate.speed.0,
    };
    airtime_conflict::ladder(radio, top.speed, rates).into_iter().map(rung).collect()
}

fn check(radio: &Radio, signals: &[Dbm], weights: &[f64]) -> Result<(), SlotError> {
    radio.validate()?;
    let links = weights.len();
    if links.checked_mul(links) != Some(signals.len()) {
        return Err(SlotError::Shape { links, signals: signals.len() });
    }
    if radio.rates.rates().len() > MOST_RATES {
        return Err(SlotError::TooManyRates {
            rates: radio.rates.rates().len(),
            limit: MOST_RATES,
        });
    }
    if let Some(link) = weights.iter().position(|weight| !(-1e200..=1e200).contains(weight)) {
        return Err(SlotError::BadWeight { link, weight: weights[link] });
    }
    let unsound = Dbm::first_unsound(signals, links);
    unsound.map_or(Ok(()), |(link, source_link, signal)| {
        Err(SlotError::BadSignal { link, source_link, signal })
    })
}
