//! Links and routes together.

use airtime_radio::NodeId;

use super::forest::Forest;
use super::paths::Paths;
use super::wiring::Wiring;

#[derive(Clone)]
pub(crate) struct Layout<'a> {
    pub(crate) wiring: Wiring<'a>,
    pub(super) routes: Routes,
}

#[derive(Clone)]
pub(super) enum Routes {
    Forest(Forest),
    Paths(Paths),
}

impl Layout<'_> {
    /// The same with nothing built. `None` if the routes are given, as no move would bring them back.
    pub(crate) fn razed(&self) -> Option<Self> {
        let site = self.wiring.site;
        let routes = match self.routes {
            _ if site.demand.paths.is_some() => return None,
            Routes::Forest(_) => Routes::Forest(Forest::new(site)),
            Routes::Paths(_) => Routes::Paths(Paths::new(site)),
        };
        Some(Self { wiring: Wiring::new(site), routes })
    }

    /// Whether it leaves out demand that some chain of links could reach.
    pub(crate) fn is_short(&self) -> bool {
        let site = self.wiring.site;
        self.unserved() > site.unreached + 0.5 * site.demand.least
    }

    pub(crate) fn keep(&mut self) {
        self.wiring.keep();
        match &mut self.routes {
            Routes::Forest(forest) => forest.keep(),
            Routes::Paths(paths) => paths.keep(),
        }
    }

    pub(crate) fn undo(&mut self) {
        self.wiring.undo();
        match &mut self.routes {
            Routes::Forest(forest) => forest.undo(),
            Routes::Paths(paths) => paths.undo(),
        }
    }

    /// The units of demand that have no path.
    pub(crate) fn unserved(&self) -> f64 {
        let demand = &self.wiring.site.demand;
        let served = match &self.routes {
            Routes::Forest(forest) => forest.served(),
            Routes::Paths(paths) => paths.served(),
        };
        Some(demand.total - served).filter(|&left| left >= 0.5 * demand.least).unwrap_or(0.0)
    }

    pub(crate) fn path_of(&self, flow: usize) -> Option<Vec<NodeId>> {
        let site = self.wiring.site;
        match &self.routes {
            Routes::Paths(paths) => paths.path_of(site, flow),
            Routes::Forest(forest) => {
                let flow = site.demand.flows[flow];
                let mut path = forest.path_to(site, flow.router()?)?;
                if flow.to.is_none() {
                    path.reverse();
                }
                Some(path)
            }
        }
    }
}
