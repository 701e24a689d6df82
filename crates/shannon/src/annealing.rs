//! Good slots at full power, by simulated annealing. A move turns one link on or off.

use airtime_deadline::Deadline;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::incumbent::Incumbent;
use crate::lanes::{Lanes, Row};
use crate::links::Links;

/// The first temperature of a run, as a share of the mean worth of a link that sends.
const HEAT: f64 = 0.2;
/// The clock is read after so many moves.
const MOVES_PER_LOOK: usize = 64;

pub(crate) struct Annealer<'a> {
    links: &'a Links,
    rng: ChaCha8Rng,
    pub(crate) powers: Row,
    heard: Row,
    worth: f64,
    tried: Row,
}

impl<'a> Annealer<'a> {
    pub(crate) fn new(links: &'a Links) -> Self {
        Self {
            links,
            rng: ChaCha8Rng::seed_from_u64(0),
            powers: Row::filled(links.len(), 0.0),
            heard: Row::filled(links.len(), 1.0),
            worth: 0.0,
            tried: Row::filled(links.len(), 1.0),
        }
    }

    /// Heats the slot, and cools it over so many sweeps. The very first is greedy, and its first moves are
    /// made whatever the deadline.
    #[inline(always)]
    pub(crate) fn run(&mut self, sweeps: u64, best: &mut Incumbent, deadline: &Deadline) {
        for left in (0..sweeps).rev() {
            let senders = (0..self.links.len()).map(|link| self.powers[link]).sum::<f64>();
            let temperature = HEAT * self.worth / senders.max(1.0) * left as f64 / sweeps as f64;
            for link in 0..self.links.len() {
                let bearable = -temperature * (1.0 - self.rng.random::<f64>()).ln();
                self.try_flip(link, bearable);
                best.offer(&self.powers, self.worth);
                if (link + 1) % MOVES_PER_LOOK == 0 && deadline.has_passed() {
                    return;
                }
            }
            if deadline.has_passed() {
                return;
            }
        }
    }

    #[inline(always)]
    fn try_flip(&mut self, link: usize, bearable_loss: f64) {
        let links = self.links;
        let change = 1.0 - 2.0 * self.powers[link];
        self.powers[link] += change;
        for block in 0..self.tried.len() {
            let heard = self.heard.at(block) + links.from[link].at(block) * Lanes::all(change);
            self.tried.set(block, heard.max(Lanes::ONE));
        }
        let worth = links.worth(&self.powers, &self.tried);
        if worth < self.worth - bearable_loss {
            self.powers[link] -= change;
        } else if change > 0.0 {
            std::mem::swap(&mut self.heard, &mut self.tried);
            self.worth = worth;
        } else {
            // Taking a loud link off a sum would leave only rounding, so the sum is made anew.
            links.hear(&self.powers, &mut self.heard);
            self.worth = links.worth(&self.powers, &self.heard);
        }
    }
}
