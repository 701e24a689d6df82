//! The prices at which the vertices' times meet the flows' needs.
//!
//! Each flow spends its part of a budget, so its rate is that part over its path's price. Each vertex
//! runs for longer as its link's price rises. The prices are found one link at a time, by Newton's method.

use crate::Program;

const SWEEPS: usize = 4;

pub(crate) struct Market {
    /// By link.
    prices: Vec<f64>,
    users: Vec<Vec<(usize, f64)>>,
    ways: Vec<Vec<usize>>,
    /// By flow.
    budgets: Vec<f64>,
    /// By vertex: how hard its time is to move.
    stiffness: Vec<f64>,
}

impl Market {
    pub(crate) fn new(program: &Program, budget: f64, stiffness: Vec<f64>) -> Self {
        let mut users = vec![Vec::new(); program.links];
        for (place, flow) in program.flows.iter().enumerate() {
            flow.usage
                .iter()
                .for_each(|&(link, airtime)| users[link as usize].push((place, airtime)));
        }
        let mut ways = vec![Vec::new(); program.links];
        program.vertices.iter().zip(0..).for_each(|(vertex, x)| ways[vertex.link as usize].push(x));
        let supply: f64 = program.vertices.iter().map(|vertex| vertex.airtime * vertex.time).sum();
        let per_importance = budget / program.importance();
        Self {
            prices: vec![budget / supply; program.links],
            users,
            ways,
            budgets: program.flows.iter().map(|flow| flow.importance * per_importance).collect(),
            stiffness,
        }
    }

    pub(crate) fn inflate(&mut self, factor: f64) {
        self.prices.iter_mut().chain(&mut self.budgets).for_each(|amount| *amount *= factor);
    }

    /// Each vertex's time as a multiple of its guess, where `pulls` is what draws it up at no price.
    pub(crate) fn clear(&mut self, program: &Program, pulls: &[f64]) -> Vec<f64> {
        let mut costs: Vec<f64> =
            program.flows.iter().map(|flow| flow.cost(&self.prices)).collect();
        for link in (0..SWEEPS).flat_map(|_| 0..program.links) {
            let (mut excess, mut slope, mut least) = (0.0, 0.0, -self.prices[link]);
            for &(flow, airtime) in &self.users[link] {
                let need = airtime * self.budgets[flow] / costs[flow];
                excess += need;
                slope += need * airtime / costs[flow];
                // No path may become free.
                least = least.max(-0.5 * costs[flow] / airtime);
            }
            for &x in &self.ways[link] {
                let unit = program.vertices[x].airtime * program.vertices[x].time;
                excess -= unit * self.time(program, pulls, x);
                slope += unit * unit / self.stiffness[x];
            }
            let change = (excess / slope).max(least);
            self.prices[link] += change;
            self.users[link].iter().for_each(|&(flow, airtime)| costs[flow] += change * airtime);
        }
        (0..pulls.len()).map(|x| self.time(program, pulls, x)).collect()
    }

    /// How much a vertex's time would rise for one more unit of pull.
    pub(crate) fn give(&self, program: &Program, x: usize) -> f64 {
        let link = program.vertices[x].link as usize;
        let is_held =
            self.prices[link] > 0.0 && self.ways[link].len() == 1 && self.budgets.len() == 1;
        if is_held { 0.0 } else { self.stiffness[x].recip() }
    }

    /// The objective at the present prices. It tends to the program's optimum, but is no bound.
    pub(crate) fn value(&self, program: &Program) -> f64 {
        self.budgets.iter().sum::<f64>() / program.spend(&self.prices)
    }

    fn time(&self, program: &Program, pulls: &[f64], x: usize) -> f64 {
        let vertex = &program.vertices[x];
        let paid = self.prices[vertex.link as usize] * vertex.airtime * vertex.time;
        ((pulls[x] + paid) / self.stiffness[x]).max(0.0)
    }
}
