//! The pairs of nodes that a link may join, and the ways in which their radios can do so.

use std::collections::{HashMap, HashSet};

use airtime_conflict::Beam;
use airtime_radio::{Mbps, Medium, NodeId};

use super::demand::Demand;
use super::dials::DialSet;
use super::earshot::direction;
use super::ladders::{Ladder, Ladders, Rung};
use super::stock::{Direction, Kit, Stock};
use crate::access::Access;
use crate::error::BlueprintError;
use crate::plan::unordered;

/// In dB. A dish whose azimuth is given points at a peer towards which it loses no more.
const EDGE_OF_BEAM: f32 = 3.0;

pub(crate) struct Pairs {
    pub(crate) list: Vec<Pair>,
    pub(crate) ladders: Ladders,
    /// By gateway, the pair that is its uplink. The outside is that pair's first side.
    pub(crate) uplinks: HashMap<NodeId, u32>,
    places: HashMap<[NodeId; 2], u32>,
}

/// Its *sides* are 0 and 1. What is given by side is of that end, or of what that end sends.
pub(crate) struct Pair {
    pub(crate) nodes: [NodeId; 2],
    /// From side 0.
    direction: Direction,
    /// The loudest first. A wire has none.
    pub(crate) ways: Vec<Way>,
    pub(crate) wire: Option<Mbps>,
}

/// Two kits that can have a link.
pub(crate) struct Way {
    pub(crate) kits: [u32; 2],
    pub(crate) dials: DialSet,
    /// In dBm between nodes, if each open aim lost nothing.
    pub(crate) signals: [f32; 2],
    /// `None` for a direction that has no link even so.
    pub(crate) ladders: [Option<u16>; 2],
    /// Whether the signals were measured, so that no aim changes them.
    pub(crate) is_measured: bool,
}

/// One direction of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Hop(u32);

impl Hop {
    #[inline]
    pub(crate) fn new(pair: u32, side: usize) -> Self {
        Self(2 * pair + side as u32)
    }

    #[inline]
    pub(crate) fn pair(self) -> u32 {
        self.0 / 2
    }

    /// That of the sender.
    #[inline]
    pub(crate) fn side(self) -> usize {
        (self.0 % 2) as usize
    }

