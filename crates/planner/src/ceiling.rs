//! The bound on all routes, and its place in an outcome.

use std::collections::HashMap;

use airtime_conflict::LinkId;
use airtime_network::RouteSource;
use airtime_routing::RouteBound;
use airtime_scheduler::{OPTIMAL_GAP, Proof};

use crate::open::Found;
use crate::outcome::Outcome;

pub(crate) struct Ceiling {
    pub(crate) bound: RouteBound,
    /// Its links are places among the bound's prices.
    proof: Option<Proof>,
}

impl Ceiling {
    pub(crate) fn new(bound: RouteBound) -> Self {
        Self { bound, proof: None }
    }

    pub(crate) fn is_met_by(&self, best: &Outcome, gap: f64) -> bool {
        self.bound.bound.0 <= best.solution.value.0 * (1.0 + gap.max(OPTIMAL_GAP))
    }

    /// The lower of this and what the scheduler found.
    pub(crate) fn lowered(self, found: Found) -> Self {
        Self::of(found).filter(|new| new.bound.bound < self.bound.bound).unwrap_or(self)
    }

    /// `None` if some links were left out.
    fn of(Found { candidates, capacity }: Found) -> Option<Self> {
        (candidates.are_all && !capacity.prices.is_empty()).then_some(())?;
        let mut proof = capacity.proof;
        let mut is_listed: Vec<bool> = capacity.prices.iter().map(|&price| price > 0.0).collect();
        proof.iter().flat_map(|proof| &proof.links).for_each(|link| is_listed[link.index()] = true);
        let listed: Vec<usize> = (0..is_listed.len()).filter(|&link| is_listed[link]).collect();
        for link in proof.iter_mut().flat_map(|proof| &mut proof.links) {
            *link = LinkId(listed.binary_search(&link.index()).ok()? as u32);
        }
        let mut bound = RouteBound::new(capacity.bound, []);
        bound.prices =
            listed.iter().map(|&at| (candidates.links[at], capacity.prices[at])).collect();
        Some(Self { bound, proof })
    }

    /// Takes the place of the bound of `best`, which holds only for its own routes.
    pub(crate) fn replace_in(self, best: &mut Outcome) {
        let Self { bound: RouteBound { bound, prices, .. }, mut proof } = self;
        let used = best.routes.links();
        let known: HashMap<_, usize> =
            used.iter().map(|link| (link.from, link.to)).zip(0..).collect();
        let total: f64 = prices.iter().map(|(_, price)| price).sum();
        best.solution.prices = vec![0.0; used.len()];
        let mut places = Vec::new();
        for (link, price) in prices {
            let place = known.get(&(link.from, link.to)).copied();
            places.push(LinkId(place.unwrap_or(used.len() + best.idle_links.len()) as u32));
            match place {
                Some(place) => best.solution.prices[place] = price / total,
                None => best.idle_links.push((link, price / total)),
            }
        }
        proof
            .iter_mut()
            .flat_map(|proof| &mut proof.links)
            .for_each(|link| *link = places[link.index()]);
        (best.solution.bound, best.solution.proof) = (bound, proof);
        best.routes.source = RouteSource::Joint;
        best.routes.max_flow = None;
    }
}
