//! The packer's slots, and the interference within them.

use crate::price::eviction::Eviction;

pub(crate) trait Slots<'a>: Send + Sync {
    fn cloned(&self) -> Box<dyn Slots<'a> + 'a>;

    fn modes(&self, slot: usize) -> &[u32];

    /// For each mode, the needs of those in its way.
    fn crowding(&self, needs: &[f32]) -> Vec<f32>;

    /// Adds an empty slot.
    fn open(&mut self);

    /// Removes a slot, and moves the last one into its place.
    fn close(&mut self, slot: usize);

    /// Comes before [`Slots::strain`] and [`Slots::plan_eviction`] of a mode.
    fn focus(&mut self, _link: u32) {}

    /// If `mode` fits, how much of the remaining tolerance it would use.
    fn strain(&self, mode: u32, slot: usize) -> Option<f32>;

    /// Finds cheap members whose going makes `mode` fit. `None` if they would cost `budget` or more.
    fn plan_eviction(
        &mut self,
        mode: u32,
        slot: usize,
        costs: &[f32],
        budget: f64,
        plan: &mut Eviction,
    ) -> Option<()>;

    fn insert(&mut self, mode: u32, slot: usize);

    fn remove(&mut self, mode: u32, slot: usize);

    /// The modes that cannot in truth be decoded, with their slots. They must then be removed.
    fn undecodable(&mut self) -> Vec<(u32, usize)> {
        Vec::new()
    }
}

impl<'a> Clone for Box<dyn Slots<'a> + 'a> {
    fn clone(&self) -> Self {
        self.cloned()
    }
}
