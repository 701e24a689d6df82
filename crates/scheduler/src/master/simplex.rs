//! The master problem (2), over the sets of links found so far, as one warm LP.
//!
//! Max-min is solved as the shortest frame that gives each link its need, which is (2) divided by F.
//!
//! For proportional fairness each flow mixes *trial rates*, and is credited with the same mix of
//! their logarithms. At the price q the best trial rate is 1/q, so these are generated as columns
//! too. The LP then only ever gains columns, and its basis stays feasible. So are the paths of
//! open routes.

use airtime_lp::{Column, LpError, Program, Row, Sense, Simplex, Solution, Status};

use super::paths::{Path, Paths};
use crate::core::demand::{Demand, TRACE, merged};
use crate::core::frame::{Member, Span, weight_of};
use crate::{Carriage, Deadline};

/// A column must beat the prices by this much, which is above the tolerance of the LP.
const WORTHWHILE: f64 = 1e-8;
const SHORTEST_SPAN: f64 = 1e-13;

pub(crate) struct Master<'a, M> {
    demand: &'a Demand,
    program: Program,
    columns: Vec<Variable<M>>,
    reduced_costs: Vec<f64>,
    repeats: f64,
    /// If the routes are open.
    paths: Option<Paths<'a>>,
}

enum Variable<M> {
    Set(Vec<M>),
    Path(Path),
    /// A flow's rate, where the sum of the rates is to be maximised.
    Rate {
        flow: usize,
    },
    TrialRate {
        flow: usize,
        rate: f64,
    },
}

pub(crate) struct Optimum<M> {
    pub(crate) frame: Vec<Span<M>>,
    pub(crate) rates: Vec<f64>,
    /// If the routes are open.
    pub(crate) carriage: Option<Carriage>,
    /// Then, the price of each flow's row.
    flow_prices: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// A set improves on this optimum if it is heavier than this: the paper's lambda.
    pub(crate) threshold: f64,
    /// Whether closer trial rates could still improve it.
    pub(crate) is_rough: bool,
    pub(crate) iterations: u64,
}

impl<M: Member> Optimum<M> {
    pub(crate) fn is_improved_by(&self, links: &[M]) -> bool {
        weight_of(links, &self.weights) > self.threshold * (1.0 + WORTHWHILE)
    }

    /// The airtime that each link gets, over what it needs. The least will be the next to get a price.
    pub(crate) fn plenty(&self, demand: &Demand) -> Vec<f64> {
        let needs = demand.needs_of(&self.rates, self.carriage.as_ref());
        let plenty = |(airtime, need)| if need > 0.0 { airtime / need } else { f64::INFINITY };
        demand.airtime_in(&self.frame).into_iter().zip(needs).map(plenty).collect()
    }
}

impl<'a, M: Member> Master<'a, M> {
    /// `frame` must give airtime to every link that needs any. A slot can hold a link up to `repeats` times.
    pub(crate) fn new(
        demand: &'a Demand,
        frame: &[Span<M>],
        repeats: f64,
    ) -> Result<Self, LpError> {
        let (program, columns) = (Program::new(Sense::Minimize)?, Vec::new());
        let needs = demand.unit_needs();
        let counted = if demand.open.is_some() {
            needs.iter().filter(|&&at| at > 0.0).count()
        } else {
            needs.len()
        };
        let scale =
            if demand.is_max_min() { counted as f64 / needs.iter().sum::<f64>() } else { 1.0 };
        let paths = demand.roads().map(|roads| Paths { roads, scale });
        let mut master =
            Self { demand, program, columns, reduced_costs: Vec::new(), repeats, paths };
        let flows = demand.usages.len();
        let fixed = f64::from(demand.is_max_min());
        let rows: Vec<f64> = match paths {
            Some(paths) => [vec![0.0; needs.len()], vec![fixed; paths.roads.flows.len()]].concat(),
            None => needs.iter().map(|need| fixed * need * scale).collect(),
        };
        let rows: Vec<Row> =
            rows.into_iter().map(|least| Row::at_least(least, Vec::new())).collect();
        master.program.add_rows(&rows)?;
        master.add(paths.into_iter().flat_map(Paths::first).map(Variable::Path).collect())?;
        if demand.is_sum() {
            master.program.add_rows(&[Row::at_least(-1.0, Vec::new())])?;
            master.add((0..flows).map(|flow| Variable::Rate { flow }).collect())?;
        } else if demand.is_proportional() {
            master.program.add_rows(&vec![Row::equal_to(1.0, Vec::new()); flows])?;
            master.program.add_rows(&[Row::at_least(-1.0, Vec::new())])?;
            let feasible = demand.rates_in(frame, &vec![1.0; flows]).into_iter().enumerate();
            let ladder = feasible.flat_map(|(flow, rate)| {
                [0.5 * rate, 2.0 * rate, master.ceiling(flow)]
                    .map(|rate| Variable::TrialRate { flow, rate })
            });
            master.add(ladder.collect())?;
        }
        master.add_sets(frame.iter().map(|span| span.members.clone()))?;
        Ok(master)
    }

