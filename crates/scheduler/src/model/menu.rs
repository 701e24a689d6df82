//! Every choice that the radios of some links have.
//!
//! A beam's *load* is its noise and interference over its own signal at full power. At a step of power
//! it decodes a rate while the load is at most that step's factor over the rate's SINR threshold.

use std::collections::HashMap;
use std::ops::Range;

use airtime_conflict::{Airspace, End, Link, LinkId, Model};
use airtime_radio::{Decibels, Mbps, Rates};
use ordered_float::OrderedFloat;

use super::levels::Levels;
use crate::core::frame::Member;
use crate::{Slot, Transmission};

/// A pair of radios that can serve a link, or a wire, which has two such radios to itself. A link of a graph is
/// like a wire, but for the loads of its conflicts.
#[derive(Clone, Copy)]
pub(crate) struct Beam {
    pub(crate) pair: airtime_conflict::Beam,
    pub(crate) link: u32,
    /// Places in the menu's `capacities`.
    pub(crate) radios: [u32; 2],
    /// The place among the channels of the one that it must stay on.
    pub(crate) channel: Option<u16>,
    /// Its load when it runs alone.
    pub(crate) noise: f64,
    /// The slowest and the fastest level that it may take.
    pub(crate) least: u8,
    pub(crate) top: u8,
    /// One over its link's top rate.
    pub(crate) airtime_per_mbps: f64,
    per_milliwatt: f64,
}

impl Beam {
    /// Whether the two can be on the air where one hears the other.
    pub(crate) fn may_meet(&self, other: &Self) -> bool {
        self.pair.overlaps(&other.pair)
            && self.channel.zip(other.channel).is_none_or(|(own, other)| own == other)
    }
}

/// A beam, on a channel and at a step of power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    pub(crate) beam: u32,
    pub(crate) channel: u16,
    pub(crate) step: u8,
}

/// A choice with its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mode {
    pub(crate) choice: Choice,
    pub(crate) level: u8,
    link: u32,
    airtime: OrderedFloat<f64>,
}

impl Member for Mode {
    fn link(self) -> usize {
        self.link as usize
    }

    fn airtime(self) -> f64 {
        self.airtime.0
    }
}

#[derive(Clone)]
pub(crate) struct Menu {
    pub(crate) airspace: Airspace,
    pub(crate) links: Vec<Link>,
    /// By link.
    pub(crate) beams: Vec<Beam>,
    starts: Vec<u32>,
    /// How many transmissions each radio, or each node's plain radios, can be in.
    pub(crate) capacities: Vec<u32>,
    /// Their numbers. A tuned airspace has just one, as its beams keep apart by themselves.
    pub(crate) channels: Vec<u32>,
    steps: Vec<Decibels>,
    /// Each step's share of full power, from 1 down.
    pub(crate) factors: Vec<f64>,
    pub(crate) levels: Levels,
    pub(crate) is_summed: bool,
}

impl Menu {
    pub(crate) fn new(airspace: &Airspace, links: &[Link]) -> Self {
        let (steps, is_graph) = (airspace.equipment().steps(), airspace.signals().is_graph());
        let mut channels = airspace.equipment().channel_numbers();
        channels.truncate(if airspace.is_tuned() { 1 } else { channels.len() });
        let mut menu = Self {
            airspace: airspace.clone(),
            links: links.to_vec(),
            beams: Vec::new(),
            starts: vec![0],
            capacities: Vec::new(),
            channels,
            factors: steps.iter().map(|step| Decibels(-step.0).to_ratio()).collect(),
            steps,
            levels: Levels::new(airspace),
            is_summed: airspace.settings().model == Model::Summed || is_graph,
        };
        let mut radios = HashMap::new();
        for (link, number) in links.iter().zip(0..) {
            let wire = (link.is_wired() || is_graph).then(|| airtime_conflict::Beam::of_wire(link));
            let wireless = wire.is_none().then(|| airspace.beams(link.from, link.to));
            for pair in wireless.into_iter().flatten().chain(wire) {
                let beam = menu.beam(pair, number, link.rate, &mut radios);
                let [one, other] = beam.radios.map(|radio| menu.capacities[radio as usize]);
                let copies = if menu.decodes_below_interference() { one.min(other) } else { 1 };
                menu.beams.extend(std::iter::repeat_n(beam, copies as usize));
            }
            menu.starts.push(menu.beams.len() as u32);
        }
        menu
    }

    /// The same radios with just one channel. No slot outweighs the best here on every channel.
    pub(crate) fn on_one_channel(&self) -> Self {
        let mut menu = self.clone();
        menu.channels.truncate(1);
        for beam in &mut menu.beams {
            beam.channel = None;
        }
        menu
    }

    /// The menu in which link `i` is `links[i]`.
    pub(crate) fn among(&self, links: &[LinkId]) -> Self {
        let kept: Vec<Link> = links.iter().map(|link| self.links[link.index()]).collect();
        let menu = Self::new(&self.airspace, &kept);
        if menu.channels.len() > self.channels.len() { menu.on_one_channel() } else { menu }
    }

