//! What the workers of a race tell each other, beside schedules and bounds. Nothing rests on it.

use airtime_conflict::LinkId;

use super::frame::Span;

pub(crate) struct Hints<M> {
    /// The flow rates to make a frame for, up to a common factor.
    pub(crate) wishes: Vec<f64>,
    /// A heuristic's weight for each link, if one has any.
    pub(crate) weights: Vec<f64>,
    /// The links that have a need, those that were hardest to place first.
    pub(crate) hardest: Vec<LinkId>,
    /// An earlier frame to go on from, as long as it was for the needs of then.
    pub(crate) earlier: Vec<Span<M>>,
    /// The weights that went with it, if any did.
    pub(crate) earlier_weights: Vec<f64>,
    /// Slots that a heuristic values, until the simplex master takes them.
    pub(crate) pooled: Vec<Span<M>>,
    /// The slots of the last region that was solved, until the annealer takes them.
    pub(crate) region: Vec<Span<M>>,
    /// What last lowered the bound, until the packer takes it.
    pub(crate) bottleneck: Option<Bottleneck<M>>,
}

/// The best schedule of a few links, around which the rest may fit.
pub(crate) struct Bottleneck<M> {
    /// Each link in it has its need.
    pub(crate) frame: Vec<Span<M>>,
    /// The links that have no airtime to spare.
    pub(crate) tight: Vec<LinkId>,
}

impl<M> Hints<M> {
    pub(crate) fn new(flows: usize) -> Self {
        Self {
            wishes: vec![1.0; flows],
            weights: Vec::new(),
            hardest: Vec::new(),
            earlier: Vec::new(),
            earlier_weights: Vec::new(),
            pooled: Vec::new(),
            region: Vec::new(),
            bottleneck: None,
        }
    }

    /// The links that have a need: those on which the weights spend most first, or else the hardest.
    pub(crate) fn scarcest(&self, needs: &[f64]) -> Vec<LinkId> {
        self.ranked(needs, |weight, need| (weight + 1e-9) * need)
    }

    /// The same, but those with the greatest weights first, however small their needs.
    pub(crate) fn dearest(&self, needs: &[f64]) -> Vec<LinkId> {
        self.ranked(needs, |weight, need| weight + 1e-9 * need)
    }

    fn ranked(&self, needs: &[f64], score: impl Fn(f64, f64) -> f64) -> Vec<LinkId> {
        if self.weights.is_empty() {
            return self.hardest.clone();
        }
        let score = |link: &LinkId| score(self.weights[link.index()], needs[link.index()]);
        let mut links: Vec<LinkId> =
            (0..needs.len() as u32).map(LinkId).filter(|link| needs[link.index()] > 0.0).collect();
        links.sort_by(|a, b| score(b).total_cmp(&score(a)));
        links
    }
}
