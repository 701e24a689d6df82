//! What a link can carry, and for which stream.

use crate::core::demand::Open;
use crate::core::frame::Member;
use crate::model::menu::Mode;

/// A transmission, and what it carries for which stream.
#[derive(Clone, Copy)]
pub(super) struct Haul {
    /// Among all candidates.
    pub(super) mode: Mode,
    pub(super) stream: u32,
    /// Its near row and its far one.
    pub(super) rows: [u32; 2],
    pub(super) amount: f32,
}

pub(super) struct Lane {
    /// The streams that may take it, each with its rows and its favour.
    ways: Vec<(u32, [u32; 2], f32)>,
    /// What one slot of it carries.
    pub(super) most: f32,
    /// The root of how fast its rise falls as it carries more, which is less if it starts at a root.
    pub(super) softness: f32,
}

impl Lane {
    /// `favours` is by stream and then link.
    pub(super) fn new(Open { roads, unit, .. }: &Open, link: usize, favours: &[f32]) -> Self {
        let way = |stream: usize| {
            let favour = favours[stream * roads.links().len() + link];
            let ends = roads.way(stream, link).filter(|_| favour > 0.0)?;
            Some((stream as u32, ends.map(|node| roads.row(stream, node) as u32), favour))
        };
        let ways: Vec<_> = (0..roads.streams.len()).filter_map(way).collect();
        let is_first_hop = ways.iter().all(|(_, [near, _], _)| roads.is_root_row(*near as usize));
        let most = (roads.links()[link].rate.0 / unit) as f32;
        Self { ways, most, softness: if is_first_hop { 1.0 } else { std::f32::consts::SQRT_2 } }
    }

    /// Its greatest rise at these potentials, or 0.
    #[inline]
    pub(super) fn rise(&self, potentials: &[f32]) -> f32 {
        self.steepest(potentials).map_or(0.0, |(rise, ..)| rise)
    }

    /// All that a mode of it can carry for the stream in which it rises most, or what would level it if that is less.
    /// `None` unless it runs uphill.
    pub(super) fn haul(&self, mode: Mode, potentials: &[f32], may_level: bool) -> Option<Haul> {
        let (rise, stream, rows) = self.steepest(potentials)?;
        let levelling = if may_level { rise / self.softness.powi(2) } else { f32::INFINITY };
        Some(Haul { mode, stream, rows, amount: levelling.min(self.most * mode.airtime() as f32) })
    }

    #[inline]
    fn steepest(&self, potentials: &[f32]) -> Option<(f32, u32, [u32; 2])> {
        let rise = |&(stream, rows @ [near, far], favour): &(u32, [u32; 2], f32)| {
            (favour * (potentials[far as usize] - potentials[near as usize]), stream, rows)
        };
        self.ways.iter().map(rise).filter(|at| at.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
    }
}
