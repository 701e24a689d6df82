//! The same search on the links of a [`Problem`], where they have no choice but that of a rate.

use airtime_conflict::{Airspace, Interference, LinkId, Model};
use airtime_radio::Mbps;

use super::links::{Links, MOST_RATES, Rung};
use super::search::{TIE, heaviest};
use crate::model::levels::Levels;
use crate::model::menu::{Beam, Choice, Menu};
use crate::{Deadline, Problem, Slot};

/// With more links than this the general search proves a bound sooner, and turns would only delay it.
const MOST_LINKS: usize = 100;

/// A slot's sum of rate times price, for the links of a problem.
pub(in crate::api) struct PricedLinks {
    /// With an airspace, they are the beams of the menu.
    links: Links,
    menu: Option<Menu>,
}

impl PricedLinks {
    /// `None` unless interference is summed, on one channel at full power, among few enough links and no wires.
    pub(in crate::api) fn new(problem: &Problem, prices: &[f64]) -> Option<Self> {
        let interference = problem.interference();
        let is_summed = interference.settings().model == Model::Summed;
        if !is_summed || prices.len() > MOST_LINKS || problem.wires().next().is_some() {
            return None;
        }
        match problem.airspace() {
            Some(airspace) => Self::in_airspace(airspace, interference, prices),
            None => Some(Self::at_top_rates(interference, prices)),
        }
    }

    /// The heaviest slot that is found, for all of the time, and a bound on any slot. It stops once the bound is
    /// down to what is `enough` for that slot's weight.
    pub(in crate::api) fn heaviest(
        &self,
        enough: impl Fn(f64) -> f64,
        deadline: &Deadline,
    ) -> (Slot, f64) {
        let (members, open_bound) = heaviest(&self.links, enough, deadline);
        let worth = |&link: &usize| self.links.worth(link, self.links.heard_from(&members, link));
        let bound =
            open_bound.unwrap_or_else(|| members.iter().filter_map(worth).sum::<f64>() * TIE);
        let mut numbers: Vec<u32> =
            self.links.rated(&members).iter().map(|&(link, _)| link).collect();
        numbers.sort_unstable();
        let Some(menu) = &self.menu else {
            return (Slot::new(1.0, numbers.into_iter().map(LinkId).collect()), bound);
        };
        let choices: Vec<_> =
            numbers.iter().map(|&beam| Choice { beam, channel: 0, step: 0 }).collect();
        (menu.slot(1.0, &menu.rated(&choices, |victim, source| menu.load(victim, source))), bound)
    }

    fn at_top_rates(interference: &Interference, prices: &[f64]) -> Self {
        let ladders = interference.links().iter().zip(prices).map(|(link, price)| {
            vec![Rung { rate: link.rate, tolerance: 1.0, worth: price * link.rate.0 }]
        });
        let heard = |to, from| interference.share(LinkId(to), LinkId(from));
        Self { links: Links::of(ladders, heard), menu: None }
    }

    fn in_airspace(
        airspace: &Airspace,
        interference: &Interference,
        prices: &[f64],
    ) -> Option<Self> {
        if Levels::new(airspace).rate_count() > MOST_RATES {
            return None;
        }
        let menu = Menu::new(airspace, interference.links());
        let has_choices = menu.channels.len() > 1
            || menu.factors.len() > 1
            || menu.capacities.iter().any(|&capacity| capacity > 1);
        if has_choices || menu.beams.len() > MOST_LINKS {
            return None;
        }
        let ladder = |beam: &Beam| {
            let rung = |level: usize| Rung {
                rate: Mbps(menu.levels.speeds[level]),
                tolerance: menu.levels.limits[level] - beam.noise,
                worth: prices[beam.link as usize] * menu.levels.speeds[level],
            };
            let rungs = (beam.least.into()..=beam.top.into()).map(rung);
            rungs.filter(|rung| rung.tolerance >= 0.0).collect()
        };
        let heard = |to, from| match menu.are_exclusive(to, from) {
            true => f64::INFINITY,
            false => menu.load(to, from),
        };
        let links = Links::of(menu.beams.iter().map(ladder), heard);
        Some(Self { links, menu: Some(menu) })
    }
}
