//! Slots that know every pair's interference from a table.

use rayon::prelude::*;

use super::Frame;
use crate::model::shares::Shares;
use crate::price::working_set::WorkingSet;

#[derive(Clone)]
pub(crate) struct TableFrame<'a> {
    shares: &'a Shares,
    slots: Vec<WorkingSet>,
}

impl<'a> TableFrame<'a> {
    pub(crate) fn new(shares: &'a Shares) -> Self {
        Self { shares, slots: Vec::new() }
    }
}

impl Frame for TableFrame<'_> {
    fn links(&self, slot: usize) -> &[u32] {
        self.slots[slot].links()
    }

    fn crowding(&self, needs: &[f32]) -> Vec<f32> {
        (0..needs.len() as u32)
            .into_par_iter()
            .map(|link| self.shares.crowding(link, needs))
            .collect()
    }

    fn open(&mut self) {
        self.slots.push(WorkingSet::default());
    }

    fn close(&mut self, slot: usize) {
        self.slots.swap_remove(slot);
    }

    fn strain(&self, link: u32, slot: usize) -> Option<f32> {
        self.slots[slot].strain(self.shares, link)
    }

    fn plan_eviction(
        &self,
        link: u32,
        slot: usize,
        costs: &[f64],
        budget: f64,
        evicted: &mut Vec<u32>,
    ) -> Option<f64> {
        self.slots[slot].plan_eviction(self.shares, link, costs, budget, evicted)
    }

    fn insert(&mut self, link: u32, slot: usize) {
        self.slots[slot].insert(self.shares, link);
    }

    fn remove(&mut self, link: u32, slot: usize) {
        self.slots[slot].remove(self.shares, link);
    }
}
