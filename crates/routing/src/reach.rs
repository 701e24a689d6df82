//! The links that routes may take.
//!
//! Among plain radios they follow from the signals, and are never listed, as a crowd has one for every pair.
//! Those of antennas, of a graph or of a table of links are listed, and so are all wires.

use std::sync::Arc;

use airtime_conflict::{Airspace, ConflictError, Deadline, Link, links_into};
use airtime_radio::{Dbm, NodeId, Radio, RateTable, Reading, Signals, Spread};
use rayon::prelude::*;

use crate::error::RoutingError;

/// The links of an airspace, among its nodes and its portals. Clones share their data.
#[derive(Clone, Debug)]
pub struct Reach {
    /// The signals that give links, and a radio with only the rates that are fast enough.
    pub(crate) heard: Option<(Radio, Signals)>,
    /// By receiver and by transmitter, each ordered by the other end.
    listed: Arc<[Vec<Vec<Link>>; 2]>,
    nodes: usize,
}

/// Finds the links at one node after another.
pub(crate) struct Walk<'a> {
    reach: &'a Reach,
    spread: Option<Spread<'a>>,
}

impl Reach {
    /// Lists what has to be listed.
    pub fn new(airspace: &Airspace) -> Self {
        let build = airspace.build();
        let is_heard =
            airspace.is_plain() && build.links.is_none() && !airspace.signals().is_graph();
        let mut radio = airspace.radio().clone();
        let rates = radio.rates.rates().iter().copied();
        let fast = RateTable::new(
            rates.filter(|rate| build.min_rate.is_none_or(|least| rate.speed >= least)),
        );
        let heard = fast.ok().filter(|_| is_heard).map(|fast| {
            radio.rates = fast;
            (radio, airspace.signals().clone())
        });
        let nodes = airspace.node_count_with_portals();
        let mut inward = if is_heard { Vec::new() } else { airspace.links_by_receiver() };
        inward.resize(nodes, Vec::new());
        for wire in airspace.wires() {
            let links = &mut inward[wire.to.index()];
            links.insert(links.partition_point(|link| link.from < wire.from), wire);
        }
        let mut outward = vec![Vec::new(); nodes];
        for link in inward.iter().flatten() {
            outward[link.from.index()].push(*link);
        }
        Self { heard, listed: Arc::new([inward, outward]), nodes }
    }

    /// With the portals.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// The link from one node to another.
    pub fn link(&self, from: NodeId, to: NodeId) -> Option<Link> {
        let listed = self.listed[0].get(to.index())?;
        match listed.binary_search_by_key(&from, |link| link.from) {
            Ok(place) => Some(listed[place]),
            Err(_) => self
                .heard
                .as_ref()
                .and_then(|(radio, signals)| Link::between(radio, signals, from, to)),
        }
    }

    /// The links that end at `to`, ordered by transmitter.
    pub fn links_into(&self, to: NodeId) -> Vec<Link> {
        let heard = self.heard.as_ref().filter(|(_, signals)| to.index() < signals.node_count());
        let mut links =
            heard.map_or_else(Vec::new, |(radio, signals)| links_into(radio, signals, to));
        // Beside links that are heard only uplinks are listed, and portals come after all other nodes.
        links.extend(self.listed_into(to));
        links
    }

    /// For methods that count hops by a threshold: signals among the real nodes, and the threshold that they
    /// pass where there is a link. If only some nodes are `forwarders`, any other keeps only its fastest link
    /// to one of those, so that it joins no two.
    ///
    /// # Errors
    /// None in practice, as the signals are made to be sound.
    pub fn as_signals(
        &self,
        nodes: usize,
        forwarders: &[bool],
    ) -> Result<(Signals, Dbm), RoutingError> {
        if let Some((radio, signals)) = self.heard.as_ref().filter(|_| forwarders.is_empty()) {
            return Ok((signals.clone(), radio.link_threshold()));
        }
        let forwards = |node: NodeId| forwarders.get(node.index()).is_none_or(|&forwards| forwards);
        let senders = |to: NodeId| {
            let mut links = self.links_into(to);
            links.retain(|link| link.from.index() < nodes && self.link(to, link.from).is_some());
            let relayed = links.iter().filter(|link| forwards(link.from));
            let fastest =
                relayed.max_by(|a, b| a.rate.0.total_cmp(&b.rate.0)).map(|link| link.from);
            (links, fastest)
        };
        let all: Vec<_> = (0..nodes as u32).into_par_iter().map(NodeId).map(senders).collect();
        let is_kept = |link: &&Link| {
            let way = |node: NodeId| all[node.index()].1;
            let keeps =
                |node, other| forwards(node) || way(node).is_none_or(|relay| relay == other);
            link.from < link.to && keeps(link.from, link.to) && keeps(link.to, link.from)
        };
        let links = all.iter().flat_map(|(links, _)| links).filter(is_kept);
        let signals =
            Signals::measured(nodes, links.map(|link| Reading::new(link.from, link.to, Dbm(0.0))));
        Ok((signals.map_err(ConflictError::from)?, Dbm(-1.0)))
    }

    /// Every link that ends at none of the ascending `deaf` nodes, ordered by receiver and then by
    /// transmitter. `None` if the deadline comes first.
    pub(crate) fn all(&self, deaf: &[NodeId], deadline: &Deadline) -> Option<Vec<Link>> {
        let nodes = (0..self.nodes as u32).into_par_iter().map(NodeId);
        let into = |to| (!deadline.has_passed()).then(|| self.links_into(to));
        let lists: Vec<Vec<Link>> = nodes
            .filter(|node| deaf.binary_search(node).is_err())
            .map(into)
            .collect::<Option<_>>()?;
        let mut links = Vec::with_capacity(lists.iter().map(Vec::len).sum());
        for list in lists {
            links.extend((!deadline.has_passed()).then_some(list)?);
        }
        Some(links)
    }

    pub(crate) fn listed_into(&self, node: NodeId) -> &[Link] {
        &self.listed[0][node.index()]
    }

    pub(crate) fn listed_from(&self, node: NodeId) -> &[Link] {
        &self.listed[1][node.index()]
    }

    pub(crate) fn walk(&self) -> Walk<'_> {
        let spread = self
            .heard
            .as_ref()
            .map(|(radio, signals)| Spread::new(signals, radio.link_threshold()));
        Walk { reach: self, spread }
    }
}

impl Walk<'_> {
    /// In no order.
    pub(crate) fn links_from(&mut self, node: NodeId) -> Vec<Link> {
        let mut links = self.reach.listed_from(node).to_vec();
        self.step(node, |radio, signals, other| {
            links.extend(Link::between(radio, signals, node, other));
            true
        });
        links
    }

    /// [`Spread::step`] over the links that are heard, if there are such and `node` is no portal.
    #[inline]
    pub(crate) fn step(
        &mut self,
        node: NodeId,
        mut visit: impl FnMut(&Radio, &Signals, NodeId) -> bool,
    ) {
        if let Some(((radio, signals), spread)) =
            self.reach.heard.as_ref().zip(self.spread.as_mut())
            && node.index() < signals.node_count()
        {
            spread.step(node, |other| visit(radio, signals, other));
        }
    }
}
