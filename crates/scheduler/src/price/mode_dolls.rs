//! The heaviest slot, exactly, by Russian-doll search.
//!
//! The beams are ordered by a sweep across the network, and each suffix is solved in turn, shortest
//! first. A transmission only ever lowers the rates of the others, so the optimum of a suffix bounds
//! what it can add to any slot. The search chooses beams, channels and powers, and the rates follow.

use crate::Deadline;
use crate::model::menu::{Beam, Choice, Menu};

/// Prunes ties, which rounding would otherwise turn into exponential work.
pub(crate) const TIE: f64 = 1.0 + 1e-11;

/// The heaviest slot among `beams` that was found, and its weight if it is proved so.
pub(crate) fn heaviest(
    menu: &Menu,
    beams: &[u32],
    weights: &[f64],
    deadline: &Deadline,
) -> (Vec<Choice>, Option<f64>) {
    let mut search = Search::new(menu, beams, weights, deadline);
    let is_proved = (0..beams.len()).rev().all(|first| search.solve_suffix(first).is_some());
    let choice = |member: &Chosen| Choice {
        beam: search.order[member.place as usize],
        channel: member.channel,
        step: member.step,
    };
    (search.best.iter().map(choice).collect(), is_proved.then_some(search.best_weight))
}

/// A beam on a channel that may still join.
#[derive(Clone, Copy)]
struct Candidate {
    place: u32,
    channel: u16,
    /// The strongest step of power that leaves every member a rate.
    step: u8,
    /// From the members.
    heard: f64,
    /// On what this candidate and the later ones can add.
    bound: f64,
    /// On what the later ones can add beside it.
    rest: f64,
}

#[derive(Clone, Copy)]
struct Chosen {
    place: u32,
    channel: u16,
    step: u8,
    level: u8,
    heard: f64,
}

struct Search<'a> {
    menu: &'a Menu,
    /// The beam at each place.
    order: Vec<u32>,
    beams: Vec<Beam>,
    /// By place, for each Mbps.
    weights: Vec<f64>,
    /// By the place of the victim and then of the source, and the other way round.
    suffered: Vec<Vec<f64>>,
    inflicted: Vec<Vec<f64>>,
    /// Of each run of equal numbers only one transmission can run. `None` is in no such run.
    groups: Vec<Option<u32>>,
    /// The optimum of the suffix from each place.
    dolls: Vec<f64>,
    /// Whether only the first unused channel need be tried.
    is_symmetric: bool,
    free_radios: Vec<u32>,
    /// The members and the candidates at each depth, one depth after the other.
    members: Vec<Chosen>,
    open: Vec<Candidate>,
    best: Vec<Chosen>,
    best_weight: f64,
    nodes: u64,
    deadline: &'a Deadline,
}

impl<'a> Search<'a> {
    fn new(menu: &'a Menu, beams: &[u32], weights: &[f64], deadline: &'a Deadline) -> Self {
        let (order, groups) = super::sweep::sweep(menu, beams, weights);
        let beams: Vec<Beam> = order.iter().map(|&beam| menu.beams[beam as usize]).collect();
        let row = |&victim: &u32| order.iter().map(|&source| menu.load(victim, source)).collect();
        let suffered: Vec<Vec<f64>> = order.iter().map(row).collect();
        Self {
            menu,
            weights: beams
                .iter()
                .map(|beam| weights[beam.link as usize] * beam.airtime_per_mbps)
                .collect(),
            inflicted: (0..order.len())
                .map(|source| suffered.iter().map(|row| row[source]).collect())
                .collect(),
            suffered,
            groups,
            dolls: vec![0.0; order.len() + 1],
            is_symmetric: beams.iter().all(|beam| beam.channel.is_none()),
            free_radios: menu.capacities.clone(),
            order,
            beams,
            members: Vec::new(),
            open: Vec::new(),
            best: Vec::new(),
            best_weight: 0.0,
            nodes: 0,
            deadline,
        }
    }

    /// Tries the slots whose first beam is at `first`. `None` if time ran out.
    fn solve_suffix(&mut self, first: usize) -> Option<()> {
        self.dolls[first] = f64::INFINITY;
        self.open.clear();
        for (place, beam) in self.beams.iter().enumerate().skip(first) {
            let channels =
                beam.channel.map_or(0..self.menu.channels.len() as u16, |own| own..own + 1);
            let candidate = |channel| Candidate {
                place: place as u32,
                channel,
                step: 0,
                heard: 0.0,
                bound: 0.0,
                rest: 0.0,
            };
            self.open.extend(channels.map(candidate));
        }
        self.bound_candidates(0);
        let own = self.open.partition_point(|candidate| candidate.place as usize == first);
        (0..own).try_for_each(|at| self.branch(at, 0, 0.0, 0))?;
        self.dolls[first] = self.best_weight;
        Some(())
    }

