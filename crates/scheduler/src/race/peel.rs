//! Peeling, for pairwise interference. A link whose need, with those of all its remaining
//! neighbours, fits in the frame can be placed last, whatever the others do.
//!
//! That counts on no neighbour holding more than its need. What a peeled link would still have free
//! is its *room*, and its neighbours may overshoot their needs only by that much between them.

use airtime_mwis::Graph;
use fixedbitset::FixedBitSet;

use crate::Deadline;
use crate::core::frame::{SLIVER, Span};
use crate::core::policy::GRACE;
use crate::model::instance::Instance;

pub(crate) struct Peeling {
    frame_length: f64,
    /// In the order of removal, each with its room.
    peeled: Vec<(u32, f64)>,
    core: Vec<u32>,
}

impl Peeling {
    pub(crate) fn new(instance: &Instance, needs: &[f64], frame_length: f64) -> Self {
        let graph = &instance.graph;
        let mut crowding = instance.crowding(needs);
        let fits = |crowding: f64| crowding <= frame_length * (1.0 + SLIVER);
        let links = 0..needs.len() as u32;
        let mut peeled: Vec<(u32, f64)> =
            links.clone().filter(|&link| fits(crowding[link as usize])).map(|l| (l, 0.0)).collect();
        let mut next = 0;
        while let Some(&(link, _)) = peeled.get(next) {
            peeled[next].1 = (frame_length - crowding[link as usize]).max(0.0);
            for &other in graph.neighbors(link) {
                let around = &mut crowding[other as usize];
                let fitted = fits(*around);
                *around -= needs[link as usize];
                if !fitted && fits(*around) {
                    peeled.push((other, 0.0));
                }
            }
            next += 1;
        }
        let core = links.filter(|&link| !fits(crowding[link as usize])).collect();
        Self { frame_length, peeled, core }
    }

    /// The links that could not be peeled, ascending.
    pub(crate) fn core(&self) -> &[u32] {
        &self.core
    }

    /// Adds the peeled links to a frame, of any length, that meets the needs of the core.
    /// After the deadline no more spans are split, and the frame may grow.
    pub(crate) fn complete(
        &self,
        graph: &Graph,
        needs: &[f64],
        mut frame: Vec<Span<u32>>,
        deadline: &Deadline,
    ) -> Vec<Span<u32>> {
        let sliver = SLIVER * self.frame_length;
        let idle = self.frame_length - frame.iter().map(|span| span.length).sum::<f64>();
        if idle > sliver {
            frame.push(Span { length: idle, members: Vec::new() });
        }
        let mut completion = Completion {
            graph,
            lengths: frame.iter().map(|span| span.length).collect(),
            members: frame.into_iter().map(|span| span.members).collect(),
            spans_of: vec![FixedBitSet::new(); needs.len()],
            rooms: vec![f64::INFINITY; needs.len()],
            sliver,
            deadline: deadline.at_least(GRACE),
        };
        for (place, members) in completion.members.iter().enumerate() {
            for &link in members {
                completion.spans_of[link as usize].grow_and_insert(place);
            }
        }
        let overrun = (-idle).max(0.0);
        for &(link, room) in &self.peeled {
            completion.rooms[link as usize] = room + overrun;
        }
        for &link in &self.core {
            completion.trim(link, needs[link as usize]);
        }
        for &(link, _) in self.peeled.iter().rev() {
            completion.place(link, needs[link as usize]);
        }
        let spans = completion.lengths.into_iter().zip(completion.members);
        spans.map(|(length, links)| Span { length, members: links }).collect()
    }
}

struct Completion<'a> {
    graph: &'a Graph,
    lengths: Vec<f64>,
    members: Vec<Vec<u32>>,
    /// Each is only as long as the link's last span, which keeps a large sparse graph small.
    spans_of: Vec<FixedBitSet>,
    /// Infinite for a link that has its place.
    rooms: Vec<f64>,
    sliver: f64,
    deadline: Deadline,
}

impl Completion<'_> {
    /// Takes from a link of the core what it holds beyond its need, if a neighbour needs that.
    fn trim(&mut self, link: u32, need: f64) {
        let spans: Vec<usize> = self.spans_of[link as usize].ones().collect();
        let held: f64 = spans.iter().map(|&place| self.lengths[place]).sum();
        if !self.overshoot(link, held - need) {
            for &place in &spans {
                self.members[place].retain(|&member| member != link);
            }
            self.spans_of[link as usize].clear();
            self.fill(link, need, spans.into_iter());
        }
    }

    fn place(&mut self, link: u32, need: f64) {
        self.rooms[link as usize] = f64::INFINITY;
        let spans = self.lengths.len();
        let mut blocked = FixedBitSet::with_capacity(spans);
        for &other in self.graph.neighbors(link) {
            blocked.union_with(&self.spans_of[other as usize]);
        }
        self.fill(link, need, blocked.zeroes().take_while(|&place| place < spans));
    }

    /// Puts `link` in as many of the `free` spans as it needs. The last one is split if need be.
    fn fill(&mut self, link: u32, need: f64, free: impl Iterator<Item = usize>) {
        let negligible = self.sliver.min(need * 1e-8);
        let mut missing = need;
        for place in free {
            if missing <= negligible {
                return;
            }
            if !self.overshoot(link, self.lengths[place] - missing) {
                self.split(place, missing);
            }
            self.members[place].push(link);
            self.spans_of[link as usize].grow_and_insert(place);
            missing -= self.lengths[place];
        }
        if missing > negligible {
            self.spans_of[link as usize].grow_and_insert(self.lengths.len());
            self.lengths.push(missing);
            self.members.push(vec![link]);
        }
    }

    /// Lets `link` hold `excess` beyond its need, if all its waiting neighbours have the room or time is up.
    fn overshoot(&mut self, link: u32, excess: f64) -> bool {
        if excess <= 0.0 {
            return true;
        }
        let neighbors = self.graph.neighbors(link);
        let fits =
            neighbors.iter().all(|&other| excess <= self.rooms[other as usize] + self.sliver);
        if fits {
            for &other in neighbors {
                self.rooms[other as usize] -= excess;
            }
        }
        fits || self.deadline.has_passed()
    }

    /// Cuts a span down to `length`, and appends the rest.
    fn split(&mut self, place: usize, length: f64) {
        for &member in &self.members[place] {
            self.spans_of[member as usize].grow_and_insert(self.lengths.len());
        }
        self.lengths.push(self.lengths[place] - length);
        self.members.push(self.members[place].clone());
        self.lengths[place] = length;
    }
}
