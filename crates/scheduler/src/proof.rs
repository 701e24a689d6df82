//! A proof of a bound that is checked by arithmetic alone.

use airtime_conflict::{Interference, LinkId, Model};
use airtime_semidefinite::{Cap, Certificate};

use crate::{BoundCheck, Deadline};

/// Caps are lowered by this share of their terms, so that they hold however those are summed.
const MARGIN: f64 = 1e-10;

/// Shows that no feasible set outweighs a limit at a solution's prices. A link's weight is its price
/// times its rate, and may be at most its cap in the certificate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// The link of each of the certificate's vectors. They include every link that has a price.
    pub links: Vec<LinkId>,
    /// Under pairwise interference its multipliers must be 0.
    pub certificate: Certificate,
}

impl Proof {
    /// A proof from its parts, for [`verify_proof`](crate::verify_proof).
    pub fn new(links: Vec<LinkId>, certificate: Certificate) -> Self {
        Self { links, certificate }
    }

    /// Rounds a certificate under which the prices add up to about `total`, and scales it so that they
    /// add up to 1. Also returns each link's weight. `None` if rounding leaves nothing of it.
    pub(crate) fn normalised(
        interference: &Interference,
        links: Vec<LinkId>,
        certificate: &Certificate,
        total: f64,
    ) -> Option<(Self, Vec<f64>)> {
        let mut proof = Self::new(links, certificate.scaled(total.recip()));
        proof.certificate.is_well_formed().then_some(())?;
        let caps = proof.caps(interference, &Deadline::never())?;
        let weight = |cap: &Cap, stretch: f64| {
            (stretch * cap.gain * (1.0 - MARGIN) - cap.cost * (1.0 + MARGIN)).max(0.0)
        };
        let total_at = |stretch: f64| {
            let price = |(cap, link): (&Cap, &LinkId)| {
                weight(cap, stretch) / interference.links()[link.index()].rate.0
            };
            caps.iter().zip(&proof.links).map(price).sum::<f64>()
        };
        // The centre is at its best length, so a slight stretch moves the prices and not the bound.
        let (mut short, mut long) = (0.5, 2.0);
        (total_at(long) >= 1.0).then_some(())?;
        for _ in 0..60 {
            let middle = (short + long) / 2.0;
            *(if total_at(middle) < 1.0 { &mut short } else { &mut long }) = middle;
        }
        let mut weights = vec![0.0; interference.links().len()];
        caps.iter()
            .zip(&proof.links)
            .for_each(|(cap, link)| weights[link.index()] = weight(cap, long));
        proof.certificate.centre.iter_mut().for_each(|entry| *entry *= long);
        Some((proof, weights))
    }

    /// Whether it shows that no feasible set is heavier than `limit`. The weights may be on any scale.
    pub(crate) fn check(
        &self,
        interference: &Interference,
        weights: &[f64],
        limit: f64,
        deadline: &Deadline,
    ) -> BoundCheck {
        let Self { links, certificate } = self;
        let mut uncovered: Vec<bool> = vec![true; weights.len()];
        let mut cover = |link: &LinkId| uncovered.get_mut(link.index()).is_some_and(std::mem::take);
        let is_summed = interference.settings().model == Model::Summed;
        let is_sound = links.iter().all(&mut cover)
            && links.len() == certificate.vectors.len()
            && certificate.is_well_formed()
            && (is_summed || certificate.multipliers.iter().all(|&multiplier| multiplier == 0.0))
            && weights.iter().zip(uncovered).all(|(&weight, is_left)| weight == 0.0 || !is_left);
        if !is_sound {
            return BoundCheck::BadProof;
        }
        let Some(caps) = self.caps(interference, deadline) else { return BoundCheck::Undecided };
        let fits = |(cap, link): (&Cap, &LinkId)| {
            let (weight, room) = (weights[link.index()], cap.gain - cap.cost);
            weight == 0.0 || (room > 0.0 && weight * (certificate.limit() / room) <= limit)
        };
        if caps.iter().zip(links).all(fits) { BoundCheck::Proved } else { BoundCheck::BadProof }
    }

    fn caps(&self, interference: &Interference, deadline: &Deadline) -> Option<Vec<Cap>> {
        self.certificate.caps(|x, y| interference.share(self.links[x], self.links[y]), deadline)
    }
}
