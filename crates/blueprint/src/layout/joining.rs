//! Putting up a link on radios that are chosen by chance.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::chance::Rng;
use super::wiring::{Joint, Pose, Wiring};
use crate::access::Access;
use crate::site::{DialSet, Direction, Hop, Ladder, Steering, Way, bit, members};

/// Half of all chains of retuning may be no longer than twice this, a quarter four times, and so on.
const SHORT_CHAIN: f64 = 8.0;
/// How often an end takes a radio of its own, where it could instead have one retuned.
const FRESH_RADIO: f64 = 0.8;
/// How often a sector is turned to suit a new peer that it could reach as it is.
const RECENTRING: f64 = 0.1;

impl Wiring<'_> {
    /// Gives a pair a link that carries what each side `needs` to send. Returns whether it could; if not, the
    /// wiring is to be undone.
    pub(crate) fn join(&mut self, pair: u32, needs: [bool; 2], rng: &mut Rng) -> bool {
        let own = self.site.pairs.pair(pair);
        own.wire.is_some() || self.join_by_air(pair, needs, rng).is_some()
    }

    /// Whether a radio may have one more peer.
    #[inline]
    pub(crate) fn has_room(&self, radio: u32) -> bool {
        let hops = self.hops(radio);
        let is_spoke = || matches!(hops, &[hop] if self.hops(self.receiver(hop)).len() > 1);
        hops.len() < self.site.stock.kit(radio).peers
            && (self.site.access == Access::Csma || !is_spoke())
    }

    /// Whether two radios that [have room](Self::has_room) leave their cell a star, where it must be one.
    pub(super) fn may_link(&self, radios: [u32; 2]) -> bool {
        self.site.access == Access::Csma || radios.iter().any(|&radio| self.hops(radio).is_empty())
    }

    /// The radios of a kit that have room.
    pub(super) fn spare(&self, kit: u32) -> impl Iterator<Item = u32> + Clone {
        self.site.stock.kits[kit as usize].radios.clone().filter(|&radio| self.has_room(radio))
    }

    /// Where a radio points once it is put up for `hop`.
    pub(super) fn first_axis(&self, radio: u32, hop: Hop) -> Direction {
        let kit = self.site.stock.kit(radio);
        let toward = self.site.pairs.pair(hop.pair()).direction_from(hop.side());
        match kit.steering {
            Steering::Fixed => kit.own_axis(),
            Steering::AtPeer => toward,
            Steering::Free => self.rounded(radio, toward),
        }
    }

    /// Whether a link along these axes would have a rate for all that it `needs` to carry.
    pub(super) fn is_strong(
        &self,
        pair: u32,
        way: &Way,
        axes: [Direction; 2],
        needs: [bool; 2],
    ) -> bool {
        let is_strong = |side: usize| {
            let signal = self.signal_along(Hop::new(pair, side), way, axes);
            // A signal that no aim lowers has been judged exactly.
            let is_enough =
                |ladder: &Ladder| signal > ladder.threshold || signal == way.signals[side];
            self.site.pairs.ladder(way, side).is_some_and(is_enough)
        };
        (!needs[0] || is_strong(0)) && (!needs[1] || is_strong(1))
    }

    fn join_by_air(&mut self, pair: u32, needs: [bool; 2], rng: &mut Rng) -> Option<()> {
        let ways = self.site.pairs.pair(pair).ways.iter().zip(0..);
        let mut open =
            ways.filter(|(way, _)| way.kits.iter().all(|&kit| self.spare(kit).next().is_some()));
        let (way, place) = if rng.random() { open.next()? } else { open.choose(rng)? };
        // The follower may have to be retuned with all its peers, so the end with more of them leads more often.
        let weights =
            way.kits.map(|kit| 1 + self.spare(kit).map(|it| self.hops(it).len()).sum::<usize>());
        let lead =
            Hop::new(pair, usize::from(rng.random_range(0..weights[0] + weights[1]) >= weights[0]));
        let leader = self.spare(way.kits[lead.side()]).choose(rng)?;
        let dial = match self.dial(leader) {
            Some(dial) => Some(dial).filter(|&dial| way.dials & bit(dial) != 0)?,
            None => self.put_up(leader, lead, way.dials, rng)?,
        };
        let follower = self.follower(lead.back(), way, leader, dial, rng)?;
        (self.dial(leader) == Some(dial) && self.dial(follower) == Some(dial)).then_some(())?;
        let mut radios = [leader, follower];
        radios.rotate_left(lead.side());
        self.link(pair, Joint { way: place, radios });
        let is_strong = |wiring: &Self| {
            let axes = radios.map(|radio| wiring.pose(radio).map(|it| it.axis).unwrap_or_default());
            wiring.is_strong(pair, way, axes, needs)
        };
        for radio in
            radios.into_iter().filter(|&it| self.site.stock.kit(it).steering == Steering::Free)
        {
            if rng.random_bool(RECENTRING)
                || (!is_strong(self) && rng.random_bool(2.0 * RECENTRING))
            {
                self.centre(radio);
            }
        }
        is_strong(self).then_some(())
    }

    /// On a dial that is free at its node, and if possible at the other too.
    fn put_up(&mut self, radio: u32, hop: Hop, allowed: DialSet, rng: &mut Rng) -> Option<u8> {
        let [here, there] = self.site.pairs.ends(hop).map(|node| self.free_dials(node));
        let both = allowed & here & there;
        let dial =
            members(if both != 0 && rng.random() { both } else { allowed & here }).choose(rng)?;
        self.set_pose(radio, Some(Pose { dial, axis: self.first_axis(radio, hop) }));
        Some(dial)
    }

    /// A radio at the start of `hop` that is on `dial`, or has been brought there.
    fn follower(
        &mut self,
        hop: Hop,
        way: &Way,
        leader: u32,
        dial: u8,
        rng: &mut Rng,
    ) -> Option<u32> {
        let node = self.site.pairs.ends(hop)[0];
        let able = self.spare(way.kits[hop.side()]).filter(|&radio| self.may_link([leader, radio]));
        let present = self.radio_on(node, dial);
        if present.is_some_and(|present| able.clone().any(|radio| radio == present)) {
            return present;
        }
        let idle = able.clone().find(|&radio| self.pose(radio).is_none());
        let radio = idle.filter(|_| rng.random_bool(FRESH_RADIO)).or_else(|| able.choose(rng))?;
        if self.pose(radio).is_some() {
            return self.retune(radio, dial, chain_limit(rng)).then_some(radio);
        }
        if let Some(other) = { self.in_the_way(radio, dial).next() } {
            let free = self.free_dials(node) & !self.site.stock.dials.overlapping(dial);
            let elsewhere = members(free & self.site.stock.kit(other).dials).choose(rng)?;
            self.retune(other, elsewhere, chain_limit(rng)).then_some(())?;
        }
        (self.free_dials(node) & bit(dial) != 0).then_some(())?;
        self.set_pose(radio, Some(Pose { dial, axis: self.first_axis(radio, hop) }));
        Some(radio)
    }
}

/// Long chains cost much and seldom pay, so they are tried less often.
pub(super) fn chain_limit(rng: &mut Rng) -> usize {
    (SHORT_CHAIN / rng.random_range(1e-4..1.0)) as usize
}
