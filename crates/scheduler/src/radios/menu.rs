//! Every choice that the radios of some links have.
//!
//! A way's *load* is its noise and interference over its own signal at full power. At a step of power
//! it decodes a rate while the load is at most that step's factor over the rate's SINR threshold.

use std::collections::HashMap;
use std::ops::Range;

use airtime_conflict::{Airspace, Beam, End, Link, LinkId, Model};
use airtime_radio::{Decibels, Mbps, Rate, Rates};
use ordered_float::OrderedFloat;

use crate::core::best::Best;
use crate::core::demand::{Demand, Member, Span};
use crate::race::search::tidy;
use crate::{Slot, Transmission};

/// Lets a load that is on a threshold decode, however its sum was rounded.
const ON_THE_LINE: f64 = 1.0 + 1e-11;

/// A pair of radios that can serve a link.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub(super) beam: Beam,
    pub(super) link: u32,
    /// Places in the menu's `capacities`.
    pub(super) radios: [u32; 2],
    /// The place among the channels of the one that it must stay on.
    pub(super) channel: Option<u16>,
    /// Its load when it runs alone.
    pub(super) noise: f64,
    /// The slowest and the fastest level that it may take.
    pub(super) least: u8,
    pub(super) top: u8,
    /// One over its link's top rate.
    pub(super) airtime_per_mbps: f64,
    per_milliwatt: f64,
}

/// A way, on a channel and at a step of power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice {
    pub(super) way: u32,
    pub(super) channel: u16,
    pub(super) step: u8,
}

/// A choice with its rate: one transmission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    pub(super) choice: Choice,
    level: u8,
    link: u32,
    airtime: OrderedFloat<f64>,
}

impl Member for Use {
    fn link(self) -> usize {
        self.link as usize
    }

    fn airtime(self) -> f64 {
        self.airtime.0
    }
}

#[derive(Clone)]
pub(super) struct Menu {
    pub(super) airspace: Airspace,
    pub(super) links: Vec<Link>,
    /// By link.
    pub(super) ways: Vec<Way>,
    starts: Vec<u32>,
    /// How many transmissions each radio, or each node's plain radios, can be in.
    pub(super) capacities: Vec<u32>,
    pub(super) channels: Vec<u32>,
    steps: Vec<Decibels>,
    /// Each step's share of full power, from 1 down.
    pub(super) factors: Vec<f64>,
    /// By *level*: 0 is silence, and then come the rates that no faster one makes useless.
    pub(super) speeds: Vec<f64>,
    /// The most load at each level at full power, falling.
    pub(super) limits: Vec<f64>,
    pub(super) is_summed: bool,
}

impl Menu {
    pub(super) fn new(airspace: &Airspace, links: &[Link]) -> Self {
        let radio = airspace.radio();
        let steps = airspace.equipment().steps();
        let ladder = useful_rates(radio.rates.rates());
        let limit = |rate: &Rate| (radio.noise - rate.sensitivity).to_ratio() * ON_THE_LINE;
        let mut menu = Self {
            airspace: airspace.clone(),
            links: links.to_vec(),
            ways: Vec::new(),
            starts: vec![0],
            capacities: Vec::new(),
            channels: airspace.equipment().channel_numbers(),
            factors: steps.iter().map(|step| Decibels(-step.0).to_ratio()).collect(),
            steps,
            speeds: [0.0].into_iter().chain(ladder.iter().map(|rate| rate.speed.0)).collect(),
            limits: [f64::INFINITY].into_iter().chain(ladder.iter().map(limit)).collect(),
            is_summed: airspace.settings().model == Model::Summed,
        };
        let mut radios = HashMap::new();
        for (link, number) in links.iter().zip(0..) {
            for beam in airspace.beams(link.from, link.to) {
                let way = menu.way(beam, number, link.rate, &mut radios);
                let [one, other] = way.radios.map(|radio| menu.capacities[radio as usize]);
                let copies = if menu.decodes_below_interference() { one.min(other) } else { 1 };
                menu.ways.extend(std::iter::repeat_n(way, copies as usize));
            }
            menu.starts.push(menu.ways.len() as u32);
        }
        menu
    }

