//! The arithmetic of a semidefinite proof.

use airtime_conflict::{LinkId, Model};
use airtime_radio::Mbps;
use airtime_semidefinite::{Cap, Certificate};

use crate::model::rated::Rated;
use crate::{BoundCheck, Deadline, Proof};

/// Caps are lowered by this share of their terms, so that they hold however those are summed.
const MARGIN: f64 = 1e-10;

impl Proof {
    /// Rounds a certificate of the modes `listed`, under which the prices add up to about `total`, and scales
    /// it so that they add up to 1. Also returns each link's weight. `None` if rounding leaves nothing of it.
    pub(crate) fn normalised(
        modes: &Rated,
        listed: &[LinkId],
        certificate: &Certificate,
        total: f64,
    ) -> Option<(Self, Vec<f64>)> {
        let mut certificate =
            Some(certificate.scaled(total.recip())).filter(Certificate::is_well_formed)?;
        let caps = caps(&certificate, modes, listed, &Deadline::never())?;
        let prices_at = |stretch: f64| {
            let mut by_mode = vec![0.0; modes.len()];
            for (cap, &mode) in caps.iter().zip(listed) {
                let weight = stretch * cap.gain * (1.0 - MARGIN) - cap.cost * (1.0 + MARGIN);
                by_mode[mode.index()] = weight.max(0.0) / modes.mbps(mode);
            }
            let price = |link| {
                modes.of(link).map(|mode| by_mode[mode.index()]).fold(f64::INFINITY, f64::min)
            };
            (0..modes.link_count() as u32).map(LinkId).map(price).collect::<Vec<f64>>()
        };
        // The centre is at its best length, so a slight stretch moves the prices and not the bound.
        let is_short = |stretch: f64| prices_at(stretch).iter().sum::<f64>() < 1.0;
        let (mut short, mut long) = (0.5, 2.0);
        (!is_short(long)).then_some(())?;
        for _ in 0..50 {
            let middle = f64::midpoint(short, long);
            *(if is_short(middle) { &mut short } else { &mut long }) = middle;
        }
        for entry in &mut certificate.centre {
            *entry *= long;
        }
        let weight = |(price, link): (f64, u32)| price * modes.mbps(modes.top(LinkId(link)));
        let rates = listed
            .iter()
            .map(|&mode| Mbps(modes.mbps(mode)))
            .filter(|_| modes.len() > modes.link_count());
        let proof = Self::new(
            listed.iter().map(|&mode| modes.owner(mode)).collect(),
            rates.collect(),
            certificate,
        );
        Some((proof, prices_at(long).into_iter().zip(0..).map(weight).collect()))
    }

    /// Whether it shows that no feasible set is heavier than `limit`. The weights may be on any scale.
    pub(crate) fn check(
        &self,
        modes: &Rated,
        weights: &[f64],
        limit: f64,
        deadline: &Deadline,
    ) -> BoundCheck {
        let certificate = &self.certificate;
        let weight = |mode: LinkId| weights[modes.owner(mode).index()] * modes.airtime(mode);
        let is_summed = modes.interference.settings().model == Model::Summed;
        let is_sound = |listed: &Vec<LinkId>| {
            let mut is_left = vec![true; modes.len()];
            listed.iter().all(|mode| std::mem::take(&mut is_left[mode.index()]))
                && (0..)
                    .map(LinkId)
                    .zip(is_left)
                    .all(|(mode, is_left)| !is_left || weight(mode) == 0.0)
                && listed.len() == certificate.vectors.len()
                && certificate.is_well_formed()
                && (is_summed
                    || certificate.multipliers.iter().all(|&multiplier| multiplier == 0.0))
        };
        let Some(listed) = self.listed(modes).filter(is_sound) else { return BoundCheck::BadProof };
        let Some(caps) = caps(certificate, modes, &listed, deadline) else {
            return BoundCheck::Undecided;
        };
        let fits = |(cap, &mode): (&Cap, &LinkId)| {
            let room = cap.gain - cap.cost;
            weight(mode) == 0.0
                || (room > 0.0 && weight(mode) * (certificate.limit() / room) <= limit)
        };
        if caps.iter().zip(&listed).all(fits) { BoundCheck::Proved } else { BoundCheck::BadProof }
    }

    /// `None` if it names a link or a rate that does not exist.
    fn listed(&self, modes: &Rated) -> Option<Vec<LinkId>> {
        (self.rates.is_empty() || self.rates.len() == self.links.len()).then_some(())?;
        let mode = |(place, &link): (usize, &LinkId)| {
            (link.index() < modes.link_count()).then_some(())?;
            modes
                .of(link)
                .find(|&mode| self.rates.get(place).is_none_or(|rate| rate.0 == modes.mbps(mode)))
        };
        self.links.iter().enumerate().map(mode).collect()
    }
}

fn caps(
    certificate: &Certificate,
    modes: &Rated,
    listed: &[LinkId],
    deadline: &Deadline,
) -> Option<Vec<Cap>> {
    certificate.caps(|x, y| modes.interference.share(listed[x], listed[y]), deadline)
}
