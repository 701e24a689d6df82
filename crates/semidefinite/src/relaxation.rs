//! Douglas-Rachford splitting between the semidefinite cone and all the other conditions.
//!
//! The moment matrix is scaled by the roots of the guessed times, so its diagonal is near 1. The *state*
//! is that matrix less its *dual*, which is the state's negative part and the source of the vectors. The
//! objective is a budget times the logarithm of the rates, so the budget is the dual's scale.

use faer::Mat;

use crate::market::Market;
use crate::pairs::{Loads, Pairs, relaxed};
use crate::subspace::{Subspace, set_lower_product};
use crate::{Cap, Certificate, Deadline, OpenRoutes, Program};

/// The border's scale. With a smaller one the constant corner of the matrix settles slowly.
const BORDER: f32 = 6.0;
const DAMPING: f32 = 0.1;
/// A small dual finds the optimum quickly, and a large one proves it quickly. So its typical diagonal
/// entry starts at the first level, and rises by the second in each step, up to the third.
const LEVELS: [f32; 3] = [0.3, 0.025, 8.0];
/// With many flows the dual is uneven, and its small entries need a higher level.
const FAIR_LEVEL: f32 = 3.0;
/// So do links with several vertices, as the least of their caps counts.
const CHOICE_LEVEL: f32 = 2.0;
const FASTEST_GROWTH: f32 = 1.1;
const FIRST_BUDGET_PER_VERTEX: f64 = 0.02;
const STEPS_PER_ESTIMATE: usize = 4;

/// The search for the least bound. A step takes one thread, and time proportional to the square of the
/// vertices times the dual's rank, which is at most 320. It keeps 12 bytes for each square.
pub struct Relaxation {
    program: Program,
    routes: OpenRoutes,
    /// The border's scale, and then the root of each vertex's time.
    border: Vec<f32>,
    pairs: Pairs,
    state: Mat<f32>,
    dual: Mat<f32>,
    subspace: Subspace,
    market: Market,
    multipliers: Vec<f32>,
    inverse_roots: Vec<f32>,
    steps: usize,
    has_failed: bool,
    best: Option<Snapshot>,
}

/// A certificate of some of the vertices, and about the weights that it allows the links.
#[derive(Clone, Debug)]
pub struct Draft {
    /// Places in the program's vertices, ascending. The links of the others have no weight.
    pub vertices: Vec<usize>,
    /// For those vertices.
    pub certificate: Certificate,
    /// In single precision. [`Certificate::caps`] gives the true ones.
    pub weights: Vec<f64>,
}

struct Snapshot {
    bound: f64,
    factor: Mat<f32>,
    multipliers: Vec<f32>,
    stretch: f64,
    weights: Vec<f64>,
}

impl Relaxation {
    /// `share(x, y)` is `I(x, y)`, by places in the program's vertices. `None` if the deadline comes first.
    pub fn new(
        program: Program,
        share: impl Fn(usize, usize) -> f64 + Sync,
        deadline: &Deadline,
    ) -> Option<Self> {
        let routes = OpenRoutes::fixed(&program);
        Self::over_routes(program, routes, share, deadline)
    }

    /// As [`Relaxation::new`], for flows that may take any path.
    ///
    /// # Panics
    /// If a link of `program` has no hop.
    pub fn over_routes(
        program: Program,
        routes: OpenRoutes,
        share: impl Fn(usize, usize) -> f64 + Sync,
        deadline: &Deadline,
    ) -> Option<Self> {
        let count = program.vertices.len();
        let roots = program.vertices.iter().map(|vertex| vertex.time.sqrt() as f32);
        let border: Vec<f32> = [BORDER].into_iter().chain(roots).collect();
        let pairs = Pairs::new(&border[1..], share, deadline)?;
        let stiffness = border[1..].iter().map(|root| 1.0 + 2.0 * f64::from(BORDER * root).powi(2));
        let budget =
            FIRST_BUDGET_PER_VERTEX * f64::from(level_factor(&program)).powi(2) * count as f64;
        Some(Self {
            state: pairs.independent(&border),
            dual: Mat::zeros(count + 1, count + 1),
            subspace: Subspace::new(&border)?,
            market: Market::new(&program, &routes, budget, stiffness.collect()),
            multipliers: vec![0.0; count],
            inverse_roots: border[1..].iter().map(|root| root.recip()).collect(),
            program,
            routes,
            border,
            pairs,
            steps: 0,
            has_failed: false,
            best: None,
        })
    }

