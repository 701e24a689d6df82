//! A flow from the gateways to every router, under limits on the airtime of groups of links, with only
//! the rows and columns that have proved necessary.
//!
//! Each round adds the limits that a separator finds violated, and the most profitable link into each
//! router. A solution that needs neither solves the whole LP.

use std::collections::BTreeMap;

use airtime_conflict::{Link, LinkId};
use airtime_lp::{Column, LpError, Program, Row, Sense, Simplex, Solution, Status};
use airtime_radio::Mbps;
use fixedbitset::FixedBitSet;

use crate::Deadline;
use crate::shortest::Forest;

const CONGESTION_COLUMN: usize = 0;
pub(crate) const VIOLATED: f64 = 1.0 + 1e-8;
const PROFITABLE: f64 = -1e-8;
const SMALLEST_FLOW: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// Congestion plus this much of the total airtime.
    Blend { airtime: f64 },
    /// Congestion alone. Ends early on a proof that it cannot fall below `enough`.
    Congestion { enough: f64 },
    /// Total airtime, at no more than this congestion.
    Airtime { congestion: f64 },
    /// The sum of the logarithms of the routers' traffic, less this much of the total airtime, at this
    /// congestion. A relaxation that has had this goal can have no other kind.
    Fairness { congestion: f64, airtime: f64 },
}

/// A weighted sum of airtimes, which may not exceed the congestion.
#[derive(Clone, PartialEq)]
pub(crate) enum Limit {
    /// Each link counts once.
    Group(FixedBitSet),
    /// Ascending.
    Weighted(Vec<(LinkId, f64)>),
}

impl Limit {
    /// Adds `factor` times each link's weight to its entry.
    pub(crate) fn add_to(&self, on_links: &mut [f64], factor: f64) {
        match self {
            Self::Group(members) => members.ones().for_each(|link| on_links[link] += factor),
            Self::Weighted(terms) => {
                terms.iter().for_each(|(link, weight)| on_links[link.index()] += factor * weight)
            }
        }
    }

    pub(crate) fn weight(&self, link: LinkId) -> Option<f64> {
        match self {
            Self::Group(members) => members.contains(link.index()).then_some(1.0),
            Self::Weighted(terms) => {
                terms.binary_search_by_key(&link, |term| term.0).ok().map(|place| terms[place].1)
            }
        }
    }
}

/// Finds the limits that a flow breaks.
pub(crate) trait Separator {
    /// Given each used link's airtime: the worst congestion, and limits that exceed `allowed`.
    fn separate(
        &mut self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Vec<Limit>);

    /// Sees the tolls of each LP solved: their sum on each link, and their sum over the limits.
    fn note_tolls(&mut self, _on_links: &[f64], _total: f64) {}
}

/// Airtime is in units of one unit of traffic on the fastest link.
#[derive(Clone)]
pub(crate) struct Flow {
    /// One unit to each router, except under [`Goal::Fairness`].
    pub(crate) on_links: Vec<(LinkId, f64)>,
    pub(crate) congestion: f64,
}

pub(crate) struct Relaxation<'a> {
    links: &'a [Link],
    forest: &'a Forest,
    fastest: Mbps,
    program: Program,
    /// Each router's conservation row. These come first, then one row each for its trial rates.
    row_of: Vec<Option<usize>>,
    routers: usize,
    first_limit: usize,
    limits: Vec<Limit>,
    /// The link of each column, if it is one.
    columns: Vec<Option<LinkId>>,
    /// The costs of the other columns.
    costs: Vec<f64>,
    has_column: FixedBitSet,
    airtime_cost: f64,
    best: Flow,
}

impl<'a> Relaxation<'a> {
    /// [`Goal::Fairness`] needs `has_trial_rates`.
    pub(crate) fn new(
        links: &'a [Link],
        forest: &'a Forest,
        has_trial_rates: bool,
    ) -> Result<Self, LpError> {
        let mut row_of = vec![None; forest.node_count()];
        let mut load = BTreeMap::new();
        for (row, router) in forest.routers().enumerate() {
            row_of[router.index()] = Some(row);
            forest
                .links_above(router, links)
                .for_each(|link| *load.entry(link).or_insert(0.0) += 1.0);
        }
        let on_links: Vec<_> = load.into_iter().collect();
        let (tree, routers) =
            (on_links.iter().map(|&(link, _)| link).collect(), forest.routers().count());
        let mut program = Program::new(Sense::Minimize)?;
        program.add_columns(&[Column::new(1.0)])?;
        program.add_rows(&vec![Row::equal_to(1.0, Vec::new()); routers])?;
        let mixes = if has_trial_rates { routers } else { 0 };
        program.add_rows(&vec![Row::at_most(1.0, Vec::new()); mixes])?;
        let mut relaxation = Self {
            links,
            forest,
            fastest: Mbps(links.iter().map(|link| link.rate.0).fold(0.0, f64::max)),
            program,
            row_of,
            routers,
            first_limit: routers + mixes,
            limits: Vec::new(),
            columns: vec![None],
            costs: vec![1.0],
            has_column: FixedBitSet::with_capacity(links.len()),
            airtime_cost: 0.0,
            best: Flow { on_links, congestion: f64::INFINITY },
        };
        relaxation.add_links(tree)?;
        Ok(relaxation)
    }

