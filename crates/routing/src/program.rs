//! The flow program: any flows over any paths, under limits on airtime, with only the rows and columns
//! that have proved necessary.
//!
//! For equal sharing each flow sends its demand, and we minimise the *congestion*: the most airtime that
//! any limit has for each unit of its capacity. Only the bottleneck is pinned by that, so ties go to the
//! least total airtime. For other sharing the congestion is fixed, and a flow may swap a share of its
//! amount for a *trial amount*, which gains it that share of what the trial is worth.
//!
//! Each round adds the limits that are broken and the columns that are profitable. A solution that needs
//! neither solves the whole LP. Airtime is in units of one unit of traffic on the fastest wireless link.

use std::collections::HashMap;

use airtime_conflict::{Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_lp::{Column, LpError, Program, Row, Sense, Simplex, Solution, Status};
use airtime_radio::{Build, Mbps};

use crate::carriers::{Carrier, Carriers, PROFITABLE};
use crate::error::RoutingError;
use crate::limits::{Limit, Limits, Separator, Warden};
use crate::sharing::Sharing;
use crate::task::{Task, groups_of};
use crate::tree::Root;

const CONGESTION_COLUMN: usize = 0;
const VIOLATED: f64 = 1.0 + 1e-8;
const SAME_CONGESTION: f64 = 1.0 + 1e-7;
const SMALLEST_AMOUNT: f64 = 1e-9;
/// The worth of the mean flow's airtime against congestion while the flow is first sought. It keeps
/// flows short, which leaves few limits broken, and is seldom enough to cost any throughput.
const AIRTIME_WORTH: f64 = 0.01;
/// The same for a unit of airtime against a unit of the total traffic.
const AIRTIME_WORTH_IN_TOTAL: f64 = 1e-3;
/// A share of a flow's demand that fits under any limit.
const LEAST_TRIAL: f64 = 1e-6;

#[derive(Clone, Copy)]
enum Goal {
    /// Congestion plus this much of the total airtime.
    Blend { airtime: f64 },
    /// Congestion alone. Ends early on a proof that it cannot fall below `enough`.
    Congestion { enough: f64 },
    /// This much of the total airtime less the worth of the trial amounts, at no more than this congestion.
    Within { congestion: f64, airtime: f64 },
}

enum Variable {
    Congestion,
    Carrier(Carrier),
    Trial { flow: usize, amount: f64 },
}

/// The traffic of a solution, in units of the mean demand.
#[derive(Clone)]
pub(crate) struct Routed {
    /// A root may have several entries for one link.
    pub(crate) on_links: Vec<(Root, LinkId, f64)>,
    /// By flow.
    pub(crate) amounts: Vec<f64>,
    congestion: f64,
}

impl Routed {
    /// Traffic from elsewhere, which is taken to fit.
    pub(crate) fn new(on_links: Vec<(Root, LinkId, f64)>, amounts: Vec<f64>) -> Self {
        Self { on_links, amounts, congestion: 1.0 }
    }
}

/// A bound on all routes, and the price of each candidate link that proves it.
pub(crate) struct Proof {
    pub(crate) bound: Mbps,
    pub(crate) prices: Vec<f64>,
}

pub(crate) struct FlowProgram<'a> {
    task: &'a Task,
    links: &'a [Link],
    sharing: Sharing,
    fastest: Mbps,
    /// No node can take in more than this many times the fastest rate.
    most_intake: f64,
    warden: Warden<'a>,
    carriers: Carriers<'a>,
    /// By flow, what it sends before any swap.
    amounts: Vec<f64>,
    /// The carriers' rows, then unless sharing is equal one for each flow's trials, and then the limits.
    program: Program,
    first_limit: usize,
    limits: Limits,
    variables: Vec<Variable>,
    airtime_cost: f64,
    /// The congestion at which flows try other amounts, once it is known.
    fixed_congestion: Option<f64>,
    best: Routed,
    /// The least bound that any tolls have given since [`Self::start_proof`].
    pub(crate) proof: Proof,
    keeps_proof: bool,
}

