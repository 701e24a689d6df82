//! The local optimum near some powers.
//!
//! At a stationary point, each link's power times the harm that a unit of it does equals
//! `weight * SINR / (1 + SINR)`. Each round solves that for the powers, with the rest held still.

use airtime_deadline::Deadline;

use crate::incumbent::Incumbent;
use crate::lanes::{Lanes, Row};
use crate::links::Links;

const MOST_ROUNDS: usize = 300;
/// It stops once a round gains less than this share.
const STALL: f64 = 1e-7;
/// A link whose SINR has fallen below this is on its way to silence.
const FADED: f64 = 1e-4;

/// Offers `best` the slots on the way up from `powers`.
#[inline(always)]
pub(super) fn ascend(links: &Links, mut powers: Row, best: &mut Incumbent, deadline: &Deadline) {
    let (mut heard, mut shares, mut prices) = (powers.clone(), powers.clone(), powers.clone());
    let mut last = 0.0;
    for _ in 0..MOST_ROUNDS {
        links.hear(&powers, &mut heard);
        let worth = links.worth(&powers, &heard);
        best.offer(&powers, worth);
        if (worth - last).abs() <= STALL * worth || deadline.has_passed() {
            break;
        }
        last = worth;
        for block in 0..powers.len() {
            let own = powers.at(block) * links.signals.at(block);
            shares.set(block, links.weights.at(block) * own / (own + heard.at(block)));
            prices.set(block, shares.at(block) / heard.at(block));
        }
        for (link, row) in links.from.iter().enumerate() {
            let mut harm = Lanes::ZERO;
            row.iter().zip(&*prices).for_each(|(&heard, &price)| harm += heard * price);
            let power = (shares[link] / harm.sum().max(f64::MIN_POSITIVE)).min(1.0);
            let has_faded = power < powers[link] && shares[link] < FADED * links.weights[link];
            powers[link] = if has_faded { 0.0 } else { power };
        }
    }
}
