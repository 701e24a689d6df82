//! Short slots that give the links of an annealed frame what they still lack.
//!
//! A link that needs four slots and has three holds a frame back by a quarter, though one slot more
//! would serve many such links at once.

use crate::Deadline;
use crate::core::frame::{Member, Span};
use crate::model::menu::Mode;
use crate::price::moves::{Effort, Mover};

const MOST_SLOTS: usize = 400;
const GREEDY: Effort = Effort { passes: 6, first: 0.02, last: 0.0 };
/// A slot lasts for this share of the greatest lack.
const BITE: f64 = 0.3;
/// But a lack below this is met at once.
const SHORTEST: f64 = 0.02;
/// A link may stay short by this share of its need.
const NEGLIGIBLE: f64 = 1e-4;
/// Even the least lack is worth this much, so that it is served on the side.
const LEAST_WANT: f64 = 0.25;

/// Appends to `frame` until each link has its need, which is in the unit of the frame's lengths.
pub(crate) fn top_up(
    mover: &mut Mover<'_>,
    frame: &mut Vec<Span<Mode>>,
    needs: &[f64],
    deadline: &Deadline,
) {
    let serve = |lacks: &mut [f64], span: &Span<Mode>| {
        span.members.iter().for_each(|mode| lacks[mode.link()] -= span.length * mode.airtime());
    };
    let mut lacks = needs.to_vec();
    frame.iter().for_each(|span| serve(&mut lacks, span));
    for _ in (0..MOST_SLOTS).take_while(|_| !deadline.has_passed()) {
        lacks
            .iter_mut()
            .zip(needs)
            .filter(|(lack, need)| **lack <= NEGLIGIBLE * **need)
            .for_each(|(lack, _)| *lack = 0.0);
        let greatest = lacks.iter().copied().fold(0.0, f64::max);
        if greatest == 0.0 {
            break;
        }
        let length = (BITE * greatest).max(greatest.min(SHORTEST));
        mover.anneal(&[], GREEDY, |slot| {
            for (want, &lack) in slot.weights.iter_mut().zip(&lacks) {
                *want = if lack > 0.0 { (lack / length).max(LEAST_WANT) as f32 } else { 0.0 };
            }
        });
        let span = Span {
            length,
            members: mover.slot.table.rated(mover.slot.menu, &mover.slot.choices()),
        };
        serve(&mut lacks, &span);
        frame.push(span);
    }
}
