//! A result with places in its lists where it has ids.

use std::collections::HashMap;

use airtime_records::{ScheduleRecord, SendRecord};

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
            nodes: result.nodes.iter().map(|node| &*node.id).zip(0..).collect(),
            links: HashMap::new(),
        };
        let ends =
            result.links.iter().map(|link| [&link.from, &link.to].map(|id| numbered.node(id)));
        numbered.ends = ends.collect();
        let path = |ids: &[String]| ids.iter().map(|id| numbered.node(id)).collect();
        numbered.paths = result.flows.iter().map(|flow| path(&flow.path)).collect();
        numbered.links = numbered.ends.iter().copied().zip(0..).collect();
        numbered
    }

    /// An id that the result does not list counts as its first node.
    pub(crate) fn node(&self, id: &str) -> usize {
        self.nodes.get(id).copied().unwrap_or(0)
    }

    pub(crate) fn link(&self, ends: [usize; 2]) -> Option<usize> {
        self.links.get(&ends).copied()
    }

    pub(crate) fn is_gateway(&self, node: usize) -> bool {
        self.result.nodes.get(node).is_some_and(|node| node.gateway)
    }
}
