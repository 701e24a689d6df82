//! Summed interference without a visit to every pair, where signals fall with distance.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::crowd::{Cell, Crowd};
use crate::gains::Gain;
use crate::{Deadline, Interference, LinkId, Model};

/// A box is taken whole if even at its nearest it would use less than this share of a tolerance. A link
/// that this does not clear is tried with the next, and at last pair by pair.
const NEGLIGIBLE: [f64; 2] = [1.0 / 100.0, 1.0 / 2000.0];
/// Smaller sets are quicker pair by pair.
const FEW: usize = 48;

impl Interference {
    /// Whether [`Interference::overloads`] and [`Interference::map_near_shares_until`] take time near
    /// linear in the links, and not quadratic. They do under two-ray signals.
    pub fn has_far_field_bound(&self) -> bool {
        self.signals().are_geometric()
    }

    /// The links of `set` whose [load](Interference::load) is above `most`, in its order, with those loads.
    /// A link is cleared only by a true upper bound on its load. No link may be in `set` twice.
    pub fn overloads(&self, set: &[LinkId], most: f64) -> Vec<(LinkId, f64)> {
        let overload =
            |link: LinkId| Some((link, self.load(link, set))).filter(|&(_, load)| load > most);
        let is_worth_it = set.len() > FEW && self.settings().model == Model::Summed;
        if !(is_worth_it && self.has_far_field_bound()) || self.clash(set) {
            let suspects =
                set.iter().copied().filter(|&link| !self.is_surely_clear(link, set, most));
            return suspects.filter_map(overload).collect();
        }
        let sent =
            |link: LinkId| self.modes.as_ref().map_or(1.0, |all| all.peak_sent(link.index()));
        let crowds = self.crowds(set.iter().map(|&link| (link, sent(link))));
        let mut members = FixedBitSet::with_capacity(self.links().len());
        members.extend(set.iter().map(|link| link.index()));
        let is_cleared = |victim: LinkId, negligible: f64| {
            let hearing = &self.links()[victim.index()];
            let Some(crowd) = crowds.get(&self.lane(victim)).filter(|_| !hearing.is_wired()) else {
                return true;
            };
            let geometry = crowd.geometry;
            let per_milliwatt = self.receiver(victim).peak / hearing.tolerance.0;
            let (mut far, mut near) = (0.0, 0.0);
            let takes_whole = |cell: &Cell, squared_distance: f64| {
                let loudest = cell.weight * geometry.power(squared_distance).0 * per_milliwatt;
                (loudest < negligible).then(|| far += loudest).is_some()
            };
            let each = |source, power| near += self.heard_bound(victim, source, power);
            crowd.visit(geometry.position(hearing.to), takes_whole, each);
            let surveyed = self.surveyed(victim).filter(|source| members[source.index()]);
            let measured: f64 = surveyed.map(|source| self.share(victim, source)).sum();
            far + near / hearing.tolerance.0 + measured <= most
        };
        let is_suspect = |link: &LinkId| !NEGLIGIBLE.iter().any(|&small| is_cleared(*link, small));
        set.iter().copied().filter(is_suspect).filter_map(overload).collect()
    }

