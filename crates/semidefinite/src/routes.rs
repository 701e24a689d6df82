//! Flows that may take any path.

use crate::Program;

/// The nodes and hops of open routes. Each node has a price, and a link is worth the rise along it.
///
/// With these, the usage of a [`Flow`](crate::Flow) is of nodes: what one unit of its rate must bring each.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenRoutes {
    /// How many there are, without the sources.
    pub nodes: usize,
    /// A link's time serves only its first hop, but any others pay its price too.
    pub hops: Vec<Hop>,
}

/// A way from one node to another.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hop {
    /// Its link in the program. One that has none is free, and carries any amount.
    pub link: Option<u32>,
    /// `None` for a source.
    pub from: Option<u32>,
    /// Where it ends.
    pub to: u32,
    /// What it carries in each unit of its link's airtime.
    pub rate: f64,
}

impl Hop {
    /// A hop from its parts.
    pub fn new(link: Option<u32>, from: Option<u32>, to: u32, rate: f64) -> Self {
        Self { link, from, to, rate }
    }

    pub(crate) fn rise(&self, prices: &[f64]) -> f64 {
        prices[self.to as usize] - self.from.map_or(0.0, |from| prices[from as usize])
    }
}

impl OpenRoutes {
    /// Each link of `program` needs a hop.
    pub fn new(nodes: usize, hops: Vec<Hop>) -> Self {
        Self { nodes, hops }
    }

    /// Fixed routes, in which each link is a node that only it leads to.
    pub(crate) fn fixed(program: &Program) -> Self {
        let hops = (0..program.links as u32).map(|link| Hop::new(Some(link), None, link, 1.0));
        Self::new(program.links, hops.collect())
    }

    /// What the cheapest path to each node costs at the links' weights. One that none reaches costs nothing.
    pub(crate) fn prices(&self, weights: &[f64]) -> Vec<f64> {
        let mut prices = vec![f64::INFINITY; self.nodes];
        let mut has_fallen = true;
        while std::mem::take(&mut has_fallen) {
            for hop in &self.hops {
                let price = hop.from.map_or(0.0, |from| prices[from as usize])
                    + hop.link.map_or(0.0, |link| weights[link as usize] / hop.rate);
                if price < prices[hop.to as usize] {
                    (prices[hop.to as usize], has_fallen) = (price, true);
                }
            }
        }
        prices.into_iter().map(|price| if price.is_finite() { price } else { 0.0 }).collect()
    }
}
