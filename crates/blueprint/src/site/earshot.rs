//! Which nodes may hear each other, with the signals and the direction between them.
//!
//! Each node's list is a sparse set of bits, so that those of its nodes which have a radio on some dial are found
//! a word at a time. That suits a plain in which all hear all as well as a city in which few do.

use airtime_radio::{Band, Dbm, Decibels, NodeId};
use rayon::prelude::*;

use super::stock::{Direction, Kit, Stock};

/// If there would be more paths than this in a band, the faintest are left out.
const MOST_PATHS: usize = 16_000_000;
/// Their number is judged by so many nodes.
const SAMPLES: usize = 32;

pub(crate) struct Earshot {
    /// By node.
    lists: Vec<List>,
}

#[derive(Default)]
struct List {
    words: Vec<Word>,
    /// By ascending node.
    paths: Vec<Path>,
}

/// Sixty-four nodes.
struct Word {
    bits: u64,
    /// Its place among all words.
    place: u32,
    /// That of its first path.
    first: u32,
}

/// From one node to another.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    /// Between plain radios, in dBm: there, and back.
    pub(crate) signals: [f32; 2],
    pub(crate) direction: Direction,
}

impl Earshot {
    /// It has each pair of nodes of which one could hear the other at `floor`, if their best antennas faced
    /// each other.
    pub(crate) fn new(stock: &Stock, band: Band, floor: Dbm) -> Self {
        let nodes = || (0..stock.node_count() as u32).map(NodeId);
        let peak = |kit: &Kit| f64::from(kit.gain + kit.power.max(0.0));
        let peak_at = |node| stock.kits_at(node).iter().map(peak).fold(f64::MIN, f64::max);
        let peaks: Vec<f64> = nodes().map(peak_at).collect();
        let highest = peaks.iter().copied().fold(f64::MIN, f64::max);
        let signals = stock.best.signals().in_band(band);
        let heard_at = |node: NodeId, floor: Dbm| {
            let least = floor - Decibels(peaks[node.index()] + highest);
            let audible = signals.audible_at(node, least.to_milliwatts()).into_iter();
            let peaks = &peaks;
            audible
                .map(move |(other, power)| {
                    (other, power.to_dbm().0 + peaks[node.index()] + peaks[other.index()])
                })
                .filter(move |&(_, level)| level >= floor.0)
        };
        let samples: Vec<NodeId> = nodes().step_by(stock.node_count().div_ceil(SAMPLES)).collect();
        let levels = samples.iter().flat_map(|&node| heard_at(node, floor)).map(|(_, level)| level);
        let room = MOST_PATHS * samples.len() / stock.node_count();
        let floor = loudest_beyond(levels.collect(), room).map_or(floor, Dbm);

        let others = |node| heard_at(node, floor).map(|(other, _)| other).collect();
        let heard = both_ways(nodes().collect::<Vec<_>>().into_par_iter().map(others).collect());
        let list = |(node, others): (usize, Vec<NodeId>)| {
            let node = NodeId(node as u32);
            let mut list = List::default();
            for other in others {
                let signals = [signals.signal(node, other), signals.signal(other, node)];
                let direction = direction(stock, node, other);
                list.push(other, Path { signals: signals.map(|dbm| dbm.0 as f32), direction });
            }
            list.paths.shrink_to_fit();
            list
        };
        Self { lists: heard.into_par_iter().enumerate().map(list).collect() }
    }

    /// Visits the nodes in earshot of `node` whose bits are set in `wanted`.
    #[inline(always)]
    pub(crate) fn visit(&self, node: NodeId, wanted: &[u64], mut visit: impl FnMut(NodeId, &Path)) {
        let list = &self.lists[node.index()];
        for &Word { bits, place, first } in &list.words {
            let mut hits = bits & wanted[place as usize];
            while hits != 0 {
                let below = (hits - 1) & !hits;
                let path = &list.paths[(first + (bits & below).count_ones()) as usize];
                visit(NodeId(64 * place + hits.trailing_zeros()), path);
                hits &= hits - 1;
            }
        }
    }

    #[inline]
    pub(crate) fn path(&self, from: NodeId, to: NodeId) -> Option<&Path> {
        let (list, place, bit) = (&self.lists[from.index()], to.0 / 64, 1u64 << (to.0 % 64));
        let word = match list.words.get(place as usize).filter(|word| word.place == place) {
            Some(word) => word,
            None => &list.words[list.words.binary_search_by_key(&place, |word| word.place).ok()?],
        };
        let rank = (word.bits & (bit - 1)).count_ones();
        (word.bits & bit != 0).then(|| &list.paths[(word.first + rank) as usize])
    }
}

impl List {
    fn push(&mut self, node: NodeId, path: Path) {
        let place = node.0 / 64;
        if self.words.last().is_none_or(|word| word.place != place) {
            self.words.push(Word { bits: 0, place, first: self.paths.len() as u32 });
        }
        self.words.last_mut().expect("there is one now").bits |= 1 << (node.0 % 64);
        self.paths.push(path);
    }
}

/// Only antennas with a pattern need it, so among others it is not worked out.
pub(super) fn direction(stock: &Stock, from: NodeId, to: NodeId) -> Direction {
    let is_round =
        |node| stock.kits_at(node).iter().all(|kit: &Kit| kit.antenna.pattern.is_isotropic());
    if is_round(from) && is_round(to) {
        return Direction::default();
    }
    let positions = stock.best.positions();
    let (bearing, elevation) = positions[from.index()].direction_to(positions[to.index()]);
    Direction { bearing: bearing as f32, elevation: elevation as f32 }
}

/// The loudest level that is not among the `room` loudest.
fn loudest_beyond(mut levels: Vec<f64>, room: usize) -> Option<f64> {
    (levels.len() > room).then(|| *levels.select_nth_unstable_by(room, |a, b| b.total_cmp(a)).1)
}

/// Measured signals may differ by direction, and a change must reach both ends.
fn both_ways(mut heard: Vec<Vec<NodeId>>) -> Vec<Vec<NodeId>> {
    let one_way = |(node, others): (usize, &Vec<NodeId>)| {
        let node = NodeId(node as u32);
        let deaf = others.iter().filter(|other| heard[other.index()].binary_search(&node).is_err());
        deaf.map(|&other| (other, node)).collect::<Vec<_>>()
    };
    let missing: Vec<_> = heard.par_iter().enumerate().flat_map_iter(one_way).collect();
    missing.iter().for_each(|&(listener, node)| heard[listener.index()].push(node));
    heard.par_iter_mut().for_each(|others| others.sort());
    heard
}
