//! Summed interference without a visit to every pair, where signals fall with distance.

use rayon::prelude::*;

use crate::crowd::{Cell, Crowd};
use crate::{Deadline, Interference, LinkId, Model};

/// A box is taken whole if even at its nearest it would use less than this share of a tolerance. A link
/// that this does not clear is tried with the next, and at last with no boxes at all.
const NEGLIGIBLE: [f64; 3] = [1.0 / 100.0, 1.0 / 2000.0, 0.0];
/// Smaller sets are quicker pair by pair.
const FEW: usize = 48;

impl Interference {
    /// Whether [`Interference::overloads`] and [`Interference::map_near_shares_until`] take time near
    /// linear in the links, and not quadratic. They do under two-ray signals.
    pub fn has_far_field_bound(&self) -> bool {
        self.signals().geometry().is_some()
    }

    /// The links of `set` whose [load](Interference::load) is above `most`, in its order, with those loads.
    /// A link is cleared only by a true upper bound on its load. No link may be in `set` twice.
    pub fn overloads(&self, set: &[LinkId], most: f64) -> Vec<(LinkId, f64)> {
        let overload =
            |link: LinkId| Some((link, self.load(link, set))).filter(|&(_, load)| load > most);
        let is_worth_it = set.len() > FEW && self.settings().model == Model::Summed;
        let Some(geometry) =
            self.signals().geometry().filter(|_| is_worth_it && !self.shares_a_node(set))
        else {
            return set.iter().copied().filter_map(overload).collect();
        };
        let crowd = Crowd::new(self, geometry, set.iter().map(|&link| (link, 1.0)));
        let overload = |&victim: &LinkId| {
            let hearing = &self.links()[victim.index()];
            let mut load = 0.0;
            let is_cleared = NEGLIGIBLE.iter().any(|negligible| {
                let (mut far, mut near) = (0.0, 0.0);
                let takes_whole = |cell: &Cell, squared_distance: f64| {
                    let loudest = cell.weight * geometry.power(squared_distance).0;
                    (loudest < negligible * hearing.tolerance.0).then(|| far += loudest).is_some()
                };
                let each = |source, power| near += if source == victim { 0.0 } else { power };
                crowd.visit(geometry.position(hearing.to), takes_whole, each);
                load = (far + near) / hearing.tolerance.0;
                load <= most
            });
            (!is_cleared).then_some((victim, load))
        };
        set.iter().filter_map(overload).collect()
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
        let Some(geometry) = self.signals().geometry() else {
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
        };
        let crowd = Crowd::new(self, geometry, ids().zip(times.iter().copied()));
        let row = |near: &mut Vec<(LinkId, f64)>, victim: LinkId| {
            (!deadline.has_passed()).then_some(())?;
            let hearing = &self.links()[victim.index()];
            let (place, per_milliwatt) =
                (geometry.position(hearing.to), hearing.tolerance.0.recip());
            let share_at =
                |squared_distance: f64| geometry.power(squared_distance).0 * per_milliwatt;
            let (mut boxed, mut single) = (0.0, 0.0);
            let takes_whole = |cell: &Cell, squared_distance: f64| {
                let is_far = 2.0 * cell.squared_width() < squared_distance
                    && share_at(squared_distance) < least;
                is_far
                    .then(|| {
                        boxed += cell.weight * share_at(cell.squared_distance_to_middle(place))
                    })
                    .is_some()
            };
            near.clear();
            crowd.visit(place, takes_whole, |source, power| match power * per_milliwatt {
                _ if source == victim => {}
                share if share >= least => near.push((source, share)),
                share => single += share * times[source.index()],
            });
            near.sort_unstable_by_key(|&(source, _)| source);
            Some(visit(near, boxed + single))
        };
        (0..self.links().len() as u32).into_par_iter().map(LinkId).map_init(Vec::new, row).collect()
    }

    fn shares_a_node(&self, set: &[LinkId]) -> bool {
        let ends = |link: &LinkId| [self.links()[link.index()].from, self.links()[link.index()].to];
        let mut nodes: Vec<_> = set.iter().flat_map(ends).collect();
        nodes.sort_unstable();
        nodes.array_windows().any(|[one, other]| one == other)
    }
}
