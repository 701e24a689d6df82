//! One slot under change. Each member's rate follows its load.
//!
//! An *entry* is a beam on a channel. Loads are kept for every entry, taken or not, so that a member's
//! coming or going is one pass over contiguous numbers.

use crate::model::menu::{Choice, Menu, Mode};
use crate::model::table::{LANES, Table, bits};

pub(crate) const VACANT: u8 = u8::MAX;
/// Keeps a rate that holds here from failing in double precision.
const MARGIN: f32 = 1.0 - 2e-5;

/// What the inner loops need of a beam.
#[derive(Clone, Copy)]
pub(crate) struct BeamFacts {
    pub(crate) link: u32,
    pub(crate) radios: [u32; 2],
    pub(crate) noise: f32,
    pub(crate) airtime_per_mbps: f32,
    pub(crate) channel: Option<u16>,
    least: u8,
    pub(crate) top: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Entry {
    pub(crate) beam: u32,
    pub(crate) channel: u32,
}

pub(crate) struct WorkingSlot<'a> {
    pub(crate) menu: &'a Menu,
    pub(crate) table: &'a Table,
    pub(crate) beams: Vec<BeamFacts>,
    pub(crate) factors: Vec<f32>,
    speeds: Vec<f32>,
    /// By step and then level, with one more level that nothing reaches.
    limits: Vec<f32>,
    /// By entry. A member keeps its level while its load is above `lows` and at most `highs`.
    pub(crate) loads: Vec<f32>,
    lows: Vec<f32>,
    highs: Vec<f32>,
    pub(crate) steps: Vec<u8>,
    pub(crate) levels: Vec<u8>,
    pub(crate) taken: Vec<u64>,
    /// The members on each radio.
    pub(crate) users: Vec<Vec<Entry>>,
    /// By link: the airtime that it gets here, and what the first bit of that is worth.
    pub(crate) airtimes: Vec<f32>,
    pub(crate) weights: Vec<f32>,
    /// Whether the worth of more airtime falls by as much as the link already has.
    pub(crate) is_satiable: bool,
    changed: Vec<(usize, u16)>,
}

impl<'a> WorkingSlot<'a> {
    pub(crate) fn new(menu: &'a Menu, table: &'a Table, is_satiable: bool) -> Self {
        let entries = menu.channels.len() * table.width;
        let factors: Vec<f32> = menu.factors.iter().map(|&factor| factor as f32).collect();
        let ladder = |&factor: &f32| {
            menu.levels
                .limits
                .iter()
                .map(move |&limit| limit as f32 * factor * MARGIN)
                .chain([f32::NEG_INFINITY])
        };
        let facts = menu.beams.iter().map(|beam| BeamFacts {
            link: beam.link,
            radios: beam.radios,
            noise: beam.noise as f32,
            airtime_per_mbps: beam.airtime_per_mbps as f32,
            channel: beam.channel,
            least: beam.least,
            top: beam.top,
        });
        Self {
            menu,
            table,
            beams: facts.collect(),
            limits: factors.iter().flat_map(ladder).collect(),
            factors,
            speeds: menu.levels.speeds.iter().map(|&speed| speed as f32).collect(),
            loads: vec![0.0; entries],
            lows: vec![f32::NEG_INFINITY; entries],
            highs: vec![f32::INFINITY; entries],
            steps: vec![VACANT; entries],
            levels: vec![0; entries],
            taken: vec![0; entries / 64],
            users: vec![Vec::new(); menu.capacities.len()],
            airtimes: vec![0.0; menu.links.len()],
            weights: vec![0.0; menu.links.len()],
            is_satiable,
            changed: Vec::new(),
        }
    }

    /// Lets a slot at each link's top rate count as so much airtime. It must be empty.
    pub(crate) fn scale_airtimes(&mut self, by_link: &[f32]) {
        self.beams.iter_mut().for_each(|beam| beam.airtime_per_mbps *= by_link[beam.link as usize]);
    }

