//! The sets of `greedy` and `max-weight`.
//!
//! The heaviest set is NP-hard to find, and a run has thousands of slots. So the search is exact where few
//! links have weight, and otherwise improves the better of the greedy set and the last slot's by exchanges. Its
//! limits are counts, so that a seed gives one result.

use std::cmp::Reverse;

use airtime_deadline::Deadline;
use airtime_mwis::{Limits, Status, branch_and_bound};

use super::room::{Room, Rules};

/// With more weighted links than this, no exact search is tried.
const MOST_FOR_PROOF: usize = 48;
const SEARCH_NODES: u64 = 2000;
/// An exchange is not tried if the members that it evicts weigh over this many times the newcomer.
const MOST_EVICTED: i64 = 2;

pub(super) struct Chooser<'a> {
    room: Room<'a>,
    /// By link.
    pub(super) weights: Vec<i64>,
    /// The links that have weight, the heaviest first.
    ranked: Vec<u32>,
    evicted: Vec<u32>,
    candidates: Vec<u32>,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(rules: &'a Rules) -> Self {
        let weights = vec![0; rules.conflicts.vertex_count()];
        let (ranked, evicted, candidates) = Default::default();
        Self { room: Room::new(rules), weights, ranked, evicted, candidates }
    }

    pub(super) fn chosen(&self) -> &[u32] {
        &self.room.members
    }

    /// Ties go to the first link from the one of place `first`, so that none always wins them.
    #[inline(always)]
    pub(super) fn choose_greedily(&mut self, first: u32) {
        let count = self.weights.len() as u32;
        self.ranked.clear();
        self.ranked
            .extend((first..count).chain(0..first).filter(|&link| self.weights[link as usize] > 0));
        self.ranked.sort_by_key(|&link| Reverse(self.weights[link as usize]));
        self.fill_from(&[]);
    }

    /// Returns whether the set is proved heaviest.
    #[inline(always)]
    pub(super) fn choose_heaviest(&mut self, first: u32) -> bool {
        let mut last = self.room.members.clone();
        last.retain(|&link| self.weights[link as usize] > 0);
        self.choose_greedily(first);
        if self.room.members.len() == self.ranked.len() {
            return true;
        }
        let greedy = self.room.members.clone();
        let exact = (self.ranked.len() <= MOST_FOR_PROOF).then(|| self.search()).flatten();
        if let Some((links, true)) = &exact {
            self.room.hold(links);
            return true;
        }
        self.fill_from(&last);
        for other in [greedy].into_iter().chain(exact.map(|(links, _)| links)) {
            if self.weight_of(&other) > self.weight_of(&self.room.members) {
                self.room.hold(&other);
            }
        }
        for place in 0..self.ranked.len() {
            self.try_exchange(self.ranked[place]);
        }
        false
    }

    #[inline(always)]
    fn fill_from(&mut self, links: &[u32]) {
        self.room.hold(links);
        for &link in &self.ranked {
            if self.room.fits(link) {
                self.room.add(link);
            }
        }
    }

    /// A set, and whether it is the heaviest.
    fn search(&mut self) -> Option<(Vec<u32>, bool)> {
        let (room, limits) = (&mut self.room, Limits::new(&Deadline::never(), Some(SEARCH_NODES)));
        let conflicts = &room.rules.conflicts;
        let found = branch_and_bound(conflicts, &self.weights, &limits, |chosen, candidates| {
            room.hold(chosen);
            candidates.retain(|&link| room.fits(link));
        });
        found.ok().map(|found| (found.vertices, found.status == Status::Optimal))
    }

    /// Lets `link` in, evicts what it must, and fills the gaps. Keeps that only if it weighs more.
    #[inline(always)]
    fn try_exchange(&mut self, link: u32) {
        if self.room.has(link) {
            return;
        }
        let own = self.weights[link as usize];
        let mut gain = own;
        self.evicted.clear();
        while let Some(member) = self.room.obstacle(link) {
            gain -= self.weights[member as usize];
            if own - gain > MOST_EVICTED * own {
                break;
            }
            self.room.remove(member);
            self.evicted.push(member);
        }
        let kept = self.room.members.len();
        if self.room.fits(link) {
            self.room.add(link);
            if gain + self.fill_gaps() > 0 {
                return;
            }
        }
        while self.room.members.len() > kept {
            self.room.remove(self.room.members[self.room.members.len() - 1]);
        }
        for &member in &self.evicted {
            self.room.add(member);
        }
    }

    /// Adds rivals of the evicted, and returns their weight.
    #[inline(always)]
    fn fill_gaps(&mut self) -> i64 {
        self.candidates.clear();
        for &member in &self.evicted {
            for &rival in self.room.rules.conflicts.neighbors(member) {
                if self.weights[rival as usize] > 0 && self.room.fits(rival) {
                    self.candidates.push(rival);
                }
            }
        }
        self.candidates.sort_unstable_by_key(|&link| (Reverse(self.weights[link as usize]), link));
        let mut gain = 0;
        for &link in &self.candidates {
            if self.room.fits(link) {
                self.room.add(link);
                gain += self.weights[link as usize];
            }
        }
        gain
    }

    fn weight_of(&self, links: &[u32]) -> i64 {
        links.iter().map(|&link| self.weights[link as usize]).sum()
    }
}

