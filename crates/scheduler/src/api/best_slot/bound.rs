//! A bound on the slots that hold some members and any of some candidates.
//!
//! A link's worth is a sum of *steps*, one for each rung that it reaches. Two steps of different links
//! clash if either link, sending beside the members, knocks the other off its rung. Of steps that all
//! clash, a slot has at most one. So the least of them is charged to the bound and taken off each, until
//! no candidate has a step left.

use super::links::Links;
use crate::Deadline;

/// Above every rung.
const NONE: u8 = 31;

/// Space to work in. Its places are the candidates, and then the members.
#[derive(Default)]
pub(super) struct Bounder {
    /// By place, its rungs whose steps are not spent, as bits.
    unspent: Vec<u32>,
    /// By place and then by rung.
    steps: Vec<[f64; NONE as usize]>,
    /// By victim and then by sender, the lowest rung that the sender knocks it off; and the other way round.
    suffered: Vec<u8>,
    inflicted: Vec<u8>,
    /// By place, the lowest rung that clashes with all of the clique.
    needed: Vec<u8>,
    clique: Vec<(usize, usize)>,
    /// By place, its even part of the cliques that it is in.
    stakes: Vec<f64>,
}

impl Bounder {
    /// The bound, and the place of the candidate that has most at stake in it. `heard` is from the
    /// members. The steps that are left at the deadline are charged in full.
    pub(super) fn bound(
        &mut self,
        links: &Links,
        candidates: &[usize],
        members: &[usize],
        heard: &[f64],
        deadline: &Deadline,
    ) -> (f64, usize) {
        self.list_clashes(links, candidates, members, heard);
        let highest = self.unspent.iter().map(|rungs| 32 - rungs.leading_zeros()).max();
        let rungs = highest.unwrap_or(0) as usize;
        let mut bound = 0.0;
        for rung in 0..rungs {
            for seed in
                (0..candidates.len()).take_while(|seed| seed % 64 < 63 || !deadline.has_passed())
            {
                while self.unspent[seed] >> rung & 1 == 1 {
                    self.grow_clique(seed, rung);
                    bound += self.charge_clique();
                }
            }
        }
        let rest: f64 = self.steps.iter().flat_map(|steps| &steps[..rungs]).sum();
        let places = 0..candidates.len();
        let most = places.max_by(|&one, &other| self.stakes[one].total_cmp(&self.stakes[other]));
        (bound + rest, most.unwrap_or(0))
    }

    fn list_clashes(
        &mut self,
        links: &Links,
        candidates: &[usize],
        members: &[usize],
        heard: &[f64],
    ) {
        let count = candidates.len() + members.len();
        for table in [&mut self.suffered, &mut self.inflicted] {
            table.clear();
            table.resize(count * count, NONE);
        }
        self.unspent.clear();
        self.steps.clear();
        self.stakes.clear();
        self.stakes.resize(count, 0.0);
        for (victim, &link) in candidates.iter().chain(members).enumerate() {
            let level = links.level(link, heard[link]);
            let mut steps = [0.0; NONE as usize];
            let mut below = 0.0;
            for (step, rung) in steps.iter_mut().zip(&links.ladders[link][..level]) {
                *step = rung.worth - std::mem::replace(&mut below, rung.worth);
            }
            self.steps.push(steps);
            self.unspent.push((1 << level) - 1);
            for (sender, &other) in candidates.iter().enumerate() {
                let rung = links.level(link, heard[link] + links.powers_from(other)[link]) as u8;
                self.suffered[victim * count + sender] = rung;
                self.inflicted[sender * count + victim] = rung;
            }
        }
    }

    /// Low rungs clash with least, so each place joins by its lowest, and the lowest of those comes first.
    fn grow_clique(&mut self, seed: usize, rung: usize) {
        let count = self.unspent.len();
        self.needed.clear();
        self.needed.resize(count, 0);
        self.clique.clear();
        let mut next = (rung as u32, seed);
        while next.0 < u32::from(NONE) {
            let (rung, place) = next;
            self.clique.push((place, rung as usize));
            let suffered = &self.suffered[place * count..][..count];
            let inflicted = &self.inflicted[place * count..][..count];
            for ((needed, &suffered), &inflicted) in
                self.needed.iter_mut().zip(suffered).zip(inflicted)
            {
                *needed = (*needed).max(if rung as u8 >= suffered { 0 } else { inflicted });
            }
            self.needed[place] = NONE;
            next = (u32::from(NONE), 0);
            for (place, (unspent, &needed)) in self.unspent.iter().zip(&self.needed).enumerate() {
                let lowest = (unspent >> needed << needed).trailing_zeros();
                if lowest < next.0 {
                    next = (lowest, place);
                }
            }
        }
    }

    fn charge_clique(&mut self) -> f64 {
        let steps = self.clique.iter().map(|&(place, rung)| self.steps[place][rung]);
        let least = steps.fold(f64::INFINITY, f64::min);
        for &(place, rung) in &self.clique {
            self.stakes[place] += least / self.clique.len() as f64;
            self.steps[place][rung] -= least;
            if self.steps[place][rung] <= 0.0 {
                self.unspent[place] &= !(1 << rung);
            }
        }
        least
    }
}