    /// Replaces the members. Their loads are summed afresh, so no rounding builds up.
    #[inline(always)]
    pub(crate) fn fill(&mut self, choices: &[Choice]) {
        for entry in self.members() {
            self.vacate(entry);
        }
        self.airtimes.fill(0.0);
        self.loads.fill(0.0);
        let width = self.table.width;
        for choice in choices {
            let factor = self.factors[usize::from(choice.step)];
            let loads = self.loads[usize::from(choice.channel) * width..][..width].iter_mut();
            let pairs = loads.zip(self.table.row(choice.beam as usize));
            if self.menu.is_summed {
                pairs.for_each(|(load, part)| *load += factor * part);
            } else {
                pairs.for_each(|(load, part)| *load = greater(*load, factor * part));
            }
        }
        for choice in choices {
            let entry = Entry { beam: choice.beam, channel: choice.channel.into() };
            self.occupy(entry, choice.step);
            self.settle(entry);
        }
    }

    pub(crate) fn members(&self) -> Vec<Entry> {
        let places = self.taken.iter().enumerate().flat_map(|(word, &taken)| bits(taken, word));
        let width = self.table.width;
        places.map(|at| Entry { beam: (at % width) as u32, channel: (at / width) as u32 }).collect()
    }

    /// The members that have a rate.
    pub(crate) fn choices(&self) -> Vec<Choice> {
        let live = self.members().into_iter().filter(|&entry| self.levels[self.at(entry)] > 0);
        live.map(|entry| Choice {
            beam: entry.beam,
            channel: entry.channel as u16,
            step: self.steps[self.at(entry)],
        })
        .collect()
    }

    /// The same with their rates, as far as single precision tells.
    pub(crate) fn modes(&self) -> impl Iterator<Item = Mode> {
        self.choices().into_iter().map(|choice| {
            let entry = Entry { beam: choice.beam, channel: choice.channel.into() };
            self.menu.at_level(choice, self.levels[self.at(entry)])
        })
    }

    /// Adds a member, whose radios must be free. Returns the change in the slot's worth.
    #[inline(always)]
    pub(crate) fn join(&mut self, entry: Entry, step: u8) -> f32 {
        let factor = self.factors[usize::from(step)];
        if self.menu.is_summed {
            self.pass(entry, |load, part| load + factor * part);
        } else {
            self.pass(entry, |load, part| greater(load, factor * part));
        }
        self.occupy(entry, step);
        self.settle(entry) + self.settle_changed(entry.channel)
    }

    /// Takes a member out. Returns the change in the slot's worth.
    #[inline(always)]
    pub(crate) fn leave(&mut self, entry: Entry) -> f32 {
        let factor = self.factors[usize::from(self.steps[self.at(entry)])];
        let change = self.set_level(entry, 0);
        self.vacate(entry);
        if self.menu.is_summed {
            self.pass(entry, |load, part| load - factor * part);
        } else {
            self.find_next_loudest(entry, factor);
            self.pass(entry, |load, _| load);
        }
        change + self.settle_changed(entry.channel)
    }

    #[inline(always)]
    pub(crate) fn at(&self, entry: Entry) -> usize {
        entry.channel as usize * self.table.width + entry.beam as usize
    }

    /// The level of `beam` under so much interference.
    #[inline(always)]
    pub(crate) fn level(&self, beam: &BeamFacts, step: u8, heard: f32) -> u8 {
        let limits = &self.ladder(step)[usize::from(beam.least)..=usize::from(beam.top)];
        let rungs = limits.iter().map(|&limit| u8::from(heard + beam.noise <= limit)).sum::<u8>();
        if rungs > 0 { beam.least - 1 + rungs } else { 0 }
    }

    /// What it is worth that a transmission on `beam` goes from one level to another.
    #[inline(always)]
    pub(crate) fn gain(&self, beam: &BeamFacts, from: u8, to: u8) -> f32 {
        let want = self.weights[beam.link as usize];
        let more = self.more_airtime(beam, from, to);
        if !self.is_satiable {
            return want * more;
        }
        let left = want - self.airtimes[beam.link as usize];
        let [before, after] = [left, left - more].map(|left| greater(left, 0.0));
        0.5 * (before * before - after * after)
    }

