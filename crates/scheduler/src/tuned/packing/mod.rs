//! Frame packing: give each link enough slots, then take slots away one at a time.
//!
//! A link goes where it strains the others least. If it fits nowhere, it evicts the members that
//! cost least, and they queue for other slots. A link's cost rises each time it fails to fit, so the
//! hard links come to stay and the easy ones move.

mod grid;
mod near_field;
mod near_frame;
mod packer;
mod table_frame;

pub(crate) use self::near_field::NearField;
pub(crate) use self::near_frame::NearFrame;
pub(crate) use self::packer::Packer;
pub(crate) use self::table_frame::TableFrame;
use crate::core::frame::Span;

/// The schedule of a bottleneck, around which the rest is packed.
pub(crate) struct Seed {
    /// Each link in it has its need.
    pub(crate) frame: Vec<Span>,
    /// The links that have no airtime to spare, and so never move.
    pub(crate) pinned: Vec<u32>,
    /// The length of a slot, if that is not to follow from the needs.
    pub(crate) grain: Option<f64>,
}

impl Seed {
    pub(crate) fn of_clique(clique: Vec<u32>, needs: &[f64]) -> Self {
        let turn = |&link: &u32| Span { length: needs[link as usize], members: vec![link] };
        Self { frame: clique.iter().map(turn).collect(), pinned: clique, grain: None }
    }

    pub(crate) fn length(&self) -> f64 {
        self.frame.iter().map(|span| span.length).sum()
    }
}

/// Slots, and the interference within them.
pub(crate) trait Frame: Clone + Send + Sync {
    fn links(&self, slot: usize) -> &[u32];

    /// For each link, the needs of those in its way.
    fn crowding(&self, needs: &[f32]) -> Vec<f32>;

    /// Adds an empty slot.
    fn open(&mut self);

    /// Removes a slot, and moves the last one into its place.
    fn close(&mut self, slot: usize);

    /// Comes before [`Frame::strain`] and [`Frame::plan_eviction`] of a link.
    fn focus(&mut self, _link: u32) {}

    /// If `link` fits, how much of the remaining tolerance it would use.
    fn strain(&self, link: u32, slot: usize) -> Option<f32>;

    /// Leaves in `evicted` cheap members whose going makes `link` fit, and returns their cost, if that
    /// is below `budget`.
    fn plan_eviction(
        &self,
        link: u32,
        slot: usize,
        costs: &[f64],
        budget: f64,
        evicted: &mut Vec<u32>,
    ) -> Option<f64>;

    fn insert(&mut self, link: u32, slot: usize);

    fn remove(&mut self, link: u32, slot: usize);

    /// The links that cannot in truth be decoded, with their slots. They must then be removed.
    fn undecodable(&mut self) -> Vec<(u32, usize)> {
        Vec::new()
    }
}