    /// Calls `visit` for each link, in parallel, with the others that have a share of at least `least` on
    /// it, ascending, and an estimate of the sum of `times` times the share over all the rest. Links that
    /// share a node with it may count by their signals alone. `None` if the deadline comes first.
    pub fn map_near_shares_until<T: Send>(
        &self,
        deadline: &Deadline,
        least: f64,
        times: &[f64],
        visit: impl Fn(&[(LinkId, f64)], f64) -> T + Sync,
    ) -> Option<Vec<T>> {
        let ids = || (0..).map(LinkId);
        if !self.has_far_field_bound() {
            return self.map_shares_until(deadline, |_, shares| {
                let near: Vec<_> = ids()
                    .zip(shares.iter().copied())
                    .filter(|&(_, share)| share >= least)
                    .collect();
                let far = shares
                    .iter()
                    .zip(times)
                    .map(|(&share, time)| if share < least { share * time } else { 0.0 });
                visit(&near, far.sum())
            });
        }
        let sent =
            |link: LinkId| self.modes.as_ref().map_or(1.0, |all| all.mean_sent(link.index()));
        let crowds = self.crowds(ids().zip(times).map(|(link, time)| (link, time * sent(link))));
        let loudest = self.modes.as_ref().map_or(1.0, |modes| modes.loudest);
        let row = |near: &mut Vec<(LinkId, f64)>, victim: LinkId| {
            (!deadline.has_passed()).then_some(())?;
            let hearing = &self.links()[victim.index()];
            let Some(crowd) = crowds.get(&self.lane(victim)).filter(|_| !hearing.is_wired()) else {
                return Some(visit(&[], 0.0));
            };
            let geometry = crowd.geometry;
            let gain = self.receiver(victim);
            let place = geometry.position(hearing.to);
            let per_milliwatt = hearing.tolerance.0.recip();
            let share_at =
                |squared_distance: f64| geometry.power(squared_distance).0 * per_milliwatt;
            let (mut boxed, mut single) = (0.0, 0.0);
            let takes_whole = |cell: &Cell, squared_distance: f64| {
                let is_far = 2.0 * cell.squared_width() < squared_distance
                    && share_at(squared_distance) * gain.peak * loudest < least;
                if is_far {
                    boxed += cell.weight * share_at(cell.squared_distance_to_middle(place));
                }
                is_far
            };
            let each = |source: LinkId, power: f64| match self.heard_bound(victim, source, power)
                * per_milliwatt
            {
                share if share >= least && source != victim => near.push((source, share)),
                share => single += share * times[source.index()],
            };
            crowd.visit(place, takes_whole, each);
            let measured = self.surveyed(victim).map(|source| (source, self.share(victim, source)));
            near.extend(measured.filter(|&(_, share)| share >= least));
            near.sort_unstable_by_key(|&(source, _)| source);
            near.dedup_by_key(|&mut (source, _)| source);
            let found = visit(near, boxed * gain.mean + single);
            near.clear();
            Some(found)
        };
        (0..self.links().len() as u32).into_par_iter().map(LinkId).map_init(Vec::new, row).collect()
    }

    /// One for each lane that has a wireless link.
    fn crowds(&self, weighted: impl Iterator<Item = (LinkId, f64)>) -> BTreeMap<u32, Crowd<'_>> {
        let mut members = BTreeMap::<u32, Vec<_>>::new();
        for member in weighted.filter(|(link, _)| !self.links()[link.index()].is_wired()) {
            members.entry(self.lane(member.0)).or_default().push(member);
        }
        let crowd = |(lane, members): (u32, Vec<(LinkId, f64)>)| {
            let geometry = self.signals_at(members[0].0).geometry().expect("every band has one");
            (lane, Crowd::new(self, geometry, members.into_iter()))
        };
        members.into_iter().map(crowd).collect()
    }

    fn receiver(&self, link: LinkId) -> &Gain {
        static PLAIN: Gain = Gain::PLAIN;
        self.modes.as_ref().map_or(&PLAIN, |modes| modes.receiver(link.index()))
    }

    /// Antennas' exact gains are slow, so their bounds are tried first.
    fn is_surely_clear(&self, victim: LinkId, set: &[LinkId], most: f64) -> bool {
        let shares = set.iter().map(|&source| self.share_bound(victim, source));
        self.modes.is_some() && self.settings().model.combine(shares) <= most
    }

    /// Whether two links of `set` are kept apart by a node that they share.
    fn clash(&self, set: &[LinkId]) -> bool {
        let ends = |&link: &LinkId| {
            [self.links()[link.index()].from, self.links()[link.index()].to]
                .map(|node| (node, link))
        };
        let mut ends: Vec<_> = set.iter().flat_map(ends).collect();
        ends.sort_unstable();
        ends.chunk_by(|a, b| a.0 == b.0).any(|there| {
            there.iter().any(|a| there.iter().any(|b| self.share(a.1, b.1).is_infinite()))
        })
    }
}