    /// Whether a member keeps its level under so much interference.
    #[inline(always)]
    pub(crate) fn holds(&self, at: usize, heard: f32) -> bool {
        heard > self.lows[at] && heard <= self.highs[at]
    }

    #[inline(always)]
    fn more_airtime(&self, beam: &BeamFacts, from: u8, to: u8) -> f32 {
        (self.speeds[usize::from(to)] - self.speeds[usize::from(from)]) * beam.airtime_per_mbps
    }

    #[inline(always)]
    fn ladder(&self, step: u8) -> &[f32] {
        let rungs = self.speeds.len() + 1;
        &self.limits[usize::from(step) * rungs..][..rungs]
    }

    /// Changes the loads on the channel of `source`, and notes the members whose level no longer holds.
    #[inline(always)]
    fn pass(&mut self, source: Entry, change: impl Fn(f32, f32) -> f32) {
        let width = self.table.width;
        let channel = source.channel as usize * width..(source.channel as usize + 1) * width;
        let loads = self.loads[channel.clone()].as_chunks_mut::<LANES>().0.iter_mut();
        let parts = self.table.row(source.beam as usize).as_chunks::<LANES>().0;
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
    fn find_next_loudest(&mut self, gone: Entry, factor: f32) {
        let mut others = self.members();
        others.retain(|other| other.channel == gone.channel);
        let first = gone.channel as usize * self.table.width;
        for (victim, part) in self.table.row(gone.beam as usize).iter().enumerate() {
            if *part > 0.0 && factor * part >= self.loads[first + victim] {
                let heard = |other: &Entry| {
                    self.factors[usize::from(self.steps[self.at(*other)])]
                        * self.table.load(victim, other.beam as usize)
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
                change += self.settle(Entry { beam: (LANES * chunk + lane) as u32, channel });
            }
        }
        change
    }

    /// Gives a member the level that its load allows.
    #[inline(always)]
    fn settle(&mut self, entry: Entry) -> f32 {
        let at = self.at(entry);
        let beam = &self.beams[entry.beam as usize];
        let level = self.level(beam, self.steps[at], self.loads[at]);
        let ladder = self.ladder(self.steps[at]);
        let next = if level == beam.top {
            f32::NEG_INFINITY
        } else {
            ladder[usize::from((level + 1).max(beam.least))]
        };
        (self.lows[at], self.highs[at]) =
            (next - beam.noise, ladder[usize::from(level)] - beam.noise);
        self.set_level(entry, level)
    }

    #[inline(always)]
    fn set_level(&mut self, entry: Entry, level: u8) -> f32 {
        let at = self.at(entry);
        let before = std::mem::replace(&mut self.levels[at], level);
        let beam = &self.beams[entry.beam as usize];
        let gain = self.gain(beam, before, level);
        self.airtimes[beam.link as usize] += self.more_airtime(beam, before, level);
        gain
    }

    #[inline(always)]
    fn occupy(&mut self, entry: Entry, step: u8) {
        let at = self.at(entry);
        self.steps[at] = step;
        self.taken[at / 64] |= 1 << (at % 64);
        for radio in self.beams[entry.beam as usize].radios {
            self.users[radio as usize].push(entry);
        }
    }

    #[inline(always)]
    fn vacate(&mut self, entry: Entry) {
        let at = self.at(entry);
        self.steps[at] = VACANT;
        self.levels[at] = 0;
        self.lows[at] = f32::NEG_INFINITY;
        self.highs[at] = f32::INFINITY;
        self.taken[at / 64] &= !(1 << (at % 64));
        for radio in self.beams[entry.beam as usize].radios {
            self.users[radio as usize].retain(|&user| user != entry);
        }
    }
}

/// Unlike `f32::max`, this is one vector instruction.
#[inline(always)]
pub(crate) fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
