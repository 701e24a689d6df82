//! One slot under change. Each member's rate follows its load.
//!
//! A *seat* is a way on a channel. Loads are kept for every seat, taken or not, so that a member's
//! coming or going is one pass over contiguous numbers.

use super::menu::{Choice, Menu};
use super::table::{LANES, Table, bits};

pub(super) const VACANT: u8 = u8::MAX;
/// Keeps a rate that holds here from failing in double precision.
const MARGIN: f32 = 1.0 - 2e-5;

/// What the inner loops need of a way.
#[derive(Clone, Copy)]
pub(super) struct WayFacts {
    pub(super) link: u32,
    pub(super) radios: [u32; 2],
    pub(super) noise: f32,
    pub(super) airtime_per_mbps: f32,
    pub(super) channel: Option<u16>,
    least: u8,
    pub(super) top: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Seat {
    pub(super) way: u32,
    pub(super) channel: u32,
}

pub(super) struct WorkingSlot<'a> {
    pub(super) menu: &'a Menu,
    pub(super) table: &'a Table,
    pub(super) ways: Vec<WayFacts>,
    pub(super) factors: Vec<f32>,
    speeds: Vec<f32>,
    /// By step and then level, with one more level that nothing reaches.
    limits: Vec<f32>,
    /// By seat. A member keeps its level while its load is above `lows` and at most `highs`.
    pub(super) loads: Vec<f32>,
    lows: Vec<f32>,
    highs: Vec<f32>,
    pub(super) steps: Vec<u8>,
    pub(super) levels: Vec<u8>,
    pub(super) taken: Vec<u64>,
    /// The members on each radio.
    pub(super) users: Vec<Vec<Seat>>,
    /// By link: the airtime that it gets here, and what the first bit of that is worth.
    pub(super) airtimes: Vec<f32>,
    pub(super) wants: Vec<f32>,
    /// Whether the worth of more airtime falls by as much as the link already has.
    pub(super) is_satiable: bool,
    changed: Vec<(usize, u16)>,
}

impl<'a> WorkingSlot<'a> {
    pub(super) fn new(menu: &'a Menu, table: &'a Table, is_satiable: bool) -> Self {
        let seats = menu.channels.len() * table.width;
        let factors: Vec<f32> = menu.factors.iter().map(|&factor| factor as f32).collect();
        let ladder = |&factor: &f32| {
            menu.limits
                .iter()
                .map(move |&limit| limit as f32 * factor * MARGIN)
                .chain([f32::NEG_INFINITY])
        };
        let facts = menu.ways.iter().map(|way| WayFacts {
            link: way.link,
            radios: way.radios,
            noise: way.noise as f32,
            airtime_per_mbps: way.airtime_per_mbps as f32,
            channel: way.channel,
            least: way.least,
            top: way.top,
        });
        Self {
            menu,
            table,
            ways: facts.collect(),
            limits: factors.iter().flat_map(ladder).collect(),
            factors,
            speeds: menu.speeds.iter().map(|&speed| speed as f32).collect(),
            loads: vec![0.0; seats],
            lows: vec![f32::NEG_INFINITY; seats],
            highs: vec![f32::INFINITY; seats],
            steps: vec![VACANT; seats],
            levels: vec![0; seats],
            taken: vec![0; seats / 64],
            users: vec![Vec::new(); menu.capacities.len()],
            airtimes: vec![0.0; menu.links.len()],
            wants: vec![0.0; menu.links.len()],
            is_satiable,
            changed: Vec::new(),
        }
    }

    /// Replaces the members. Their loads are summed afresh, so no rounding builds up.
    #[inline(always)]
    pub(super) fn fill(&mut self, choices: &[Choice]) {
        for seat in self.members() {
            self.vacate(seat);
        }
        self.airtimes.fill(0.0);
        self.loads.fill(0.0);
        let width = self.table.width;
        for choice in choices {
            let factor = self.factors[usize::from(choice.step)];
            let loads = self.loads[usize::from(choice.channel) * width..][..width].iter_mut();
            let pairs = loads.zip(self.table.row(choice.way as usize));
            if self.menu.is_summed {
                pairs.for_each(|(load, part)| *load += factor * part);
            } else {
                pairs.for_each(|(load, part)| *load = greater(*load, factor * part));
            }
        }
        for choice in choices {
            let seat = Seat { way: choice.way, channel: choice.channel.into() };
            self.occupy(seat, choice.step);
            self.settle(seat);
        }
    }

