//! What each station hears of each other, laid out by sender and block.
//!
//! Powers are whole numbers, in a unit of the listener's own, so that what a frame adds is exactly what its
//! end takes away. Signals far below the noise are left out, which keeps the cost of a frame from growing
//! with the network.

use airtime_conflict::{Airspace, Earshot};
use airtime_radio::{Decibels, Milliwatts};
use rayon::prelude::*;

use super::blocks::{LANES, Lanes, close_order, lane_of};
use super::stations::Stations;

/// The faintest signal that counts, against the noise.
pub(crate) const FAINTEST: Decibels = Decibels(-25.0);
/// What a radio hears of another on the same mast and channel, against the noise.
const SAME_MAST: Decibels = Decibels(70.0);
/// The noise is this many units, unless all that a station can hear would then pass `MOST_UNITS`.
const NOISE_UNITS: f64 = 4096.0;
const MOST_UNITS: f64 = (1 << 30) as f64;
/// The senders that a listener keeps, to blame a failure on.
const MOST_LOUD: usize = 256;

pub(crate) struct Hearing {
    /// By sender.
    pub(crate) rows: Vec<Row>,
    /// By listener.
    pub(crate) ears: Vec<Ear>,
}

/// What one sender puts on the blocks that it reaches.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub(crate) blocks: Vec<u32>,
    pub(crate) powers: Vec<Lanes>,
    /// So many come first: its own block, and those in which some station can lock on to it. What falls
    /// on another dial is never among them.
    pub(crate) near: usize,
}

pub(crate) struct Ear {
    pub(crate) noise: f32,
    pub(crate) carrier_sense: i32,
    /// Senders with their powers, the loudest first.
    pub(crate) loud: Vec<(u32, i32)>,
}

/// By listener, each sender with its power in milliwatts.
pub(crate) type Heard = Vec<Vec<(u32, f32)>>;

impl Hearing {
    /// Puts the stations in the order of their blocks.
    pub(crate) fn new(airspace: &Airspace, stations: &mut Stations) -> Self {
        let mut heard = heard_among(airspace, stations);
        let order = close_order(heard.len(), |station| {
            let own = &stations.list[station];
            let locks_at = own.noise.0 as f32 / own.bearable;
            // Louder is still closer, but by less.
            let tie = move |&(other, power): &(u32, f32)| {
                (other, power.sqrt() / (power.sqrt() + locks_at.sqrt()))
            };
            heard[station].iter().map(tie)
        });
        let places = stations.reorder(&order);
        let mut hearing = Self { rows: vec![Row::default(); order.len()], ears: Vec::new() };
        let mut far = hearing.rows.clone();
        for (block, listeners) in order.chunks(LANES).enumerate() {
            let take = |&old: &u32| {
                let own = std::mem::take(&mut heard[old as usize]).into_iter();
                own.map(|(sender, power)| (places[sender as usize], power)).collect()
            };
            hearing.add_block(stations, block, &listeners.iter().map(take).collect(), &mut far);
        }
        for (row, far) in hearing.rows.iter_mut().zip(far) {
            row.near = row.blocks.len();
            row.blocks.extend(far.blocks);
            row.powers.extend(far.powers);
            row.powers.shrink_to_fit();
        }
        hearing
    }

    pub(crate) fn block_count(&self) -> usize {
        self.ears.len().div_ceil(LANES)
    }

    pub(crate) fn power(&self, sender: usize, listener: usize) -> i32 {
        let (block, lane) = lane_of(listener);
        let Row { blocks, powers, .. } = &self.rows[sender];
        let own = blocks.iter().zip(powers).filter(|(own, _)| **own as usize == block);
        own.map(|(_, powers)| powers.0[lane]).sum()
    }

    fn add_block(&mut self, stations: &Stations, block: usize, heard: &Heard, far: &mut [Row]) {
        let first = block * LANES;
        let is_like = |sender: usize, listener: usize| {
            stations.list[sender].dial == stations.list[listener].dial
        };
        for (listener, senders) in (first..).zip(heard) {
            let own = &stations.list[listener];
            self.rows[listener].reach(block);
            let locks_at = own.noise.0 as f32 / own.bearable;
            for &(sender, power) in senders {
                if power >= 0.99 * locks_at && is_like(sender as usize, listener) {
                    self.rows[sender as usize].reach(block);
                }
            }
        }
        for (listener, senders) in (first..).zip(heard) {
            let own = &stations.list[listener];
            let all: f64 = senders.iter().map(|&(_, power)| f64::from(power)).sum();
            let unit = (own.noise.0 / NOISE_UNITS).max(all / MOST_UNITS);
            let whole =
                |&(sender, power): &(u32, f32)| (sender, (f64::from(power) / unit).round() as i32);
            let mut loud: Vec<(u32, i32)> = senders.iter().map(whole).collect();
            for &(sender, power) in &loud {
                let (near, far) = (&mut self.rows[sender as usize], &mut far[sender as usize]);
                let is_near = near.ends_with(block) && is_like(sender as usize, listener);
                if is_near { near } else { far }.reach(block).0[listener - first] = power;
            }
            loud.sort_unstable_by_key(|&(sender, power)| (-power, sender));
            loud.truncate(MOST_LOUD);
            loud.shrink_to_fit();
            self.ears.push(Ear {
                noise: (own.noise.0 / unit) as f32,
                carrier_sense: ((own.carrier_sense.0 / unit).round() as i32).max(1),
                loud,
            });
        }
    }
}

impl Row {
    fn ends_with(&self, block: usize) -> bool {
        self.blocks.last() == Some(&(block as u32))
    }

    /// The powers on `block`, which is the last or comes after it.
    fn reach(&mut self, block: usize) -> &mut Lanes {
        if !self.ends_with(block) {
            self.blocks.push(block as u32);
            self.powers.push(Lanes::default());
        }
        let last = self.powers.len() - 1;
        &mut self.powers[last]
    }
}

pub(crate) fn heard_among(airspace: &Airspace, stations: &Stations) -> Heard {
    let mut at_nodes = vec![Vec::new(); airspace.signals().node_count()];
    for (station, place) in stations.list.iter().zip(0u32..) {
        at_nodes[station.end.node.index()].push(place);
    }
    let earshot = Earshot::new(airspace);
    let heard_at = |listener: usize| {
        let own = &stations.list[listener];
        let dial = &stations.dials[own.dial];
        let floor = own.noise.0 * FAINTEST.to_ratio();
        let power = |&sender: &u32| {
            let other = &stations.list[sender as usize];
            (sender as usize != listener && dial.overlaps(&stations.dials[other.dial]))
                .then_some(())?;
            let power = match other.end.node == own.end.node {
                true => own.noise.0 * SAME_MAST.to_ratio(),
                false => airspace.heard(dial.band, other.end, own.end).0,
            };
            (power >= floor).then_some((sender, power as f32))
        };
        let nodes = earshot.nodes(dial.band, own.end, Milliwatts(floor));
        let nodes = nodes.into_iter().chain([own.end.node]);
        nodes.flat_map(|node| &at_nodes[node.index()]).filter_map(power).collect()
    };
    (0..stations.list.len()).into_par_iter().map(heard_at).collect()
}