    /// What it bounds.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The steps taken. A few hundred come close to the optimum.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The least bound so far, in single precision. It is infinite at first.
    pub fn bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.bound)
    }

    /// A guess at where the bound will end.
    pub fn outlook(&self) -> f64 {
        self.market.value(&self.program)
    }

    /// Takes one step. Once rounding has broken the search, steps change nothing.
    pub fn step(&mut self) {
        self.steps += 1;
        let factor = (!self.has_failed).then(|| self.subspace.negative_part(self.state.as_ref()));
        let Some(factor) = factor.flatten() else {
            self.has_failed = true;
            return;
        };
        set_lower_product(&mut self.dual, factor.as_ref(), factor.transpose());
        let times = self.project();
        let growth = self.growth();
        let excesses = self.pairs.advance(
            &mut self.state,
            &self.dual,
            &self.multipliers,
            &self.inverse_roots,
            growth,
        );
        let mut advance = |at: (usize, usize), moment: f32| {
            self.state[at] = relaxed(self.state[at], self.dual[at], moment, growth);
        };
        advance((0, 0), BORDER * BORDER);
        for (row, time) in (1..).zip(times) {
            advance((row, row), time as f32);
            advance((row, 0), BORDER * self.border[row] * time as f32);
        }
        if self.steps.is_multiple_of(STEPS_PER_ESTIMATE) {
            self.estimate(factor, &excesses);
        }
        self.multipliers.iter_mut().for_each(|multiplier| *multiplier *= growth);
        self.market.inflate(growth.into());
    }

    /// The proof of [`Relaxation::bound`], if that is finite.
    pub fn draft(&self) -> Option<Draft> {
        let Snapshot { factor, multipliers, stretch, weights, .. } = self.best.as_ref()?;
        let row = |row: usize, scale: f64| {
            factor.row(row).iter().map(|&entry| scale * f64::from(entry)).collect()
        };
        let is_priced = |&x: &usize| weights[self.program.vertices[x].link as usize] > 0.0;
        let vertices: Vec<usize> = (0..multipliers.len()).filter(is_priced).collect();
        let root = |x: usize| f64::from(self.border[x + 1]);
        let certificate = Certificate {
            centre: row(0, -stretch * f64::from(BORDER)),
            vectors: vertices.iter().map(|&x| row(x + 1, root(x).recip())).collect(),
            multipliers: vertices
                .iter()
                .map(|&x| f64::from(multipliers[x]) / root(x).powi(2))
                .collect(),
        };
        Some(Draft { vertices, certificate, weights: weights.clone() })
    }

    /// One Newton step of each multiplier towards the projection on the linear conditions. Returns the
    /// diagonal of that projection.
    fn project(&mut self) -> Vec<f64> {
        let before = self.clear_market();
        let Loads { loads, slopes } =
            self.pairs.loads(&self.state, &self.dual, &self.multipliers, DAMPING);
        for (x, multiplier) in self.multipliers.iter_mut().enumerate() {
            let slope = slopes[x] + self.market.give(x) as f32 + 1e-3;
            *multiplier = (*multiplier + (loads[x] - before[x] as f32) / slope).max(0.0);
        }
        self.clear_market()
    }

    fn clear_market(&mut self) -> Vec<f64> {
        let reflected = |at: (usize, usize)| self.state[at] + 2.0 * self.dual[at];
        let pull = |(row, multiplier): (usize, &f32)| {
            f64::from(
                reflected((row, row))
                    + 2.0 * BORDER * self.border[row] * reflected((row, 0))
                    + multiplier,
            )
        };
        let pulls: Vec<f64> = (1..).zip(&self.multipliers).map(pull).collect();
        self.market.clear(&self.program, &pulls)
    }

    /// The factor that takes the dual towards its level.
    fn growth(&self) -> f32 {
        let sizes = (1..)
            .zip(&self.multipliers)
            .map(|(row, multiplier)| self.dual[(row, row)] + multiplier);
        let (total, squares) = sizes
            .fold((1e-9, 1e-18), |(total, squares), size| (total + size, squares + size * size));
        let [first, rise, last] = LEVELS;
        let level = level_factor(&self.program) * last.min(first + rise * self.steps as f32);
        (level * total / squares).powf(0.2).clamp(FASTEST_GROWTH.recip(), FASTEST_GROWTH)
    }

    /// Keeps this step's dual if it gives the least bound, with the centre stretched as suits it best.
    fn estimate(&mut self, factor: Mat<f32>, excesses: &[f32]) {
        let cap = |x: usize| {
            let (row, root) = (x + 1, self.border[x + 1]);
            let own = (self.dual[(row, row)] + self.multipliers[x]) / root;
            Cap {
                gain: f64::from(-2.0 * BORDER * self.dual[(row, 0)] / root),
                cost: f64::from((own + 2.0 * excesses[x]) / root),
            }
        };
        let caps: Vec<Cap> = (0..excesses.len()).map(cap).collect();
        let limit = f64::from(BORDER * BORDER * self.dual[(0, 0)]);
        let weights_at = |stretch: f64| {
            self.program.weights(caps.iter().map(|cap| stretch * cap.gain - cap.cost))
        };
        let bound_at = |stretch: f64| {
            stretch * stretch * limit
                / self.program.spend(&self.routes.prices(&weights_at(stretch)))
        };
        let (mut low, mut high) = (0.5, 2.0);
        while high - low > 2e-3 {
            let (lower, higher) = (0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high);
            if bound_at(lower) < bound_at(higher) { high = higher } else { low = lower }
        }
        let (bound, weights) = (bound_at(high), weights_at(high));
        if limit > 0.0 && bound < self.bound() {
            self.best = Some(Snapshot {
                bound,
                factor,
                multipliers: self.multipliers.clone(),
                stretch: high,
                weights,
            });
        }
    }
}

fn level_factor(program: &Program) -> f32 {
    match program.flows.len() {
        1 if program.vertices.len() > program.links => CHOICE_LEVEL,
        1 => 1.0,
        _ => FAIR_LEVEL,
    }
}
