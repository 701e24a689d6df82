//! The table of links, worked out: which radios serve each link, and the signals that were measured.
//!
//! A radio with a limit on its peers is given to links in turn: first to those that name it, and then to the
//! others, the loudest first. A measured signal is of the loudest pair of radios that could serve its link.

use std::collections::{BTreeMap, HashMap};

use airtime_radio::{Antenna, Build, BuiltLink, Dbm, Mbps, Medium, NodeId};

use crate::error::LinkFault;
use crate::{ConflictError, End};

#[derive(Clone, Debug, Default)]
pub(crate) struct Roll {
    /// By receiver and then transmitter. `None` if any pair may be a link.
    pub(crate) listed: Option<BTreeMap<[NodeId; 2], Served>>,
    /// By transmitter and then receiver, with their antennas' gains.
    measured: HashMap<[End; 2], Dbm>,
    /// For each radio, the nodes whose signals at it were measured.
    surveyed: HashMap<End, Vec<NodeId>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Served {
    ByWire(Mbps),
    /// Each transmitter with its receiver, ascending.
    ByRadios(Vec<[End; 2]>),
}

/// The pairs of radios that could serve a row, the best first, with the signal of the best.
pub(crate) type Candidates = (Vec<[End; 2]>, Dbm);

/// The radios that each limited one is linked with.
struct Peers<'a> {
    antennas: &'a [Antenna],
    linked: HashMap<u32, Vec<End>>,
}

impl Roll {
    /// `candidates` finds those of a wireless row.
    pub(crate) fn new(
        rows: &[BuiltLink],
        antennas: &[Antenna],
        candidates: impl Fn(&BuiltLink, [Option<u32>; 2]) -> Result<Candidates, LinkFault>,
    ) -> Result<Self, ConflictError> {
        let mut roll = Self { listed: Some(wires(rows)), ..Self::default() };
        let mut faults = Vec::new();
        let mut wireless = Vec::new();
        for (place, row) in rows.iter().enumerate() {
            match row.medium {
                _ if row.from == row.to => faults.push((place, LinkFault::ToItself)),
                Medium::Wireless { radios, signal } => match candidates(row, radios) {
                    Ok((pairs, best)) => wireless.push((place, radios, signal, pairs, best)),
                    Err(fault) => faults.push((place, fault)),
                },
                _ => {}
            }
        }
        let unnamed = |radios: &[Option<u32>; 2]| radios.iter().filter(|at| at.is_none()).count();
        wireless.sort_by(|a, b| unnamed(&a.1).cmp(&unnamed(&b.1)).then(b.4.0.total_cmp(&a.4.0)));
        let mut peers = Peers { antennas, linked: HashMap::new() };
        for (place, _, signal, pairs, _) in &wireless {
            match pairs.iter().copied().find(|&pair| peers.link(pair)) {
                Some(pair) => roll.serve(pair, *signal),
                None => faults.push((*place, peers.fault(pairs[0]))),
            }
        }
        // Further pairs take up no peers, unless the row names a group of like radios.
        for (_, radios, _, pairs, _) in wireless.iter().filter(|row| row.2.is_none()) {
            for &pair in pairs {
                let is_wanted =
                    |end: usize| radios[end].is_some() || peers.limit(pair[end]).is_none();
                if is_wanted(0) && is_wanted(1) && peers.link(pair) {
                    roll.serve(pair, None);
                }
            }
        }
        faults.sort_by_key(|&(place, _)| place);
        if faults.is_empty() { Ok(roll) } else { Err(ConflictError::BadLinks { faults }) }
    }

    pub(crate) fn wire(&self, from: NodeId, to: NodeId) -> Option<Mbps> {
        if let Served::ByWire(capacity) = self.served(from, to)? { Some(*capacity) } else { None }
    }

    pub(crate) fn allows(&self, from: End, to: End) -> bool {
        match self.served(from.node, to.node) {
            Some(Served::ByRadios(pairs)) => pairs.binary_search(&[from, to]).is_ok(),
            _ => self.listed.is_none(),
        }
    }

    #[inline]
    pub(crate) fn measured(&self, from: End, to: End) -> Option<Dbm> {
        if self.measured.is_empty() { None } else { self.measured.get(&[from, to]).copied() }
    }

    pub(crate) fn surveyed_at(&self, receiver: End) -> &[NodeId] {
        self.surveyed.get(&receiver).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_signals(&self) -> bool {
        !self.measured.is_empty()
    }

    fn served(&self, from: NodeId, to: NodeId) -> Option<&Served> {
        self.listed.as_ref()?.get(&[to, from])
    }

    /// In both directions, unless a wire joins the two nodes.
    fn serve(&mut self, [from, to]: [End; 2], signal: Option<Dbm>) {
        for pair @ [sender, receiver] in [[from, to], [to, from]] {
            let entry = self.listed.get_or_insert_default().entry([receiver.node, sender.node]);
            if let Served::ByRadios(pairs) = entry.or_insert(Served::ByRadios(Vec::new()))
                && let Err(place) = pairs.binary_search(&pair)
            {
                pairs.insert(place, pair);
            }
            if let Some(signal) = signal {
                let known = self.measured.entry(pair).or_insert(signal);
                *known = if sender == from { signal } else { *known };
                let senders = self.surveyed.entry(receiver).or_default();
                senders.extend((!senders.contains(&sender.node)).then_some(sender.node));
            }
        }
    }
}

/// Wires side by side add up.
fn wires(rows: &[BuiltLink]) -> BTreeMap<[NodeId; 2], Served> {
    let mut capacities = BTreeMap::new();
    for row in rows {
        if let Medium::Wired { capacity } = row.medium {
            for ends in [[row.from, row.to], [row.to, row.from]] {
                *capacities.entry(ends).or_insert(0.0) += capacity.unwrap_or(Build::UNLIMITED).0;
            }
        }
    }
    let wire =
        |(ends, capacity): (_, f64)| (ends, Served::ByWire(Mbps(capacity.min(Build::UNLIMITED.0))));
    capacities.into_iter().map(wire).collect()
}

impl Peers<'_> {
    /// Links two radios if both have room, and returns whether they had.
    fn link(&mut self, [one, other]: [End; 2]) -> bool {
        if !(self.has_room(one, other) && self.has_room(other, one)) {
            return false;
        }
        for (end, peer) in [(one, other), (other, one)] {
            if let Some((antenna, _)) = self.limit(end) {
                let linked = self.linked.entry(antenna).or_default();
                linked.extend((!linked.contains(&peer)).then_some(peer));
            }
        }
        true
    }

    fn has_room(&self, end: End, peer: End) -> bool {
        self.limit(end).is_none_or(|(antenna, most)| {
            let linked = self.linked.get(&antenna).map_or(&[][..], Vec::as_slice);
            linked.len() < most as usize || linked.contains(&peer)
        })
    }

    /// The antenna and its most peers.
    fn limit(&self, end: End) -> Option<(u32, u32)> {
        end.antenna.and_then(|antenna| Some((antenna, self.antennas[antenna as usize].peers?)))
    }

    /// Why a pair could not be linked.
    fn fault(&self, [one, other]: [End; 2]) -> LinkFault {
        let full = if self.has_room(one, other) { other } else { one };
        let antenna = full.antenna.unwrap_or_default();
        let peers = self.linked.get(&antenna).into_iter().flatten().map(|peer| peer.node);
        LinkFault::TooManyPeers { antenna, peers: peers.collect() }
    }
}
