//! Drawing up the shortlist of radios with choices.
//!
//! Each link is planned on the beam, channel and radios that its rivals use least, and a heavy link on
//! several. The most crowded links may also fall back on other channels and slower rates.

use airtime_conflict::Interference;

use super::instance::Instance;
use super::menu::{Beam, Menu, Mode};
use super::shortlist::Shortlist;
use crate::Deadline;

/// A beam is as good as its link's best if it has the same rate and is at most this much fainter, in dB.
const AS_GOOD: f64 = 3.0;
/// A link is split while each part would keep a radio busy for more than this share of the busiest one's time.
const HEAVY: f64 = 0.25;
/// Each link chooses this often, the later times knowing what all others chose.
const PASSES: usize = 3;
/// Of each kind, for one link.
const FALLBACKS: usize = 2;
/// In all there are up to so many fallbacks, or one for every so many links if that is more.
const LEAST_FALLBACKS: usize = 1500;
const LINKS_PER_FALLBACK: usize = 2;

/// A mode, and which of its nodes' plain radios it is on.
#[derive(Clone, Copy)]
struct Pick {
    mode: Mode,
    radios: [u32; 2],
}

struct Plan<'a> {
    menu: &'a Menu,
    crowded: &'a Instance,
    needs: &'a [f64],
    /// By link. They share its need evenly.
    picks: Vec<Vec<Pick>>,
    /// By the menu's radios, and then by each of the plain ones that such a radio stands for.
    busy: Vec<Vec<f64>>,
}

/// `crowded` has each link on its best beam, all on one channel. `None` if the deadline comes first.
pub(super) fn draw_up(
    menu: &Menu,
    crowded: &Instance,
    needs: &[f64],
    has_slower: bool,
    deadline: &Deadline,
) -> Option<Shortlist<Mode>> {
    let busy = menu.capacities.iter().map(|&radios| vec![0.0; radios as usize]).collect();
    let mut plan = Plan { menu, crowded, needs, picks: vec![Vec::new(); needs.len()], busy };
    let heavy = HEAVY * plan.busiest_radio();
    let mut order: Vec<usize> = (0..needs.len()).collect();
    order.sort_by(|&a, &b| needs[b].total_cmp(&needs[a]));
    for &link in order.iter().cycle().take(PASSES * needs.len()) {
        (!deadline.has_passed()).then_some(())?;
        plan.choose(link, (needs[link] / heavy).ceil() as usize);
    }

    let planned: Vec<usize> = plan.picks.iter().map(Vec::len).collect();
    let crowding = crowded.crowding(needs);
    order.sort_by(|&a, &b| crowding[b].total_cmp(&crowding[a]));
    let mut left = LEAST_FALLBACKS.max(needs.len() / LINKS_PER_FALLBACK);
    for link in order {
        let fallbacks = plan.fallbacks(link, has_slower);
        let Some(fewer) = left.checked_sub(fallbacks.len()) else { break };
        left = fewer;
        plan.picks[link].extend(fallbacks);
    }

    let in_airspace = |pick: &Pick| menu.in_airspace(pick.mode, pick.radios);
    let modes = plan.picks.iter().flatten().map(in_airspace).collect();
    let instance =
        Instance::until(&Interference::among_modes(&menu.airspace, modes).ok()?, deadline)?;
    let with_parts = plan.picks.iter().zip(planned).flat_map(|(picks, planned)| {
        let part = move |place: usize| f64::from(place < planned) / planned as f64;
        picks.iter().enumerate().map(move |(place, pick)| (pick.mode, part(place)))
    });
    Some(Shortlist::new(instance, with_parts.collect()))
}