    /// The optimal flow, or `None` if the deadline comes first. After an early end under
    /// [`Goal::Congestion`], only its congestion is meaningful: it is a lower bound.
    pub(crate) fn solve(
        &mut self,
        goal: Goal,
        separator: &mut impl Separator,
        deadline: &Deadline,
    ) -> Result<Option<Flow>, LpError> {
        self.aim_at(goal)?;
        // New costs leave the last flow feasible, and new rows leave the last tolls feasible.
        self.program.set_simplex(Simplex::Primal)?;
        while !deadline.has_passed() {
            let solution = self.program.solve(deadline)?;
            self.program.set_simplex(Simplex::Dual)?;
            if solution.status != Status::Optimal {
                break;
            }
            let (flow, (tolls, total)) = (self.flow_of(&solution, goal), self.tolls(&solution));
            separator.note_tolls(&tolls, total);
            if deadline.has_passed() {
                break;
            }
            let links = self.profitable_links(&solution, &tolls);
            if matches!(goal, Goal::Congestion { enough } if flow.congestion >= enough)
                && links.is_empty()
            {
                return Ok(Some(flow));
            }
            let airtimes: Vec<_> = flow
                .on_links
                .iter()
                .map(|&(link, amount)| (link, amount * self.airtime(link)))
                .collect();
            let (worst, mut limits) =
                separator.separate(&airtimes, flow.congestion * VIOLATED, deadline);
            if worst < self.best.congestion {
                self.best = Flow { on_links: flow.on_links.clone(), congestion: worst };
            }
            if deadline.has_passed() {
                break;
            }
            // A limit that is in the program is violated only within the tolerance of HiGHS.
            limits.retain(|limit| !self.limits.contains(limit));
            let (rows, columns) = (self.limits.len(), self.columns.len());
            tracing::info!(value = self.value(&self.best).0, rows, columns, "routing by LP");
            let has_new_rates = match goal {
                Goal::Fairness { congestion, .. } => self.add_trial_rates(&solution, congestion)?,
                _ => false,
            };
            if limits.is_empty() && links.is_empty() && !has_new_rates {
                return Ok(Some(flow));
            }
            self.add_links(links)?;
            self.add_limits(limits)?;
        }
        Ok(None)
    }

    /// What one unit of traffic is worth.
    pub(crate) fn value(&self, flow: &Flow) -> Mbps {
        Mbps(self.fastest.0 / flow.congestion)
    }

    /// The least congested flow seen so far.
    pub(crate) fn best(&self) -> &Flow {
        &self.best
    }

    pub(crate) fn add_limits(&mut self, limits: Vec<Limit>) -> Result<(), LpError> {
        let row = |limit: &Limit| {
            let term = |(column, link): (usize, &Option<LinkId>)| {
                Some((column, limit.weight((*link)?)? * self.airtime((*link)?)))
            };
            Row::at_most(
                0.0,
                self.columns
                    .iter()
                    .enumerate()
                    .filter_map(term)
                    .chain([(CONGESTION_COLUMN, -1.0)])
                    .collect(),
            )
        };
        let rows: Vec<Row> = limits.iter().map(row).collect();
        self.limits.extend(limits);
        self.program.add_rows(&rows)
    }

