//! Drawing up the shortlist of radios with choices.
//!
//! Each link is planned on the beam, channel and radios that its rivals use least, and a heavy link on
//! several. The most crowded links may also fall back on other channels and slower rates.

use airtime_conflict::Interference;
use airtime_radio::Tuning;

use super::instance::Instance;
use super::menu::{Beam, Menu, Mode};
use super::shortlist::Shortlist;
use crate::Deadline;
use crate::core::frame::Member;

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
            let heard = around.iter().filter(|(other, _)| plan.share_the_air(pick, other));
            heard.map(|(_, need)| need).sum::<f64>() + busy[0] + busy[1]
        };
        while self.picks[link].len() < parts.max(1)
            && let Some(pick) =
                self.free_picks(link).min_by(|a, b| cost(self, a).total_cmp(&cost(self, b)))
        {
            self.picks[link].push(pick);
        }
        self.count(link, 1.0);
    }

    /// The needs of the links that would be in this one's way only on their own channels, each with a pick on
    /// that channel.
    fn needs_around(&self, link: usize) -> Vec<(Pick, f64)> {
        let is_only_radio = |radio: &u32| {
            self.menu.capacities[*radio as usize] == 1
                && self.best_beam(link).radios.contains(radio)
        };
        let mut around: Vec<(Pick, f64)> = Vec::new();
        for &other in self.crowded.graph.neighbors(link as u32) {
            let picks = &self.picks[other as usize];
            for pick in
                picks.iter().filter(|pick| !self.beam(pick).radios.iter().any(is_only_radio))
            {
                let need = self.needs[other as usize] / picks.len() as f64;
                match around.iter_mut().find(|(known, _)| self.channel(known) == self.channel(pick))
                {
                    Some((_, total)) => *total += need,
                    None => around.push((*pick, need)),
                }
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
            let Beam { pair, radios: [from, to], channel, .. } = menu.beams[beam as usize];
            (pair.top.speed == best.pair.top.speed
                && pair.signal.0 >= best.pair.signal.0 - AS_GOOD)
                .then_some(())?;
            let radios = [least_busy(from)?, least_busy(to)?];
            let channels = channel.map_or(0..menu.channels.len() as u16, |own| own..own + 1);
            Some(channels.map(move |channel| Pick { mode: menu.at_top(beam, channel), radios }))
        };
        let is_free = |pick: &Pick| taken.iter().all(|other| !self.share_the_air(pick, other));
        menu.beams_of(link as u32).filter_map(picks_on).flatten().filter(is_free)
    }

    /// Its first pick on the next channels that it does not have and at the next slower rates, and in a tuned
    /// airspace its best beams on other tunings.
    fn fallbacks(&self, link: usize, has_slower: bool) -> Vec<Pick> {
        let menu = self.menu;
        let picks = &self.picks[link];
        let Pick { mode: first, radios } = picks[0];
        let is_free = self.beam(&picks[0]).channel.is_none() && !menu.links[link].is_wired();
        let channels = if is_free { menu.channels.len() as u16 } else { 1 };
        let moved = (1..channels)
            .map(|step| menu.at_top(first.choice.beam, (first.choice.channel + step) % channels))
            .filter(|mode| picks.iter().all(|at| at.mode.choice.channel != mode.choice.channel));
        let levels = (self.beam(&picks[0]).least..first.level).rev().filter(|_| has_slower);
        let slowed = levels.map(|level| menu.at_level(first.choice, level));
        let modes = moved.take(FALLBACKS).chain(slowed.take(FALLBACKS));
        modes.map(|mode| Pick { mode, radios }).chain(self.retuned(link)).collect()
    }

    fn retuned(&self, link: usize) -> Vec<Pick> {
        let menu = self.menu;
        let beams = menu.beams_of(link as u32).filter(|_| menu.airspace.is_tuned());
        let mut others: Vec<Pick> =
            beams.map(|beam| Pick { mode: menu.at_top(beam, 0), radios: [0; 2] }).collect();
        others.sort_by(|a, b| b.mode.airtime().total_cmp(&a.mode.airtime()));
        let mut kept: Vec<Pick> = Vec::new();
        for pick in others {
            let is_new =
                self.picks[link].iter().chain(&kept).all(|at| !self.share_the_air(&pick, at));
            kept.extend(
                (is_new && kept.len() < FALLBACKS && !menu.links[link].is_wired()).then_some(pick),
            );
        }
        kept
    }

    fn channel(&self, pick: &Pick) -> (u16, Option<Tuning>) {
        (pick.mode.choice.channel, self.beam(pick).pair.tuning)
    }

    fn share_the_air(&self, one: &Pick, other: &Pick) -> bool {
        let [(channel, tuning), (theirs, their_tuning)] =
            [one, other].map(|pick| self.channel(pick));
        channel == theirs
            && tuning.zip(their_tuning).is_none_or(|(own, other)| own.overlaps(&other))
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