    /// The loudest of the link's beams that have its top rate.
    pub(crate) fn best_beam(&self, link: u32) -> u32 {
        let pair = |beam: u32| &self.beams[beam as usize].pair;
        let better = |best, beam| if pair(beam).outranks(pair(best)) { beam } else { best };
        self.beams_of(link).reduce(better).expect("a link has a beam")
    }

    /// At the beam's top rate and full power, on `channel` unless it must stay on another.
    pub(crate) fn at_top(&self, beam: u32, channel: u16) -> Mode {
        let Beam { channel: own, top, .. } = self.beams[beam as usize];
        self.at_level(Choice { beam, channel: own.unwrap_or(channel), step: 0 }, top)
    }

    /// The same mode in the terms of the airspace, on these of its nodes' plain radios.
    pub(crate) fn in_airspace(&self, mode: Mode, radios: [u32; 2]) -> airtime_conflict::Mode {
        let Choice { beam, channel, step } = mode.choice;
        let pair = self.beams[beam as usize].pair;
        let number = pair.tuning.and(pair.channel).unwrap_or(self.channels[usize::from(channel)]);
        let mut full = airtime_conflict::Mode::new(pair, number);
        full.rate = self.levels.rate(&self.airspace, &pair, mode.level);
        full.backoff = self.steps[usize::from(step)];
        full.radios = radios;
        full
    }

    pub(crate) fn beams_of(&self, link: u32) -> Range<u32> {
        self.starts[link as usize]..self.starts[link as usize + 1]
    }

    /// No link can be in one slot more often than this.
    pub(crate) fn repeats(&self) -> f64 {
        self.links.iter().map(|link| self.repeats_of(link)).max().unwrap_or(1).into()
    }

    /// The same for one link.
    pub(crate) fn repeats_of(&self, link: &Link) -> u32 {
        let radios = |node| if link.is_wired() { 1 } else { self.airspace.radios_at(node) };
        radios(link.from).min(radios(link.to))
    }

    /// Whether some rate needs an SINR of 0 dB or less, so that a node's plain radios can share a channel.
    pub(crate) fn decodes_below_interference(&self) -> bool {
        self.levels.most_load >= 1.0
    }

    /// Whether a transmission has a choice of rate or power.
    pub(crate) fn is_adaptive(&self) -> bool {
        self.airspace.equipment().rates == Rates::Adaptive || self.steps.len() > 1
    }

    /// Whether any channel is as good as any other.
    pub(crate) fn has_free_channels(&self) -> bool {
        self.beams.iter().all(|beam| beam.channel.is_none())
    }

    /// Whether every wireless beam must stay on one channel.
    pub(crate) fn has_fixed_channels(&self) -> bool {
        self.beams.iter().all(|beam| beam.channel.is_some() || beam.pair.is_wired())
    }

    /// What `source` at full power adds to the load of `victim` on the same channel.
    pub(crate) fn load(&self, victim: u32, source: u32) -> f64 {
        let hearing = &self.beams[victim as usize];
        if victim == source {
            return 0.0;
        }
        if let Some(graph) = self.airspace.signals().graph() {
            let links =
                [victim, source].map(|beam| self.links[self.beams[beam as usize].link as usize]);
            let [one, other] = links.map(|link| [link.from, link.to]);
            let is_fatal = !links.iter().any(Link::is_wired) && graph.are_in_conflict(one, other);
            return if is_fatal { f64::INFINITY } else { 0.0 };
        }
        self.airspace.interference(&hearing.pair, &self.beams[source as usize].pair).0
            * hearing.per_milliwatt
    }

    /// Whether at most one transmission can run on the two beams together, which may be the same.
    pub(crate) fn are_exclusive(&self, one: u32, other: u32) -> bool {
        let [a, b] = [one, other].map(|beam| &self.beams[beam as usize]);
        let is_single = |radio: &u32| self.capacities[*radio as usize] == 1;
        let only_channel =
            |beam: &Beam| if self.channels.len() == 1 { Some(0) } else { beam.channel };
        let share_a_channel = only_channel(a).is_some() && only_channel(a) == only_channel(b);
        let drowns = |beam: &Beam, load: f64| {
            beam.noise + self.factors[self.factors.len() - 1] * load
                > self.levels.limits[usize::from(beam.least)]
        };
        a.radios.iter().any(|radio| is_single(radio) && b.radios.contains(radio))
            || (share_a_channel
                && (one == other
                    || drowns(a, self.load(one, other))
                    || drowns(b, self.load(other, one))))
    }

    /// The fastest level at which `beam` decodes under `load`.
    #[inline]
    pub(crate) fn level(&self, beam: &Beam, step: u8, load: f64) -> u8 {
        let load = load / self.factors[usize::from(step)];
        (beam.least..=beam.top)
            .rev()
            .find(|&level| load <= self.levels.limits[usize::from(level)])
            .unwrap_or(0)
    }

