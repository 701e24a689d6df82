//! What is to be bounded, apart from the interference.

/// Flows over links, and the ways in which those can send. The objective is the geometric mean of the
/// flows' rates. For max-min, give one flow whose usage is that of all together.
#[derive(Clone, Debug)]
pub struct Program {
    /// The number of links.
    pub links: usize,
    /// At least one for each link. The bound is tightest with the longest times first.
    pub vertices: Vec<Vertex>,
    /// At least one.
    pub flows: Vec<Flow>,
}

/// A way for a link to send.
#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    /// Its link.
    pub link: u32,
    /// What the link gets for each unit of time that this runs.
    pub airtime: f64,
    /// A positive guess at its share of the time. It sets the scale of the search, not the bound.
    pub time: f64,
}

/// A flow.
#[derive(Clone, Debug)]
pub struct Flow {
    /// Its positive weight in the mean.
    pub importance: f64,
    /// The airtime that one unit of its rate takes on each of its links.
    pub usage: Vec<(u32, f64)>,
}

impl Program {
    /// The heaviest weights of the links under which no vertex is worth more than its cap.
    pub fn weights(&self, caps: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut weights = vec![f64::INFINITY; self.links];
        for (vertex, cap) in self.vertices.iter().zip(caps) {
            let weight = &mut weights[vertex.link as usize];
            *weight = weight.min(cap.max(0.0) / vertex.airtime);
        }
        weights
    }

    /// The least that one unit of the objective costs at these prices for what the flows use.
    pub(crate) fn spend(&self, weights: &[f64]) -> f64 {
        let total = self.importance();
        let part = |flow: &Flow| {
            let share = flow.importance / total;
            share * (flow.cost(weights) / share).ln()
        };
        self.flows.iter().map(part).sum::<f64>().exp()
    }

    pub(crate) fn importance(&self) -> f64 {
        self.flows.iter().map(|flow| flow.importance).sum()
    }
}

impl Flow {
    pub(crate) fn cost(&self, weights: &[f64]) -> f64 {
        self.usage.iter().map(|&(link, airtime)| weights[link as usize] * airtime).sum()
    }
}
