//! Every link, path and feasible slot of a case, straight from the model and with none of the product's rules.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use airtime::Rates;
use airtime::conflict::Model;
use airtime::radio::{Antenna, Equipment, Medium, NodeId, Radio};

use crate::cases::{Case, TUNINGS, preset};

/// A node, and its radio's place among the antennas.
type End = (usize, Option<usize>);

#[derive(Clone, Copy)]
struct Send {
    link: usize,
    from: End,
    to: End,
    span: [f64; 2],
    backoff: f64,
}

pub(crate) struct Enumeration<'a> {
    case: &'a Case,
    equipment: Equipment,
}

impl<'a> Enumeration<'a> {
    pub(crate) fn new(case: &'a Case) -> Self {
        Self { case, equipment: case.settings.equipment.clone().unwrap_or_default() }
    }

    pub(crate) fn wire(&self, [from, to]: [usize; 2]) -> Option<f64> {
        self.rows([from, to]).into_iter().find_map(|(medium, _)| match medium {
            Medium::Wired { capacity } => Some(capacity.map_or(1e6, |capacity| capacity.0)),
            _ => None,
        })
    }

    /// Its capacity or its top rate, or 0 if it is no link.
    pub(crate) fn top_rate(&self, ends: [usize; 2]) -> f64 {
        let top = self.sends(0, ends).iter().map(|send| self.rate(send, &[])).fold(0.0, f64::max);
        let least = self.case.settings.build.min_rate.unwrap_or_default().0;
        self.wire(ends).unwrap_or(if top >= least { top } else { 0.0 })
    }

    /// Those that start as `path` does, and end at `to`.
    pub(crate) fn paths(&self, path: Vec<usize>, to: usize) -> Vec<Vec<usize>> {
        let nodes = self.case.network.nodes();
        let last = path[path.len() - 1];
        let relays = self.case.settings.build.relays.as_ref();
        let is_at = |node: &NodeId| node.index() == last;
        let forwards = relays.is_none_or(|relays| relays.iter().chain(nodes.gateways()).any(is_at));
        if last == to {
            return vec![path];
        }
        let next = (0..nodes.len())
            .filter(|next| !path.contains(next) && self.top_rate([last, *next]) > 0.0);
        let next = next.filter(|_| forwards || path.len() == 1);
        next.flat_map(|next| self.paths([&path[..], &[next]].concat(), to)).collect()
    }

    /// What each feasible slot gives each link, in Mbps. Wires get their capacity in all.
    pub(crate) fn slots(&self, links: &[[usize; 2]]) -> Vec<Vec<f64>> {
        let wireless = links.iter().enumerate().filter(|(_, ends)| self.wire(**ends).is_none());
        let sends: Vec<Send> = wireless.flat_map(|(link, &ends)| self.sends(link, ends)).collect();
        let idle: Vec<f64> = links.iter().map(|&ends| self.wire(ends).unwrap_or(0.0)).collect();
        let mut found = BTreeSet::from([idle.iter().map(|rate| rate.to_bits()).collect()]);
        self.extend(&mut Vec::new(), &sends, &idle, &mut found);
        found.into_iter().map(|slot| slot.into_iter().map(f64::from_bits).collect()).collect()
    }

    /// The rows between two nodes, each with its radios in that order.
    fn rows(&self, ends: [usize; 2]) -> Vec<(Medium, [Option<usize>; 2])> {
        let mut rows = Vec::new();
        for row in self.case.settings.build.links.iter().flatten() {
            let [one, other] = match row.medium {
                Medium::Wireless { radios, .. } => radios.map(|radio| radio.map(|at| at as usize)),
                _ => [None; 2],
            };
            rows.extend(
                ([row.from.index(), row.to.index()] == ends).then_some((row.medium, [one, other])),
            );
            rows.extend(
                ([row.to.index(), row.from.index()] == ends).then_some((row.medium, [other, one])),
            );
        }
        rows
    }

    fn antenna(&self, (_, antenna): End) -> Option<&Antenna> {
        antenna.map(|at| &self.equipment.antennas[at])
    }

    fn radio(&self, end: End) -> &Radio {
        self.antenna(end).and_then(|at| at.radio.as_deref()).unwrap_or(self.case.network.radio())
    }

    fn spans(&self, end: End) -> Vec<[f64; 2]> {
        let span = |antenna: &Antenna| {
            let radio = antenna.radio.as_deref().unwrap_or(self.case.network.radio());
            let is_its = |tuning: &&(&str, u32, _)| {
                antenna.channel == Some(tuning.1) && preset(tuning.0).width_mhz == radio.width_mhz
            };
            TUNINGS.iter().find(is_its).unwrap().2
        };
        if let Some(antenna) = self.antenna(end) {
            return vec![span(antenna)];
        }
        let mut named: Vec<_> =
            self.equipment.antennas.iter().map(span).filter(|span| span[0] < 3000.0).collect();
        named.sort_by(|a, b| a[0].total_cmp(&b[0]));
        named.dedup();
        let apart = (0..self.equipment.channels)
            .map(|number| [0.0, 1.0].map(|edge| f64::from(number) + edge));
        if named.is_empty() { apart.collect() } else { named }
    }

