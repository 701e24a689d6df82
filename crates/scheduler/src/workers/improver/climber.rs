//! Local search on one slot. A *kick* forces a link in and evicts what it must. Then the best of the
//! links nearby join, each if it outweighs what it evicts. A kick that gains nothing is undone.

use super::blocks::{Block, Blocks, LANES, between};
use crate::model::shares::FULL;

/// So many blocks near an evicted link are searched for others to take its room.
const NEAR_EVICTED: usize = 2;
const MOST_JOINS_PER_KICK: usize = 10;

/// A feasible set, by places.
#[derive(Clone, Default)]
pub(crate) struct Members {
    places: Vec<u16>,
    loads: Vec<u32>,
}

impl Members {
    /// `links` must be feasible, if only by less than the rounding of the shares.
    pub(super) fn of(blocks: &Blocks, links: &[u32]) -> Self {
        let mut members = Self::default();
        for &link in links {
            members.insert(blocks, blocks.place(link));
        }
        members
    }

    pub(super) fn places(&self) -> &[u16] {
        &self.places
    }

    /// How many members are in only one of the two.
    pub(super) fn differing_from(&self, other: &Self) -> usize {
        let common = self.places.iter().filter(|place| other.places.contains(place)).count();
        self.places.len() + other.places.len() - 2 * common
    }

    #[inline(always)]
    fn insert(&mut self, blocks: &Blocks, place: u16) {
        let (row, mut own_load) = (blocks.row(place), 0);
        for (&member, load) in self.places.iter().zip(&mut self.loads) {
            let (suffered, inflicted) = between(row, member);
            *load += suffered;
            own_load += inflicted;
        }
        self.places.push(place);
        self.loads.push(own_load);
    }

    #[inline(always)]
    fn remove(&mut self, blocks: &Blocks, at: usize) -> u16 {
        let place = self.places.swap_remove(at);
        self.loads.swap_remove(at);
        let row = blocks.row(place);
        for (&member, load) in self.places.iter().zip(&mut self.loads) {
            *load -= between(row, member).0;
        }
        place
    }

    fn set_to(&mut self, other: &Self) {
        self.places.clone_from(&other.places);
        self.loads.clone_from(&other.loads);
    }
}

pub(super) struct Climber<'a> {
    blocks: &'a Blocks,
    /// By place. An evicted link weighs nothing until its kick ends, so that it cannot undo it.
    weights: Vec<u16>,
    barred: Vec<(u16, u16)>,
    /// The blocks in which to look for links that could join.
    open: Vec<u16>,
    members: Members,
    kept: Members,
    /// Each member's row, the tolerance that it has left, and its weight.
    rivals: Vec<(&'a [Block], u16, u16)>,
    /// Since the kick began.
    gain: i32,
}

impl<'a> Climber<'a> {
    pub(super) fn new(blocks: &'a Blocks, weights: Vec<u16>) -> Self {
        Self {
            blocks,
            weights,
            barred: Vec::new(),
            open: Vec::new(),
            members: Members::default(),
            kept: Members::default(),
            rivals: Vec::new(),
            gain: 0,
        }
    }

    /// `start` after a kick by each of `forced`, if that is heavier.
    pub(super) fn improved(
        &mut self,
        start: &Members,
        forced: impl Iterator<Item = u16>,
    ) -> Option<Members> {
        self.kept.set_to(start);
        let mut has_gained = false;
        self.blocks.vectors.dispatch(
            #[inline(always)]
            || {
                for place in forced {
                    if !self.kept.places.contains(&place) && self.kick(place) {
                        std::mem::swap(&mut self.kept, &mut self.members);
                        has_gained = true;
                    }
                }
            },
        );
        has_gained.then(|| self.kept.clone())
    }

    /// Returns whether the members now outweigh those that are kept.
    #[inline(always)]
    fn kick(&mut self, place: u16) -> bool {
        self.members.set_to(&self.kept);
        self.gain = 0;
        self.open.clear();
        self.search_near(place, usize::MAX);
        self.force(place);
        for _ in 0..MOST_JOINS_PER_KICK {
            let Some(place) = self.best_to_join() else { break };
            self.force(place);
        }
        for (place, weight) in self.barred.drain(..) {
            self.weights[usize::from(place)] = weight;
        }
        self.gain > 0
    }

