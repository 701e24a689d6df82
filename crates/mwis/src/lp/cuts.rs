//! Inequalities that every independent set obeys and the LP's optimum does not: cliques that the
//! cover lacks, and odd cycles.
//!
//! In a dense graph the cycles that matter run through whole cliques. Add up an odd number of rows,
//! halve, and round down: a vertex that is in two of the rows keeps its coefficient. Such sums are
//! found by Gaussian elimination modulo 2 on the rows that are nearly tight.

use fixedbitset::FixedBitSet;

use crate::{Deadline, Graph};

const VIOLATED: f64 = 0.02;
/// Elimination takes memory quadratic in the rows, so larger LPs do without it.
const MOST_ROWS: usize = 8000;

/// The sum of `count * x[vertex]` over the terms is at most the limit.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub(super) terms: Vec<(u32, u32)>,
    pub(super) limit: u32,
}

impl Cut {
    pub(super) fn clique(mut vertices: Vec<u32>) -> Self {
        vertices.sort_unstable();
        Self { terms: vertices.into_iter().map(|vertex| (vertex, 1)).collect(), limit: 1 }
    }

    pub(super) fn violation(&self, values: &[f64]) -> f64 {
        self.terms
            .iter()
            .map(|&(vertex, count)| f64::from(count) * values[vertex as usize])
            .sum::<f64>()
            - f64::from(self.limit)
    }
}

pub(super) fn separate(
    graph: &Graph,
    values: &[f64],
    rows: &[Cut],
    deadline: &Deadline,
) -> Vec<Cut> {
    let fractional: Vec<u32> = graph
        .vertices()
        .filter(|&v| values[v as usize] > 0.0 && values[v as usize] < 1.0 - 1e-6)
        .collect();
    let seeds = fractional.iter().take_while(|_| !deadline.has_passed());
    let mut cuts: Vec<Cut> =
        seeds.filter_map(|&seed| violated_clique(graph, values, seed)).collect();
    if cuts.len() < fractional.len() / 4 + 1 {
        cuts.extend(odd_cycles(values, rows, deadline));
    }
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// Grows a clique from `seed`, greatest value first, until it is maximal.
fn violated_clique(graph: &Graph, values: &[f64], seed: u32) -> Option<Cut> {
    let value = |vertex: &u32| values[*vertex as usize];
    let mut support: Vec<u32> =
        graph.neighbors(seed).iter().copied().filter(|v| value(v) > 0.0).collect();
    support.sort_by(|a, b| value(b).total_cmp(&value(a)));
    let grown_from = |second: &u32| {
        let mut clique = vec![seed, *second];
        for &vertex in &support {
            if clique[1..].iter().all(|&member| graph.is_edge(member, vertex)) {
                clique.push(vertex);
            }
        }
        (clique.iter().map(value).sum::<f64>(), clique)
    };
    let heaviest = support.iter().take(16).map(grown_from).max_by(|a, b| a.0.total_cmp(&b.0));
    let (_, mut clique) = heaviest.filter(|(total, _)| *total > 1.0 + VIOLATED)?;
    for &vertex in graph.neighbors(seed) {
        if clique[1..].iter().all(|&member| graph.is_edge(member, vertex)) {
            clique.push(vertex);
        }
    }
    Some(Cut::clique(clique))
}

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Sum {
    /// The vertices of the support with an odd count, each of which loses its value in the rounding.
    odd: FixedBitSet,
    rows: FixedBitSet,
    has_odd_limit: bool,
    slack: f64,
}

fn odd_cycles(values: &[f64], rows: &[Cut], deadline: &Deadline) -> Vec<Cut> {
    let mut support: Vec<usize> =
        (0..values.len()).filter(|&vertex| values[vertex] > 0.0).collect();
    support.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let mut column_of = vec![None; values.len()];
    for (column, &vertex) in support.iter().enumerate() {
        column_of[vertex] = Some(column);
    }
    let tight: Vec<&Cut> =
        rows.iter().filter(|row| row.limit == 1 && row.violation(values) > -0.5).collect();
    if tight.len() > MOST_ROWS {
        return Vec::new();
    }
    let alone = |(place, row): (usize, &&Cut)| {
        let mut odd = FixedBitSet::with_capacity(support.len());
        let mut rows = FixedBitSet::with_capacity(tight.len());
        odd.extend(
            row.terms
                .iter()
                .filter(|(_, count)| count % 2 == 1)
                .filter_map(|&(v, _)| column_of[v as usize]),
        );
        rows.insert(place);
        Sum {
            odd,
            rows,
            has_odd_limit: row.limit % 2 == 1,
            slack: (-row.violation(values)).max(0.0),
        }
    };
    let mut sums: Vec<Sum> = tight.iter().enumerate().map(alone).collect();
    let mut found: Vec<(usize, FixedBitSet)> = Vec::new();
    for column in (0..support.len()).take_while(|_| !deadline.has_passed()) {
        let pivots =
            (0..sums.len()).filter(|&sum| sums[sum].odd.contains(column) && sums[sum].slack < 1e-6);
        let Some(pivot) = pivots.min_by_key(|&sum| sums[sum].rows.count_ones(..)) else { continue };
        let pivot = sums.swap_remove(pivot);
        for sum in sums.iter_mut().filter(|sum| sum.odd.contains(column)) {
            sum.odd.symmetric_difference_with(&pivot.odd);
            sum.rows.symmetric_difference_with(&pivot.rows);
            sum.has_odd_limit ^= pivot.has_odd_limit;
            let lost =
                || sum.slack + sum.odd.ones().map(|column| values[support[column]]).sum::<f64>();
            if sum.has_odd_limit && lost() < 1.0 - 2.0 * VIOLATED {
                let size = sum.rows.count_ones(..) as f64;
                found.push(((1e3 * size.sqrt() / (1.0 - lost())) as usize, sum.rows.clone()));
            }
        }
    }
    found.sort();
    found.dedup();
    found.truncate(support.len() / 3 + 5);
    found.into_iter().map(|(_, rows)| halved(rows.ones().map(|row| tight[row]))).collect()
}

fn halved<'a>(rows: impl Iterator<Item = &'a Cut>) -> Cut {
    let mut terms = Vec::new();
    let mut limit = 0;
    for row in rows {
        terms.extend_from_slice(&row.terms);
        limit += row.limit;
    }
    terms.sort_unstable();
    let half =
        |same: &[(u32, u32)]| (same[0].0, same.iter().map(|(_, count)| count).sum::<u32>() / 2);
    Cut {
        terms: terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(half)
            .filter(|(_, count)| *count > 0)
            .collect(),
        limit: limit / 2,
    }
}
