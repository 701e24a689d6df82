//! LP (7) with only the rows and columns that have proved necessary.
//!
//! Each round adds the most violated row of each crowded neighbourhood, and the most profitable
//! link into each router. A solution that needs neither solves the whole LP.

use airtime_conflict::{ConflictIndex, Interference, Link, LinkId};
use airtime_lp::{Column, LpError, Program, Row, Sense, Solution, Status};
use airtime_radio::Mbps;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::Deadline;
use crate::shortest::Forest;

const CONGESTION_COLUMN: usize = 0;
const VIOLATED: f64 = 1.0 + 1e-8;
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
}

/// One unit of traffic to each router. Airtime is in units of one such flow on the fastest link.
#[derive(Clone)]
pub(crate) struct Flow {
    pub(crate) on_links: Vec<(LinkId, f64)>,
    pub(crate) congestion: f64,
}

pub(crate) struct Relaxation<'a> {
    links: &'a [Link],
    forest: &'a Forest,
    index: ConflictIndex<'a>,
    fastest: Mbps,
    program: Program,
    /// Each router's conservation row. These come first.
    row_of: Vec<Option<usize>>,
    routers: usize,
    /// The links in each congestion row.
    rows: Vec<FixedBitSet>,
    /// The link of each column after the congestion.
    columns: Vec<LinkId>,
    has_column: FixedBitSet,
    airtime_cost: f64,
    best: Flow,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(candidates: &'a Interference, forest: &'a Forest) -> Result<Self, LpError> {
        let links = candidates.links();
        let mut row_of = vec![None; forest.node_count()];
        let mut load = vec![0.0; links.len()];
        for (row, router) in forest.routers().enumerate() {
            row_of[router.index()] = Some(row);
            forest.links_above(router, links).for_each(|link| load[link.index()] += 1.0);
        }
        let on_links: Vec<_> =
            (0..).map(LinkId).zip(load).filter(|&(_, load)| load > 0.0).collect();
        let tree = on_links.iter().map(|&(link, _)| link).collect();
        let routers = forest.routers().count();
        let mut program = Program::new(Sense::Minimize)?;
        program.add_columns(&[Column::new(1.0)])?;
        program.add_rows(&vec![Row::equal_to(1.0, Vec::new()); routers])?;
        let mut relaxation = Self {
            links,
            forest,
            index: ConflictIndex::new(candidates),
            fastest: Mbps(links.iter().map(|link| link.rate.0).fold(0.0, f64::max)),
            program,
            row_of,
            routers,
            rows: Vec::new(),
            columns: Vec::new(),
            has_column: FixedBitSet::with_capacity(links.len()),
            airtime_cost: 0.0,
            best: Flow { on_links, congestion: f64::INFINITY },
        };
        relaxation.add_columns(tree)?;
        Ok(relaxation)
    }

    /// The optimal flow, or `None` if the deadline comes first. After an early end under
    /// [`Goal::Congestion`], only its congestion is meaningful: it is a lower bound.
    pub(crate) fn solve(
        &mut self,
        goal: Goal,
        deadline: &Deadline,
    ) -> Result<Option<Flow>, LpError> {
        self.aim_at(goal)?;
        while !deadline.has_passed() {
            let solution = self.program.solve(deadline)?;
            if solution.status != Status::Optimal {
                break;
            }
            let flow = self.flow_of(&solution, goal);
            let columns = self.profitable_links(&solution);
            if let Goal::Congestion { enough } = goal
                && flow.congestion >= enough
                && columns.is_empty()
            {
                return Ok(Some(flow));
            }
            let rows = self.violated_rows(&flow);
            tracing::info!(
                value = self.value(&self.best).0,
                rows = self.rows.len(),
                columns = self.columns.len(),
                iterations = solution.iterations,
                "routing by LP (7)"
            );
            if rows.is_empty() && columns.is_empty() {
                return Ok(Some(flow));
            }
            self.add_columns(columns)?;
            self.add_rows(rows)?;
        }
        Ok(None)
    }

    pub(crate) fn value(&self, flow: &Flow) -> Mbps {
        Mbps(self.fastest.0 / flow.congestion)
    }

    /// The least congested flow seen so far.
    pub(crate) fn into_best(self) -> Flow {
        self.best
    }

    fn aim_at(&mut self, goal: Goal) -> Result<(), LpError> {
        let (congestion_cost, airtime_cost) = match goal {
            Goal::Blend { airtime } => (1.0, airtime),
            Goal::Congestion { .. } => (1.0, 0.0),
            Goal::Airtime { congestion } => {
                self.program.set_upper_bound(CONGESTION_COLUMN, congestion * VIOLATED)?;
                (0.0, 1.0)
            }
        };
        self.airtime_cost = airtime_cost;
        let link_costs = self.columns.iter().map(|&link| airtime_cost * self.airtime(link));
        self.program.set_costs(&[congestion_cost].into_iter().chain(link_costs).collect::<Vec<_>>())
    }

    fn airtime(&self, link: LinkId) -> f64 {
        self.fastest.0 / self.links[link.index()].rate.0
    }

    fn flow_of(&self, solution: &Solution, goal: Goal) -> Flow {
        let amounts = self.columns.iter().copied().zip(solution.values[1..].iter().copied());
        let congestion = match goal {
            Goal::Airtime { congestion } => congestion * VIOLATED,
            _ => solution.values[CONGESTION_COLUMN],
        };
        Flow {
            on_links: amounts.filter(|&(_, amount)| amount > SMALLEST_FLOW).collect(),
            congestion,
        }
    }

    fn profitable_links(&self, solution: &Solution) -> Vec<LinkId> {
        let (potentials, tolls) = solution.duals.split_at(self.routers);
        let mut price = vec![self.airtime_cost; self.links.len()];
        for (row, toll) in self.rows.iter().zip(tolls).filter(|(_, toll)| **toll < 0.0) {
            row.ones().for_each(|link| price[link] -= toll);
        }
        let potential = |node: usize| self.row_of[node].map_or(0.0, |row| potentials[row]);
        let mut best_into = vec![(PROFITABLE, None); self.forest.node_count()];
        for id in self.has_column.zeroes().map(|link| LinkId(link as u32)) {
            let Link { from, to, .. } = self.links[id.index()];
            let reduced_cost = price[id.index()] * self.airtime(id) + potential(from.index())
                - potential(to.index());
            if reduced_cost < best_into[to.index()].0 && self.forest.reaches(from) {
                best_into[to.index()] = (reduced_cost, Some(id));
            }
        }
        best_into.into_iter().filter_map(|(_, link)| link).collect()
    }

    fn violated_rows(&mut self, flow: &Flow) -> Vec<FixedBitSet> {
        let congestion = self.congestion_around_links(flow);
        let worst = congestion.iter().copied().fold(0.0, f64::max);
        if worst < self.best.congestion {
            self.best = Flow { on_links: flow.on_links.clone(), congestion: worst };
        }
        let mut violated: Vec<usize> = (0..self.links.len())
            .filter(|&link| congestion[link] > flow.congestion * VIOLATED)
            .collect();
        violated.sort_by(|&a, &b| congestion[b].total_cmp(&congestion[a]));
        let mut served = FixedBitSet::with_capacity(self.links.len());
        let mut rows = Vec::new();
        for link in violated {
            if !served.contains(link) {
                let mut row = FixedBitSet::with_capacity(self.links.len());
                row.extend(neighborhood(&self.index, LinkId(link as u32)));
                served.union_with(&row);
                rows.push(row);
            }
        }
        // A row that is in the program is violated only within the tolerance of HiGHS.
        rows.retain(|row| !self.rows.contains(row));
        rows
    }

    /// Conflict is symmetric, so each link with flow adds its airtime to its own neighbourhood.
    fn congestion_around_links(&self, flow: &Flow) -> Vec<f64> {
        let (index, links) = (&self.index, self.links.len());
        let airtimes: Vec<_> = flow
            .on_links
            .iter()
            .map(|&(link, amount)| (link, amount * self.airtime(link)))
            .collect();
        // A fixed split keeps the sums the same on any number of threads.
        let parts = airtimes.par_chunks(airtimes.len().div_ceil(8).max(1)).map(|part| {
            let mut sums = vec![0.0; links];
            for &(link, airtime) in part {
                neighborhood(index, link).for_each(|other| sums[other] += airtime);
            }
            sums
        });
        let parts: Vec<Vec<f64>> = parts.collect();
        (0..links).map(|link| parts.iter().map(|sums| sums[link]).sum()).collect()
    }

    fn add_columns(&mut self, links: Vec<LinkId>) -> Result<(), LpError> {
        let column = |&id: &LinkId| {
            let (link, airtime) = (&self.links[id.index()], self.airtime(id));
            let ends = [(link.to, 1.0), (link.from, -1.0)].into_iter();
            let conservation =
                ends.filter_map(|(node, sign)| Some((self.row_of[node.index()]?, sign)));
            let crowded =
                self.rows.iter().zip(self.routers..).filter(|(row, _)| row.contains(id.index()));
            let entries = conservation.chain(crowded.map(|(_, row)| (row, airtime))).collect();
            Column::new(self.airtime_cost * airtime).in_rows(entries)
        };
        let columns: Vec<Column> = links.iter().map(column).collect();
        self.has_column.extend(links.iter().map(|link| link.index()));
        self.columns.extend(links);
        self.program.add_columns(&columns)
    }

    fn add_rows(&mut self, rows: Vec<FixedBitSet>) -> Result<(), LpError> {
        let row = |members: &FixedBitSet| {
            let inside =
                self.columns.iter().zip(1..).filter(|(link, _)| members.contains(link.index()));
            let airtimes = inside.map(|(&link, column)| (column, self.airtime(link)));
            Row::at_most(0.0, airtimes.chain([(CONGESTION_COLUMN, -1.0)]).collect())
        };
        let written: Vec<Row> = rows.iter().map(row).collect();
        self.rows.extend(rows);
        self.program.add_rows(&written)
    }
}

fn neighborhood(index: &ConflictIndex<'_>, link: LinkId) -> impl Iterator<Item = usize> {
    index.conflicts(link).into_iter().chain([link]).map(LinkId::index)
}