#[cfg(test)]
mod tests {
    use airtime_conflict::{Airspace, Interference, LinkId};
    use airtime_radio::{Equipment, NodeId, Position, Radio, Signals};
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::air::stations::Stations;
    use crate::engine::Rng;
    use crate::scenario::Scenario;

    /// Links of up to 400 m, each on nodes of its own.
    fn scattered(links: u32, side: f64, rng: &mut Rng) -> (Rules, Interference) {
        let mut sites = Vec::new();
        for _ in 0..links {
            let [x, y] = [(); 2].map(|()| rng.random_range(0.0..side));
            sites.extend([x, x + rng.random_range(20.0..400.0)].map(|x| Position::new(x, y, 1.5)));
        }
        let radio = Radio::default();
        let signals = Signals::two_ray(&radio, &sites).unwrap();
        let airspace =
            Airspace::new(&radio, &signals, None, &Equipment::default(), Default::default());
        let paths: Vec<_> = (0..links).map(|at| vec![NodeId(2 * at), NodeId(2 * at + 1)]).collect();
        let scenario = Scenario::on_paths(&airspace.unwrap(), &paths).unwrap();
        let rules =
            Rules::new(&scenario, &mut Stations::new(&scenario, &Default::default()).unwrap());
        (rules, Interference::new(&signals, scenario.links, scenario.airspace.settings()).unwrap())
    }

    fn ids(links: impl IntoIterator<Item = u32>) -> Vec<LinkId> {
        links.into_iter().map(LinkId).collect()
    }

    #[test]
    fn a_proved_set_is_the_heaviest_by_enumeration() {
        let mut rng = Rng::seed_from_u64(3);
        for _ in 0..20 {
            let (rules, interference) = scattered(11, 2200.0, &mut rng);
            let sets =
                (0u32..1 << 11).map(|bits| ids((0..11).filter(|link| bits >> link & 1 == 1)));
            let feasible: Vec<_> = sets.filter(|set| interference.is_feasible(set)).collect();
            let mut chooser = Chooser::new(&rules);
            for _ in 0..10 {
                chooser.weights.fill_with(|| rng.random_range(0..50));
                assert!(chooser.choose_heaviest(0));
                let weight =
                    |set: &Vec<LinkId>| set.iter().map(|at| chooser.weights[at.index()]).sum();
                assert_eq!(
                    Some(chooser.weight_of(chooser.chosen())),
                    feasible.iter().map(weight).max()
                );
            }
        }
    }

    #[test]
    fn among_many_links_the_set_is_feasible_and_beats_the_greedy_one() {
        let mut rng = Rng::seed_from_u64(4);
        let (rules, interference) = scattered(100, 2500.0, &mut rng);
        let (mut chooser, mut totals) = (Chooser::new(&rules), [0; 2]);
        for _ in 0..30 {
            chooser.weights.fill_with(|| rng.random_range(1..50));
            chooser.choose_greedily(0);
            let greedy = chooser.weight_of(chooser.chosen());
            assert!(!chooser.choose_heaviest(0));
            let (found, set) =
                (chooser.weight_of(chooser.chosen()), ids(chooser.chosen().to_vec()));
            assert!(
                found >= greedy && set.iter().all(|&link| interference.load(link, &set) < 1.01)
            );
            totals = [totals[0] + greedy, totals[1] + found];
        }
        assert!(totals[1] as f64 > 1.05 * totals[0] as f64, "{totals:?}");
    }
}
