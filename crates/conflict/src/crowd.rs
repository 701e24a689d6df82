//! Some links in a tree of boxes, so that the distant ones can be taken a box at a time.

use airtime_radio::Geometry;

use crate::{Interference, LinkId};

const LEAF: usize = 16;

pub(crate) struct Crowd<'a> {
    pub(crate) geometry: Geometry<'a>,
    members: Vec<Member>,
    /// Each cell is followed by those inside it.
    cells: Vec<Cell>,
}

struct Member {
    link: LinkId,
    /// Where it sends from: its data, and its ACKs or else its data again.
    ends: [[f64; 3]; 2],
    weight: f64,
}

pub(crate) struct Cell {
    /// The corners, on the ground, of a box round all its members' ends.
    low: [f64; 2],
    high: [f64; 2],
    /// The sum of its members' weights.
    pub(crate) weight: f64,
    members: std::ops::Range<usize>,
    /// The place of the first later cell that is not inside it.
    next: usize,
}

impl<'a> Crowd<'a> {
    pub(crate) fn new(
        interference: &Interference,
        geometry: Geometry<'a>,
        weighted: impl Iterator<Item = (LinkId, f64)>,
    ) -> Self {
        let member = |(link, weight): (LinkId, f64)| {
            let ends = &interference.links()[link.index()];
            let acknowledger = if interference.settings().acks { ends.to } else { ends.from };
            Member {
                link,
                ends: [ends.from, acknowledger].map(|node| geometry.position(node)),
                weight,
            }
        };
        let mut crowd =
            Self { geometry, members: weighted.map(member).collect(), cells: Vec::new() };
        crowd.split(0..crowd.members.len());
        crowd
    }

    /// Offers cells to `takes_whole`, the large ones first, with the square of their distance from
    /// `place`. Each member that is in no cell which it takes goes to `each`, with its power there.
    #[inline]
    pub(crate) fn visit(
        &self,
        place: [f64; 3],
        mut takes_whole: impl FnMut(&Cell, f64) -> bool,
        mut each: impl FnMut(LinkId, f64),
    ) {
        let squared =
            |end: [f64; 3]| (0..3).map(|axis| (end[axis] - place[axis]).powi(2)).sum::<f64>();
        let mut at = 0;
        while let Some(cell) = self.cells.get(at) {
            let outside = |axis: usize| {
                (cell.low[axis] - place[axis]).max(place[axis] - cell.high[axis]).max(0.0)
            };
            if takes_whole(cell, outside(0).powi(2) + outside(1).powi(2)) {
                at = cell.next;
                continue;
            }
            at += 1;
            for member in if cell.next == at { &self.members[cell.members.clone()] } else { &[] } {
                each(
                    member.link,
                    self.geometry.power(squared(member.ends[0]).min(squared(member.ends[1]))).0,
                );
            }
        }
    }

    fn split(&mut self, range: std::ops::Range<usize>) {
        let members = &mut self.members[range.clone()];
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for end in members.iter().flat_map(|member| &member.ends) {
            (0..2).for_each(|axis| {
                (low[axis], high[axis]) = (low[axis].min(end[axis]), high[axis].max(end[axis]))
            });
        }
        let (place, weight) = (self.cells.len(), members.iter().map(|member| member.weight).sum());
        self.cells.push(Cell { low, high, weight, members: range.clone(), next: 0 });
        if members.len() > LEAF {
            let (axis, half) =
                (usize::from(high[1] - low[1] > high[0] - low[0]), members.len() / 2);
            members
                .select_nth_unstable_by(half, |a, b| a.ends[0][axis].total_cmp(&b.ends[0][axis]));
            self.split(range.start..range.start + half);
            self.split(range.start + half..range.end);
        }
        self.cells[place].next = self.cells.len();
    }
}

impl Cell {
    pub(crate) fn squared_width(&self) -> f64 {
        (self.high[0] - self.low[0]).powi(2) + (self.high[1] - self.low[1]).powi(2)
    }

    /// On the ground.
    pub(crate) fn squared_distance_to_middle(&self, place: [f64; 3]) -> f64 {
        (0..2).map(|axis| ((self.low[axis] + self.high[axis]) / 2.0 - place[axis]).powi(2)).sum()
    }
}
