//! A problem in the solvers' terms, which are times rather than rates.
//!
//! A link's *need* is the airtime that it takes to carry its flows, and its *weight* is the price of
//! its airtime: the paper's R_x mu_x. *Wishes* are flow rates that a frame is made for, up to a common
//! factor. The *spend* of some weights is what one unit of the objective costs at them.

use airtime_conflict::LinkId;

use super::frame::{Member, Span, length_of, take_out};
use super::roads::{OpenFlow, Roads};
use super::settings::geometric_mean;
use crate::{Carriage, Objective, Problem};

/// A share of the time or of the weight that is too small to show in any gap.
pub(crate) const TRACE: f64 = 1e-9;

/// A need below this share of the greatest is near the tolerance of the LP.
const TINY: f64 = 1e-8;

/// One flow: the airtime that one unit of it takes on each link of its path.
pub(crate) type Usage = Vec<(u32, f64)>;

/// Rates whose geometric mean is to be maximised. Max-min is the case of a single rate: all flows
/// move together, as one whose usage is the sum of theirs.
pub(crate) struct Demand {
    /// With a single flow all objectives are the same, and this is max-min.
    objective: Objective,
    /// For one unit of each flow's rate over its demand.
    pub(crate) usages: Vec<Usage>,
    /// Each flow's weight in the mean. These average 1.
    pub(crate) importance: Vec<f64>,
    pub(crate) link_count: usize,
    /// The links that run all the time, ascending. A part of a problem lists none, and schedules them.
    pub(crate) wires: Vec<u32>,
    /// If the flows may leave the paths of `usages`, so that each costs what its cheapest does.
    pub(crate) open: Option<Box<Open>>,
}

pub(crate) struct Open {
    pub(crate) roads: Roads,
    /// The same rates, with the rows of the streams' nodes in the place of links.
    pub(crate) at_nodes: Demand,
    /// The Mbps that count as 1 there: those of a typical hop.
    pub(crate) unit: f64,
}

impl Demand {
    pub(crate) fn new(problem: &Problem, objective: Objective) -> Self {
        let links = problem.interference().links();
        let demands = &problem.demands_under(objective);
        let usage = |(path, demand): (&Vec<LinkId>, &f64)| {
            merged(path.iter().map(|link| (link.0, demand / links[link.index()].rate.0)).collect())
        };
        let mean = demands.iter().sum::<f64>() / demands.len() as f64;
        let demand = Self {
            objective: if demands.len() == 1 { Objective::MaxMin } else { objective },
            usages: problem.flows().iter().zip(demands.iter()).map(usage).collect(),
            importance: demands.iter().map(|demand| demand / mean).collect(),
            link_count: links.len(),
            wires: problem.wires().map(|wire| wire.0).collect(),
            open: None,
        };
        match objective {
            Objective::MaxMin => {
                Self { wires: demand.wires.clone(), ..Self::single(&demand.unit_needs()) }
            }
            _ => demand,
        }
    }

    pub(crate) fn single(needs: &[f64]) -> Self {
        let usage = (0..).zip(needs.iter().copied()).filter(|&(_, need)| need > 0.0).collect();
        let link_count = needs.len();
        Self {
            objective: Objective::MaxMin,
            usages: vec![usage],
            importance: vec![1.0],
            link_count,
            wires: Vec::new(),
            open: None,
        }
    }

    /// `roads` are those of the same problem and objective.
    pub(crate) fn opened(self, roads: Roads) -> Self {
        let hops =
            roads.flows.iter().flat_map(|flow| &flow.path).map(|at| roads.links()[at.index()]);
        let rates: Vec<f64> =
            hops.filter(|link| !link.is_wired()).map(|link| link.rate.0).collect();
        let unit =
            if rates.is_empty() { 1.0 } else { rates.iter().sum::<f64>() / rates.len() as f64 };
        let usage =
            |flow: &OpenFlow| (roads.row(flow.stream, flow.leaf) as u32, flow.demand / unit);
        let usages = roads.flows.iter().map(usage);
        let at_nodes = Self {
            objective: self.objective,
            usages: match self.is_max_min() {
                true => vec![merged(usages.collect())],
                false => usages.map(|usage| vec![usage]).collect(),
            },
            importance: self.importance.clone(),
            link_count: roads.row_count(),
            wires: Vec::new(),
            open: None,
        };
        Self { open: Some(Box::new(Open { roads, at_nodes, unit })), ..self }
    }

    pub(crate) fn roads(&self) -> Option<&Roads> {
        self.open.as_ref().map(|open| &open.roads)
    }

