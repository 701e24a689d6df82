//! From rough traffic on links to flows that add up. Each node takes all that it needs from its *ways* in, in
//! proportion to what they carry.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;

use crate::Carriage;
use crate::core::roads::Roads;

/// A way with less of its node's traffic is not worth a path.
const LEAST_SHARE: f32 = 0.004;
/// Traffic may go round in circles for so many hops. Then what is left of it is this share, or there is no carriage.
const MOST_HOPS: usize = 2000;
const LEFT_OVER: f64 = 1e-12;

/// One stream's links into each node, with their near ends and their shares of what the node takes.
pub(super) struct Ways(Vec<Vec<(u32, usize, f64)>>);

impl Ways {
    /// `traffic` is by link. With no splitting, or where it has none, a node takes the way that is most in line with it.
    pub(super) fn new(roads: &Roads, stream: usize, traffic: &[f32], may_split: bool) -> Self {
        let ways = || {
            let carrying = traffic.iter().enumerate().filter(|(_, amount)| **amount > 0.0);
            carrying.filter_map(|(link, &amount)| Some((link, roads.way(stream, link)?, amount)))
        };
        let mut totals = vec![f32::MIN_POSITIVE; roads.nodes];
        ways().for_each(|(_, [_, far], amount)| totals[far] += amount);
        let strangeness = |link: usize| {
            let share = roads.way(stream, link).map_or(0.0, |[_, far]| traffic[link] / totals[far]);
            -f64::from(share).max(1e-9).ln().min(0.0)
        };
        let tree = roads.tree(stream, strangeness);
        let mut by_node = vec![Vec::new(); roads.nodes];
        for (link, [near, far], amount) in ways().filter(|_| may_split) {
            let is_kept = amount > LEAST_SHARE * totals[far] && tree.potentials[near].is_finite();
            by_node[far].extend(is_kept.then_some((link as u32, near, f64::from(amount))));
        }
        for (ways, parent) in by_node.iter_mut().zip(tree.parents) {
            // The tree leads out of any circle.
            if let Some((link, near)) = parent.filter(|at| ways.iter().all(|way| way.0 != at.0)) {
                ways.push((link, near, ways.iter().map(|way| way.2).fold(1e-9, f64::max) / 8.0));
            }
            let total: f64 = ways.iter().map(|way| way.2).sum();
            ways.iter_mut().for_each(|way| way.2 /= total);
        }
        Self(by_node)
    }

    /// The links of all its ways.
    pub(super) fn links(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flatten().map(|way| way.0 as usize)
    }

    /// Adds what the stream's flows put on each link, at their rates in `carriage`. `None` if they get lost.
    pub(super) fn load(&self, roads: &Roads, stream: usize, carriage: &mut Carriage) -> Option<()> {
        let flows = &roads.streams[stream].flows;
        let mut owed = vec![0.0; roads.nodes];
        flows.iter().for_each(|&flow| owed[roads.flows[flow].leaf] += carriage.rates[flow].0);
        let negligible =
            LEFT_OVER * owed.iter().copied().filter(|&at| at > 0.0).fold(f64::MAX, f64::min);
        let mut taken = vec![0.0; roads.nodes];
        let pass_on = |_: &usize| {
            let mut is_done = true;
            for (node, ways) in self.0.iter().enumerate().filter(|(_, ways)| !ways.is_empty()) {
                let amount = std::mem::take(&mut owed[node]);
                taken[node] += amount;
                ways.iter().for_each(|&(_, near, share)| owed[near] += share * amount);
                is_done &= amount <= negligible;
            }
            is_done
        };
        (0..MOST_HOPS).find(pass_on)?;
        for (ways, taken) in self.0.iter().zip(taken).filter(|(_, taken)| *taken > 0.0) {
            let entry = |&(link, _, share): &(u32, usize, f64)| {
                (flows[0], LinkId(link), Mbps(share * taken))
            };
            carriage.on_links.extend(ways.iter().map(entry));
        }
        Some(())
    }
}
