//! Polled access, move by move. A cell's strain is its sum of load over rate.
//!
//! Each radio keeps the loudest member of each other cell. A radio that changes is compared with those, and only
//! if it was the loudest are the other members of its cell looked at.

use super::terms::Terms;
use super::total::Model;
use crate::layout::{Pose, Wiring};
use crate::site::{Hop, Site};
use crate::undo::{Marks, Undoable};

const SILENCE: f32 = f32::NEG_INFINITY;
/// In dB. The two ends of a path may round its direction differently.
const ROUNDING: f32 = 0.01;

pub(crate) struct Polling {
    /// By radio, as it was last taken in.
    members: Undoable<Option<Member>>,
    /// By radio.
    ears: Vec<Ear>,
    /// Each change to those: the radio, the cell, and the level before.
    replaced: Vec<(u32, u32, f32)>,
    /// By radio, the milliwatts of all other cells.
    interference: Undoable<f64>,
    /// By hop.
    shares: Undoable<Share>,
    moved: Marks,
    /// Radios whose interference has changed.
    disturbed: Marks,
    /// Radios and cells whose loudest member is to be found again.
    doubts: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Member {
    pose: Pose,
    /// The radio that hands out its turns.
    cell: u32,
}

/// The cells that a radio hears, and the level of each one's loudest member in dBm.
#[derive(Clone, Default)]
struct Ear {
    cells: Vec<u32>,
    levels: Vec<f32>,
}

/// What a hop adds to its cell.
#[derive(Clone, Copy, Default)]
struct Share {
    cell: u32,
    time: f64,
    dead: f64,
    /// It stays so while its receiver's interference is above the first and at most the second.
    bears: [f64; 2],
}

impl Polling {
    pub(crate) fn new(site: &Site) -> Self {
        let radios = site.stock.radio_count();
        Self {
            members: Undoable::new(None, radios),
            ears: vec![Ear::default(); radios],
            replaced: Vec::new(),
            interference: Undoable::new(0.0, radios),
            shares: Undoable::new(Share::default(), 2 * site.pairs.list.len()),
            moved: Marks::new(radios),
            disturbed: Marks::new(radios),
            doubts: Vec::new(),
        }
    }

    fn look_at(&mut self, wiring: &Wiring, radio: u32) {
        let member = wiring.pose(radio).map(|pose| Member { pose, cell: cell_of(wiring, radio) });
        if member != self.members[radio as usize] {
            self.members.set(radio as usize, member);
            self.moved.add(radio);
        }
    }

    fn leave(&mut self, wiring: &Wiring, radio: u32, Member { pose, cell }: Member) {
        wiring.visit_around(radio, pose, |listener, [level, _]| {
            let known = self.ears[listener as usize].level(cell);
            if known != SILENCE && known <= level + ROUNDING && !self.moved.has(listener) {
                self.doubts.push((listener, cell));
            }
        });
    }

    fn arrive(&mut self, wiring: &Wiring, radio: u32, Member { pose, cell }: Member) {
        wiring.visit_around(radio, pose, |other, [there, here]| {
            let theirs = self.members[other as usize].map_or(cell, |member| member.cell);
            if theirs != cell {
                self.raise(radio, theirs, here);
                if !self.moved.has(other) {
                    self.raise(other, cell, there);
                }
            }
        });
    }

    fn look_again(&mut self, wiring: &Wiring, listener: u32, cell: u32) {
        let is_cell = self.members[cell as usize].is_some_and(|hub| hub.cell == cell);
        let mut loudest = SILENCE;
        if is_cell && wiring.overlap(cell, listener) {
            let spokes = wiring.hops(cell).iter().map(|&hop| wiring.receiver(hop));
            let heard = spokes.chain([cell]).filter_map(|talker| wiring.heard(talker, listener));
            loudest = heard.fold(SILENCE, f32::max);
        }
        self.set(listener, cell, loudest);
    }

    #[inline(always)]
    fn raise(&mut self, listener: u32, cell: u32, level: f32) {
        if level > self.ears[listener as usize].level(cell) {
            self.set(listener, cell, level);
        }
    }

    #[inline]
    fn set(&mut self, listener: u32, cell: u32, level: f32) {
        let before = self.ears[listener as usize].replace(cell, level);
        if before != level {
            self.replaced.push((listener, cell, before));
            let sum = self.interference[listener as usize] + milliwatts(level) - milliwatts(before);
            self.interference.set(listener as usize, sum.max(0.0));
            self.disturbed.add(listener);
        }
    }

    fn forget(&mut self, radio: u32) {
        let Ear { cells, levels } = &mut self.ears[radio as usize];
        let heard = cells.drain(..).zip(levels.drain(..));
        self.replaced.extend(heard.map(|(cell, level)| (radio, cell, level)));
        self.interference.set(radio as usize, 0.0);
    }

    fn rate(&mut self, wiring: &Wiring, hop: Hop, terms: &mut Terms) {
        let (before, after) = (self.shares[hop.index()], self.share(wiring, hop));
        self.shares.set(hop.index(), after);
        terms.add_dead(after.dead - before.dead);
        if (before.cell, before.time) != (after.cell, after.time) {
            let left = terms.get(before.cell as usize) - before.time;
            terms.set(before.cell as usize, if left < 1e-9 * before.time { 0.0 } else { left });
            terms.set(after.cell as usize, terms.get(after.cell as usize) + after.time);
        }
    }