    fn aim_at(&mut self, goal: Goal) -> Result<(), LpError> {
        let (most_congestion, airtime) = match goal {
            Goal::Blend { airtime } => (None, airtime),
            Goal::Congestion { .. } => (None, 0.0),
            Goal::Airtime { congestion } => (Some(congestion * VIOLATED), 1.0),
            Goal::Fairness { congestion, airtime } => (Some(congestion), airtime),
        };
        self.program
            .set_upper_bound(CONGESTION_COLUMN, most_congestion.unwrap_or(f64::INFINITY))?;
        (self.costs[CONGESTION_COLUMN], self.airtime_cost) =
            (f64::from(most_congestion.is_none()), airtime);
        let cost = |(link, &cost): (&Option<LinkId>, &f64)| {
            link.map_or(cost, |link| airtime * self.airtime(link))
        };
        self.program.set_costs(&self.columns.iter().zip(&self.costs).map(cost).collect::<Vec<_>>())
    }

    fn airtime(&self, link: LinkId) -> f64 {
        self.fastest.0 / self.links[link.index()].rate.0
    }

    fn flow_of(&self, solution: &Solution, goal: Goal) -> Flow {
        let amounts = self
            .columns
            .iter()
            .zip(&solution.values)
            .filter_map(|(link, &amount)| Some(((*link)?, amount)));
        let congestion = match goal {
            Goal::Airtime { congestion } | Goal::Fairness { congestion, .. } => {
                congestion * VIOLATED
            }
            _ => solution.values[CONGESTION_COLUMN],
        };
        Flow {
            on_links: amounts.filter(|&(_, amount)| amount > SMALLEST_FLOW).collect(),
            congestion,
        }
    }

    fn tolls(&self, solution: &Solution) -> (Vec<f64>, f64) {
        let (mut on_links, mut total) = (vec![0.0; self.links.len()], 0.0);
        for (limit, dual) in self
            .limits
            .iter()
            .zip(&solution.duals[self.first_limit..])
            .filter(|(_, dual)| **dual < 0.0)
        {
            total -= dual;
            limit.add_to(&mut on_links, -dual);
        }
        (on_links, total)
    }

    fn profitable_links(&self, solution: &Solution, tolls: &[f64]) -> Vec<LinkId> {
        let potential = |node: usize| self.row_of[node].map_or(0.0, |row| solution.duals[row]);
        let mut best_into = vec![(PROFITABLE, None); self.forest.node_count()];
        for id in self.has_column.zeroes().map(|link| LinkId(link as u32)) {
            let Link { from, to, .. } = self.links[id.index()];
            let cost = (self.airtime_cost + tolls[id.index()]) * self.airtime(id);
            let reduced_cost = cost + potential(from.index()) - potential(to.index());
            if reduced_cost < best_into[to.index()].0 && self.forest.reaches(from) {
                best_into[to.index()] = (reduced_cost, Some(id));
            }
        }
        best_into.into_iter().filter_map(|(_, link)| link).collect()
    }

    fn add_links(&mut self, links: Vec<LinkId>) -> Result<(), LpError> {
        let column = |&id: &LinkId| {
            let (link, airtime) = (&self.links[id.index()], self.airtime(id));
            let ends = [(link.to, 1.0), (link.from, -1.0)].into_iter();
            let conservation =
                ends.filter_map(|(node, sign)| Some((self.row_of[node.index()]?, sign)));
            let limits = self
                .limits
                .iter()
                .zip(self.first_limit..)
                .filter_map(|(limit, row)| Some((row, limit.weight(id)? * airtime)));
            Column::new(self.airtime_cost * airtime).in_rows(conservation.chain(limits).collect())
        };
        let columns: Vec<Column> = links.iter().map(column).collect();
        self.has_column.extend(links.iter().map(|link| link.index()));
        self.columns.extend(links.into_iter().map(Some));
        self.costs.resize(self.columns.len(), 0.0);
        self.program.add_columns(&columns)
    }

    /// A router may swap a share of its one unit for another rate, and gain that share of the rate's
    /// logarithm. At its price q the best rate is 1/q. Returns whether any is new.
    fn add_trial_rates(&mut self, solution: &Solution, congestion: f64) -> Result<bool, LpError> {
        // Twice what the fastest link carries, which no router can reach.
        let ceiling = 2.0 * congestion;
        let mut columns = Vec::new();
        for router in 0..self.routers {
            let (price, mix) = (solution.duals[router], self.routers + router);
            let rate = price.max(ceiling.recip()).recip();
            if price * (rate - 1.0) - rate.ln() - solution.duals[mix] < PROFITABLE {
                columns
                    .push(Column::new(-rate.ln()).in_rows(vec![(router, 1.0 - rate), (mix, 1.0)]));
                self.columns.push(None);
                self.costs.push(-rate.ln());
            }
        }
        self.program.add_columns(&columns).map(|()| !columns.is_empty())
    }
}