impl Plan<'_> {
    /// With each link on its best beam.
    fn busiest_radio(&self) -> f64 {
        let mut times = vec![0.0; self.busy.len()];
        for (link, need) in self.needs.iter().enumerate() {
            for radio in self.best_beam(link).radios {
                times[radio as usize] += need / f64::from(self.menu.capacities[radio as usize]);
            }
        }
        times.into_iter().fold(0.0, f64::max)
    }

    /// Plans the link anew, in up to `parts` modes that can all run at once.
    fn choose(&mut self, link: usize, parts: usize) {
        self.count(link, -1.0);
        self.picks[link].clear();
        let around = self.needs_around(link);
        let cost = |plan: &Self, pick: &Pick| {
            let busy = plan.places(pick).map(|(radio, own)| plan.busy[radio][own]);
            around[usize::from(pick.mode.choice.channel)] + busy[0] + busy[1]
        };
        while self.picks[link].len() < parts.max(1)
            && let Some(pick) =
                self.free_picks(link).min_by(|a, b| cost(self, a).total_cmp(&cost(self, b)))
        {
            self.picks[link].push(pick);
        }
        self.count(link, 1.0);
    }

    /// By channel, the needs of the links that would be in this one's way only there.
    fn needs_around(&self, link: usize) -> Vec<f64> {
        let is_only_radio = |radio: &u32| {
            self.menu.capacities[*radio as usize] == 1
                && self.best_beam(link).radios.contains(radio)
        };
        let mut around = vec![0.0; self.menu.channels.len()];
        for &other in self.crowded.graph.neighbors(link as u32) {
            let picks = &self.picks[other as usize];
            for pick in
                picks.iter().filter(|pick| !self.beam(pick).radios.iter().any(is_only_radio))
            {
                around[usize::from(pick.mode.choice.channel)] +=
                    self.needs[other as usize] / picks.len() as f64;
            }
        }
        around
    }

    /// The link's good beams, on each channel and on the least busy radios that its picks leave free.
    fn free_picks(&self, link: usize) -> impl Iterator<Item = Pick> {
        let menu = self.menu;
        let best = self.best_beam(link);
        let taken = &self.picks[link];
        let least_busy = move |radio: u32| {
            let busy = &self.busy[radio as usize];
            let is_taken =
                |own| taken.iter().any(|at| self.places(at).contains(&(radio as usize, own)));
            let free = (0..busy.len()).filter(|&own| !is_taken(own));
            free.min_by(|&a, &b| busy[a].total_cmp(&busy[b])).map(|own| own as u32)
        };
        let picks_on = move |beam: u32| {
            let Beam { pair, radios: [from, to], channel, top, .. } = menu.beams[beam as usize];
            (top == best.top && pair.signal.0 >= best.pair.signal.0 - AS_GOOD).then_some(())?;
            let radios = [least_busy(from)?, least_busy(to)?];
            let channels = channel.map_or(0..menu.channels.len() as u16, |own| own..own + 1);
            Some(channels.map(move |channel| Pick { mode: menu.at_top(beam, channel), radios }))
        };
        let is_free = |pick: &Pick| {
            taken.iter().all(|other| other.mode.choice.channel != pick.mode.choice.channel)
        };
        menu.beams_of(link as u32).filter_map(picks_on).flatten().filter(is_free)
    }

    /// Its first pick on the next channels that it does not have, and at the next slower rates.
    fn fallbacks(&self, link: usize, has_slower: bool) -> Vec<Pick> {
        let menu = self.menu;
        let picks = &self.picks[link];
        let Pick { mode: first, radios } = picks[0];
        let channels = menu.channels.len() as u16;
        let moved = (1..channels)
            .map(|step| menu.at_top(first.choice.beam, (first.choice.channel + step) % channels))
            .filter(|mode| picks.iter().all(|at| at.mode.choice.channel != mode.choice.channel));
        let levels = (self.beam(&picks[0]).least..first.level).rev().filter(|_| has_slower);
        let slowed = levels.map(|level| menu.at_level(first.choice, level));
        let modes = moved.take(FALLBACKS).chain(slowed.take(FALLBACKS));
        modes.map(|mode| Pick { mode, radios }).collect()
    }

    /// Adds the link's need to its radios, or with a negative `sign` takes it off.
    fn count(&mut self, link: usize, sign: f64) {
        let part = sign * self.needs[link] / self.picks[link].len() as f64;
        for place in 0..self.picks[link].len() {
            for (radio, own) in self.places(&self.picks[link][place]) {
                self.busy[radio][own] += part;
            }
        }
    }

    /// In `busy`.
    fn places(&self, pick: &Pick) -> [(usize, usize); 2] {
        [0, 1].map(|end| (self.beam(pick).radios[end] as usize, pick.radios[end] as usize))
    }

    fn beam(&self, pick: &Pick) -> &Beam {
        &self.menu.beams[pick.mode.choice.beam as usize]
    }

    fn best_beam(&self, link: usize) -> &Beam {
        &self.menu.beams[self.menu.best_beam(link as u32) as usize]
    }
}