    /// The objective, for one rate per flow.
    pub(crate) fn mean(&self, rates: impl Iterator<Item = f64>) -> f64 {
        if self.is_sum() { rates.sum() } else { geometric_mean(rates, &self.importance) }
    }

    /// The rates that the flows would buy at these weights, each with its importance to spend.
    pub(crate) fn wishes(&self, weights: &[f64]) -> Vec<f64> {
        self.costs(weights)
            .into_iter()
            .zip(&self.importance)
            .map(|(cost, budget)| budget / cost)
            .collect()
    }

    /// Moves each wish by up to the share `step` towards what its importance buys at these weights.
    pub(crate) fn approach_fair(&self, wishes: &mut [f64], weights: &[f64], step: f64) {
        let spent: Vec<f64> =
            wishes.iter().zip(self.costs(weights)).map(|(wish, cost)| wish * cost).collect();
        let mean = spent.iter().sum::<f64>() / spent.len() as f64;
        for ((wish, spent), importance) in
            wishes.iter_mut().zip(spent).zip(&self.importance).filter(|_| mean > 0.0)
        {
            *wish *= 1.0 + step * (1.0 - spent / (mean * importance)).max(-1.0);
        }
    }

    pub(crate) fn is_max_min(&self) -> bool {
        self.objective == Objective::MaxMin
    }

    pub(crate) fn is_sum(&self) -> bool {
        self.objective == Objective::Sum
    }

    pub(crate) fn is_proportional(&self) -> bool {
        self.objective == Objective::Proportional
    }

    /// Each link's airtime at these rates.
    pub(crate) fn needs(&self, rates: &[f64]) -> Vec<f64> {
        let mut needs = vec![0.0; self.link_count];
        for (usage, rate) in self.usages.iter().zip(rates) {
            for &(link, airtime) in usage {
                needs[link as usize] += airtime * rate;
            }
        }
        needs
    }

    /// Those of `carriage` if the flows have left their paths, or else those of the rates.
    pub(crate) fn needs_of(&self, rates: &[f64], carriage: Option<&Carriage>) -> Vec<f64> {
        let carried = carriage.zip(self.roads());
        carried.map_or_else(|| self.needs(rates), |(carriage, roads)| carriage.needs(roads.links()))
    }

    /// Each link's airtime with every rate at 1.
    pub(crate) fn unit_needs(&self) -> Vec<f64> {
        self.needs(&vec![1.0; self.usages.len()])
    }

    /// Each flow's price per unit: q.
    pub(crate) fn costs(&self, weights: &[f64]) -> Vec<f64> {
        if let Some(costs) = self.roads().map(|roads| roads.costs(weights)) {
            return if self.is_max_min() { vec![costs.iter().sum()] } else { costs };
        }
        let cost =
            |usage: &Usage| usage.iter().map(|&(link, time)| weights[link as usize] * time).sum();
        self.usages.iter().map(cost).collect()
    }

    /// What the heaviest set's weight is divided by to give a bound.
    pub(crate) fn spend(&self, weights: &[f64]) -> f64 {
        if self.is_sum() {
            return self.costs(weights).into_iter().fold(f64::INFINITY, f64::min);
        }
        let per_importance = self
            .costs(weights)
            .into_iter()
            .zip(&self.importance)
            .map(|(cost, budget)| cost / budget);
        self.usages.len() as f64 * self.mean(per_importance)
    }

    /// Scales each of `wishes` by what its tightest link allows when `frame` repeats for ever.
    pub(crate) fn rates_in<M: Member>(&self, frame: &[Span<M>], wishes: &[f64]) -> Vec<f64> {
        let airtime = self.airtime_in(frame);
        let needs = self.needs(wishes);
        let allowed = |&(link, _): &(u32, f64)| airtime[link as usize] / needs[link as usize];
        let scale = |usage: &Usage| usage.iter().map(allowed).fold(f64::INFINITY, f64::min);
        self.usages
            .iter()
            .zip(wishes)
            .map(|(usage, &wish)| if wish > 0.0 { wish * scale(usage) } else { 0.0 })
            .collect()
    }

