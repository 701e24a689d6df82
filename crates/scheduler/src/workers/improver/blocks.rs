//! The shares again, with neighbouring links side by side, so that one vector holds a neighbourhood.
//! A link's number in this order is its *place*.

use rayon::prelude::*;

use crate::Deadline;
use crate::model::shares::Shares;

pub(super) const LANES: usize = 32;
/// So many blocks count as near to a link.
pub(super) const NEAR: usize = 4;

/// What one link and each of a block of others do to each other. A conflict is the greatest share.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Block {
    /// By the others, from the one.
    pub(super) suffered: [u16; LANES],
    pub(super) inflicted: [u16; LANES],
}

pub(super) struct Blocks {
    links: Vec<u32>,
    places: Vec<u16>,
    rows: Vec<Vec<Block>>,
    /// For each place, the nearest blocks first.
    near: Vec<[u16; NEAR]>,
    pub(super) vectors: pulp::Arch,
}

impl Blocks {
    /// `None` if the deadline comes first.
    pub(super) fn new(shares: &Shares, deadline: &Deadline) -> Option<Self> {
        let links = neighbourly_order(shares, deadline)?;
        let mut places = vec![0; links.len()];
        for (&link, place) in links.iter().zip(0..) {
            places[link as usize] = place;
        }
        let row = |&link: &u32| {
            let pairs = shares.row(link);
            let block = |others: &[u32]| {
                let mut block = Block { suffered: [0; LANES], inflicted: [u16::MAX; LANES] };
                let mut nuisance = 0.0;
                for (lane, &other) in others.iter().enumerate() {
                    let pair = pairs[other as usize];
                    (block.suffered[lane], block.inflicted[lane]) =
                        (pair.inflicted() as u16, pair.suffered() as u16);
                    nuisance += pair.nuisance();
                }
                (block, nuisance)
            };
            (!deadline.has_passed()).then_some(())?;
            let (row, nuisances): (Vec<Block>, Vec<f32>) = links.chunks(LANES).map(block).unzip();
            let mut ranked: Vec<u16> = (0..row.len() as u16).collect();
            ranked
                .sort_by(|&a, &b| nuisances[usize::from(b)].total_cmp(&nuisances[usize::from(a)]));
            Some((row, std::array::from_fn(|rank| ranked[rank % ranked.len()])))
        };
        let (rows, near) =
            links.par_iter().map(row).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        Some(Self { links, places, rows, near, vectors: shares.vectors })
    }

    /// The link at each place.
    pub(super) fn links(&self) -> &[u32] {
        &self.links
    }

    pub(super) fn place(&self, link: u32) -> u16 {
        self.places[link as usize]
    }

    /// The places, rounded up to whole blocks.
    pub(super) fn width(&self) -> usize {
        self.links.len().next_multiple_of(LANES)
    }

    #[inline(always)]
    pub(super) fn row(&self, place: u16) -> &[Block] {
        &self.rows[usize::from(place)]
    }

    #[inline(always)]
    pub(super) fn near(&self, place: u16) -> &[u16; NEAR] {
        &self.near[usize::from(place)]
    }
}

/// What `other` suffers from the link of `row`, and inflicts on it.
#[inline(always)]
pub(super) fn between(row: &[Block], other: u16) -> (u32, u32) {
    let (block, lane) = (&row[usize::from(other) / LANES], usize::from(other) % LANES);
    (block.suffered[lane].into(), block.inflicted[lane].into())
}

/// Each block starts at the link that earlier blocks crowd most, so that few are left over, and grows
/// by the links that are most in its way.
fn neighbourly_order(shares: &Shares, deadline: &Deadline) -> Option<Vec<u32>> {
    let count = shares.len();
    let mut order = Vec::with_capacity(count);
    let (mut crowded, mut drawn) = (vec![0.0f32; count], vec![0.0f32; count]);
    for place in 0..count {
        let is_first = place % LANES == 0;
        if is_first {
            (!deadline.has_passed()).then_some(())?;
            for (crowded, drawn) in crowded.iter_mut().zip(&drawn) {
                *crowded += drawn;
            }
            for drawn in &mut drawn {
                *drawn = drawn.min(0.0);
            }
        }
        let scores = if is_first { &crowded } else { &drawn };
        let highest = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        let link = scores.iter().position(|&score| score == highest)?;
        for (drawn, pair) in drawn.iter_mut().zip(shares.row(link as u32)) {
            *drawn += pair.nuisance();
        }
        drawn[link] = f32::NEG_INFINITY;
        order.push(link as u32);
    }
    Some(order)
}
