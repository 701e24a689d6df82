//! Good slots without a proof, by simulated annealing. A link that joins pushes out those that it drowns.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::links::Links;
use crate::Deadline;

/// The first temperature of a run, as a share of the mean worth of a member.
const HEAT: f64 = 0.15;

pub(super) struct Annealer<'a> {
    links: &'a Links,
    rng: ChaCha8Rng,
    /// With what each hears from the others.
    members: Vec<(usize, f64)>,
    weight: f64,
    tried: Vec<(usize, f64)>,
    pub(super) best: (f64, Vec<usize>),
}

impl<'a> Annealer<'a> {
    /// It starts from a greedy slot.
    pub(super) fn new(links: &'a Links, deadline: &Deadline) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(0);
        let mut annealer = Self {
            links,
            rng,
            members: Vec::new(),
            weight: 0.0,
            tried: Vec::new(),
            best: (0.0, Vec::new()),
        };
        for link in in_time(links.len(), deadline) {
            annealer.try_flip(link, 0.0);
        }
        annealer
    }

    /// Heats the slot, and cools it over so many moves for each link.
    pub(super) fn run(&mut self, sweeps: usize, deadline: &Deadline) {
        for sweep in (0..sweeps).take_while(|_| !deadline.has_passed()) {
            let usual = self.best.0 / self.best.1.len().max(1) as f64;
            let temperature = HEAT * usual * (1.0 - (sweep + 1) as f64 / sweeps as f64);
            for _ in in_time(self.links.len(), deadline) {
                let link = self.rng.random_range(0..self.links.len());
                let bearable = -temperature * (1.0 - self.rng.random::<f64>()).ln();
                self.try_flip(link, bearable);
            }
        }
    }

    fn try_flip(&mut self, link: usize, bearable_loss: f64) {
        let links = self.links;
        let powers = links.powers_from(link);
        let is_member = self.members.iter().any(|&(member, _)| member == link);
        let stays = |&(member, heard): &(usize, f64)| {
            member != link && (is_member || links.level(member, heard + powers[member]) > 0)
        };
        self.tried.clear();
        self.tried.extend(self.members.iter().copied().filter(stays));
        let only_joins = self.tried.len() == self.members.len();
        let from_others = |tried: &[(usize, f64)], to: usize| -> f64 {
            tried.iter().map(|&(from, _)| links.powers_from(from)[to]).sum()
        };
        if !is_member {
            let heard = from_others(&self.tried, link);
            if links.level(link, heard) == 0 {
                return;
            }
            self.tried.push((link, heard));
        }
        for place in 0..self.tried.len() {
            // Taking a loud link off a sum would leave only rounding, so the sum is made anew.
            let (member, heard) = self.tried[place];
            self.tried[place].1 =
                if only_joins { heard + powers[member] } else { from_others(&self.tried, member) };
        }
        let worths = self.tried.iter().map(|&(member, heard)| links.worth(member, heard));
        let weight =
            worths.sum::<Option<f64>>().filter(|weight| *weight >= self.weight - bearable_loss);
        if let Some(weight) = weight {
            std::mem::swap(&mut self.members, &mut self.tried);
            self.weight = weight;
            if weight > self.best.0 {
                self.best = (weight, self.members.iter().map(|&(member, _)| member).collect());
            }
        }
    }
}

/// The numbers below `count`, until the deadline. The first few always come.
fn in_time(count: usize, deadline: &Deadline) -> impl Iterator<Item = usize> {
    (0..count).take_while(|number| number % 64 < 63 || !deadline.has_passed())
}
