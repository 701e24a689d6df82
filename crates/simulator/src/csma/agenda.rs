//! The events to come. Those of the next few milliseconds, which are nearly all, stand in a wheel with a
//! bucket for each microsecond, so that their cost does not grow with their number.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BUCKETS: usize = 64 * 64;
const NONE: u32 = u32::MAX;

pub(super) struct Agenda<E> {
    now: u64,
    /// The first entry of each bucket.
    heads: Box<[u32; BUCKETS]>,
    /// A bit for each bucket that has any, and one for each word of those.
    filled: [u64; 64],
    filled_words: u64,
    /// Each has the place of the next in its bucket, or among the spare ones.
    entries: Vec<(E, u32)>,
    spare: u32,
    later: BinaryHeap<Reverse<(u64, E)>>,
}

impl<E: Copy + Ord> Agenda<E> {
    pub(super) fn new() -> Self {
        Self {
            now: 0,
            heads: Box::new([NONE; BUCKETS]),
            filled: [0; 64],
            filled_words: 0,
            entries: Vec::new(),
            spare: NONE,
            later: BinaryHeap::new(),
        }
    }

    #[inline(always)]
    pub(super) fn now(&self) -> u64 {
        self.now
    }

    #[inline(always)]
    pub(super) fn add(&mut self, delay: u64, event: E) {
        if delay >= BUCKETS as u64 {
            return self.later.push(Reverse((self.now.saturating_add(delay), event)));
        }
        let bucket = (self.now + delay) as usize % BUCKETS;
        let entry = (event, self.heads[bucket]);
        self.heads[bucket] = match self.entries.get_mut(self.spare as usize) {
            Some(spare) => std::mem::replace(&mut self.spare, std::mem::replace(spare, entry).1),
            None => {
                self.entries.push(entry);
                self.entries.len() as u32 - 1
            }
        };
        self.filled[bucket / 64] |= 1 << (bucket % 64);
        self.filled_words |= 1 << (bucket / 64);
    }

    /// Moves on to the next event before `end`, or if there is none to `end`.
    #[inline(always)]
    pub(super) fn next_before(&mut self, end: u64) -> Option<E> {
        let soon = self.soonest_in_wheel();
        let late = self.later.peek().map_or(u64::MAX, |Reverse((time, _))| *time);
        self.now = soon.min(late).min(end);
        if self.now == end {
            return None;
        }
        if late < soon {
            return self.later.pop().map(|Reverse((_, event))| event);
        }
        let bucket = soon as usize % BUCKETS;
        let place = self.heads[bucket];
        let (event, next) = &mut self.entries[place as usize];
        self.heads[bucket] = std::mem::replace(next, std::mem::replace(&mut self.spare, place));
        self.filled[bucket / 64] &= !(u64::from(self.heads[bucket] == NONE) << (bucket % 64));
        self.filled_words &= !(u64::from(self.filled[bucket / 64] == 0) << (bucket / 64));
        Some(*event)
    }

    #[inline(always)]
    fn soonest_in_wheel(&self) -> u64 {
        let (word, bit) = (self.now as usize / 64 % 64, self.now % 64);
        let ahead = self.filled[word] >> bit;
        if ahead != 0 {
            return self.now + u64::from(ahead.trailing_zeros());
        }
        if self.filled_words == 0 {
            return u64::MAX;
        }
        let words = self.filled_words.rotate_right(word as u32 + 1).trailing_zeros() as usize + 1;
        let within = self.filled[(word + words) % 64].trailing_zeros();
        self.now - bit + 64 * words as u64 + u64::from(within)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::engine::Rng;

    #[test]
    fn events_come_once_each_and_at_their_times() {
        let mut rng = Rng::seed_from_u64(1);
        let mut agenda = Agenda::new();
        let mut due = Vec::new();
        let mut come = Vec::new();
        for _ in 0..20_000 {
            for _ in 0..rng.random_range(0..3) {
                let most = [3, 200, 4100, 20_000][rng.random_range(0..4)];
                let delay = rng.random_range(0..most);
                agenda.add(delay, due.len());
                due.push((agenda.now() + delay, due.len()));
            }
            let event = agenda.next_before(agenda.now() + rng.random_range(0..5000));
            come.extend(event.map(|event| (agenda.now(), event)));
        }
        while let Some(event) = agenda.next_before(1 << 40) {
            come.push((agenda.now(), event));
        }
        assert!(come.is_sorted_by_key(|&(time, _)| time));
        come.sort_by_key(|&(_, event)| event);
        assert_eq!(come, due);
    }
}