impl<'a> FlowProgram<'a> {
    /// Starts from the shortest paths.
    pub(crate) fn new(
        task: &'a Task,
        candidates: &'a Interference,
        sharing: Sharing,
        groups: Option<&'a dyn Separator>,
    ) -> Result<Self, RoutingError> {
        let is_total = sharing == Sharing::Total;
        let mean = task.mean_demand();
        let amounts: Vec<f64> =
            task.flows.iter().map(|flow| if is_total { 0.0 } else { flow.demand / mean }).collect();
        let carriers = Carriers::new(task, candidates)?;
        let mut delivered = vec![0.0; carriers.row_count];
        for (&row, amount) in carriers.delivery_rows.iter().zip(&amounts) {
            delivered[row] += amount;
        }
        let mut rows: Vec<Row> =
            delivered.into_iter().map(|amount| Row::equal_to(amount, Vec::new())).collect();
        if sharing != Sharing::Equal {
            rows.extend(amounts.iter().map(|_| Row::at_most(1.0, Vec::new())));
        }
        let mut program = Program::new(Sense::Minimize)?;
        program.add_columns(&[Column::new(1.0)])?;
        program.add_rows(&rows)?;
        let links = candidates.links();
        let rates =
            |is_wired| links.iter().filter(move |at| at.is_wired() == is_wired).map(|at| at.rate.0);
        let fastest =
            Mbps(rates(false).reduce(f64::max).or(rates(true).reduce(f64::min)).unwrap_or(0.0));
        let mut this = Self {
            task,
            links,
            sharing,
            fastest,
            most_intake: most_intake(task, links, fastest),
            warden: Warden { task, candidates, groups },
            carriers,
            best: Routed {
                on_links: Vec::new(),
                amounts: amounts.clone(),
                congestion: f64::INFINITY,
            },
            amounts,
            program,
            first_limit: rows.len(),
            limits: Vec::new(),
            variables: vec![Variable::Congestion],
            airtime_cost: 0.0,
            fixed_congestion: is_total.then_some(1.0),
            proof: Proof { bound: Mbps(f64::INFINITY), prices: Vec::new() },
            keeps_proof: false,
        };
        let first = this.carriers.first();
        this.add_variables(first.into_iter().map(Variable::Carrier).collect())?;
        if is_total || this.warden.watches_nodes() {
            this.add_limits(this.warden.at_terminals())?;
        }
        Ok(this)
    }

    /// Keeps a proof from now on. The first is that all traffic takes a radio or a wire of a terminal.
    pub(crate) fn start_proof(&mut self, deadline: &Deadline) {
        self.keeps_proof = true;
        let terminals = self.warden.at_terminals();
        let (tolls, total) = self.tolls(terminals.iter().map(|limit| (limit, 1.0)));
        self.offer_proof(&tolls, total, deadline);
    }

    /// The best traffic under the limits, or `None` if the deadline comes first.
    pub(crate) fn optimum(&mut self, deadline: &Deadline) -> Result<Option<Routed>, RoutingError> {
        let congestion = match self.fixed_congestion {
            Some(congestion) => congestion,
            None => match self.least_congested(deadline)? {
                Some(equal) if self.sharing == Sharing::Proportional => {
                    let trials = self.amounts.iter().map(|amount| LEAST_TRIAL * amount).enumerate();
                    let trials = trials.map(|(flow, amount)| Variable::Trial { flow, amount });
                    self.add_variables(trials.collect())?;
                    *self.fixed_congestion.insert(equal.congestion)
                }
                equal => return Ok(equal),
            },
        };
        if self.sharing == Sharing::Total {
            self.solve(Goal::Within { congestion, airtime: AIRTIME_WORTH_IN_TOTAL }, deadline)?;
        }
        Ok(self.solve(Goal::Within { congestion, airtime: 0.0 }, deadline)?)
    }

