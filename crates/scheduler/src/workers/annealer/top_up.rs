//! Short slots that give the links of an annealed frame what they still lack.
//!
//! A link that needs four slots and has three holds a frame back by a quarter, though one slot more
//! would serve many such links at once.

use crate::Deadline;
use crate::core::frame::Span;
use crate::master::descent::serve;
use crate::model::menu::Mode;
use crate::price::moves::{Effort, Mover};

const MOST_SLOTS: usize = 400;
const GREEDY: Effort = Effort { passes: 6, first: 0.02, last: 0.0 };
/// A slot lasts for this share of the greatest lack.
const BITE: f64 = 0.3;
/// But a lack below this is met at once.
const SHORTEST: f64 = 0.02;
/// A link may stay short by this share of its need, which must be well within the default gap.
const NEGLIGIBLE: f64 = 1e-5;
/// Even the least lack is worth this much, so that it is served on the side.
const LEAST_WEIGHT: f64 = 0.25;

/// Appends to `frame` until each link has its need. Both are in slots of the annealed frame.
pub(crate) fn top_up(
    mover: &mut Mover<'_>,
    frame: &mut Vec<Span<Mode>>,
    needs: &[f64],
    deadline: &Deadline,
) {
    let mut lacks = needs.to_vec();
    for span in frame.iter() {
        serve(&mut lacks, &span.members, span.length);
    }
    for _ in (0..MOST_SLOTS).take_while(|_| !deadline.has_passed()) {
        for (lack, need) in lacks.iter_mut().zip(needs) {
            *lack = if *lack > NEGLIGIBLE * need { *lack } else { 0.0 };
        }
        let greatest = lacks.iter().copied().fold(0.0, f64::max);
        if greatest == 0.0 {
            break;
        }
        let length = (BITE * greatest).max(greatest.min(SHORTEST));
        let weight = |&lack: &f64| if lack > 0.0 { (lack / length).max(LEAST_WEIGHT) } else { 0.0 };
        let weights: Vec<f32> = lacks.iter().map(|lack| weight(lack) as f32).collect();
        let members = mover.annealed(&[], GREEDY, &weights);
        serve(&mut lacks, &members, length);
        frame.push(Span { length, members });
    }
}
