//! The slots that a packing starts from.

use super::grid::{grain, slots_for};
use crate::core::frame::{Member, Span, equal_slots, length_of};
use crate::core::hints::Bottleneck;
use crate::model::shortlist::Shortlist;

/// Its members are modes of a shortlist.
pub(crate) struct Seed {
    pub(crate) frame: Vec<Span<u32>>,
    /// The modes that have no airtime to spare, and so do not move.
    pub(crate) pinned: Vec<u32>,
    /// The length of a slot, if that is not to follow from the needs.
    pub(crate) grain: Option<f64>,
}

impl Seed {
    pub(crate) fn of_clique(clique: Vec<u32>, needs: &[f64]) -> Self {
        let turn = |&mode: &u32| Span { length: needs[mode as usize], members: vec![mode] };
        Self { frame: clique.iter().map(turn).collect(), pinned: clique, grain: None }
    }

    /// For a complete shortlist, whose modes are the links.
    pub(super) fn of_bottleneck<M: Member>(bottleneck: &Bottleneck<M>) -> Self {
        let spans = bottleneck.frame.iter().map(|span| span.map(|at| Some(at.link() as u32)));
        let pinned = bottleneck.tight.iter().map(|link| link.0).collect();
        Self { frame: spans.collect(), pinned, grain: None }
    }

    /// An earlier frame in equal slots, but no shorter than `least`.
    pub(super) fn of_earlier<M: Member>(
        list: &Shortlist<M>,
        earlier: &[Span<M>],
        needs: &[f64],
        least: f64,
    ) -> Self {
        let length = length_of(earlier).max(least);
        let grain = grain(needs, length);
        let slots = equal_slots(earlier, slots_for(length, grain));
        let frame = slots.iter().map(|slot| Span { length: grain, members: list.modes(slot) });
        Self { frame: frame.collect(), pinned: Vec::new(), grain: Some(grain) }
    }

    pub(crate) fn length(&self) -> f64 {
        length_of(&self.frame)
    }
}
