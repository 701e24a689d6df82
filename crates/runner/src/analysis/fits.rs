//! The paper's three models of the time T of one MWIS, fitted to the means of the points:
//!
//! ```text
//!  (8)  T = A n^B + T0           at the baseline parameters
//! (10)  T - T0 = K * degree      for each number of nodes n
//!  (9)  K = alpha n^beta
//! ```

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::{Estimate, PointRows, RESAMPLES};

/// The fits for one propagation model. Intervals come from resampling each point's topologies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fits {
    /// A of (8), in seconds.
    pub a: Estimate,
    /// B of (8).
    pub b: Estimate,
    /// T0 of (8), in seconds, which is held to zero or more.
    pub t0: Estimate,
    /// K of (10), in seconds, for each number of nodes that has several points, ascending.
    pub k: Vec<(u32, Estimate)>,
    /// The power of the degree that fits T - T0 best, for the same numbers of nodes. (10) says 1.
    pub degree_exponent: Vec<(u32, Estimate)>,
    /// Alpha of (9), if K is known at two sizes.
    pub alpha: Option<Estimate>,
    /// Beta of (9), likewise.
    pub beta: Option<Estimate>,
}

#[derive(Clone, Copy)]
struct Mean {
    nodes: u32,
    is_baseline: bool,
    degree: f64,
    seconds: f64,
}

/// Fits the time of ILP (6) under one propagation model, if its baseline has three sizes or more.
pub fn fit(points: &[PointRows], propagation: &str) -> Option<Fits> {
    let samples_of = |point: &PointRows| -> Vec<(f64, f64)> {
        point
            .rows
            .iter()
            .filter(|row| row.is_finished())
            .filter_map(|row| row.mean_degree.zip(row.mean_pricing_s))
            .collect()
    };
    let own = points.iter().filter(|point| point.point.propagation == propagation);
    let samples: Vec<_> = own
        .map(|point| (&point.point, samples_of(point)))
        .filter(|(_, samples)| !samples.is_empty())
        .collect();
    let mut sizes: Vec<u32> = samples.iter().map(|(point, _)| point.nodes).collect();
    sizes.sort_unstable();
    let sizes: Vec<u32> =
        sizes.chunk_by(u32::eq).filter(|same| same.len() > 1).map(|same| same[0]).collect();

    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut parameters = |resample: bool| {
        let mut means = Vec::new();
        for (point, samples) in &samples {
            let drawn = samples
                .iter()
                .map(|own| if resample { samples.choose(&mut rng).unwrap_or(own) } else { own });
            let (degree, seconds) =
                drawn.fold((0.0, 0.0), |sums, sample| (sums.0 + sample.0, sums.1 + sample.1));
            let count = samples.len() as f64;
            means.push(Mean {
                nodes: point.nodes,
                is_baseline: point.is_baseline(),
                degree: degree / count,
                seconds: seconds / count,
            });
        }
        solve(&means, &sizes)
    };
    let values = parameters(false)?;
    let resamples: Vec<Vec<f64>> = (0..RESAMPLES).filter_map(|_| parameters(true)).collect();
    let estimate = |place: usize| {
        let others =
            resamples.iter().map(|other| other[place]).filter(|other| other.is_finite()).collect();
        values[place].is_finite().then(|| Estimate::from_resamples(values[place], others))
    };
    let per_size = |first: usize| {
        sizes
            .iter()
            .zip(first..)
            .filter_map(|(&nodes, place)| Some((nodes, estimate(place)?)))
            .collect()
    };
    let k = per_size(5);
    let degree_exponent = per_size(5 + sizes.len());
    Some(Fits {
        a: estimate(0)?,
        b: estimate(1)?,
        t0: estimate(2)?,
        alpha: estimate(3),
        beta: estimate(4),
        k,
        degree_exponent,
    })
}

/// A, B, T0, alpha, beta, each size's K, and each size's exponent. What cannot be fitted is not a number.
fn solve(means: &[Mean], sizes: &[u32]) -> Option<Vec<f64>> {
    let baseline: Vec<(f64, f64)> = means
        .iter()
        .filter(|mean| mean.is_baseline)
        .map(|mean| (mean.nodes.into(), mean.seconds))
        .collect();
    let (a, b, t0) = (baseline.len() >= 3).then(|| offset_power_law(&baseline))?;
    let at = |nodes: u32| {
        means
            .iter()
            .filter(move |mean| mean.nodes == nodes)
            .map(move |mean| (mean.degree, mean.seconds - t0))
    };
    let slope = |&nodes: &u32| {
        at(nodes).map(|(x, y)| x * y).sum::<f64>() / at(nodes).map(|(x, _)| x * x).sum::<f64>()
    };
    let k: Vec<f64> = sizes.iter().map(slope).collect();
    let (alpha, beta) =
        power_law(sizes.iter().map(|&nodes| f64::from(nodes)).zip(k.iter().copied()));
    Some(
        [a, b, t0, alpha, beta]
            .into_iter()
            .chain(k)
            .chain(sizes.iter().map(|&nodes| power_law(at(nodes)).1))
            .collect(),
    )
}

/// The factor and the exponent, by least squares on logarithms. Points at or below zero are left out.
pub(crate) fn power_law(points: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let logs: Vec<(f64, f64)> =
        points.filter(|&(x, y)| x > 0.0 && y > 0.0).map(|(x, y)| (x.ln(), y.ln())).collect();
    let mean =
        |part: &dyn Fn(&(f64, f64)) -> f64| logs.iter().map(part).sum::<f64>() / logs.len() as f64;
    let (x, y) = (mean(&|point| point.0), mean(&|point| point.1));
    let exponent =
        mean(&|point| (point.0 - x) * (point.1 - y)) / mean(&|point| (point.0 - x).powi(2));
    ((y - exponent * x).exp(), exponent)
}

/// Least relative squares: A and T0 are linear for a given B, which is found on ever finer grids.
fn offset_power_law(points: &[(f64, f64)]) -> (f64, f64, f64) {
    let given = |b: f64| {
        let sum = |part: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(n, y)| part(n.powf(b) / y, 1.0 / y)).sum::<f64>()
        };
        let uu = sum(&|u, _| u * u);
        let uv = sum(&|u, v| u * v);
        let vv = sum(&|_, v| v * v);
        let u = sum(&|u, _| u);
        let v = sum(&|_, v| v);
        let t0 = ((uu * v - uv * u) / (uu * vv - uv * uv)).max(0.0);
        let a = (u - uv * t0) / uu;
        (sum(&|u, v| (a * u + t0 * v - 1.0).powi(2)), (a, b, t0))
    };
    let mut best = given(2.0);
    for step in [0.2, 0.02, 0.002, 0.0002] {
        let around =
            (-10..=10).map(|offset| best.1.1 + step * f64::from(offset)).filter(|&b| b > 0.05);
        best = around.map(given).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(best);
    }
    best.1
}