    #[inline]
    pub(crate) fn back(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Pairs {
    /// The gateways' uplinks, and no links yet.
    pub(super) fn new(stock: &Stock, demand: &Demand) -> Self {
        let (uplinks, places) = (HashMap::new(), HashMap::new());
        let mut pairs = Self { list: Vec::new(), ladders: Ladders::default(), uplinks, places };
        let limited =
            stock.best.build().uplinks.iter().filter(|(node, _)| demand.is_gateway(*node));
        for &(node, capacity) in limited {
            pairs.uplinks.insert(node, pairs.list.len() as u32);
            let (direction, wire) = (Direction::default(), Some(capacity));
            pairs.list.push(Pair { nodes: [node; 2], direction, ways: Vec::new(), wire });
        }
        pairs
    }

    /// Adds those of `wanted` that can have a link. A `kept` one may have dishes that point elsewhere.
    pub(super) fn add(
        &mut self,
        stock: &Stock,
        wanted: &[[NodeId; 2]],
        is_kept: bool,
        access: Access,
    ) -> Result<(), BlueprintError> {
        let rows = stock.best.build().links.iter().flatten();
        let surveyed =
            rows.filter(|row| matches!(row.medium, Medium::Wireless { signal: Some(_), .. }));
        let surveyed: HashSet<_> = surveyed.map(|row| unordered(row.from, row.to)).collect();
        for nodes in wanted.iter().map(|&[one, other]| unordered(one, other)) {
            if self.places.contains_key(&nodes) || nodes[0] == nodes[1] {
                continue;
            }
            let wire = stock.best.wire(nodes[0], nodes[1]).map(|wire| wire.rate);
            let direction = direction(stock, nodes[0], nodes[1]);
            let mut pair = Pair { nodes, direction, ways: Vec::new(), wire };
            for side in [0, 1] {
                for beam in stock.best.beams(nodes[side], nodes[1 - side]) {
                    let ladder = self.ladders.add(&stock.best, &beam, access)?;
                    if stock.best.build().min_rate.is_none_or(|least| beam.top.speed >= least) {
                        pair.add(stock, side, &beam, ladder, surveyed.contains(&nodes));
                    }
                }
            }
            let ways = std::mem::take(&mut pair.ways).into_iter();
            pair.ways = ways.filter(|way| pair.is_sound(stock, way, access, is_kept)).collect();
            pair.ways.sort_by(|a, b| b.loudest().total_cmp(&a.loudest()));
            if pair.wire.is_some() || !pair.ways.is_empty() {
                self.places.insert(nodes, self.list.len() as u32);
                self.list.push(pair);
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn pair(&self, pair: u32) -> &Pair {
        &self.list[pair as usize]
    }

    /// The sender and the receiver.
    #[inline]
    pub(crate) fn ends(&self, hop: Hop) -> [NodeId; 2] {
        let nodes = self.pair(hop.pair()).nodes;
        [nodes[hop.side()], nodes[1 - hop.side()]]
    }

    /// The hop, if it can carry traffic that way.
    pub(crate) fn hop(&self, from: NodeId, to: NodeId) -> Option<Hop> {
        let hop = Hop::new(*self.places.get(&unordered(from, to))?, usize::from(from > to));
        self.least_time(hop).and(Some(hop))
    }

    #[inline]
    pub(crate) fn ladder(&self, way: &Way, side: usize) -> Option<&Ladder> {
        way.ladders[side].map(|ladder| &self.ladders.0[usize::from(ladder)])
    }

    /// The share of the time that one Mbps takes on it at best, if it can carry any.
    pub(crate) fn least_time(&self, hop: Hop) -> Option<f64> {
        let (pair, side) = (self.pair(hop.pair()), hop.side());
        let top = |way: &Way| {
            let ladder = self.ladder(way, side)?;
            ladder.up_to(way.signals[side]).first().or(ladder.rungs.last()).copied()
        };
        let by_air = pair.ways.iter().filter_map(top).map(|rung: Rung| rung.time).reduce(f64::min);
        pair.wire.map(|capacity| capacity.0.recip()).or(by_air)
    }
}

impl Pair {
    /// From the node at `side` to the other.
    #[inline]
    pub(crate) fn direction_from(&self, side: usize) -> Direction {
        if side == 0 { self.direction } else { self.direction.reversed() }
    }

    pub(crate) fn is_uplink(&self) -> bool {
        self.nodes[0] == self.nodes[1]
    }

    fn add(&mut self, stock: &Stock, side: usize, beam: &Beam, ladder: u16, is_measured: bool) {
        let mut kits = [beam.from, beam.to].map(|end| stock.place_of(end));
        kits.rotate_left(side);
        let shared = kits.iter().fold(!0, |set, &kit| set & stock.kits[kit as usize].dials);
        let dials = shared & stock.dials.in_band(beam.band());
        let known = self.ways.iter().position(|way| (way.kits, way.dials) == (kits, dials));
        let place = known.unwrap_or_else(|| {
            let signals = [f32::NEG_INFINITY; 2];
            self.ways.push(Way { kits, dials, signals, ladders: [None; 2], is_measured });
            self.ways.len() - 1
        });
        let way = &mut self.ways[place];
        (way.signals[side], way.ladders[side]) = (beam.signal.0 as f32, Some(ladder));
    }

    fn is_sound(&self, stock: &Stock, way: &Way, access: Access, is_kept: bool) -> bool {
        let may_point = |side: usize| {
            let kit: &Kit = &stock.kits[way.kits[side] as usize];
            let loss = |toward| kit.loss(kit.own_axis(), toward);
            match kit.antenna.aim {
                _ if kit.peers != 1 || kit.antenna.is_aim_open => true,
                Some(aim) => aim == self.nodes[1 - side],
                None => {
                    is_kept
                        || loss(self.direction_from(side)) <= loss(kit.own_axis()) + EDGE_OF_BEAM
                }
            }
        };
        // Under contention each packet needs its ACK.
        let is_answered = is_kept || access != Access::Csma || !way.ladders.contains(&None);
        way.dials != 0 && is_answered && may_point(0) && may_point(1)
    }
}

impl Way {
    pub(crate) fn loudest(&self) -> f32 {
        self.signals[0].max(self.signals[1])
    }
}
