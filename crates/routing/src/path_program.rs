//! Any flows over any paths, under limits on airtime, with only the paths and limits that have proved
//! necessary.
//!
//! Each round adds each flow's cheapest path at the limits' tolls, and the limits that are broken: a
//! node's radios, and the groups that a separator finds. A solution that needs neither solves the whole LP.

use std::collections::{BTreeMap, HashSet};

use airtime_conflict::{Link, LinkId};
use airtime_lp::{Column, LpError, Program, Row, Sense, Solution, Status};
use airtime_radio::NodeId;

use crate::relaxation::{Limit, Separator, VIOLATED};
use crate::trees::links_along;
use crate::{Deadline, Mesh, Sharing};

/// The worth of one Mbps over one of the fastest links, against one Mbps delivered, while the flow is
/// first sought. It keeps the paths short, which leaves few limits broken.
const AIRTIME_WORTH: f64 = 1e-3;
const PROFITABLE: f64 = -1e-8;
const SAME_VALUE: f64 = 1.0 + 1e-7;
const SMALLEST_TRAFFIC: f64 = 1e-9;
/// In Mbps for each unit of demand: a rate that any network can give.
const FIRST_TRIAL_RATE: f64 = 1e-6;

/// A flow, and links that it can take.
type Path = (usize, Vec<LinkId>);

/// A flow's traffic on one path, in Mbps.
#[derive(Clone)]
pub(crate) struct Part {
    pub(crate) flow: usize,
    pub(crate) links: Vec<LinkId>,
    pub(crate) traffic: f64,
}

#[derive(Clone, Default)]
pub(crate) struct PathFlow {
    /// Ordered by flow.
    pub(crate) parts: Vec<Part>,
    pub(crate) value: f64,
}

pub(crate) struct PathProgram<'a> {
    mesh: &'a Mesh,
    links: &'a [Link],
    sharing: Sharing,
    /// Scaled to average 1.
    demands: Vec<f64>,
    fastest: f64,
    /// One row for each flow, then under proportional sharing one for its trial rates, then the limits.
    program: Program,
    first_limit: usize,
    /// With the airtime that each allows.
    limits: Vec<(Limit, f64)>,
    /// Each column's cost apart from airtime, and its path if it has one.
    columns: Vec<(f64, Option<Path>)>,
    known_paths: HashSet<Path>,
    airtime_worth: f64,
    /// The best flow that has kept to every limit, scaled down if need be.
    best: PathFlow,
    /// The least bound that any tolls have given, and its price on each link.
    pub(crate) proof: (f64, Vec<f64>),
}

impl<'a> PathProgram<'a> {
    /// Starts from one path for each flow.
    pub(crate) fn new(
        mesh: &'a Mesh,
        links: &'a [Link],
        paths: &[Vec<NodeId>],
        sharing: Sharing,
    ) -> Result<Self, LpError> {
        let flows = mesh.flows.len();
        let mean = mesh.flows.iter().map(|flow| flow.demand).sum::<f64>() / flows as f64;
        let mixes = if sharing == Sharing::Proportional { flows } else { 0 };
        let mut program = Program::new(Sense::Minimize)?;
        program.add_rows(&vec![Row::at_least(0.0, Vec::new()); flows])?;
        program.add_rows(&vec![Row::equal_to(1.0, Vec::new()); mixes])?;
        let mut this = Self {
            mesh,
            links,
            sharing,
            demands: mesh.flows.iter().map(|flow| flow.demand / mean).collect(),
            fastest: links.iter().map(|link| link.rate.0).fold(0.0, f64::max),
            program,
            first_limit: flows + mixes,
            limits: Vec::new(),
            columns: Vec::new(),
            known_paths: HashSet::new(),
            airtime_worth: 0.0,
            best: PathFlow::default(),
            proof: (f64::INFINITY, Vec::new()),
        };
        if sharing == Sharing::Equal {
            let entries = this.demands.iter().map(|demand| -demand).enumerate().collect();
            this.program.add_columns(&[Column::new(0.0).in_rows(entries)])?;
            this.columns.push((-(flows as f64), None));
        }
        this.add_trial_rates(
            (0..mixes).map(|flow| (flow, FIRST_TRIAL_RATE * this.demands[flow])).collect(),
        )?;
        let paths = paths
            .iter()
            .enumerate()
            .filter_map(|(flow, path)| Some((flow, links_along(links, path)?)));
        this.add_paths(paths.collect())?;
        this.add_limits(this.node_limits(&mesh.terminals()))?;
        Ok(this)
    }

    /// The best flow, and whether it is optimal, which it is unless the deadline comes first.
    pub(crate) fn solve(
        &mut self,
        mut groups: Option<&mut impl Separator>,
        deadline: &Deadline,
    ) -> Result<(PathFlow, bool), LpError> {
        self.best = PathFlow::default();
        let short = self.converge(AIRTIME_WORTH, &mut groups, deadline)?;
        Ok(match (short, self.converge(0.0, &mut groups, deadline)?) {
            (Some(short), Some(best)) if short.value * SAME_VALUE >= best.value => (short, true),
            (_, Some(best)) => (best, true),
            (_, None) => (self.best.clone(), false),
        })
    }