    /// Tries `open[at]` at each power, beside the last `depth` members, which weigh `weight`.
    fn branch(&mut self, at: usize, depth: usize, weight: f64, channels_used: u16) -> Option<()> {
        let candidate = self.open[at];
        if self.is_symmetric && candidate.channel > channels_used {
            return Some(());
        }
        let place = candidate.place as usize;
        let beam = self.beams[place];
        let parent = self.members.len() - depth;
        for step in candidate.step..self.menu.factors.len() as u8 {
            let level = self.menu.level(&beam, step, beam.noise + candidate.heard);
            let mut total = weight + self.worth(place, level);
            if level == 0 || total + candidate.rest <= self.best_weight * TIE {
                break;
            }
            let factor = self.menu.factors[usize::from(step)];
            for member in parent..parent + depth {
                let mut member = self.members[member];
                if member.channel == candidate.channel {
                    let load = factor * self.inflicted[place][member.place as usize];
                    total -= self.disturb(&mut member, load);
                }
                self.members.push(member);
            }
            self.members.push(Chosen {
                place: candidate.place,
                channel: candidate.channel,
                step,
                level,
                heard: candidate.heard,
            });
            if total + candidate.rest > self.best_weight * TIE {
                self.descend(at, depth + 1, total, channels_used.max(candidate.channel + 1))?;
            }
            self.members.truncate(parent + depth);
        }
        Some(())
    }

    /// Explores with the candidates after `open[at]`, which has just become the last member.
    fn descend(&mut self, at: usize, depth: usize, weight: f64, channels_used: u16) -> Option<()> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(512) && self.deadline.has_passed() {
            return None;
        }
        if weight > self.best_weight * TIE {
            self.best_weight = weight;
            self.best = self.members[self.members.len() - depth..].to_vec();
        }
        let radios = self.beams[self.open[at].place as usize].radios;
        for radio in radios {
            self.free_radios[radio as usize] -= 1;
        }
        let start = self.open.len();
        self.narrow(at + 1..start, depth);
        self.bound_candidates(start);
        for next in start..self.open.len() {
            if weight + self.open[next].bound <= self.best_weight * TIE {
                break;
            }
            self.branch(next, depth, weight, channels_used)?;
        }
        self.open.truncate(start);
        for radio in radios {
            self.free_radios[radio as usize] += 1;
        }
        Some(())
    }

    /// Appends those of the candidates that can join the last `depth` members.
    fn narrow(&mut self, candidates: std::ops::Range<usize>, depth: usize) {
        let menu = self.menu;
        let members = &self.members[self.members.len() - depth..];
        let newest = members[depth - 1];
        let factor = menu.factors[usize::from(newest.step)];
        let inflicted = &self.inflicted[newest.place as usize];
        // Only the latest members are near enough to the candidates to be worth asking.
        let rivals = members.iter().rev().filter(|member| member.channel == newest.channel).take(2);
        let mut rooms = [(&inflicted[..], f64::INFINITY); 2];
        for (room, member) in rooms.iter_mut().zip(rivals) {
            let beam = &self.beams[member.place as usize];
            let most = menu.factors[usize::from(member.step)]
                * menu.levels.limits[usize::from(beam.least)]
                - beam.noise;
            *room = (
                &self.suffered[member.place as usize],
                most - if menu.is_summed { member.heard } else { 0.0 },
            );
        }
        for at in candidates {
            let mut candidate = self.open[at];
            let place = candidate.place as usize;
            let beam = &self.beams[place];
            if beam.radios.iter().any(|&radio| self.free_radios[radio as usize] == 0) {
                continue;
            }
            if candidate.channel == newest.channel {
                candidate.heard = combine(menu, candidate.heard, factor * inflicted[place]);
                let is_harmless = |&factor: &f64| {
                    rooms.iter().all(|&(loads, room)| factor * loads[place] <= room)
                };
                let Some(weaker) =
                    menu.factors[usize::from(candidate.step)..].iter().position(is_harmless)
                else {
                    continue;
                };
                candidate.step += weaker as u8;
                if beam.noise + candidate.heard
                    > menu.factors[usize::from(candidate.step)]
                        * menu.levels.limits[usize::from(beam.least)]
                {
                    continue;
                }
            }
            self.open.push(candidate);
        }
    }

    /// A candidate's group gives one transmission at most, and the later groups no more than their bound.
    fn bound_candidates(&mut self, start: usize) {
        let mut group = None;
        let mut later_groups = 0.0;
        let mut bound = 0.0f64;
        for at in (start..self.open.len()).rev() {
            let Candidate { place, step, heard, .. } = self.open[at];
            let place = place as usize;
            if group.is_none() || self.groups[place] != group {
                group = self.groups[place];
                later_groups = bound;
            }
            let beam = &self.beams[place];
            let own = self.worth(place, self.menu.level(beam, step, beam.noise + heard));
            bound = self.dolls[place].min(bound.max(own + later_groups));
            self.open[at].bound = bound;
            self.open[at].rest = later_groups;
        }
    }

    /// Adds to what a member hears, and returns the weight that it loses: all there is, if it is drowned.
    fn disturb(&self, member: &mut Chosen, load: f64) -> f64 {
        let beam = &self.beams[member.place as usize];
        member.heard = combine(self.menu, member.heard, load);
        let limit = self.menu.factors[usize::from(member.step)]
            * self.menu.levels.limits[usize::from(member.level)];
        if beam.noise + member.heard <= limit {
            return 0.0;
        }
        let before = std::mem::replace(
            &mut member.level,
            self.menu.level(beam, member.step, beam.noise + member.heard),
        );
        match member.level {
            0 => f64::INFINITY,
            level => {
                self.worth(member.place as usize, before) - self.worth(member.place as usize, level)
            }
        }
    }

    fn worth(&self, place: usize, level: u8) -> f64 {
        self.weights[place] * self.menu.levels.speeds[usize::from(level)]
    }
}

fn combine(menu: &Menu, heard: f64, more: f64) -> f64 {
    if menu.is_summed { heard + more } else { heard.max(more) }
}
