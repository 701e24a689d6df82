//! The links that no choice of their radios lets share a slot.

use airtime_radio::Decibels;
use rayon::prelude::*;

use crate::{Airspace, Beam, Link, LinkId, ladder};

impl Airspace {
    /// For each link, the others that it can never run beside, on any radios, channels, powers and
    /// rates. Ascending.
    pub fn rivals(&self, links: &[Link]) -> Vec<Vec<LinkId>> {
        let at_slowest = |beam: Beam| Beam {
            top: ladder(self.radio_of(&beam), beam.top.speed, self.equipment().rates)[0],
            ..beam
        };
        let beams_of = |link: &Link| match link.is_wired() {
            true => Vec::new(),
            false => self.beams(link.from, link.to).map(at_slowest).collect(),
        };
        let beams: Vec<Vec<Beam>> = links.iter().map(beams_of).collect();
        let steps = self.equipment().steps();
        let has_channels = !self.is_tuned() && self.equipment().channel_numbers().len() > 1;
        let can_pair = |one: &Beam, other: &Beam| {
            let is_taken = |end| self.capacity(end) == 1 && (end == other.from || end == other.to);
            let can_part = has_channels && (one.channel.is_none() || one.channel != other.channel);
            !is_taken(one.from)
                && !is_taken(one.to)
                && (can_part || self.can_share_a_channel(one, other, &steps))
        };
        let rivals_of = |(link, own): (usize, &Vec<Beam>)| {
            let is_rival = |&other: &usize| {
                other != link
                    && !(links[link].is_wired() || links[other].is_wired())
                    && !own.iter().any(|one| beams[other].iter().any(|beam| can_pair(one, beam)))
            };
            (0..links.len()).filter(is_rival).map(|other| LinkId(other as u32)).collect()
        };
        beams.par_iter().enumerate().map(rivals_of).collect()
    }

    /// At their top rates.
    fn can_share_a_channel(&self, one: &Beam, other: &Beam, steps: &[Decibels]) -> bool {
        let decodes = |victim: &Beam, own: Decibels, source: &Beam, theirs: Decibels| {
            let tolerance = self.radio_of(victim).tolerance(victim.signal - own, victim.top);
            self.interference(victim, source).0 / theirs.to_ratio() <= tolerance.0
        };
        steps
            .iter()
            .any(|&a| steps.iter().any(|&b| decodes(one, a, other, b) && decodes(other, b, one, a)))
    }
}