    pub(crate) fn add_limits(&mut self, limits: Vec<(Limit, f64)>) -> Result<(), LpError> {
        let row = |(limit, most): &(Limit, f64)| {
            let paths = self
                .columns
                .iter()
                .enumerate()
                .filter_map(|(column, (_, path))| Some((column, &path.as_ref()?.1)));
            let terms = paths.map(|(column, path)| (column, self.airtime_under(limit, path)));
            Row::at_most(most * self.fastest, terms.filter(|term| term.1 > 0.0).collect())
        };
        let rows: Vec<Row> = limits.iter().map(row).collect();
        self.limits.extend(limits);
        self.program.add_rows(&rows)
    }

    fn converge(
        &mut self,
        airtime_worth: f64,
        groups: &mut Option<&mut impl Separator>,
        deadline: &Deadline,
    ) -> Result<Option<PathFlow>, LpError> {
        self.airtime_worth = airtime_worth;
        let cost = |(cost, path): &(f64, Option<Path>)| {
            cost + path.as_ref().map_or(0.0, |(_, path)| self.airtime_cost(path))
        };
        self.program.set_costs(&self.columns.iter().map(cost).collect::<Vec<_>>())?;
        while !deadline.has_passed() {
            let solution = self.program.solve(deadline)?;
            if solution.status != Status::Optimal {
                break;
            }
            let flow = self.flow_of(&solution);
            let tolls = self.note_tolls(&solution);
            let paths = self.profitable_paths(&solution, &tolls);
            let rates = self.profitable_rates(&solution);
            let (worst, limits) = self.broken_limits(&flow, groups, deadline);
            if deadline.has_passed() {
                break;
            }
            if flow.value / worst > self.best.value {
                let parts = flow
                    .parts
                    .iter()
                    .map(|part| Part { traffic: part.traffic / worst, ..part.clone() });
                self.best = PathFlow { parts: parts.collect(), value: flow.value / worst };
            }
            tracing::info!(
                value = self.best.value,
                rows = self.limits.len(),
                columns = self.columns.len(),
                "routing by LP"
            );
            if paths.is_empty() && rates.is_empty() && limits.is_empty() {
                return Ok(Some(flow));
            }
            self.add_paths(paths)?;
            self.add_trial_rates(rates)?;
            self.add_limits(limits)?;
        }
        Ok(None)
    }

    fn flow_of(&self, solution: &Solution) -> PathFlow {
        let part = |((_, path), &traffic): (&(f64, Option<Path>), &f64)| {
            let (flow, links) = path.as_ref().filter(|_| traffic > SMALLEST_TRAFFIC)?;
            Some(Part { flow: *flow, links: links.clone(), traffic })
        };
        let mut parts: Vec<Part> =
            self.columns.iter().zip(&solution.values).filter_map(part).collect();
        parts.sort_by_key(|part| part.flow);
        let mut rates = vec![0.0; self.demands.len()];
        parts.iter().for_each(|part| rates[part.flow] += part.traffic);
        PathFlow { parts, value: self.sharing.value(&self.mesh.flows, &rates) }
    }

    /// Returns the toll on one Mbps over each link, and keeps them if they give a better bound.
    fn note_tolls(&mut self, solution: &Solution) -> Vec<f64> {
        let mut tolls = vec![0.0; self.links.len()];
        let mut heaviest = 0.0;
        for ((limit, most), dual) in self
            .limits
            .iter()
            .zip(&solution.duals[self.first_limit..])
            .filter(|(_, dual)| **dual < 0.0)
        {
            heaviest -= dual * most * self.fastest;
            limit.add_to(&mut tolls, -dual);
        }
        (0..).map(LinkId).zip(&mut tolls).for_each(|(link, toll)| *toll *= self.airtime(link));
        let costs: Vec<f64> = self
            .mesh
            .cheapest(self.links, &tolls)
            .into_iter()
            .map(|path| path.map_or(0.0, |path| path.0))
            .collect();
        let bound = heaviest / self.sharing.spend(&self.mesh.flows, &costs);
        if bound < self.proof.0 {
            self.proof = (bound, tolls.clone());
        }
        tolls
    }

    fn profitable_paths(&self, solution: &Solution, tolls: &[f64]) -> Vec<Path> {
        let costs: Vec<f64> = (0..)
            .map(LinkId)
            .zip(tolls)
            .map(|(link, toll)| toll + self.airtime_cost(&[link]))
            .collect();
        let gaining = |(flow, path): (usize, Option<(f64, Vec<LinkId>)>)| {
            let (cost, links) = path?;
            (self.delivery_cost() + cost - solution.duals[flow] < PROFITABLE)
                .then_some((flow, links))
        };
        let paths =
            self.mesh.cheapest(self.links, &costs).into_iter().enumerate().filter_map(gaining);
        paths.filter(|path| !self.known_paths.contains(path)).collect()
    }

