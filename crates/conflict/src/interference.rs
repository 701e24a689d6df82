use std::sync::{Arc, OnceLock};

use airtime_radio::{Milliwatts, NodeId, Signals};
use rayon::prelude::*;

use crate::{ConflictError, ConflictGraph, Deadline, Link, LinkId, Model, Settings};

/// What a list of links do to each other. Shares are computed on demand, not stored.
///
/// Methods panic on a [`LinkId`] that is not in the list.
#[derive(Clone, Debug)]
pub struct Interference {
    signals: Signals,
    links: Vec<Link>,
    settings: Settings,
    /// For each node, the links that start or end there.
    incident: Vec<Vec<LinkId>>,
    pub(crate) graph: Arc<OnceLock<ConflictGraph>>,
}

impl Interference {
    /// The interference among `links`.
    ///
    /// # Errors
    /// If a link ends at a node that `signals` does not have.
    pub fn new(
        signals: &Signals,
        links: Vec<Link>,
        settings: Settings,
    ) -> Result<Self, ConflictError> {
        let nodes = signals.node_count();
        let mut incident = vec![Vec::new(); nodes];
        for (ends, link) in links.iter().zip((0..).map(LinkId)) {
            for node in [ends.from, ends.to] {
                let list = incident.get_mut(node.index());
                list.ok_or(ConflictError::UnknownNode { link, node, nodes })?.push(link);
            }
        }
        Ok(Self { signals: signals.clone(), links, settings, incident, graph: Arc::default() })
    }

    /// The interference among some of the links. Link `i` there is `links[i]` here.
    #[must_use]
    pub fn among(&self, links: &[LinkId]) -> Self {
        let kept = links.iter().map(|link| self.links[link.index()]).collect();
        Self::new(&self.signals, kept, self.settings).expect("these links were checked before")
    }

    /// The links, by [`LinkId`].
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The rules in force.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The signals among the nodes.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// The part of `victim`'s tolerance that `source` uses. Infinite if they share a node, and
    /// zero from a link to itself.
    pub fn share(&self, victim: LinkId, source: LinkId) -> f64 {
        let (hearing, sending) = (&self.links[victim.index()], &self.links[source.index()]);
        if victim == source {
            0.0
        } else if hearing.touches(sending) {
            f64::INFINITY
        } else {
            self.loudest(sending, |node| self.signals.power(node, hearing.to)) / hearing.tolerance.0
        }
    }

    /// Whether two different links can never run together.
    pub fn are_in_conflict(&self, one: LinkId, other: LinkId) -> bool {
        let drowns = |hearing: &Link, sending: &Link| {
            self.loudest(sending, |node| self.signals.power(node, hearing.to)) > hearing.tolerance.0
        };
        let (a, b) = (&self.links[one.index()], &self.links[other.index()]);
        one != other && (a.touches(b) || drowns(a, b) || drowns(b, a))
    }

    /// Calls `visit` for each link, in parallel, with [`Interference::share`] from every link on
    /// it, and returns the results in order. Far faster than asking pair by pair.
    pub fn map_shares<T: Send>(&self, visit: impl Fn(LinkId, &[f64]) -> T + Sync) -> Vec<T> {
        self.map_shares_until(&Deadline::never(), visit).unwrap_or_default()
    }

    /// [`Interference::map_shares`], or `None` if the deadline comes first.
    pub fn map_shares_until<T: Send>(
        &self,
        deadline: &Deadline,
        visit: impl Fn(LinkId, &[f64]) -> T + Sync,
    ) -> Option<Vec<T>> {
        let buffers = || (Vec::new(), vec![0.0; self.links.len()]);
        let row = |(powers, shares): &mut (Vec<Milliwatts>, Vec<f64>), victim: LinkId| {
            if deadline.has_passed() {
                return None;
            }
            let hearing = &self.links[victim.index()];
            self.signals.powers_at(hearing.to, powers);
            for (share, sending) in shares.iter_mut().zip(&self.links) {
                *share = self.loudest(sending, |node| powers[node.index()]);
            }
            shares.iter_mut().for_each(|share| *share /= hearing.tolerance.0);
            for touching in self.incident(hearing.from).iter().chain(self.incident(hearing.to)) {
                shares[touching.index()] = f64::INFINITY;
            }
            shares[victim.index()] = 0.0;
            Some(visit(victim, shares))
        };
        (0..self.links.len() as u32).into_par_iter().map(LinkId).map_init(buffers, row).collect()
    }

    /// The part of `victim`'s tolerance that `set` uses, under the model in force.
    pub fn load(&self, victim: LinkId, set: &[LinkId]) -> f64 {
        let shares = set.iter().map(|&source| self.share(victim, source));
        match self.settings.model {
            Model::Summed => shares.sum(),
            Model::Pairwise => shares.fold(0.0, f64::max),
        }
    }

    /// Whether the links of `set` can all run at once.
    pub fn is_feasible(&self, set: &[LinkId]) -> bool {
        set.iter().all(|&victim| self.load(victim, set) <= 1.0)
    }

    /// The links that start or end at `node`, of which only one can run at a time.
    pub fn incident(&self, node: NodeId) -> &[LinkId] {
        &self.incident[node.index()]
    }

    #[inline(always)]
    fn loudest(&self, sending: &Link, power: impl Fn(NodeId) -> Milliwatts) -> f64 {
        let data = power(sending.from).0;
        if self.settings.acks { data.max(power(sending.to).0) } else { data }
    }
}
