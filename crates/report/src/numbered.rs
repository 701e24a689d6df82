//! A result with places in its lists where it has ids.

use std::collections::HashMap;
use std::ops::Range;

use airtime_records::{ScheduleRecord, SendRecord, UplinkUse};

use crate::terms::Terms;

pub(crate) struct Numbered<'a> {
    pub(crate) result: &'a ScheduleRecord,
    pub(crate) terms: Terms,
    /// Each link's transmitter and receiver.
    pub(crate) ends: Vec<[usize; 2]>,
    /// Each flow's nodes.
    pub(crate) paths: Vec<Vec<usize>>,
    /// Each link's Mbps.
    pub(crate) loads: Vec<f64>,
    /// Each link's ways to send, with their shares of the time.
    pub(crate) sends: Vec<Vec<(SendRecord, f64)>>,
    /// Where links and uplinks are numbered together, these come after the links.
    pub(crate) uplinks: Vec<UplinkUse<'a>>,
    /// By the gateway, and whether it is the way down.
    uplink_places: HashMap<(usize, bool), usize>,
    nodes: HashMap<&'a str, usize>,
    links: HashMap<[usize; 2], usize>,
}

impl<'a> Numbered<'a> {
    pub(crate) fn new(result: &'a ScheduleRecord) -> Self {
        let mut numbered = Self {
            result,
            terms: Terms::of(result),
            ends: Vec::new(),
            paths: Vec::new(),
            loads: result.link_loads(),
            sends: result.link_sends(),
            uplinks: result.uplink_uses(),
            uplink_places: HashMap::new(),
            nodes: result.nodes.iter().map(|node| &*node.id).zip(0..).collect(),
            links: HashMap::new(),
        };
        let ends =
            result.links.iter().map(|link| [&link.from, &link.to].map(|id| numbered.node(id)));
        numbered.ends = ends.collect();
        let path = |ids: &[String]| ids.iter().map(|id| numbered.node(id)).collect();
        numbered.paths = result.flows.iter().map(|flow| path(&flow.path)).collect();
        numbered.links = numbered.ends.iter().copied().zip(0..).collect();
        let ways =
            numbered.uplinks.iter().map(|uplink| (numbered.node(uplink.node), uplink.is_down));
        numbered.uplink_places = ways.zip(result.links.len()..).collect();
        numbered
    }

    /// An id that the result does not list counts as its first node.
    pub(crate) fn node(&self, id: &str) -> usize {
        self.nodes.get(id).copied().unwrap_or(0)
    }

    pub(crate) fn link(&self, ends: [usize; 2]) -> Option<usize> {
        self.links.get(&ends).copied()
    }

    /// Its number after the links, if the gateway's uplink has a limit.
    pub(crate) fn uplink(&self, gateway: usize, is_down: bool) -> Option<usize> {
        self.uplink_places.get(&(gateway, is_down)).copied()
    }

    /// Whether the link or uplink of this number takes no radio.
    pub(crate) fn is_wired(&self, link: usize) -> bool {
        self.result.links.get(link).is_none_or(|link| link.wired)
    }

    /// The load, the rate and the price of the link or uplink of this number.
    pub(crate) fn figures(&self, link: usize) -> [f64; 3] {
        match self.result.links.get(link) {
            Some(own) => [self.loads[link], own.rate_mbps, own.price],
            None => {
                let own = &self.uplinks[link - self.ends.len()];
                [own.load_mbps, own.capacity_mbps, own.price]
            }
        }
    }

    /// The numbers of the links and the uplinks.
    pub(crate) fn links_and_uplinks(&self) -> Range<usize> {
        0..self.ends.len() + self.uplinks.len()
    }

    pub(crate) fn is_gateway(&self, node: usize) -> bool {
        self.result.nodes.get(node).is_some_and(|node| node.gateway)
    }
}
