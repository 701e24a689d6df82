//! Every feasible slot of a small network, straight from the model and with none of the product's rules.

use std::collections::BTreeSet;

use airtime::radio::{Antenna, NodeId, Pattern, Rates};
use airtime::scheduler::lp::{Column, Program, Row, Sense};
use airtime::{Deadline, Network, Settings, conflict::Model};

/// A node, and its radio's place among the antennas.
type End = (usize, Option<usize>);

#[derive(Clone, Copy)]
struct Send {
    link: usize,
    from: End,
    to: End,
    channel: u32,
    backoff: f64,
}

pub(crate) struct Enumeration<'a> {
    pub(crate) network: &'a Network,
    pub(crate) settings: &'a Settings,
}

impl Enumeration<'_> {
    /// What each feasible slot gives each link, in Mbps.
    pub(crate) fn slots(&self, links: &[[usize; 2]]) -> Vec<Vec<f64>> {
        let sends: Vec<Send> =
            links.iter().enumerate().flat_map(|(link, &ends)| self.sends(link, ends)).collect();
        let mut found = BTreeSet::new();
        self.extend(&mut Vec::new(), &sends, links.len(), &mut found);
        found.into_iter().map(|slot| slot.into_iter().map(f64::from_bits).collect()).collect()
    }

    pub(crate) fn all_links(&self) -> Vec<[usize; 2]> {
        let nodes = self.network.nodes().len();
        let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| [from, to]));
        pairs.filter(|&[from, to]| from != to && !self.sends(0, [from, to]).is_empty()).collect()
    }

    fn antennas(&self) -> &[Antenna] {
        self.settings.equipment.as_ref().map_or(&[], |equipment| &equipment.antennas)
    }

    fn sends(&self, link: usize, [from, to]: [usize; 2]) -> Vec<Send> {
        let equipment = self.settings.equipment.clone().unwrap_or_default();
        let ends = |node: usize| {
            let own =
                (0..self.antennas().len()).filter(|&at| self.antennas()[at].node.index() == node);
            let ends: Vec<End> = own.map(|at| (node, Some(at))).collect();
            if ends.is_empty() { vec![(node, None)] } else { ends }
        };
        let mut channels: BTreeSet<u32> =
            self.antennas().iter().filter_map(|antenna| antenna.channel).collect();
        if channels.is_empty() {
            channels.extend(0..equipment.channels);
        }
        let mut sends = Vec::new();
        for (from, to) in
            ends(from).into_iter().flat_map(|from| ends(to).into_iter().map(move |to| (from, to)))
        {
            for &channel in &channels {
                let is_tuned = |(_, at): End| {
                    at.and_then(|at| self.antennas()[at].channel).is_none_or(|own| own == channel)
                };
                let backoffs =
                    [0.0].into_iter().chain(equipment.backoffs.iter().map(|step| step.0));
                let all = backoffs.map(|backoff| Send { link, from, to, channel, backoff });
                sends.extend(
                    all.filter(|send| is_tuned(from) && is_tuned(to) && self.rate(send, &[]) > 0.0),
                );
            }
        }
        sends
    }

    fn extend(
        &self,
        slot: &mut Vec<Send>,
        open: &[Send],
        links: usize,
        found: &mut BTreeSet<Vec<u64>>,
    ) {
        for (place, &send) in open.iter().enumerate() {
            slot.push(send);
            if let Some(rates) = self.rates(slot, links) {
                found.insert(rates.into_iter().map(f64::to_bits).collect());
                self.extend(slot, &open[place..], links, found);
            }
            slot.pop();
        }
    }

    fn rates(&self, slot: &[Send], links: usize) -> Option<Vec<f64>> {
        let plain =
            self.settings.equipment.as_ref().map_or(1, |equipment| equipment.radios) as usize;
        let is_overused = |end: End| {
            slot.iter().filter(|send| send.from == end || send.to == end).count()
                > if end.1.is_some() { 1 } else { plain }
        };
        if slot.iter().any(|send| is_overused(send.from) || is_overused(send.to)) {
            return None;
        }
        let mut rates = vec![0.0; links];
        for (place, send) in slot.iter().enumerate() {
            let others = [&slot[..place], &slot[place + 1..]].concat();
            rates[send.link] += Some(self.rate(send, &others)).filter(|&rate| rate > 0.0)?;
        }
        Some(rates)
    }

    fn rate(&self, send: &Send, others: &[Send]) -> f64 {
        let radio = self.network.radio();
        let rules = self.settings.interference;
        let milliwatts = |dbm: f64| 10f64.powf(dbm / 10.0);
        let mut unwanted = 0.0f64;
        for other in others.iter().filter(|other| other.channel == send.channel) {
            let talkers = if rules.acks { vec![other.from, other.to] } else { vec![other.from] };
            if talkers
                .iter()
                .any(|talker| talker.0 == send.to.0 || (rules.acks && talker.0 == send.from.0))
            {
                return 0.0;
            }
            let loudest =
                talkers.iter().map(|&talker| self.signal(talker, send.to)).fold(f64::MIN, f64::max);
            let heard = milliwatts(loudest - other.backoff);
            unwanted =
                if rules.model == Model::Summed { unwanted + heard } else { unwanted.max(heard) };
        }
        let signal = self.signal(send.from, send.to);
        let sinr = signal - send.backoff - 10.0 * (unwanted + milliwatts(radio.noise.0)).log10();
        let rates = radio
            .rates
            .rates()
            .iter()
            .rev()
            .skip_while(|rate| rate.sensitivity.0 >= signal - radio.guard.0);
        let is_adaptive = self
            .settings
            .equipment
            .as_ref()
            .is_some_and(|equipment| equipment.rates == Rates::Adaptive);
        let mut allowed = rates.take(if is_adaptive { usize::MAX } else { 1 });
        allowed
            .find(|rate| sinr >= rate.sensitivity.0 - radio.noise.0)
            .map_or(0.0, |rate| rate.speed.0)
    }

    fn signal(&self, from: End, to: End) -> f64 {
        let radio = self.network.radio();
        let gain = |(node, antenna): End, (toward, _): End| {
            let Some(antenna) = antenna.map(|at| &self.antennas()[at]) else {
                return radio.antenna_gain.0;
            };
            let Pattern::Beam { beamwidth, front_to_back, .. } = antenna.pattern else {
                panic!("only beams")
            };
            let [here, there] =
                [node, toward].map(|at| self.network.nodes().positions().unwrap()[at]);
            let off = ((there.x - here.x).atan2(there.y - here.y).to_degrees() - antenna.azimuth)
                .rem_euclid(360.0);
            antenna.gain.0
                - (12.0 * (off.min(360.0 - off) / beamwidth).powi(2)).min(front_to_back.0)
        };
        let power = from.1.and_then(|at| self.antennas()[at].power).unwrap_or(radio.power);
        let between = self.network.signals().signal(NodeId(from.0 as u32), NodeId(to.0 as u32));
        between.0 + power.0 - radio.power.0 + gain(from, to) + gain(to, from)
    }
}

/// The greatest sum of multiples of `loads`, each in Mbps on every link, that a mix of `slots` carries.
pub(crate) fn optimum(slots: &[Vec<f64>], loads: &[Vec<f64>]) -> f64 {
    let links = loads[0].len();
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_rows(&vec![Row::at_most(0.0, Vec::new()); links]).unwrap();
    program.add_rows(&[Row::at_most(1.0, Vec::new())]).unwrap();
    let entries = |amounts: &[f64], sign: f64| -> Vec<(usize, f64)> {
        amounts
            .iter()
            .map(|amount| sign * amount)
            .enumerate()
            .filter(|entry| entry.1 != 0.0)
            .collect()
    };
    let flows = loads.iter().map(|load| Column::new(1.0).in_rows(entries(load, 1.0)));
    let shares = slots
        .iter()
        .map(|slot| Column::new(0.0).in_rows([entries(slot, -1.0), vec![(links, 1.0)]].concat()));
    program.add_columns(&flows.chain(shares).collect::<Vec<_>>()).unwrap();
    program.solve(&Deadline::never()).unwrap().values[..loads.len()].iter().sum()
}
