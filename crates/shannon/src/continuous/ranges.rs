//! A range of power for each link: its bound, and how it is narrowed.
//!
//! A link's worth is convex in what it hears, and falls faster at a higher power. So the secant at its lowest
//! power, from the least to the most that it can hear, gives a *price* for its interference. A sender's *cost*
//! is the sum of those prices times what each link hears from it. What is left splits by link, as water-filling:
//!
//! ```text
//! bound = sum over the links of the greatest  weight * ln(1 + power * signal / least) - cost * (power - low)
//! ```

use crate::lanes::{Lanes, Row};
use crate::links::{BARRED, Links, rate_lost};

/// Widens a limit that is a difference of two large numbers.
const LEEWAY: f64 = 1e-12;

/// Rows are by link.
pub(super) struct Ranges<'a> {
    links: &'a Links,
    pub(super) low: Row,
    pub(super) high: Row,
    /// Those that reach the bound.
    pub(super) powers: Row,
    /// What each hears at the lowest powers, and at the highest.
    least: Row,
    most: Row,
    /// Each link's term of the bound.
    terms: Row,
    secant: Tariff,
    /// The least and the most that a little more interference can cost, anywhere in the ranges.
    gentlest: Tariff,
    steepest: Tariff,
    /// How far each term is above the truth.
    excess: Tariff,
    /// By receiver, what it hears from each link.
    to: Vec<Row>,
}

/// A price for what each link hears, and what that makes each sender's power cost.
struct Tariff {
    prices: Row,
    costs: Row,
}

impl Tariff {
    #[inline(always)]
    fn add_up(&mut self, to: &[Row]) {
        self.costs.fill(Lanes::ZERO);
        self.costs.add_product(to, &self.prices);
    }
}

impl<'a> Ranges<'a> {
    pub(super) fn new(links: &'a Links) -> Self {
        let row = || Row::filled(links.len(), 0.0);
        let tariff = || Tariff { prices: row(), costs: row() };
        let heard_by = |link: usize| Row::of(links.from.iter().map(|row| row[link]));
        Self {
            links,
            low: row(),
            high: row(),
            powers: row(),
            least: row(),
            most: row(),
            terms: row(),
            secant: tariff(),
            gentlest: tariff(),
            steepest: tariff(),
            excess: tariff(),
            to: (0..links.len()).map(heard_by).collect(),
        }
    }

    /// No powers in the ranges are worth more.
    #[inline(always)]
    pub(super) fn bound(&mut self) -> f64 {
        let links = self.links;
        links.hear(&self.low, &mut self.least);
        links.hear(&self.high, &mut self.most);
        for block in 0..self.low.len() {
            let (least, span) = (self.least.at(block), self.most.at(block) - self.least.at(block));
            let lost = rate_lost(links.signals.at(block) * self.low.at(block), least, span);
            let price = links.weights.at(block) * lost / span;
            self.secant.prices.set(block, span.if_above(Lanes::ZERO, price, Lanes::ZERO));
        }
        self.secant.add_up(&self.to);
        let mut bound = Lanes::ZERO;
        for block in 0..self.low.len() {
            let level = self.level(block, &self.secant, &self.least, 0.0);
            let power = level.min(self.high.at(block)).max(self.low.at(block));
            self.powers.set(block, power);
            self.terms.set(block, self.term(block, power));
            bound += self.terms.at(block);
        }
        bound.sum()
    }

    /// After [`Self::bound`], drops the powers that would take more than `slack` off it, and those at which
    /// no slot is stationary. Returns the sum of the shares that the ranges lost, or `None` if one is empty.
    #[inline(always)]
    pub(super) fn narrow(&mut self, slack: f64) -> Option<f64> {
        self.find_slopes();
        let (mut lost, mut empty) = (Lanes::ZERO, Lanes::ZERO);
        for block in 0..self.low.len() {
            let (old_low, old_high) = (self.low.at(block), self.high.at(block));
            let needed = self.terms.at(block) - Lanes::all(slack);
            // In an optimum, each power is the level of water at its true cost, cut to the range from 0 to 1.
            let lowest = self.level(block, &self.steepest, &self.most, -LEEWAY).max(Lanes::ZERO);
            let highest = self.level(block, &self.gentlest, &self.least, LEEWAY).min(Lanes::ONE);
            let highest = self.least.at(block).if_above(Lanes::all(BARRED), Lanes::ZERO, highest);
            let low = self.toward(block, old_low, needed).max(old_low).max(lowest.min(Lanes::ONE));
            let high =
                self.toward(block, old_high, needed).min(old_high).min(highest.max(Lanes::ZERO));
            empty += low.if_above(high, Lanes::ONE, Lanes::ZERO);
            lost += (Lanes::ONE - (high - low) / (old_high - old_low)).max(Lanes::ZERO);
            self.low.set(block, low);
            self.high.set(block, high);
        }
        (empty.sum() == 0.0).then_some(lost.sum())
    }