    /// The best traffic seen so far, with the congestion that it truly has.
    pub(crate) fn best(&self) -> &Routed {
        &self.best
    }

    /// What one unit of `traffic` is worth.
    pub(crate) fn unit(&self, traffic: &Routed) -> Mbps {
        Mbps(self.fastest.0 / traffic.congestion)
    }

    /// Adds a limit of capacity 1 from outside.
    pub(crate) fn impose(&mut self, mut weights: Vec<(LinkId, f64)>) -> Result<(), RoutingError> {
        weights.sort_by_key(|&(link, _)| link);
        self.best.congestion = f64::INFINITY;
        Ok(self.add_limits(vec![(Limit::Weighted(weights), 1.0)])?)
    }

    fn least_congested(&mut self, deadline: &Deadline) -> Result<Option<Routed>, LpError> {
        let airtime = AIRTIME_WORTH / self.amounts.len() as f64;
        let Some(blended) = self.solve(Goal::Blend { airtime }, deadline)? else { return Ok(None) };
        let enough = blended.congestion / SAME_CONGESTION;
        let Some(least) = self.solve(Goal::Congestion { enough }, deadline)? else {
            return Ok(None);
        };
        if least.congestion >= enough {
            // The blend lost no throughput, so among the optimal flows it has the least airtime.
            return Ok(Some(blended));
        }
        let goal = Goal::Within { congestion: least.congestion * VIOLATED, airtime: 1.0 };
        Ok(self.solve(goal, deadline)?.or(Some(least)))
    }

    /// After an early end under [`Goal::Congestion`], only the congestion is meaningful: it is a lower bound.
    fn solve(&mut self, goal: Goal, deadline: &Deadline) -> Result<Option<Routed>, LpError> {
        self.aim_at(goal)?;
        // New costs leave the last flow feasible, and new rows leave the last tolls feasible.
        self.program.set_simplex(Simplex::Primal)?;
        while !deadline.has_passed() {
            let solution = self.program.solve(deadline)?;
            self.program.set_simplex(Simplex::Dual)?;
            if solution.status != Status::Optimal {
                break;
            }
            let traffic = self.traffic_of(&solution, goal);
            let variables = self.profitable_variables(&solution, deadline);
            if deadline.has_passed() {
                break;
            }
            if matches!(goal, Goal::Congestion { enough } if traffic.congestion >= enough)
                && variables.is_empty()
            {
                return Ok(Some(traffic));
            }
            let limits = self.broken_limits(&traffic, deadline);
            if deadline.has_passed() {
                break;
            }
            tracing::info!(
                value = self.value(&self.best),
                rows = self.limits.len(),
                columns = self.variables.len(),
                "routing by LP"
            );
            if limits.is_empty() && variables.is_empty() {
                return Ok(Some(traffic));
            }
            self.add_variables(variables)?;
            self.add_limits(limits)?;
        }
        Ok(None)
    }

    fn aim_at(&mut self, goal: Goal) -> Result<(), LpError> {
        let (most_congestion, airtime) = match goal {
            Goal::Blend { airtime } => (f64::INFINITY, airtime),
            Goal::Congestion { .. } => (f64::INFINITY, 0.0),
            Goal::Within { congestion, airtime } => (congestion, airtime),
        };
        self.airtime_cost = airtime;
        self.program.set_upper_bound(CONGESTION_COLUMN, most_congestion)?;
        let mut costs: Vec<f64> = self.variables.iter().map(|at| self.cost(at)).collect();
        costs[CONGESTION_COLUMN] = f64::from(most_congestion.is_infinite());
        self.program.set_costs(&costs)
    }

    fn traffic_of(&self, solution: &Solution, goal: Goal) -> Routed {
        let congestion = match goal {
            Goal::Within { congestion, .. } => congestion,
            _ => solution.values[CONGESTION_COLUMN],
        };
        let mut traffic =
            Routed { on_links: Vec::new(), amounts: self.amounts.clone(), congestion };
        for (variable, &value) in self.variables.iter().zip(&solution.values) {
            match *variable {
                Variable::Carrier(Carrier { root, ref links, .. }) if value > SMALLEST_AMOUNT => {
                    traffic.on_links.extend(links.iter().map(|&link| (root, link, value)));
                }
                Variable::Trial { flow, amount } => {
                    traffic.amounts[flow] += value * (amount - self.amounts[flow]);
                }
                _ => {}
            }
        }
        traffic
    }

