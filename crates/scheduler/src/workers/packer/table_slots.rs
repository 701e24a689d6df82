//! Slots that know every pair's interference from a table.

use rayon::prelude::*;

use super::slots::Slots;
use crate::model::shares::Shares;
use crate::price::eviction::Eviction;
use crate::price::working_set::WorkingSet;

#[derive(Clone)]
pub(crate) struct TableSlots<'a> {
    shares: &'a Shares,
    slots: Vec<WorkingSet>,
}

impl<'a> TableSlots<'a> {
    pub(crate) fn new(shares: &'a Shares) -> Self {
        Self { shares, slots: Vec::new() }
    }
}

impl<'a> Slots<'a> for TableSlots<'a> {
    fn cloned(&self) -> Box<dyn Slots<'a> + 'a> {
        Box::new(self.clone())
    }

    fn modes(&self, slot: usize) -> &[u32] {
        self.slots[slot].links()
    }

    fn crowding(&self, needs: &[f32]) -> Vec<f32> {
        (0..needs.len() as u32)
            .into_par_iter()
            .map(|mode| self.shares.crowding(mode, needs))
            .collect()
    }

    fn open(&mut self) {
        self.slots.push(WorkingSet::default());
    }

    fn close(&mut self, slot: usize) {
        self.slots.swap_remove(slot);
    }

    fn strain(&self, mode: u32, slot: usize) -> Option<f32> {
        self.slots[slot].strain(self.shares, mode)
    }

    fn plan_eviction(
        &mut self,
        mode: u32,
        slot: usize,
        costs: &[f32],
        budget: f64,
        plan: &mut Eviction,
    ) -> Option<()> {
        self.slots[slot].plan_eviction(self.shares, mode, costs, budget, plan)
    }

    fn insert(&mut self, mode: u32, slot: usize) {
        self.slots[slot].insert(self.shares, mode);
    }

    fn remove(&mut self, mode: u32, slot: usize) {
        self.slots[slot].remove(self.shares, mode);
    }
}