    /// The same radios with just one channel. No slot outweighs the best here on every channel.
    pub(super) fn on_one_channel(&self) -> Self {
        let mut menu = self.clone();
        menu.channels.truncate(1);
        menu.ways.iter_mut().for_each(|way| way.channel = None);
        menu
    }

    /// The menu in which link `i` is `links[i]`.
    pub(super) fn among(&self, links: &[u32]) -> Self {
        let kept: Vec<Link> = links.iter().map(|&link| self.links[link as usize]).collect();
        let menu = Self::new(&self.airspace, &kept);
        if menu.channels.len() > self.channels.len() { menu.on_one_channel() } else { menu }
    }

    pub(super) fn best<'a>(&self, demand: &'a Demand, gap: f64, ceiling: f64) -> Best<'a, Use> {
        let alone = |link: u32| {
            let ways = self.ways_of(link);
            let way =
                ways.max_by_key(|&way| self.ways[way as usize].top).expect("a link has a beam");
            let Way { channel, top, .. } = self.ways[way as usize];
            self.at_level(Choice { way, channel: channel.unwrap_or(0), step: 0 }, top)
        };
        Best::start(
            demand,
            (0..self.links.len() as u32).map(alone).collect(),
            self.repeats(),
            gap,
            ceiling,
        )
    }

    pub(super) fn ways_of(&self, link: u32) -> Range<u32> {
        self.starts[link as usize]..self.starts[link as usize + 1]
    }

    /// No link can be in one slot more often than this.
    pub(super) fn repeats(&self) -> f64 {
        let repeats =
            |link: &Link| self.airspace.radios_at(link.from).min(self.airspace.radios_at(link.to));
        self.links.iter().map(repeats).max().unwrap_or(1).into()
    }

    /// Whether some rate needs an SINR of 0 dB or less, so that a node's plain radios can share a channel.
    pub(super) fn decodes_below_interference(&self) -> bool {
        self.limits[1] >= 1.0
    }

    /// Whether any channel is as good as any other.
    pub(super) fn has_free_channels(&self) -> bool {
        self.ways.iter().all(|way| way.channel.is_none())
    }

    /// What `source` at full power adds to the load of `victim` on the same channel.
    pub(super) fn load(&self, victim: u32, source: u32) -> f64 {
        let hearing = &self.ways[victim as usize];
        if victim == source {
            return 0.0;
        }
        self.airspace.interference(&hearing.beam, &self.ways[source as usize].beam).0
            * hearing.per_milliwatt
    }

    /// The fastest level at which `way` decodes under `load`.
    #[inline]
    pub(super) fn level(&self, way: &Way, step: u8, load: f64) -> u8 {
        let load = load / self.factors[usize::from(step)];
        (way.least..=way.top)
            .rev()
            .find(|&level| load <= self.limits[usize::from(level)])
            .unwrap_or(0)
    }

    /// Gives each choice its rate beside the others, and leaves out those that have none. `load` must
    /// be no less than [`Menu::load`].
    pub(super) fn rated(&self, choices: &[Choice], load: impl Fn(u32, u32) -> f64) -> Vec<Use> {
        let rate = |&choice: &Choice| {
            let way = &self.ways[choice.way as usize];
            let sources = choices.iter().filter(|other| other.channel == choice.channel);
            let loads =
                sources.map(|at| self.factors[usize::from(at.step)] * load(choice.way, at.way));
            let heard = if self.is_summed { loads.sum() } else { loads.fold(0.0, f64::max) };
            let level = self.level(way, choice.step, way.noise + heard);
            (level > 0).then(|| self.at_level(choice, level))
        };
        choices.iter().filter_map(rate).collect()
    }

    pub(super) fn slots_of(&self, frame: Vec<Span<Use>>) -> Vec<Slot> {
        tidy(frame).iter().map(|span| self.slot(span.length, &span.links)).collect()
    }

    pub(super) fn slot(&self, share: f64, uses: &[Use]) -> Slot {
        let send = |used: &Use| {
            let Choice { way, channel, step } = used.choice;
            let Beam { from, to, .. } = self.ways[way as usize].beam;
            Transmission {
                rate: Mbps(self.speeds[usize::from(used.level)]),
                backoff: self.steps[usize::from(step)],
                channel: self.channels[usize::from(channel)],
                from_antenna: from.antenna,
                to_antenna: to.antenna,
            }
        };
        let links = uses.iter().map(|used| LinkId(used.link)).collect();
        Slot { share, links, sends: uses.iter().map(send).collect() }
    }

    /// From verified slots of these radios, or of radios with fewer choices. Slots that do not say
    /// how they send are on plain radios at top rates.
    pub(super) fn frame_of(&self, slots: &[Slot]) -> Vec<Span<Use>> {
        slots.iter().map(|slot| Span { length: slot.share, links: self.uses_of(slot) }).collect()
    }

    pub(super) fn uses_of(&self, slot: &Slot) -> Vec<Use> {
        let mut uses: Vec<Use> = Vec::with_capacity(slot.links.len());
        for (place, link) in slot.links.iter().enumerate() {
            let plain = || {
                Transmission::new(self.links[link.index()].rate, self.steps[0], self.channels[0])
            };
            let send = slot.sends.get(place).copied().unwrap_or_else(plain);
            let channel = self.channels.partition_point(|&number| number < send.channel) as u16;
            let step = self.steps.partition_point(|&step| step < send.backoff) as u8;
            let is_its_way = |&way: &u32| {
                let Beam { from, to, .. } = self.ways[way as usize].beam;
                let is_taken =
                    || uses.iter().any(|at| (at.choice.way, at.choice.channel) == (way, channel));
                (from.antenna, to.antenna) == (send.from_antenna, send.to_antenna)
                    && !(self.decodes_below_interference() && is_taken())
            };
            let level = self.speeds.partition_point(|&speed| speed < send.rate.0) as u8;
            let way = self.ways_of(link.0).find(is_its_way);
            uses.extend(way.map(|way| self.at_level(Choice { way, channel, step }, level)));
        }
        uses
    }

    fn at_level(&self, choice: Choice, level: u8) -> Use {
        let link = self.ways[choice.way as usize].link;
        let airtime = self.speeds[usize::from(level)] / self.links[link as usize].rate.0;
        Use { choice, level, link, airtime: OrderedFloat(airtime) }
    }

    fn way(&mut self, beam: Beam, link: u32, rate: Mbps, radios: &mut HashMap<End, u32>) -> Way {
        let place = |end: End| {
            *radios.entry(end).or_insert_with(|| {
                self.capacities.push(self.airspace.capacity(end));
                self.capacities.len() as u32 - 1
            })
        };
        let radios = [beam.from, beam.to].map(place);
        let top = self.speeds.partition_point(|&speed| speed < beam.top.speed.0) as u8;
        let per_milliwatt = beam.signal.to_milliwatts().0.recip();
        Way {
            beam,
            link,
            radios,
            channel: beam.channel.map(|own| self.channels.partition_point(|&at| at < own) as u16),
            noise: self.airspace.radio().plain_noise().0 * per_milliwatt,
            least: if self.airspace.equipment().rates == Rates::Adaptive { 1 } else { top },
            top,
            airtime_per_mbps: rate.0.recip(),
            per_milliwatt,
        }
    }
}

/// Those that need less signal than every faster one, slowest first.
pub(crate) fn useful_rates(rates: &[Rate]) -> Vec<Rate> {
    let mut useful: Vec<Rate> = Vec::new();
    for &rate in rates.iter().rev() {
        if useful.last().is_none_or(|faster| rate.sensitivity < faster.sensitivity) {
            useful.push(rate);
        }
    }
    useful.reverse();
    useful
}