    pub(super) fn members(&self) -> Vec<Seat> {
        let places = self.taken.iter().enumerate().flat_map(|(word, &taken)| bits(taken, word));
        let width = self.table.width;
        places.map(|at| Seat { way: (at % width) as u32, channel: (at / width) as u32 }).collect()
    }

    /// The members that have a rate.
    pub(super) fn choices(&self) -> Vec<Choice> {
        let live = self.members().into_iter().filter(|&seat| self.levels[self.at(seat)] > 0);
        live.map(|seat| Choice {
            way: seat.way,
            channel: seat.channel as u16,
            step: self.steps[self.at(seat)],
        })
        .collect()
    }

    /// Adds a member, whose radios must be free. Returns the change in the slot's worth.
    #[inline(always)]
    pub(super) fn join(&mut self, seat: Seat, step: u8) -> f32 {
        let factor = self.factors[usize::from(step)];
        if self.menu.is_summed {
            self.pass(seat, |load, part| load + factor * part);
        } else {
            self.pass(seat, |load, part| greater(load, factor * part));
        }
        self.occupy(seat, step);
        self.settle(seat) + self.settle_changed(seat.channel)
    }

    /// Takes a member out. Returns the change in the slot's worth.
    #[inline(always)]
    pub(super) fn leave(&mut self, seat: Seat) -> f32 {
        let factor = self.factors[usize::from(self.steps[self.at(seat)])];
        let change = self.set_level(seat, 0);
        self.vacate(seat);
        if self.menu.is_summed {
            self.pass(seat, |load, part| load - factor * part);
        } else {
            self.find_next_loudest(seat, factor);
            self.pass(seat, |load, _| load);
        }
        change + self.settle_changed(seat.channel)
    }

    #[inline(always)]
    pub(super) fn at(&self, seat: Seat) -> usize {
        seat.channel as usize * self.table.width + seat.way as usize
    }

    /// The level of `way` under so much interference.
    #[inline(always)]
    pub(super) fn level(&self, way: &WayFacts, step: u8, heard: f32) -> u8 {
        let limits = &self.ladder(step)[1..=usize::from(way.top)];
        let level = limits.iter().map(|&limit| u8::from(heard + way.noise <= limit)).sum::<u8>();
        if level >= way.least { level } else { 0 }
    }

    /// What it is worth that a transmission on `way` goes from one level to another.
    #[inline(always)]
    pub(super) fn gain(&self, way: &WayFacts, from: u8, to: u8) -> f32 {
        let want = self.wants[way.link as usize];
        let more = self.more_airtime(way, from, to);
        if !self.is_satiable {
            return want * more;
        }
        let left = want - self.airtimes[way.link as usize];
        let [before, after] = [left, left - more].map(|left| greater(left, 0.0));
        0.5 * (before * before - after * after)
    }

    /// Whether a member keeps its level under so much interference.
    #[inline(always)]
    pub(super) fn holds(&self, at: usize, heard: f32) -> bool {
        heard > self.lows[at] && heard <= self.highs[at]
    }

    #[inline(always)]
    fn more_airtime(&self, way: &WayFacts, from: u8, to: u8) -> f32 {
        (self.speeds[usize::from(to)] - self.speeds[usize::from(from)]) * way.airtime_per_mbps
    }

    #[inline(always)]
    fn ladder(&self, step: u8) -> &[f32] {
        let rungs = self.speeds.len() + 1;
        &self.limits[usize::from(step) * rungs..][..rungs]
    }

