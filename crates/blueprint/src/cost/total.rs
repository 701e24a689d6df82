//! The whole cost of a layout: the demand that it leaves, its strains, its radios, and its changes to a start.

use super::terms::Terms;
use crate::layout::{Earlier, Joint, Layout, Pose, Wiring};
use crate::site::Hop;
use crate::undo::Marks;

/// Costs are logarithms, so this is more than any gain in value. It is for the least demand of a flow.
const UNSERVED: f64 = 30.0;
/// No link is so fast. With no floor under the strains, it would pay to serve nobody.
const MOST_MBPS: f64 = 1e6;
/// A link with no rate is a little worse than none.
const DEAD: f64 = 1.01;
/// All radios together, which only breaks ties.
const RADIOS: f64 = 0.002;
/// To change every radio of a start, the value must rise by e to this power. But no one change costs more than
/// the second figure.
const ALL_CHANGES: f64 = 0.5;
const MOST_FOR_A_CHANGE: f64 = 0.02;
/// A link on other radios counts as this part of a change.
const RELINKING: f64 = 0.25;

/// How one way of access turns links and loads into strains. Its terms are the first.
pub(crate) trait Model {
    fn term_count(&self) -> usize;

    /// Takes in the changes of `wiring` to these radios and pairs. They are the only ones since the last call that
    /// was kept.
    fn update(&mut self, wiring: &Wiring, radios: &Marks, pairs: &Marks, terms: &mut Terms);

    fn keep(&mut self);

    fn undo(&mut self);
}

pub(crate) struct Cost<'a, M> {
    pub(crate) model: M,
    terms: Terms,
    earlier: Option<&'a Earlier>,
    /// The least that the logarithm of the norm counts as.
    floor: f64,
    /// The cost of one radio, and of one change.
    prices: [f64; 2],
    /// The counts of those: now, and as last kept.
    counts: [[f64; 2]; 2],
    radios: Marks,
    pairs: Marks,
}

/// How good a layout is, by its greatest strain and not by the norm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standing {
    /// In units of demand, with that on links which have no rate.
    pub(crate) unserved: f64,
    /// In Mbps for each unit.
    pub(crate) value: f64,
    /// The logarithm of what its radios and changes cost.
    pub(crate) price: f64,
}

impl Standing {
    pub(crate) fn merit(&self) -> f64 {
        self.value.ln() - self.price
    }

    /// `least` is the least demand of a flow.
    pub(crate) fn serves_as_much_as(&self, other: &Self, least: f64) -> bool {
        (self.unserved - other.unserved).abs() < 1e-3 * least
    }

    /// Serving comes first.
    pub(crate) fn beats(&self, other: &Self, least: f64) -> bool {
        match self.serves_as_much_as(other, least) {
            true => self.merit() > other.merit(),
            false => self.unserved < other.unserved,
        }
    }
}

impl<'a, M: Model> Cost<'a, M> {
    /// `model` has taken in nothing yet.
    pub(crate) fn new(model: M, layout: &Layout, earlier: Option<&'a Earlier>) -> Self {
        let wiring = &layout.wiring;
        let (radios, pairs) = (wiring.poses.len(), wiring.joints.len());
        let mut cost = Self {
            terms: Terms::new(model.term_count() + 2 * pairs),
            model,
            earlier,
            floor: (wiring.site.demand.least / MOST_MBPS).ln(),
            prices: [RADIOS / radios as f64, earlier.map_or(0.0, price_of_a_change)],
            counts: [[0.0; 2]; 2],
            radios: Marks::new(radios),
            pairs: Marks::new(pairs),
        };
        for radio in 0..radios as u32 {
            cost.radios.add(radio);
            cost.count_radio(radio, wiring.pose(radio), 1.0);
        }
        for pair in (0..pairs as u32).filter(|&pair| wiring.loads[pair as usize].flows > 0) {
            cost.pairs.add(pair);
            cost.count_link(pair, wiring.joint(pair), 1.0);
        }
        cost.strain(wiring);
        cost.keep();
        cost.sharpen(0);
        cost
    }