    fn value(&self, traffic: &Routed) -> f64 {
        self.unit(traffic).0 * self.sharing.value(&self.task.flows, &traffic.amounts)
    }

    /// The new limits that `traffic` breaks. It is kept if it is the best once it is scaled to fit them.
    fn broken_limits(&mut self, traffic: &Routed, deadline: &Deadline) -> Limits {
        let mut airtimes: Vec<(LinkId, f64)> = Vec::new();
        let mut places = HashMap::new();
        for &(_, link, amount) in &traffic.on_links {
            let place = *places.entry(link).or_insert_with(|| {
                airtimes.push((link, 0.0));
                airtimes.len() - 1
            });
            airtimes[place].1 += amount * self.airtime(link);
        }
        let (worst, mut limits) =
            self.warden.broken(&airtimes, traffic.congestion * VIOLATED, deadline);
        let scaled = Routed { congestion: worst.max(traffic.congestion), ..traffic.clone() };
        if self.value(&scaled) > self.value(&self.best) {
            self.best = scaled;
        }
        // A limit that is in the program is broken only within the tolerance of HiGHS.
        limits.retain(|limit| !self.limits.contains(limit));
        limits
    }

    fn profitable_variables(&mut self, solution: &Solution, deadline: &Deadline) -> Vec<Variable> {
        let duals = &solution.duals;
        let tolled = self.limits.iter().zip(duals[self.first_limit..].iter().map(|dual| -dual));
        let (mut tolls, total) = self.tolls(tolled);
        self.offer_proof(&tolls, total, deadline);
        for (link, toll) in (0..).map(LinkId).zip(&mut tolls) {
            *toll = (self.airtime_cost + *toll) * self.airtime(link);
        }
        let carriers = self.carriers.profitable(duals, |link| tolls[link.index()], deadline);
        carriers.into_iter().map(Variable::Carrier).chain(self.profitable_trials(duals)).collect()
    }

    /// At the price q, a flow's best amount under proportional sharing is its demand over q.
    fn profitable_trials(&self, duals: &[f64]) -> Vec<Variable> {
        let Some(congestion) = self.fixed_congestion else { return Vec::new() };
        // Twice what the best node could take in, which no flow can reach.
        let ceiling = 2.0 * congestion * self.most_intake;
        let trial = |(flow, &own): (usize, &f64)| {
            let price = duals[self.carriers.delivery_rows[flow]];
            let amount = match self.sharing {
                Sharing::Proportional => own / price.max(own / ceiling),
                _ => ceiling,
            };
            let trial = Variable::Trial { flow, amount };
            let reduced_cost =
                self.cost(&trial) + price * (amount - own) - duals[self.carriers.row_count + flow];
            // Smaller gains are within the tolerance of HiGHS, which would pass over the column.
            (reduced_cost < 20.0 * PROFITABLE).then_some(trial)
        };
        self.amounts.iter().enumerate().filter_map(trial).collect()
    }