    pub(crate) fn add_sets(
        &mut self,
        sets: impl IntoIterator<Item = Vec<M>>,
    ) -> Result<(), LpError> {
        let mut sets: Vec<Vec<M>> = sets.into_iter().collect();
        for set in &mut sets {
            set.sort_unstable();
        }
        sets.sort_unstable();
        sets.dedup();
        self.add(sets.into_iter().map(Variable::Set).collect())
    }

    /// Under open routes, adds each flow's cheapest path at `weights` if it improves on `optimum`. Returns whether
    /// any did.
    pub(crate) fn add_paths(
        &mut self,
        optimum: &Optimum<M>,
        weights: &[f64],
    ) -> Result<bool, LpError> {
        let Some(paths) = self.paths else { return Ok(false) };
        let cheaper = paths.cheaper(weights, &optimum.weights, &optimum.flow_prices);
        // The simplex method may pass over a path that pays within its tolerance.
        let is_known = |path: &Path| {
            self.columns.iter().any(|at| matches!(at, Variable::Path(known) if known == path))
        };
        let new: Vec<_> = cheaper.filter(|path| !is_known(path)).map(Variable::Path).collect();
        let is_any = !new.is_empty();
        self.add(new).map(|()| is_any)
    }

    /// The optimum to a relative `accuracy`, or `None` if the deadline comes first.
    pub(crate) fn solve(
        &mut self,
        accuracy: f64,
        deadline: &Deadline,
    ) -> Result<Option<Optimum<M>>, LpError> {
        let mut iterations = 0;
        loop {
            let solution = self.program.solve(deadline)?;
            if solution.status != Status::Optimal {
                return Ok(None);
            }
            self.program.set_simplex(Simplex::Primal)?;
            iterations += solution.iterations;
            let mut optimum = self.read(&solution, iterations);
            let (trials, gain) = self.better_trial_rates(&optimum, &solution.duals);
            self.reduced_costs = solution.reduced_costs;
            optimum.is_rough = !trials.is_empty();
            self.add(trials)?;
            if !optimum.is_rough || gain <= accuracy * self.demand.usages.len() as f64 {
                return Ok(Some(optimum));
            }
        }
    }

    /// Drops the least promising columns, once there are many more than a basis can use.
    pub(crate) fn prune(&mut self) -> Result<(), LpError> {
        let keep = self.program.row_count() + 100;
        let mut idle: Vec<usize> = (0..self.reduced_costs.len())
            .filter(|&column| {
                self.reduced_costs[column] > 1e-7
                    && !matches!(self.columns[column], Variable::Rate { .. })
            })
            .collect();
        if idle.len() > 2 * keep {
            idle.sort_by(|&a, &b| self.reduced_costs[b].total_cmp(&self.reduced_costs[a]));
            idle.truncate(idle.len() - keep);
            idle.sort_unstable();
            self.program.remove_columns(&idle)?;
            let mut places = 0..;
            self.columns
                .retain(|_| places.next().is_some_and(|place| idle.binary_search(&place).is_err()));
            self.reduced_costs.clear();
        }
        Ok(())
    }