    /// Takes in the changes that the layout has not yet kept.
    pub(crate) fn update(&mut self, Layout { wiring, .. }: &Layout) {
        for &(radio, before) in wiring.poses.changes() {
            let radio = radio as u32;
            if self.radios.add(radio) {
                self.count_radio(radio, before, -1.0);
                self.count_radio(radio, wiring.pose(radio), 1.0);
            }
        }
        for &(pair, before) in wiring.joints.changes() {
            let pair = pair as u32;
            if self.pairs.add(pair) {
                self.count_link(pair, before, -1.0);
                self.count_link(pair, wiring.joint(pair), 1.0);
            }
        }
        wiring.loads.changes().iter().for_each(|&(pair, _)| _ = self.pairs.add(pair as u32));
        self.strain(wiring);
    }

    /// The logarithm of the norm of the strains, and all else on that scale.
    pub(crate) fn total(&mut self, layout: &Layout) -> f64 {
        let lost = layout.unserved() + DEAD * self.dead(layout);
        let least = layout.wiring.site.demand.least;
        UNSERVED * lost / least + self.terms.log_norm().max(self.floor) + self.price()
    }

    pub(crate) fn standing(&self, layout: &Layout) -> Standing {
        let unserved = layout.unserved() + self.dead(layout);
        Standing { unserved, value: self.terms.greatest().recip(), price: self.price() }
    }

    /// The norm becomes the 2^`squarings`.
    pub(crate) fn sharpen(&mut self, squarings: u32) {
        self.terms.sharpen(squarings);
    }

    pub(crate) fn keep(&mut self) {
        self.model.keep();
        self.terms.keep();
        self.counts[1] = self.counts[0];
    }

    pub(crate) fn undo(&mut self) {
        self.model.undo();
        self.terms.undo();
        self.counts[0] = self.counts[1];
    }

    fn dead(&self, layout: &Layout) -> f64 {
        let least = layout.wiring.site.demand.least;
        Some(self.terms.dead()).filter(|&dead| dead >= 0.5 * least).unwrap_or(0.0)
    }

    fn price(&self) -> f64 {
        self.prices[0] * self.counts[0][0] + self.prices[1] * self.counts[0][1]
    }

    fn count_radio(&mut self, radio: u32, pose: Option<Pose>, sign: f64) {
        let is_changed = self.earlier.is_some_and(|earlier| earlier.is_changed(radio, pose));
        self.counts[0][0] += sign * f64::from(pose.is_some());
        self.counts[0][1] += sign * f64::from(is_changed);
    }

    fn count_link(&mut self, pair: u32, joint: Option<Joint>, sign: f64) {
        let is_new = self.earlier.is_some_and(|earlier| earlier.is_new(pair, joint));
        self.counts[0][1] += sign * RELINKING * f64::from(is_new);
    }

    fn strain(&mut self, wiring: &Wiring) {
        self.model.update(wiring, &self.radios, &self.pairs, &mut self.terms);
        for &pair in self.pairs.list() {
            let Some(capacity) = wiring.site.pairs.pair(pair).wire else { continue };
            for hop in [0, 1].map(|side| Hop::new(pair, side)) {
                self.terms
                    .set(self.model.term_count() + hop.index(), wiring.demand(hop) / capacity.0);
            }
        }
        self.radios.clear();
        self.pairs.clear();
    }
}

/// The logarithm of the gain that would pay for all that `layout` changes.
pub(crate) fn price_of_changes(Layout { wiring, .. }: &Layout, earlier: &Earlier) -> f64 {
    let radios =
        wiring.poses.iter().zip(0..).filter(|&(&pose, radio)| earlier.is_changed(radio, pose));
    let links = wiring.joints.iter().zip(0..).filter(|&(&joint, pair)| earlier.is_new(pair, joint));
    price_of_a_change(earlier) * (radios.count() as f64 + RELINKING * links.count() as f64)
}

fn price_of_a_change(earlier: &Earlier) -> f64 {
    (ALL_CHANGES / earlier.places.iter().flatten().count() as f64).min(MOST_FOR_A_CHANGE)
}