    /// Adds a link. For each member that is then drowned, those that relieve it most cheaply leave.
    #[inline(always)]
    fn force(&mut self, place: u16) {
        let row = self.blocks.row(place);
        for at in (0..self.members.places.len()).rev() {
            if between(row, self.members.places[at]).0 > FULL {
                self.evict(at);
            }
        }
        self.members.insert(self.blocks, place);
        self.gain += i32::from(self.weights[usize::from(place)]);
        while let Some(&load) = self.members.loads.iter().max().filter(|&&load| load > FULL) {
            let Members { places, loads } = &self.members;
            let victim = places[loads.iter().position(|&other| other == load).unwrap_or(0)];
            let (row, excess) = (self.blocks.row(victim), load - FULL);
            let (mut cheapest, mut most) = (0, -1.0);
            for (at, &member) in places.iter().enumerate().filter(|&(_, &member)| member != place) {
                // Its share of itself is the greatest, so the victim's own going is a cure.
                let relief = between(row, member).1.min(excess) as f32;
                let worth = relief / f32::from(self.weights[usize::from(member)]);
                if worth > most {
                    (cheapest, most) = (at, worth);
                }
            }
            self.evict(cheapest);
        }
    }

    #[inline(always)]
    fn evict(&mut self, at: usize) {
        let place = self.members.remove(self.blocks, at);
        let weight = std::mem::take(&mut self.weights[usize::from(place)]);
        self.barred.push((place, weight));
        self.gain -= i32::from(weight);
        self.search_near(place, NEAR_EVICTED);
    }

    #[inline(always)]
    fn search_near(&mut self, place: u16, count: usize) {
        for &block in self.blocks.near(place).iter().take(count) {
            if !self.open.contains(&block) {
                self.open.push(block);
            }
        }
    }

    /// The link in the open blocks that gains most, if any gains.
    #[inline(always)]
    fn best_to_join(&mut self) -> Option<u16> {
        let rival = |(&place, &load): (&u16, &u32)| {
            (
                self.blocks.row(place),
                FULL.saturating_sub(load) as u16,
                self.weights[usize::from(place)],
            )
        };
        self.rivals.clear();
        self.rivals.extend(self.members.places.iter().zip(&self.members.loads).map(rival));
        let (mut best, mut most) = (None, 0);
        for &block in &self.open {
            let block = usize::from(block);
            let gains = gains(&self.rivals, block, &self.weights.as_chunks().0[block]);
            let highest = gains.iter().copied().fold(0, u16::max);
            if highest > most {
                most = highest;
                best = gains
                    .iter()
                    .position(|&gain| gain == highest)
                    .map(|lane| (block * LANES + lane) as u16);
            }
        }
        best
    }
}

/// What each link of a block would gain by joining, if it evicted the members that it drowns and at
/// most one more for its own sake. This is the innermost loop.
#[inline(always)]
fn gains(rivals: &[(&[Block], u16, u16)], block: usize, weights: &[u16; LANES]) -> [u16; LANES] {
    let [mut evicted, mut loudest, mut loudest_weight, mut rest] = [[0u16; LANES]; 4];
    for &(row, room, weight) in rivals {
        let Block { suffered, inflicted } = row[block];
        for lane in 0..LANES {
            let stays = u16::from(inflicted[lane] <= room).wrapping_neg();
            let heard = suffered[lane] & stays;
            evicted[lane] = evicted[lane].saturating_add(weight & !stays);
            rest[lane] = rest[lane].saturating_add(heard.min(loudest[lane]));
            loudest_weight[lane] =
                if heard > loudest[lane] { weight } else { loudest_weight[lane] };
            loudest[lane] = loudest[lane].max(heard);
        }
    }
    let mut gains = [0; LANES];
    for lane in 0..LANES {
        let is_drowned = rest[lane].saturating_add(loudest[lane]) == u16::MAX;
        let cost = evicted[lane].saturating_add(if is_drowned { loudest_weight[lane] } else { 0 });
        gains[lane] = if rest[lane] == u16::MAX { 0 } else { weights[lane].saturating_sub(cost) };
    }
    gains
}