    /// From a toll on each limit: their sum on each link, and what all the capacity is worth.
    fn tolls<'b>(&self, tolled: impl Iterator<Item = (&'b (Limit, f64), f64)>) -> (Vec<f64>, f64) {
        let mut on_links = vec![0.0; self.links.len()];
        let mut total = 0.0;
        for ((limit, capacity), toll) in tolled.filter(|&(_, toll)| toll > 0.0) {
            limit.add_to(&mut on_links, toll);
            total += toll * capacity;
        }
        (on_links, total)
    }

    /// No slot is worth more than `total`, and no flow pays less than on its cheapest path.
    fn offer_proof(&mut self, tolls: &[f64], total: f64, deadline: &Deadline) {
        if !self.keeps_proof || total == 0.0 {
            return;
        }
        let prices: Vec<f64> =
            tolls.iter().zip(self.links).map(|(toll, link)| toll / link.rate.0).collect();
        let flows = &self.task.flows;
        let price = |link: LinkId| prices[link.index()];
        let Some(paths) = self.task.cheapest(&groups_of(flows), self.links, price, deadline) else {
            return;
        };
        let costs: Vec<f64> = paths.into_iter().map(|path| path.map_or(0.0, |at| at.0)).collect();
        let bound = Mbps(total / self.sharing.spend(flows, &costs));
        if bound < self.proof.bound {
            self.proof = Proof { bound, prices };
        }
    }

    fn add_limits(&mut self, limits: Limits) -> Result<(), LpError> {
        let row = |(limit, capacity): &(Limit, f64)| {
            let term = |(column, variable): (usize, &Variable)| match variable {
                Variable::Carrier(carrier) => Some((column, self.airtime_under(limit, carrier)?)),
                _ => None,
            };
            let terms = self.variables.iter().enumerate().filter_map(term);
            Row::at_most(0.0, terms.chain([(CONGESTION_COLUMN, -capacity)]).collect())
        };
        let rows: Vec<Row> = limits.iter().map(row).collect();
        self.limits.extend(limits);
        self.program.add_rows(&rows)
    }

    fn add_variables(&mut self, variables: Vec<Variable>) -> Result<(), LpError> {
        let entries = |variable: &Variable| match variable {
            Variable::Congestion => Vec::new(),
            Variable::Carrier(carrier) => {
                let limits = (self.first_limit..).zip(&self.limits);
                let limits = limits.filter_map(|(row, (limit, _))| {
                    Some((row, self.airtime_under(limit, carrier)?))
                });
                let taken = carrier.from_row.map(|row| (row, -1.0));
                [(carrier.to_row, 1.0)].into_iter().chain(taken).chain(limits).collect()
            }
            &Variable::Trial { flow, amount } => vec![
                (self.carriers.delivery_rows[flow], self.amounts[flow] - amount),
                (self.carriers.row_count + flow, 1.0),
            ],
        };
        let columns: Vec<Column> =
            variables.iter().map(|at| Column::new(self.cost(at)).in_rows(entries(at))).collect();
        self.variables.extend(variables);
        self.program.add_columns(&columns)
    }

    fn cost(&self, variable: &Variable) -> f64 {
        match *variable {
            Variable::Congestion => 1.0,
            Variable::Carrier(Carrier { ref links, .. }) => {
                self.airtime_cost * links.iter().map(|&link| self.airtime(link)).sum::<f64>()
            }
            Variable::Trial { amount, .. } if self.sharing == Sharing::Total => -amount,
            Variable::Trial { flow, amount } => {
                -self.amounts[flow] * (amount / self.amounts[flow]).ln()
            }
        }
    }

    fn airtime(&self, link: LinkId) -> f64 {
        self.fastest.0 / self.links[link.index()].rate.0
    }

    /// `None` if `limit` has no link of `carrier`.
    fn airtime_under(&self, limit: &Limit, carrier: &Carrier) -> Option<f64> {
        let weighed = |&link: &LinkId| Some(limit.weight(link)? * self.airtime(link));
        carrier.links.iter().filter_map(weighed).reduce(|sum, airtime| sum + airtime)
    }
}

/// A wire with no limit brings no more than the radios and the other wires behind it.
fn most_intake(task: &Task, links: &[Link], fastest: Mbps) -> f64 {
    let brings = |wire: &Link| match wire.rate < Build::UNLIMITED {
        true => wire.rate.0 / fastest.0,
        false => task.radios[wire.from.index()],
    };
    let by_wires: f64 = links.iter().filter(|link| link.is_wired()).map(brings).sum();
    task.radios.iter().copied().fold(1.0, f64::max) + by_wires
}
