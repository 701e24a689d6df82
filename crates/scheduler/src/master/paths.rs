//! The master's columns for open routes. Each flow has a row of its own, in which its paths must add up to
//! its rate, and a path is added when it is cheaper than that row's price.

use airtime_conflict::LinkId;
use airtime_lp::Column;
use airtime_radio::Mbps;

use crate::Carriage;
use crate::core::roads::Roads;

/// A path must be cheaper by this share, and this much, which is above the tolerance of the LP.
const WORTHWHILE: [f64; 2] = [1e-8, 3e-9];
/// A smaller share of its flow is rounding.
const LEAST_SHARE: f64 = 1e-9;

#[derive(PartialEq)]
pub(super) struct Path {
    pub(super) flow: usize,
    pub(super) links: Vec<LinkId>,
}

/// A path's amount times `scale` is a rate for each unit of its flow's demand.
#[derive(Clone, Copy)]
pub(super) struct Paths<'a> {
    pub(super) roads: &'a Roads,
    pub(super) scale: f64,
}

impl Paths<'_> {
    /// The flows' rows follow those of the links.
    pub(super) fn row(self, flow: usize) -> usize {
        self.roads.links().len() + flow
    }

    /// Those that the flows have in the problem.
    pub(super) fn first(self) -> impl Iterator<Item = Path> {
        let flows = self.roads.flows.iter().enumerate();
        flows.map(|(flow, open)| Path { flow, links: open.path.clone() })
    }

    pub(super) fn column(self, Path { flow, links }: &Path) -> Column {
        let amount = self.scale * self.roads.flows[*flow].demand;
        let used =
            |link: &LinkId| (link.index(), -amount / self.roads.links()[link.index()].rate.0);
        Column::new(0.0).in_rows(links.iter().map(used).chain([(self.row(*flow), 1.0)]).collect())
    }

    /// Each flow's cheapest path at the weights of `guide`, if it pays at the master's `weights` and `prices`.
    pub(super) fn cheaper(
        self,
        guide: &[f64],
        weights: &[f64],
        prices: &[f64],
    ) -> impl Iterator<Item = Path> {
        let trees = self.roads.trees(guide);
        let [share, least] = WORTHWHILE;
        (0..prices.len()).filter_map(move |flow| {
            let open = &self.roads.flows[flow];
            let links = trees[open.stream].path(open.leaf);
            let toll =
                |link: &LinkId| weights[link.index()] / self.roads.links()[link.index()].rate.0;
            let cost = self.scale * open.demand * links.iter().map(toll).sum::<f64>();
            (cost < prices[flow] * (1.0 - share) - least).then_some(Path { flow, links })
        })
    }

    /// Each flow gets its rate for each unit of demand, on its paths in proportion to their amounts.
    pub(super) fn carriage(self, taken: &[(&Path, f64)], rates: impl Fn(usize) -> f64) -> Carriage {
        let flows = &self.roads.flows;
        let mut totals = vec![0.0; flows.len()];
        taken.iter().for_each(|(path, amount)| totals[path.flow] += amount);
        let traffic = |flow: usize, share: f64| Mbps(share * rates(flow) * flows[flow].demand);
        let share = |&(path, amount): &(&Path, f64)| amount / totals[path.flow];
        let mut kept = vec![0.0; flows.len()];
        let taken: Vec<_> = taken.iter().filter(|at| share(at) > LEAST_SHARE).collect();
        taken.iter().for_each(|(path, amount)| kept[path.flow] += amount);
        let split = taken.iter().map(|&&(Path { flow, links }, amount)| {
            (*flow, &links[..], traffic(*flow, amount / kept[*flow]))
        });
        let rounded_away = (0..flows.len()).filter(|&flow| kept[flow] == 0.0);
        let whole = rounded_away.map(|flow| (flow, &flows[flow].path[..], traffic(flow, 1.0)));
        Carriage::on_paths(flows.len(), split.chain(whole))
    }
}
