//! A quick stand-in for the length of a schedule.
//!
//! A node's *load* is the airtime of all footprints on it. The *congestion* is the sum over the nodes of
//! `(weight * load)^8`, whose root is a soft maximum. Paths are the cheapest at the congestion's slopes.

use airtime_deadline::Deadline;
use airtime_radio::NodeId;

use super::forest::Forest;
use super::map::Map;

/// What makes one estimate of the congestion differ from another.
#[derive(Clone)]
pub(super) struct Estimate {
    /// The share of a link's tolerance at which its footprint is a half.
    pub(super) softness: f32,
    /// By node. They correct the estimate where schedules have shown it wrong.
    pub(super) weights: Vec<f32>,
    /// Whether paths go round congestion, or are the shortest.
    pub(super) steers: bool,
}

/// The slopes move this far towards their new values each time, or else all paths would flee at once.
const REPRICING: f32 = 0.15;
/// No node is cheaper than this share of the mean, since all airtime is in someone's way.
const LEAST_PRICE: f32 = 0.05;
/// Among the shortest paths, this little more for each hop prefers the fewest hops.
const PER_HOP: f32 = 1e-6;
/// The hops into a router that polishing tries.
const OTHER_WAYS: usize = 3;

pub(super) struct Congestion<'a> {
    map: &'a Map,
    estimate: &'a Estimate,
    pub(super) forest: Forest<'a>,
    prices: Vec<f32>,
    /// Each weight, over the greatest weighted load when prices were last set.
    scales: Vec<f32>,
    heaviest: f32,
    loads: Vec<f32>,
    pub(super) total: f64,
    hop_changes: Changes,
    load_changes: Changes,
}

impl<'a> Congestion<'a> {
    /// `None` if the deadline comes first.
    pub(super) fn new(
        map: &'a Map,
        estimate: &'a Estimate,
        gateways: &[NodeId],
        deadline: &Deadline,
    ) -> Option<Self> {
        let prices = vec![1.0; map.node_count()];
        let costs = match estimate.steers {
            true => map.costs(&prices, estimate.softness, deadline)?,
            false => map.hops.iter().map(|hop| hop.airtime + PER_HOP).collect(),
        };
        let mut congestion = Self {
            map,
            estimate,
            forest: Forest::new(map, costs, gateways),
            prices,
            scales: Vec::new(),
            heaviest: 0.0,
            loads: vec![0.0; map.node_count()],
            total: 0.0,
            hop_changes: Changes::new(map.hops.len()),
            load_changes: Changes::new(map.node_count()),
        };
        congestion.measure();
        Some(congestion)
    }

    /// The soft maximum of the weighted loads.
    pub(super) fn level(&self) -> f64 {
        f64::from(self.heaviest) * self.total.max(0.0).powf(0.125)
    }

    /// Steers the paths by the loads as they now are. `None` if the deadline comes first.
    pub(super) fn reprice(&mut self, gateways: &[NodeId], deadline: &Deadline) -> Option<()> {
        if self.estimate.steers {
            let slope = |(load, scale): (&f32, &f32)| scale * (load * scale).powi(7);
            let slopes: Vec<f32> = self.loads.iter().zip(&self.scales).map(slope).collect();
            let mean = (slopes.iter().sum::<f32>() / slopes.len() as f32).max(f32::MIN_POSITIVE);
            for (price, slope) in self.prices.iter_mut().zip(slopes) {
                *price += REPRICING * (slope / mean + LEAST_PRICE - *price);
            }
            let costs = self.map.costs(&self.prices, self.estimate.softness, deadline)?;
            self.forest = Forest::new(self.map, costs, gateways);
        }
        self.measure();
        Some(())
    }

    /// Tries the gateways without `old` and with `new`. Returns how many nodes that cuts off, and the
    /// rise in the total. [`Self::keep`] or [`Self::take_back`] comes next.
    pub(super) fn try_move(&mut self, old: Option<NodeId>, new: Option<NodeId>) -> (usize, f64) {
        let lost = self.forest.try_move(old, new);
        (lost, self.weigh_move())
    }

    /// Moves single routers, with all below them, while that lowers the total. Cheapest paths alone move
    /// in herds. [`Self::reprice`] must come before the next move of a gateway.
    pub(super) fn polish(&mut self, deadline: &Deadline) {
        let nodes = (0..self.map.node_count() as u32).map(NodeId);
        for node in nodes.take_while(|_| self.estimate.steers && !deadline.has_passed()) {
            for hop in self.forest.other_ways_to(node, OTHER_WAYS) {
                self.forest.try_hop(hop);
                if self.weigh_move() < 0.0 { self.keep() } else { self.take_back() }
            }
        }
    }

    pub(super) fn keep(&mut self) {
        self.total += self.rise();
        self.load_changes.drain(|node, change| self.loads[node] += change);
        self.forest.keep();
    }

    pub(super) fn take_back(&mut self) {
        self.load_changes.drain(|_, _| {});
        self.forest.take_back();
    }

    fn weigh_move(&mut self) -> f64 {
        self.forest.visit_changes(|hop, demand| self.hop_changes.add(hop as usize, demand as f32));
        self.spread_changes();
        self.rise()
    }

    fn rise(&self) -> f64 {
        let rise = |(node, change): (usize, f32)| {
            let part = |load: f32| f64::from(load * self.scales[node]).powi(8);
            part(self.loads[node] + change) - part(self.loads[node])
        };
        self.load_changes.iter().map(rise).sum()
    }

    fn spread_changes(&mut self) {
        self.hop_changes.drain(|hop, demand| {
            if demand != 0.0 {
                for (node, airtime) in self.map.footprint(hop as u32, self.estimate.softness) {
                    self.load_changes.add(node, demand * airtime);
                }
            }
        });
    }

    fn measure(&mut self) {
        for (node, &demand) in (0..).map(NodeId).zip(&self.map.demands) {
            for hop in self.forest.hops_to(node) {
                self.hop_changes.add(hop as usize, demand as f32);
            }
        }
        self.spread_changes();
        self.loads.fill(0.0);
        self.load_changes.drain(|node, load| self.loads[node] = load);
        let weights = &self.estimate.weights;
        let weighted = self.loads.iter().zip(weights).map(|(load, weight)| load * weight);
        self.heaviest = weighted.clone().fold(1e-20, f32::max);
        self.total = weighted.map(|load| f64::from(load / self.heaviest).powi(8)).sum();
        self.scales = weights.iter().map(|weight| weight / self.heaviest).collect();
    }
}

/// Sums by index, of which few are in use at a time.
struct Changes {
    sums: Vec<f32>,
    is_used: Vec<bool>,
    used: Vec<u32>,
}

impl Changes {
    fn new(count: usize) -> Self {
        Self { sums: vec![0.0; count], is_used: vec![false; count], used: Vec::new() }
    }

    fn add(&mut self, index: usize, amount: f32) {
        self.sums[index] += amount;
        if !self.is_used[index] {
            self.is_used[index] = true;
            self.used.push(index as u32);
        }
    }

    fn iter(&self) -> impl Iterator<Item = (usize, f32)> {
        self.used.iter().map(|&index| (index as usize, self.sums[index as usize]))
    }

    fn drain(&mut self, mut visit: impl FnMut(usize, f32)) {
        for index in self.used.drain(..).map(|index| index as usize) {
            self.is_used[index] = false;
            visit(index, std::mem::take(&mut self.sums[index]));
        }
    }
}
