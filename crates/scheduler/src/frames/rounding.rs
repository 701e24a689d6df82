//! A frame from a schedule, by rounding its shares. It suits long frames, and is there at once.
//!
//! Each set gets its share of the slots, by largest remainder. Then the worst-served link takes a
//! place in one more slot, from links that stay better served than it was, until it cannot.

use airtime_conflict::{Interference, LinkId};
use airtime_deadline::Deadline;

use crate::{Schedule, Slot};

pub(super) fn evened(
    interference: &Interference,
    slots: Vec<Vec<LinkId>>,
    needed: &[f64],
    deadline: &Deadline,
) -> Vec<Vec<LinkId>> {
    let mut frame = Rounded { slots, held: vec![0.0; needed.len()], needed: needed.to_vec() };
    for link in frame.slots.iter().flatten() {
        frame.held[link.index()] += 1.0;
    }
    while let Some(link) = frame.worst()
        && !deadline.has_passed()
        && frame.serve(link, interference)
    {}
    frame.slots
}

pub(super) fn apportion(schedule: &Schedule, length: usize) -> Vec<Slot> {
    let total: f64 = schedule.slots.iter().map(|slot| slot.share).sum();
    let quota = |place: usize| length as f64 * schedule.slots[place].share / total;
    let mut counts: Vec<usize> = (0..schedule.slots.len()).map(|at| quota(at) as usize).collect();
    let mut order: Vec<usize> = (0..counts.len()).collect();
    order.sort_by(|&a, &b| quota(b).fract().total_cmp(&quota(a).fract()));
    let spare = length.saturating_sub(counts.iter().sum());
    for place in order.into_iter().take(spare) {
        counts[place] += 1;
    }
    let copies = schedule.slots.iter().zip(counts);
    let mut slots: Vec<_> = copies.flat_map(|(slot, count)| vec![slot.clone(); count]).collect();
    slots.resize(length, Slot::new(0.0, Vec::new()));
    slots
}

struct Rounded {
    slots: Vec<Vec<LinkId>>,
    /// By link, in slots.
    held: Vec<f64>,
    needed: Vec<f64>,
}

impl Rounded {
    fn served(&self, link: LinkId, lost: f64) -> f64 {
        match self.needed[link.index()] {
            0.0 => f64::INFINITY,
            needed => (self.held[link.index()] - lost) / needed,
        }
    }

    fn worst(&self) -> Option<LinkId> {
        let links = (0..self.held.len() as u32).map(LinkId);
        let loaded = links.filter(|link| self.needed[link.index()] > 0.0);
        loaded.min_by(|&a, &b| self.served(a, 0.0).total_cmp(&self.served(b, 0.0)))
    }

    /// Each success improves the sorted list of how well links are served, so the search ends.
    fn serve(&mut self, link: LinkId, interference: &Interference) -> bool {
        let level = self.served(link, 0.0);
        let rivals = interference.conflict_graph().conflicts(link);
        let can_go = |other: &LinkId| self.served(*other, 1.0) > level;
        let is_rival = |other: &LinkId| rivals.binary_search(other).is_ok();
        let mut open: Vec<(usize, usize)> = (self.slots.iter().zip(0..))
            .filter(|(slot, _)| slot.iter().all(|at| *at != link && (can_go(at) || !is_rival(at))))
            .map(|(slot, place)| (slot.iter().filter(|other| is_rival(other)).count(), place))
            .collect();
        open.sort_unstable();
        open.dedup_by(|a, b| self.slots[a.1] == self.slots[b.1]);
        let joined = |place: usize, leaves: &dyn Fn(&LinkId) -> bool| {
            let staying = self.slots[place].iter().copied().filter(|other| !leaves(other));
            let set: Vec<LinkId> = [link].into_iter().chain(staying).collect();
            interference.is_feasible(&set).then_some((place, set))
        };
        let gently = open.iter().find_map(|&(_, place)| joined(place, &is_rival));
        let found = gently.or_else(|| open.iter().find_map(|&(_, place)| joined(place, &can_go)));
        let Some((place, set)) = found else { return false };
        for link in &self.slots[place] {
            self.held[link.index()] -= 1.0;
        }
        for link in &set {
            self.held[link.index()] += 1.0;
        }
        self.slots[place] = set;
        true
    }
}
