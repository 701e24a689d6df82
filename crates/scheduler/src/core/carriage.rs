//! Where the traffic of open routes goes.

use airtime_conflict::{Link, LinkId};
use airtime_radio::Mbps;

/// The traffic on each link, which adds up at each node to what its flows get.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Carriage {
    /// A flow, a link and an amount. The flows that have one source, or that all start or all end at the
    /// gateways, pool their traffic, so an entry may name any of them.
    pub on_links: Vec<(usize, LinkId, Mbps)>,
    /// By flow.
    pub rates: Vec<Mbps>,
}

impl Carriage {
    /// So many flows, on paths that each have a flow and an amount.
    pub fn on_paths<'a>(
        flows: usize,
        paths: impl IntoIterator<Item = (usize, &'a [LinkId], Mbps)>,
    ) -> Self {
        let mut carriage = Self { on_links: Vec::new(), rates: vec![Mbps(0.0); flows] };
        for (flow, path, amount) in paths.into_iter().filter(|&(.., amount)| amount.0 > 0.0) {
            carriage.rates[flow].0 += amount.0;
            carriage.on_links.extend(path.iter().map(|&link| (flow, link, amount)));
        }
        carriage
    }

    /// Each link's airtime.
    pub(crate) fn needs(&self, links: &[Link]) -> Vec<f64> {
        let mut needs = vec![0.0; links.len()];
        for &(_, link, amount) in &self.on_links {
            needs[link.index()] += amount.0 / links[link.index()].rate.0;
        }
        needs
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        let amounts = self.on_links.iter_mut().map(|(.., amount)| amount);
        amounts.chain(&mut self.rates).for_each(|amount| amount.0 *= factor);
    }
}