    /// Gives each link a trace of the time, and returns the rates. An LP rounds a flow of very little
    /// importance down to nothing, which would make the geometric mean nothing too.
    pub(crate) fn serve_every_flow<M: Member>(
        &self,
        frame: &mut Vec<Span<M>>,
        alone: &[M],
        wishes: &[f64],
    ) -> Vec<f64> {
        let share = TRACE / self.link_count as f64;
        let length = share * length_of(frame);
        frame.extend(alone.iter().map(|&member| Span { length, members: vec![member] }));
        let airtime = self.airtime_in(frame);
        let least = |usage: &Usage| share / usage.iter().map(|&(_, time)| time).fold(0.0, f64::max);
        let is_served =
            |usage: &Usage| usage.iter().all(|&(link, _)| airtime[link as usize] > 2.0 * share);
        let wish = |(usage, &wish): (&Usage, &f64)| {
            if is_served(usage) { wish.max(least(usage)) } else { least(usage) }
        };
        self.rates_in(frame, &self.usages.iter().zip(wishes).map(wish).collect::<Vec<_>>())
    }

    /// Under max-min, gives time of their own to links whose needs are so small that an LP leaves them short.
    pub(crate) fn serve_tiny_needs<M: Member>(&self, frame: &mut Vec<Span<M>>, alone: &[M]) {
        let usage = &self.usages[0];
        let least = TINY * usage.iter().map(|&(_, need)| need).fold(0.0, f64::max);
        let (tiny, others): (Usage, Usage) = usage.iter().partition(|&&(_, need)| need < least);
        if tiny.is_empty() {
            return;
        }
        let airtime = self.airtime_in(frame);
        let total = length_of(frame);
        let rates = others.iter().map(|&(link, need)| airtime[link as usize] / need);
        let rate = rates.fold(f64::INFINITY, f64::min);
        for (link, need) in
            tiny.into_iter().filter(|&(link, need)| airtime[link as usize] < rate * need)
        {
            frame.push(Span { length: total * rate * need, members: vec![alone[link as usize]] });
        }
    }

    /// Gives time of their own to the links that are shortest of their `needs`, as long as that pays. Returns
    /// the multiple of the needs that `frame` then meets.
    pub(crate) fn serve_shortest<M: Member>(
        &self,
        frame: &mut Vec<Span<M>>,
        alone: &[M],
        needs: &[f64],
    ) -> f64 {
        let served = |airtime: &[f64]| {
            let needy = needs.iter().enumerate().filter(|(_, need)| **need > 0.0);
            needy.map(|(link, need)| (airtime[link] / need, link)).collect::<Vec<_>>()
        };
        self.wire_up(frame, alone);
        let (airtime, length) = (self.airtime_in(frame), length_of(frame));
        let mut shortest = served(&airtime);
        shortest.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Raising some links pays while they have less than the whole frame between them.
        let mut between = 0.0;
        let is_enough = |&&(_, link): &&(f64, usize)| {
            between += airtime[link];
            between >= 1.0 - TRACE
        };
        let Some(&(multiple, _)) = shortest.iter().find(is_enough).or(shortest.last()) else {
            return 0.0;
        };
        for &(_, link) in shortest.iter().take_while(|at| at.0 < multiple * (1.0 - TINY)) {
            let length = length * (multiple * needs[link] - airtime[link]);
            frame.push(Span { length, members: vec![alone[link]] });
        }
        self.wire_up(frame, alone);
        served(&self.airtime_in(frame)).into_iter().map(|at| at.0).fold(f64::INFINITY, f64::min)
    }

    /// Puts every wire in every span. A search need then give a wire no more than it happens to.
    pub(crate) fn wire_up<M: Member>(&self, frame: &mut Vec<Span<M>>, alone: &[M]) {
        if self.wires.is_empty() {
            return;
        }
        let mut is_wire = vec![false; self.link_count];
        self.wires.iter().for_each(|&wire| is_wire[wire as usize] = true);
        take_out(frame, |link| is_wire[link]);
        frame.extend(frame.is_empty().then(|| Span { length: 1.0, members: Vec::new() }));
        for span in frame {
            span.members.extend(self.wires.iter().map(|&wire| alone[wire as usize]));
            span.members.sort();
        }
    }

    /// Each link's share of `frame`.
    pub(crate) fn airtime_in<M: Member>(&self, frame: &[Span<M>]) -> Vec<f64> {
        let total = length_of(frame);
        let mut airtime = vec![0.0; self.link_count];
        for span in frame {
            let share = span.length / total;
            for member in &span.members {
                airtime[member.link()] += share * member.airtime();
            }
        }
        airtime
    }
}

/// Sums the entries of a link that a path crosses more than once.
pub(crate) fn merged(mut usage: Usage) -> Usage {
    usage.sort_by_key(|&(link, _)| link);
    usage.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0.0 };
        same
    });
    usage
}
