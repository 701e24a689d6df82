//! The LP of ILP (6), with cuts, and an exact bound from its duals.

use airtime_lp::{Column, Program, Row, Sense, Status};

use super::cuts::Cut;
use crate::cover::clique_cover_until;
use crate::{Deadline, Graph, MwisError};

/// HiGHS has absolute tolerances, so the heaviest vertex is scaled to this weight.
const HEAVIEST: f64 = 1e3;
/// Duals are rounded up to this many binary places of a weight, and summed as whole numbers.
const PLACES: u32 = 24;
const MOST_IDLE_SOLVES: u8 = 4;

/// Its rows hold for any weights and any subgraph, so one serves a graph for good.
pub(crate) struct Relaxation {
    program: Program,
    rows: Vec<Cut>,
    weights: Vec<i64>,
    unit: f64,
    is_alive: Vec<bool>,
    /// For each row, the solves since it last had a price.
    idle: Vec<u8>,
    cover_rows: usize,
}

pub(super) struct Optimum {
    pub(super) values: Vec<f64>,
    /// Exact, however far the duals are from optimal.
    pub(super) bound: i64,
    /// No set that holds a vertex is heavier than the bound less its loss.
    pub(super) losses: Vec<i64>,
}

impl Relaxation {
    pub(crate) fn new(graph: &Graph, deadline: &Deadline) -> Result<Self, MwisError> {
        let count = graph.vertex_count();
        let mut program = Program::new(Sense::Maximize)?;
        program.add_columns(&vec![Column::new(0.0).at_most(1.0); count])?;
        let mut relaxation = Self {
            program,
            rows: Vec::new(),
            weights: Vec::new(),
            unit: 1.0,
            is_alive: vec![true; count],
            idle: Vec::new(),
            cover_rows: 0,
        };
        relaxation
            .add(clique_cover_until(graph, deadline).into_iter().map(Cut::clique).collect())?;
        relaxation.cover_rows = relaxation.rows.len();
        Ok(relaxation)
    }

    pub(super) fn rows(&self) -> &[Cut] {
        &self.rows
    }

    pub(super) fn set_weights(&mut self, weights: &[i64]) -> Result<(), MwisError> {
        self.weights = weights.to_vec();
        self.unit = weights.iter().copied().fold(1, i64::max) as f64 / HEAVIEST;
        Ok(self.program.set_costs(
            &weights.iter().map(|&weight| weight as f64 / self.unit).collect::<Vec<_>>(),
        )?)
    }

    /// `alive` must be ascending.
    pub(super) fn restrict_to(&mut self, alive: &[u32]) -> Result<(), MwisError> {
        let mut alive = alive.iter().peekable();
        for (vertex, was_alive) in self.is_alive.iter_mut().enumerate() {
            let is_alive = alive.next_if_eq(&&(vertex as u32)).is_some();
            if std::mem::replace(was_alive, is_alive) != is_alive {
                self.program.set_upper_bound(vertex, f64::from(is_alive))?;
            }
        }
        Ok(())
    }

    /// Adds cuts, and drops those that have long been idle.
    pub(super) fn add(&mut self, cuts: Vec<Cut>) -> Result<(), MwisError> {
        let stale: Vec<usize> = (self.cover_rows..self.rows.len())
            .filter(|&row| self.idle[row] > MOST_IDLE_SOLVES)
            .collect();
        if stale.len() > self.rows.len() / 8 {
            self.program.remove_rows(&stale)?;
            let rows = std::mem::take(&mut self.rows)
                .into_iter()
                .zip(std::mem::take(&mut self.idle))
                .enumerate();
            (self.rows, self.idle) = rows
                .filter(|(row, _)| stale.binary_search(row).is_err())
                .map(|(_, kept)| kept)
                .unzip();
        }
        let row = |cut: &Cut| {
            Row::at_most(
                f64::from(cut.limit),
                cut.terms.iter().map(|&(v, n)| (v as usize, f64::from(n))).collect(),
            )
        };
        self.program.add_rows(&cuts.iter().map(row).collect::<Vec<_>>())?;
        self.rows.extend(cuts);
        self.idle.resize(self.rows.len(), 0);
        Ok(())
    }

    /// `None` if the deadline comes first.
    pub(super) fn solve(&mut self, deadline: &Deadline) -> Result<Option<Optimum>, MwisError> {
        let solution = self.program.solve(deadline)?;
        if solution.status != Status::Optimal {
            return Ok(None);
        }
        let values: Vec<f64> =
            solution.values.iter().map(|&value| if value > 1e-7 { value } else { 0.0 }).collect();
        let mut excess: Vec<i128> =
            self.weights.iter().map(|&weight| -(i128::from(weight) << PLACES)).collect();
        let mut bound = 0;
        for ((row, dual), idle) in self.rows.iter().zip(solution.duals).zip(&mut self.idle) {
            *idle = if row.violation(&values) > -1e-6 { 0 } else { idle.saturating_add(1) };
            if dual > 0.0 {
                let price = (dual * self.unit * f64::from(1 << PLACES)).ceil() as i128;
                bound += price * i128::from(row.limit);
                for &(vertex, count) in &row.terms {
                    excess[vertex as usize] += price * i128::from(count)
                }
            }
        }
        bound -= excess
            .iter()
            .zip(&self.is_alive)
            .filter(|(_, alive)| **alive)
            .map(|(excess, _)| excess.min(&0))
            .sum::<i128>();
        let whole = |scaled: i128| (scaled >> PLACES).min(i64::MAX.into()) as i64;
        let losses = excess
            .into_iter()
            .map(|excess| whole(bound) - whole(bound - excess.clamp(0, bound)))
            .collect();
        Ok(Some(Optimum { values, bound: whole(bound), losses }))
    }
}