    fn share(&self, wiring: &Wiring, hop: Hop) -> Share {
        let (pairs, demand) = (&wiring.site.pairs, wiring.demand(hop));
        let mut share = Share { bears: [-1.0, f64::INFINITY], ..Share::default() };
        let Some(joint) = wiring.joint(hop.pair()).filter(|_| demand > 0.0) else { return share };
        let receiver = joint.radios[1 - hop.side()] as usize;
        share.cell = self.members[receiver].map_or(0, |member| member.cell);
        let way = &pairs.pair(hop.pair()).ways[usize::from(joint.way)];
        let Some(ladder) = pairs.ladder(way, hop.side()) else {
            return Share { dead: demand, ..share };
        };
        let signal = wiring.signal(hop, joint);
        let power = milliwatts(signal);
        for rung in ladder.up_to(signal) {
            let tolerance = power / rung.sinr - ladder.noise;
            if self.interference[receiver] <= tolerance {
                return Share {
                    time: demand * rung.time,
                    bears: [share.bears[0], tolerance],
                    ..share
                };
            }
            share.bears[0] = share.bears[0].max(tolerance);
        }
        Share { dead: demand, ..share }
    }
}

impl Model for Polling {
    fn term_count(&self) -> usize {
        self.ears.len()
    }

    fn update(&mut self, wiring: &Wiring, radios: &Marks, pairs: &Marks, terms: &mut Terms) {
        let joints = wiring
            .joints
            .changes()
            .iter()
            .flat_map(|&(pair, before)| [before, wiring.joints[pair]]);
        for radio in
            joints.flatten().flat_map(|joint| joint.radios).chain(radios.list().iter().copied())
        {
            self.look_at(wiring, radio);
            // Only a cell of two or three can get another hub.
            for &hop in wiring.hops(radio).iter().take(2) {
                self.look_at(wiring, wiring.receiver(hop));
            }
        }
        for place in 0..self.members.changes().len() {
            let (radio, before) = self.members.changes()[place];
            self.forget(radio as u32);
            before.into_iter().for_each(|before| self.leave(wiring, radio as u32, before));
        }
        while let Some((listener, cell)) = self.doubts.pop() {
            self.look_again(wiring, listener, cell);
        }
        for place in 0..self.moved.list().len() {
            let radio = self.moved.list()[place];
            if let Some(member) = self.members[radio as usize] {
                self.arrive(wiring, radio, member);
            }
        }
        for place in 0..self.moved.list().len() {
            for &hop in wiring.hops(self.moved.list()[place]) {
                [hop, hop.back()].into_iter().for_each(|hop| self.rate(wiring, hop, terms));
            }
        }
        for hop in pairs.list().iter().flat_map(|&pair| [0, 1].map(|side| Hop::new(pair, side))) {
            self.rate(wiring, hop, terms);
        }
        for place in 0..self.disturbed.list().len() {
            let radio = self.disturbed.list()[place];
            let heard = self.interference[radio as usize];
            for hop in wiring.hops(radio).iter().map(|hop| hop.back()) {
                let [least, most] = self.shares[hop.index()].bears;
                if heard <= least || heard > most {
                    self.rate(wiring, hop, terms);
                }
            }
        }
        self.moved.clear();
        self.disturbed.clear();
    }

    fn keep(&mut self) {
        self.members.keep();
        self.interference.keep();
        self.shares.keep();
        self.replaced.clear();
    }

    fn undo(&mut self) {
        self.members.undo();
        self.interference.undo();
        self.shares.undo();
        while let Some((radio, cell, level)) = self.replaced.pop() {
            self.ears[radio as usize].replace(cell, level);
        }
    }
}

impl Ear {
    #[inline(always)]
    fn level(&self, cell: u32) -> f32 {
        self.cells.iter().position(|&own| own == cell).map_or(SILENCE, |place| self.levels[place])
    }

    /// Returns the level before.
    #[inline]
    fn replace(&mut self, cell: u32, level: f32) -> f32 {
        match (self.cells.iter().position(|&own| own == cell), level) {
            (Some(place), SILENCE) => {
                self.cells.swap_remove(place);
                self.levels.swap_remove(place)
            }
            (Some(place), _) => std::mem::replace(&mut self.levels[place], level),
            (None, SILENCE) => SILENCE,
            (None, _) => {
                self.cells.push(cell);
                self.levels.push(level);
                SILENCE
            }
        }
    }
}

/// Of two radios that have only each other, it is the one that could have more peers, and so is likely to stay.
fn cell_of(wiring: &Wiring, radio: u32) -> u32 {
    let &[hop] = wiring.hops(radio) else { return radio };
    let rank = |radio: u32| (wiring.hops(radio).len(), wiring.site.stock.kit(radio).peers, radio);
    std::cmp::max_by_key(radio, wiring.receiver(hop), |&radio| rank(radio))
}

#[inline(always)]
fn milliwatts(dbm: f32) -> f64 {
    f64::from((dbm * (std::f32::consts::LOG2_10 / 10.0)).exp2())
}