    /// Changes the loads on the channel of `source`, and notes the members whose level no longer holds.
    #[inline(always)]
    fn pass(&mut self, source: Seat, change: impl Fn(f32, f32) -> f32) {
        let width = self.table.width;
        let channel = source.channel as usize * width..(source.channel as usize + 1) * width;
        let loads = self.loads[channel.clone()].as_chunks_mut::<LANES>().0.iter_mut();
        let parts = self.table.row(source.way as usize).as_chunks::<LANES>().0;
        let lows = self.lows[channel.clone()].as_chunks::<LANES>().0;
        let highs = self.highs[channel].as_chunks::<LANES>().0;
        self.changed.clear();
        for (chunk, (((loads, parts), lows), highs)) in
            loads.zip(parts).zip(lows).zip(highs).enumerate()
        {
            let changed: [f32; LANES] =
                std::array::from_fn(|lane| change(loads[lane], parts[lane]));
            let mut moved = 0;
            for lane in 0..LANES {
                moved |= u16::from((changed[lane] <= lows[lane]) | (changed[lane] > highs[lane]))
                    << lane;
            }
            *loads = changed;
            if moved != 0 {
                self.changed.push((chunk, moved));
            }
        }
    }

    /// Under pairwise interference, after `gone` has left.
    fn find_next_loudest(&mut self, gone: Seat, factor: f32) {
        let mut others = self.members();
        others.retain(|other| other.channel == gone.channel);
        let first = gone.channel as usize * self.table.width;
        for (victim, part) in self.table.row(gone.way as usize).iter().enumerate() {
            if *part > 0.0 && factor * part >= self.loads[first + victim] {
                let heard = |other: &Seat| {
                    self.factors[usize::from(self.steps[self.at(*other)])]
                        * self.table.load(victim, other.way as usize)
                };
                self.loads[first + victim] = others.iter().map(heard).fold(0.0, greater);
            }
        }
    }

    #[inline(always)]
    fn settle_changed(&mut self, channel: u32) -> f32 {
        let mut change = 0.0;
        for place in 0..self.changed.len() {
            let (chunk, moved) = self.changed[place];
            for lane in bits(moved.into(), 0) {
                change += self.settle(Seat { way: (LANES * chunk + lane) as u32, channel });
            }
        }
        change
    }

    /// Gives a member the level that its load allows.
    #[inline(always)]
    fn settle(&mut self, seat: Seat) -> f32 {
        let at = self.at(seat);
        let way = &self.ways[seat.way as usize];
        let level = self.level(way, self.steps[at], self.loads[at]);
        let ladder = self.ladder(self.steps[at]);
        let next = if level == way.top {
            f32::NEG_INFINITY
        } else {
            ladder[usize::from((level + 1).max(way.least))]
        };
        (self.lows[at], self.highs[at]) =
            (next - way.noise, ladder[usize::from(level)] - way.noise);
        self.set_level(seat, level)
    }

    #[inline(always)]
    fn set_level(&mut self, seat: Seat, level: u8) -> f32 {
        let at = self.at(seat);
        let before = std::mem::replace(&mut self.levels[at], level);
        let way = &self.ways[seat.way as usize];
        let gain = self.gain(way, before, level);
        self.airtimes[way.link as usize] += self.more_airtime(way, before, level);
        gain
    }

    #[inline(always)]
    fn occupy(&mut self, seat: Seat, step: u8) {
        let at = self.at(seat);
        self.steps[at] = step;
        self.taken[at / 64] |= 1 << (at % 64);
        for radio in self.ways[seat.way as usize].radios {
            self.users[radio as usize].push(seat);
        }
    }

    #[inline(always)]
    fn vacate(&mut self, seat: Seat) {
        let at = self.at(seat);
        self.steps[at] = VACANT;
        self.levels[at] = 0;
        self.lows[at] = f32::NEG_INFINITY;
        self.highs[at] = f32::INFINITY;
        self.taken[at / 64] &= !(1 << (at % 64));
        for radio in self.ways[seat.way as usize].radios {
            self.users[radio as usize].retain(|&user| user != seat);
        }
    }
}

/// Unlike `f32::max`, this is one vector instruction.
#[inline(always)]
pub(super) fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
