//! The prices at which the vertices' times meet the flows' needs.
//!
//! Each flow spends its part of a budget, so its rate is that part over its price. Each vertex runs for longer
//! as the price rises along its hop. The prices are found one node at a time, by Newton's method.

use crate::{Hop, OpenRoutes, Program};

/// Under open routes a node's price depends on those of its neighbours, and so takes longer to settle.
const SWEEPS: [usize; 2] = [4, 12];
/// There a vertex that does not run counts this much towards a step, as it may start to.
const IDLE: f64 = 0.3;

pub(crate) struct Market {
    /// By node.
    prices: Vec<f64>,
    users: Vec<Vec<(usize, f64)>>,
    /// By node, the suppliers that start or end there, and what each brings it at its guessed time.
    ways: Vec<Vec<(usize, f64)>>,
    /// By flow.
    budgets: Vec<f64>,
    /// The vertices, and then the free hops.
    suppliers: Vec<Supplier>,
    is_open: bool,
}

struct Supplier {
    hop: Hop,
    /// What it carries at its guessed time.
    amount: f64,
    /// How hard its time is to move.
    stiffness: f64,
    /// What draws its time up at no price. For a free hop that is its last time.
    pull: f64,
}

impl Market {
    pub(crate) fn new(
        program: &Program,
        routes: &OpenRoutes,
        budget: f64,
        stiffness: Vec<f64>,
    ) -> Self {
        let mut users = vec![Vec::new(); routes.nodes];
        for (place, flow) in program.flows.iter().enumerate() {
            flow.usage
                .iter()
                .for_each(|&(node, amount)| users[node as usize].push((place, amount)));
        }
        let mut served = vec![None; program.links];
        routes.hops.iter().rev().for_each(|hop| {
            hop.link.into_iter().for_each(|link| served[link as usize] = Some(*hop))
        });
        let supplier = |(vertex, stiffness): (&crate::Vertex, f64)| {
            let hop: Hop = served[vertex.link as usize].expect("each link has a hop");
            Supplier { hop, amount: hop.rate * vertex.airtime * vertex.time, stiffness, pull: 0.0 }
        };
        let mut suppliers: Vec<Supplier> =
            program.vertices.iter().zip(stiffness).map(supplier).collect();
        let amount = suppliers.iter().map(|at| at.amount).sum::<f64>() / suppliers.len() as f64;
        let free = routes.hops.iter().filter(|hop| hop.link.is_none());
        suppliers.extend(free.map(|&hop| Supplier { hop, amount, stiffness: 1.0, pull: 0.0 }));
        let mut ways = vec![Vec::new(); routes.nodes];
        for (place, Supplier { hop, amount, .. }) in suppliers.iter().enumerate() {
            ways[hop.to as usize].push((place, *amount));
            hop.from.into_iter().for_each(|from| ways[from as usize].push((place, -amount)));
        }
        let supply: f64 = program.vertices.iter().map(|vertex| vertex.airtime * vertex.time).sum();
        let per_importance = budget / program.importance();
        let mut prices = routes.prices(&vec![budget / supply; program.links]);
        // Free hops may leave a flow no price to start from.
        let least = 1e-3 * budget / suppliers.iter().map(|at| at.amount).sum::<f64>();
        prices.iter_mut().for_each(|price| *price = price.max(least));
        Self {
            prices,
            users,
            ways,
            budgets: program.flows.iter().map(|flow| flow.importance * per_importance).collect(),
            suppliers,
            is_open: routes.hops.iter().any(|hop| hop.from.is_some()),
        }
    }

    pub(crate) fn inflate(&mut self, factor: f64) {
        self.prices.iter_mut().chain(&mut self.budgets).for_each(|amount| *amount *= factor);
    }

    /// Each vertex's time as a multiple of its guess, where `pulls` is what draws it up at no price.
    pub(crate) fn clear(&mut self, program: &Program, pulls: &[f64]) -> Vec<f64> {
        self.suppliers.iter_mut().zip(pulls).for_each(|(supplier, &pull)| supplier.pull = pull);
        let mut costs: Vec<f64> =
            program.flows.iter().map(|flow| flow.cost(&self.prices)).collect();
        let idle = if self.is_open { IDLE } else { 1.0 };
        let nodes = 0..self.prices.len();
        for node in (0..SWEEPS[usize::from(self.is_open)]).flat_map(|_| nodes.clone()) {
            let (mut excess, mut slope, mut least) = (0.0, f64::MIN_POSITIVE, -self.prices[node]);
            for &(flow, amount) in &self.users[node] {
                let need = amount * self.budgets[flow] / costs[flow];
                excess += need;
                slope += need * amount / costs[flow];
                // No flow may become free.
                least = least.max(-0.5 * costs[flow] / amount);
            }
            for &(place, amount) in &self.ways[node] {
                let supplier = &self.suppliers[place];
                let time = supplier.time(&self.prices);
                excess -= amount * time;
                slope += amount * amount / supplier.stiffness * if time > 0.0 { 1.0 } else { idle };
            }
            let change = (excess / slope).max(least);
            self.prices[node] += change;
            self.users[node].iter().for_each(|&(flow, amount)| costs[flow] += change * amount);
        }
        let (vertices, free) = self.suppliers.split_at_mut(pulls.len());
        free.iter_mut().for_each(|hop| hop.pull = hop.time(&self.prices));
        vertices.iter().map(|vertex| vertex.time(&self.prices)).collect()
    }

    /// How much a vertex's time would rise for one more unit of pull.
    pub(crate) fn give(&self, x: usize) -> f64 {
        let node = self.suppliers[x].hop.to as usize;
        let is_held =
            self.prices[node] > 0.0 && self.ways[node].len() == 1 && self.budgets.len() == 1;
        if is_held { 0.0 } else { self.suppliers[x].stiffness.recip() }
    }

    /// The objective at the present prices. It tends to the program's optimum, but is no bound.
    pub(crate) fn value(&self, program: &Program) -> f64 {
        self.budgets.iter().sum::<f64>() / program.spend(&self.prices)
    }
}

impl Supplier {
    fn time(&self, prices: &[f64]) -> f64 {
        ((self.pull + self.hop.rise(prices) * self.amount) / self.stiffness).max(0.0)
    }
}