    /// The link that has most at stake in the bound, and the power at which to cut its range. `heard` is at
    /// the powers that reach the bound.
    #[inline(always)]
    pub(super) fn cut(&mut self, heard: &Row) -> (usize, f64) {
        /// How much more it counts to blur what others hear than to gain for oneself; found by trial.
        const BLAME: f64 = 3.0;
        let links = self.links;
        for block in 0..heard.len() {
            let (least, more) = (self.least.at(block), heard.at(block) - self.least.at(block));
            let lost = rate_lost(links.signals.at(block) * self.powers.at(block), least, more);
            let excess = links.weights.at(block) * lost - self.secant.prices.at(block) * more;
            self.excess
                .prices
                .set(block, (excess / (self.most.at(block) - least)).max(Lanes::ZERO));
        }
        self.excess.add_up(&self.to);
        for block in 0..heard.len() {
            let (signal, low) = (links.signals.at(block), self.low.at(block));
            let width = self.high.at(block) - low;
            let gain = (signal * width / (self.least.at(block) + signal * low)).ln_1p();
            let blame = Lanes::all(BLAME) * self.excess.costs.at(block) * width;
            self.terms.set(block, links.weights.at(block) * gain + blame);
        }
        let stakes = &self.terms;
        let link = (0..links.len()).fold(0, |a, b| if stakes[b] > stakes[a] { b } else { a });
        // Halfway in its rate.
        let (low, high) = (self.low[link], self.high[link]);
        let floor = self.least[link] / links.signals[link];
        (link, low + (high - low) / (1.0 + ((high + floor) / (low + floor)).sqrt()))
    }

    #[inline(always)]
    fn find_slopes(&mut self) {
        for block in 0..self.low.len() {
            let (weight, signal) = (self.links.weights.at(block), self.links.signals.at(block));
            let (faint, most) = (signal * self.low.at(block), self.most.at(block));
            let (loud, least) = (signal * self.high.at(block), self.least.at(block));
            self.gentlest.prices.set(block, weight * faint / (most * (most + faint)));
            self.steepest.prices.set(block, weight * loud / (least * (least + loud)));
        }
        self.gentlest.add_up(&self.to);
        self.steepest.add_up(&self.to);
    }

    /// The power at which a link gains as much as it costs, raised by about the share `leeway`. It is NaN
    /// where the weight and the cost are both zero.
    #[inline(always)]
    fn level(&self, block: usize, tariff: &Tariff, heard: &Row, leeway: f64) -> Lanes {
        let water = self.links.weights.at(block) / tariff.costs.at(block);
        water * Lanes::all(1.0 + leeway) - heard.at(block) / self.links.signals.at(block)
    }

    #[inline(always)]
    fn term(&self, block: usize, power: Lanes) -> Lanes {
        let rate = (self.links.signals.at(block) * power / self.least.at(block)).ln_1p();
        let cost = self.secant.costs.at(block) * (power - self.low.at(block));
        self.links.weights.at(block) * rate - cost
    }

    /// From an end of the range, Newton's step to where the term is `needed`. The term is concave, so the step
    /// never goes too far.
    #[inline(always)]
    fn toward(&self, block: usize, end: Lanes, needed: Lanes) -> Lanes {
        let signal = self.links.signals.at(block);
        let gain = self.links.weights.at(block) * signal / (self.least.at(block) + signal * end);
        let lack = needed - self.term(block, end);
        lack.if_above(Lanes::ZERO, end + lack / (gain - self.secant.costs.at(block)), end)
    }
}
