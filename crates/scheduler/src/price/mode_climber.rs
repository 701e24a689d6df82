//! Local search among all the choices of some radios, by annealing one slot.

use super::moves::{Effort, Mover};
use super::searches::Climb;
use super::working_slot::WorkingSlot;
use crate::model::menu::{Choice, Menu, Mode};
use crate::model::table::Table;

/// Of the least effort, where a typical weight is 1 and each beam has one channel and one power.
const HEAT: f32 = 0.05;
const PASSES: usize = 6;
/// A trace of weight fills each slot with the links that have no price yet.
const LEAST_WEIGHT: f32 = 1e-5;

pub(super) struct ModeClimber<'a> {
    mover: Mover<'a>,
    passes: usize,
    weights: Vec<f32>,
}

impl<'a> ModeClimber<'a> {
    pub(super) fn new(menu: &'a Menu, table: &'a Table, seed: u64) -> Self {
        let choices = (menu.factors.len() * menu.channels.len()).min(16);
        let mover = Mover::new(WorkingSlot::new(menu, table, false), seed);
        Self { mover, passes: PASSES * (1 + choices) / 2, weights: Vec::new() }
    }
}

impl Climb<Mode> for ModeClimber<'_> {
    fn weigh(&mut self, weights: &[f64]) {
        let typical = weights.iter().map(|at| at * at).sum::<f64>() / weights.iter().sum::<f64>();
        self.weights = weights.iter().map(|at| ((at / typical) as f32).max(LEAST_WEIGHT)).collect();
    }

    fn climb(&mut self, start: &[Mode], effort: usize) -> Vec<Mode> {
        let start: Vec<Choice> = start.iter().map(|mode| mode.choice).collect();
        let effort =
            Effort { passes: effort * self.passes, first: HEAT * effort as f32, last: 0.0 };
        self.mover.annealed(&start, effort, &self.weights)
    }

    fn filled(&mut self, slot: Vec<Mode>, _: &[f64]) -> Vec<Mode> {
        slot
    }
}