    fn sends(&self, link: usize, ends: [usize; 2]) -> Vec<Send> {
        let [senders, receivers] = ends.map(|node| {
            let antennas = &self.equipment.antennas;
            let own = (0..antennas.len()).filter(|&at| antennas[at].node.index() == node);
            let own: Vec<End> = own.map(|at| (node, Some(at))).collect();
            if own.is_empty() { vec![(node, None)] } else { own }
        });
        let is_listed = |from: End, to: End| {
            let names = |(_, [one, other]): &(_, [Option<usize>; 2])| {
                one.is_none_or(|at| from.1 == Some(at)) && other.is_none_or(|at| to.1 == Some(at))
            };
            self.case.settings.build.links.is_none() || self.rows(ends).iter().any(names)
        };
        let mut sends = Vec::new();
        for (from, to) in
            senders.iter().flat_map(|&from| receivers.iter().map(move |&to| (from, to)))
        {
            for span in self
                .spans(from)
                .into_iter()
                .filter(|span| self.spans(to).contains(span) && is_listed(from, to))
            {
                let backoffs =
                    [0.0].into_iter().chain(self.equipment.backoffs.iter().map(|step| step.0));
                let all = backoffs.map(|backoff| Send { link, from, to, span, backoff });
                sends.extend(all.filter(|send| self.rate(send, &[]) > 0.0));
            }
        }
        sends
    }

    fn extend(
        &self,
        slot: &mut Vec<Send>,
        open: &[Send],
        idle: &[f64],
        found: &mut BTreeSet<Vec<u64>>,
    ) {
        for (place, &send) in open.iter().enumerate() {
            slot.push(send);
            if let Some(rates) = self.rates(slot, idle.to_vec()) {
                found.insert(rates.into_iter().map(f64::to_bits).collect());
                self.extend(slot, &open[place + 1..], idle, found);
            }
            slot.pop();
        }
    }

    fn rates(&self, slot: &[Send], mut rates: Vec<f64>) -> Option<Vec<f64>> {
        let has_room = |end: End| {
            let users = slot.iter().filter(|send| send.from == end || send.to == end).count();
            users <= if end.1.is_some() { 1 } else { self.equipment.radios as usize }
        };
        slot.iter().all(|send| has_room(send.from) && has_room(send.to)).then_some(())?;
        for (place, send) in slot.iter().enumerate() {
            let others = [&slot[..place], &slot[place + 1..]].concat();
            rates[send.link] += Some(self.rate(send, &others)).filter(|&rate| rate > 0.0)?;
        }
        Some(rates)
    }

    fn rate(&self, send: &Send, others: &[Send]) -> f64 {
        let rules = self.case.settings.interference;
        let milliwatts = |dbm: f64| 10f64.powf(dbm / 10.0);
        let mut unwanted = 0.0f64;
        for other in others
            .iter()
            .filter(|other| other.span[0] < send.span[1] && send.span[0] < other.span[1])
        {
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
        let radio = self.radio(send.to);
        let signal = self.signal(send.from, send.to);
        let sinr = signal - send.backoff - 10.0 * (unwanted + milliwatts(radio.noise.0)).log10();
        let common = radio
            .rates
            .rates()
            .iter()
            .rev()
            .filter(|rate| self.radio(send.from).rates.find(rate.speed).is_some());
        let rates = common.skip_while(|rate| rate.sensitivity.0 >= signal - radio.guard.0);
        let mut allowed =
            rates.take(if self.equipment.rates == Rates::Adaptive { usize::MAX } else { 1 });
        allowed
            .find(|rate| sinr >= rate.sensitivity.0 - radio.noise.0)
            .map_or(0.0, |rate| rate.speed.0)
    }

    /// The measured one, or else two-ray at the receiver's wavelength.
    fn signal(&self, from: End, to: End) -> f64 {
        let measured =
            self.rows([from.0, to.0]).into_iter().find_map(|(medium, radios)| match medium {
                Medium::Wireless { signal, .. } if radios == [from.1, to.1] => signal,
                _ => None,
            });
        let [here, there] =
            [from, to].map(|end| self.case.network.nodes().positions().unwrap()[end.0]);
        let distance = (here.x - there.x).hypot(here.y - there.y).max(1.0);
        let Radio { wavelength, crossover, .. } = self.radio(to);
        let loss =
            20.0 * (4.0 * PI * distance / wavelength.0 * (distance / crossover.0).max(1.0)).log10();
        let gain = |end| self.antenna(end).map_or(0.0, |antenna| antenna.gain.0);
        measured.map_or(self.radio(from).power.0 + gain(from) + gain(to) - loss, |signal| signal.0)
    }
}