    fn read(&self, solution: &Solution, iterations: u64) -> Optimum<M> {
        let single = self.demand.is_max_min();
        let (mut frame, mut taken) = (Vec::new(), Vec::new());
        let mut rates = vec![f64::from(single); self.demand.usages.len()];
        for (variable, &amount) in self.columns.iter().zip(&solution.values) {
            match variable {
                _ if amount < SHORTEST_SPAN => {}
                Variable::Set(links) => frame.push(Span { length: amount, members: links.clone() }),
                Variable::Path(path) => taken.push((path, amount)),
                Variable::Rate { flow } => rates[*flow] = amount,
                Variable::TrialRate { flow, rate } => rates[*flow] += amount * rate,
            }
        }
        let threshold = if single { 1.0 } else { solution.duals[solution.duals.len() - 1] };
        let denoised = |&dual: &f64| if dual > 1e-11 * threshold { dual } else { 0.0 };
        let weights = solution.duals[..self.demand.link_count].iter().map(denoised).collect();
        // An LP rounds a flow of very little importance down to nothing.
        let least = TRACE
            * f64::from(self.demand.is_proportional())
            * rates.iter().copied().fold(0.0, f64::max);
        let rate = |flow: usize| rates[flow % rates.len()].max(least);
        let carriage = self.paths.map(|paths| paths.carriage(&taken, rate));
        let flow_prices = solution.duals[self.demand.link_count..self.mixing_row(0)].to_vec();
        Optimum {
            frame,
            rates,
            carriage,
            flow_prices,
            weights,
            threshold,
            is_rough: false,
            iterations,
        }
    }

    /// The trial rates that would improve the LP, and a bound on what they can gain.
    fn better_trial_rates(&self, optimum: &Optimum<M>, duals: &[f64]) -> (Vec<Variable<M>>, f64) {
        let (mut trials, mut total) = (Vec::new(), 0.0);
        if self.demand.is_proportional() {
            let costs = match self.paths {
                Some(_) => optimum.flow_prices.clone(),
                None => self.demand.costs(&optimum.weights),
            };
            for (flow, cost) in costs.into_iter().map(f64::abs).enumerate() {
                let importance = self.demand.importance[flow];
                let rate = (importance / cost).min(self.ceiling(flow));
                let gain = importance * rate.ln() - cost * rate + duals[self.mixing_row(flow)];
                if gain > WORTHWHILE {
                    trials.push(Variable::TrialRate { flow, rate });
                    total += gain;
                }
            }
        }
        (trials, total)
    }

    fn add(&mut self, variables: Vec<Variable<M>>) -> Result<(), LpError> {
        let time_row = (!self.demand.is_max_min()).then(|| self.program.row_count() - 1);
        let used = |flow: usize, rate: f64| match self.paths {
            Some(paths) => vec![(paths.row(flow), -rate)],
            None => {
                let usage = self.demand.usages[flow].iter();
                usage.map(|&(link, time)| (link as usize, -time * rate)).collect()
            }
        };
        let column = |variable: &Variable<M>| match variable {
            Variable::Set(set) => {
                let airtime =
                    merged(set.iter().map(|at| (at.link() as u32, at.airtime())).collect());
                let airtime = airtime.into_iter().map(|(link, time)| (link as usize, time));
                let entries = airtime.chain(time_row.map(|row| (row, -1.0)));
                Column::new(f64::from(time_row.is_none())).in_rows(entries.collect())
            }
            Variable::Path(path) => self.paths.expect("only open routes have paths").column(path),
            &Variable::Rate { flow } => Column::new(-1.0).in_rows(used(flow, 1.0)),
            &Variable::TrialRate { flow, rate } => {
                Column::new(-self.demand.importance[flow] * rate.ln())
                    .in_rows([used(flow, rate), vec![(self.mixing_row(flow), 1.0)]].concat())
            }
        };
        self.program.add_columns(&variables.iter().map(column).collect::<Vec<_>>())?;
        self.columns.extend(variables);
        Ok(())
    }

    /// The row in which a flow's trial rates add up to 1.
    fn mixing_row(&self, flow: usize) -> usize {
        self.demand.link_count + self.paths.map_or(0, |paths| paths.roads.flows.len()) + flow
    }

    /// A rate that `flow` can never reach, so that it always has a price.
    fn ceiling(&self, flow: usize) -> f64 {
        let slowest = || self.demand.usages[flow].iter().map(|&(_, time)| time).fold(0.0, f64::max);
        2.0 * match self.demand.roads() {
            Some(roads) => roads.most_for(&roads.flows[flow]) / roads.flows[flow].demand,
            None => self.repeats / slowest(),
        }
    }
}