    /// A flow mixes trial rates, and gains the same mix of their logarithms. At the price q its best
    /// rate is its demand over q.
    fn profitable_rates(&self, solution: &Solution) -> Vec<(usize, f64)> {
        let flows = self.demands.len();
        let ceiling = 2.0 * self.fastest * self.mesh.radios.iter().copied().fold(1.0, f64::max);
        let gaining = |flow: usize| {
            let (demand, price) = (self.demands[flow], solution.duals[flow]);
            let rate = demand / price.max(demand / ceiling);
            // Smaller gains are within the tolerance of HiGHS, which would pass over the column.
            (price * rate - demand * rate.ln() - solution.duals[flows + flow] < 20.0 * PROFITABLE)
                .then_some((flow, rate))
        };
        (0..self.first_limit - flows).filter_map(gaining).collect()
    }

    /// The most by which the flow breaks a limit, from 1 up, and the new limits that it breaks.
    fn broken_limits(
        &self,
        flow: &PathFlow,
        groups: &mut Option<&mut impl Separator>,
        deadline: &Deadline,
    ) -> (f64, Vec<(Limit, f64)>) {
        let mut airtimes = BTreeMap::new();
        let mut busy = vec![0.0; self.mesh.radios.len()];
        for part in &flow.parts {
            for &id in &part.links {
                let Link { from, to, rate, .. } = self.links[id.index()];
                *airtimes.entry(id).or_insert(0.0) += part.traffic / rate.0;
                for node in [from.index(), to.index()] {
                    busy[node] += part.traffic / rate.0 / self.mesh.radios[node];
                }
            }
        }
        let overloaded: Vec<NodeId> = (0..)
            .map(NodeId)
            .zip(&busy)
            .filter(|(_, busy)| **busy > VIOLATED)
            .map(|(node, _)| node)
            .collect();
        let mut limits = self.node_limits(&overloaded);
        let mut worst = busy.into_iter().fold(1.0, f64::max);
        if let Some(groups) = groups.as_mut().filter(|_| !airtimes.is_empty()) {
            let channels = self.mesh.channels;
            let (crowded, broken) =
                groups.separate(&Vec::from_iter(airtimes), channels * VIOLATED, deadline);
            worst = worst.max(crowded / channels);
            limits.extend(broken.into_iter().map(|limit| (limit, channels)));
        }
        // A limit that is in the program is broken only within the tolerance of HiGHS.
        limits.retain(|limit| !self.limits.contains(limit));
        (worst, limits)
    }

    /// `nodes` is ascending.
    fn node_limits(&self, nodes: &[NodeId]) -> Vec<(Limit, f64)> {
        let mut incident = vec![Vec::new(); nodes.len()];
        for (id, link) in (0..).map(LinkId).zip(self.links) {
            for place in [link.from, link.to].iter().filter_map(|end| nodes.binary_search(end).ok())
            {
                incident[place].push((id, 1.0));
            }
        }
        incident
            .into_iter()
            .zip(nodes)
            .map(|(links, node)| (Limit::Weighted(links), self.mesh.radios[node.index()]))
            .collect()
    }

    fn add_paths(&mut self, paths: Vec<Path>) -> Result<(), LpError> {
        let column = |(flow, path): &Path| {
            let limits = (self.first_limit..)
                .zip(&self.limits)
                .map(|(row, (limit, _))| (row, self.airtime_under(limit, path)));
            let entries = [(*flow, 1.0)].into_iter().chain(limits.filter(|term| term.1 > 0.0));
            Column::new(self.delivery_cost() + self.airtime_cost(path)).in_rows(entries.collect())
        };
        self.program.add_columns(&paths.iter().map(column).collect::<Vec<_>>())?;
        self.known_paths.extend(paths.iter().cloned());
        let cost = self.delivery_cost();
        self.columns.extend(paths.into_iter().map(|path| (cost, Some(path))));
        Ok(())
    }

    fn add_trial_rates(&mut self, rates: Vec<(usize, f64)>) -> Result<(), LpError> {
        let mut columns = Vec::new();
        for (flow, rate) in rates {
            let cost = -self.demands[flow] * rate.ln();
            columns.push(
                Column::new(cost).in_rows(vec![(flow, -rate), (self.demands.len() + flow, 1.0)]),
            );
            self.columns.push((cost, None));
        }
        self.program.add_columns(&columns)
    }

    fn delivery_cost(&self) -> f64 {
        -f64::from(self.sharing == Sharing::Total)
    }

    /// For one Mbps, in units of that on the fastest link.
    fn airtime(&self, link: LinkId) -> f64 {
        self.fastest / self.links[link.index()].rate.0
    }

    fn airtime_cost(&self, path: &[LinkId]) -> f64 {
        self.airtime_worth * path.iter().map(|&link| self.airtime(link)).sum::<f64>()
    }

    fn airtime_under(&self, limit: &Limit, path: &[LinkId]) -> f64 {
        path.iter().filter_map(|&link| Some(limit.weight(link)? * self.airtime(link))).sum()
    }
}
