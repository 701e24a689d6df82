//! A frame among all the radios' choices. The annealer's frame has equal slots already, so it starts from
//! the best one, and aims just above it.

use super::filling::Filling;
use crate::Deadline;
use crate::core::demand::Demand;
use crate::model::menu::{Menu, Mode};
use crate::model::table::Table;
use crate::workers::annealer::frame::AnnealedFrame;

const TEMPERATURE: f32 = 0.02;
/// An aim is given up after so many sweeps, and the next is nearer.
const PATIENCE: usize = 150;
const FIRST_STEP: f64 = 0.1;
const SMALLEST_STEP: f64 = 0.002;

/// `watch` sees the frame after each sweep.
pub(super) fn anneal(
    menu: &Menu,
    table: &Table,
    best: &mut Filling<'_, Mode>,
    mut watch: impl FnMut(&AnnealedFrame<'_>),
    deadline: &Deadline,
) {
    let length = best.slots.len() as f64;
    let demand =
        Demand::single(&best.needed.iter().map(|slots| slots / length).collect::<Vec<_>>());
    let mut step = FIRST_STEP;
    while step >= SMALLEST_STEP && best.fraction < 1.0 - 1e-9 && !deadline.has_passed() {
        let aim = (best.fraction + step).min(1.0);
        let mut frame =
            AnnealedFrame::new(menu, table, &demand, &best.slots, vec![aim], step.to_bits());
        frame.round_needs_up();
        for _ in (0..PATIENCE).take_while(|_| !deadline.has_passed()) {
            frame.sweep(TEMPERATURE, deadline);
            watch(&frame);
            if frame.value() > best.fraction * (1.0 + 1e-5) {
                best.offer(frame.slots());
            }
            if best.fraction >= aim - 1e-9 {
                break;
            }
        }
        if best.fraction < aim - 1e-9 {
            step /= 2.0;
        }
    }
}