    /// Gives each choice its rate beside the others, and leaves out those that have none. `load` must
    /// be no less than [`Menu::load`].
    pub(crate) fn rated(&self, choices: &[Choice], load: impl Fn(u32, u32) -> f64) -> Vec<Mode> {
        let rate = |&choice: &Choice| {
            let beam = &self.beams[choice.beam as usize];
            let sources = choices.iter().filter(|other| other.channel == choice.channel);
            let loads =
                sources.map(|at| self.factors[usize::from(at.step)] * load(choice.beam, at.beam));
            let heard = if self.is_summed { loads.sum() } else { loads.fold(0.0, f64::max) };
            let level = self.level(beam, choice.step, beam.noise + heard);
            (level > 0).then(|| self.at_level(choice, level))
        };
        choices.iter().filter_map(rate).collect()
    }

    pub(crate) fn slot(&self, share: f64, modes: &[Mode]) -> Slot {
        let send = |mode: &Mode| {
            let full = self.in_airspace(*mode, [0; 2]);
            Transmission {
                rate: full.rate.speed,
                backoff: full.backoff,
                channel: full.channel,
                from_antenna: full.beam.from.antenna,
                to_antenna: full.beam.to.antenna,
            }
        };
        let links = modes.iter().map(|mode| LinkId(mode.link)).collect();
        Slot { share, links, sends: modes.iter().map(send).collect() }
    }

    /// A slot that does not say how it sends is on plain radios at top rates.
    pub(crate) fn modes_of(&self, slot: &Slot) -> Vec<Mode> {
        let mut modes: Vec<Mode> = Vec::with_capacity(slot.links.len());
        for (place, link) in slot.links.iter().enumerate() {
            let plain = || {
                Transmission::new(self.links[link.index()].rate, self.steps[0], self.channels[0])
            };
            let send = slot.sends.get(place).copied().unwrap_or_else(plain);
            let channel = self.place_of_channel(send.channel);
            let step = self.steps.partition_point(|&step| step < send.backoff) as u8;
            let is_its_beam = |&beam: &u32| {
                let airtime_conflict::Beam { from, to, channel: own, .. } =
                    self.beams[beam as usize].pair;
                let is_taken = || {
                    modes.iter().any(|at| (at.choice.beam, at.choice.channel) == (beam, channel))
                };
                (from.antenna, to.antenna) == (send.from_antenna, send.to_antenna)
                    && own.is_none_or(|own| own == send.channel)
                    && !(self.decodes_below_interference() && is_taken())
            };
            let mode = self.beams_of(link.0).find(is_its_beam).map(|beam| {
                let level = self.levels.at_speed(&self.beams[beam as usize].pair, send.rate);
                self.at_level(Choice { beam, channel, step }, level)
            });
            modes.extend(mode);
        }
        modes
    }

    pub(crate) fn at_level(&self, choice: Choice, level: u8) -> Mode {
        let Beam { link, pair, .. } = &self.beams[choice.beam as usize];
        let unit = if pair.is_wired() { 1.0 } else { self.links[*link as usize].rate.0 };
        let airtime = OrderedFloat(self.levels.speeds[usize::from(level)] / unit);
        Mode { choice, level, link: *link, airtime }
    }

    fn place_of_channel(&self, number: u32) -> u16 {
        self.channels.partition_point(|&own| own < number).min(self.channels.len() - 1) as u16
    }

    fn beam(
        &mut self,
        pair: airtime_conflict::Beam,
        link: u32,
        rate: Mbps,
        radios: &mut HashMap<End, u32>,
    ) -> Beam {
        let place = |end: End| {
            let mut add = |capacity| {
                self.capacities.push(capacity);
                self.capacities.len() as u32 - 1
            };
            match pair.is_wired() {
                true => add(1),
                false => *radios.entry(end).or_insert_with(|| add(self.airspace.capacity(end))),
            }
        };
        let radios = [pair.from, pair.to].map(place);
        let top = self.levels.at_speed(&pair, pair.top.speed);
        let is_adaptive = self.airspace.equipment().rates == Rates::Adaptive;
        let (per_milliwatt, airtime_per_mbps) = match pair.is_wired() {
            true => (0.0, 1.0),
            false => (pair.signal.to_milliwatts().0.recip(), rate.0.recip()),
        };
        Beam {
            pair,
            link,
            radios,
            channel: pair.channel.map(|own| self.place_of_channel(own)),
            noise: self.airspace.radio_of(&pair).plain_noise().0 * per_milliwatt,
            least: if is_adaptive { self.levels.slowest(&pair) } else { top },
            top,
            airtime_per_mbps,
            per_milliwatt,
        }
    }
}

/// Whether each channel, taken alone, is a network of one plain radio at each node.
pub(crate) fn are_plain_channels(airspace: &Airspace) -> bool {
    let can_share = || Levels::new(airspace).most_load >= 1.0;
    airspace.is_plain() && (airspace.equipment().radios == 1 || !can_share())
}
