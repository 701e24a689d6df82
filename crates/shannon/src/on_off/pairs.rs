//! What the undecided links cost each other.
//!
//! If two links that both send lose `c` between them, then for any `t` from 0 to `c` they lose at least
//! `t * (x + y - 1)`, where x and y say whether each sends. So `t` may be taken off both their profits and
//! counted once. While both profits stay positive, that lowers the bound by `t`.

use super::victims::Victims;
use crate::lanes::{Lanes, Row};
use crate::links::Links;

/// Later rounds find little left to take.
const ROUNDS: usize = 3;

/// Space to work in. Its rows are by place among the rivals.
#[derive(Default)]
pub(super) struct Pairs {
    victims: Victims,
    /// What is left of each pair's loss.
    losses: Vec<Row>,
    profits: Row,
    /// The reciprocal of each link's losses, weighted by the other's profit.
    scales: Row,
    taken: Row,
}

impl Pairs {
    /// Takes the losses among `rivals` off their `profits`, which are by link and positive. Returns how far
    /// the bound falls, and adds to `harms` what each would cost the others if it alone joined them.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        links: &Links,
        heard: &Row,
        rivals: &[usize],
        profits: &mut Row,
        harms: &mut Row,
    ) -> f64 {
        self.list_losses(links, heard, rivals, harms);
        self.profits.pick(profits, rivals, 0.0);
        let mut fall = 0.0;
        for _ in 0..ROUNDS {
            fall += self.take_shares(rivals.len());
        }
        for (place, &link) in rivals.iter().enumerate() {
            profits[link] = self.profits[place];
        }
        fall
    }

    #[inline(always)]
    fn list_losses(&mut self, links: &Links, heard: &Row, rivals: &[usize], harms: &mut Row) {
        self.victims.pick(links, heard, rivals);
        self.losses.resize_with(self.losses.len().max(rivals.len()), Row::default);
        for (losses, &sender) in self.losses.iter_mut().zip(rivals) {
            losses.pick(&links.from[sender], rivals, 0.0);
            harms[sender] += self.victims.harm(losses);
        }
        for losses in &mut self.losses[..rivals.len()] {
            self.victims.charge(losses);
        }
        for one in 0..rivals.len() {
            let (earlier, later) = self.losses.split_at_mut(one);
            for (other, losses) in earlier.iter_mut().enumerate() {
                losses[one] += later[0][other];
                later[0][other] = losses[one];
            }
        }
    }

    /// Each link offers its profit to its pairs, in proportion to their loss times the other's profit. A pair
    /// takes the smaller of its two offers. Returns the sum that was taken.
    #[inline(always)]
    fn take_shares(&mut self, count: usize) -> f64 {
        self.scales.reset(count, f64::MIN_POSITIVE);
        self.scales.add_product(&self.losses[..count], &self.profits);
        for scale in self.scales.iter_mut() {
            *scale = Lanes::ONE / *scale;
        }
        self.taken.reset(count, 0.0);
        for (place, losses) in self.losses[..count].iter_mut().enumerate() {
            let (scale, profit) = (Lanes::all(self.scales[place]), Lanes::all(self.profits[place]));
            for block in 0..losses.len() {
                let share = profit * self.profits.at(block) * scale.min(self.scales.at(block));
                let taken = losses.at(block) * share.min(Lanes::ONE);
                losses.set(block, losses.at(block) - taken);
                self.taken.set(block, self.taken.at(block) + taken);
            }
        }
        let mut twice = Lanes::ZERO;
        for (profit, &taken) in self.profits.iter_mut().zip(&*self.taken) {
            *profit = (*profit - taken).max(Lanes::ZERO);
            twice += taken;
        }
        twice.sum() / 2.0
    }
}
