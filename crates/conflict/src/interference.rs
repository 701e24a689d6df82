use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use airtime_radio::{Milliwatts, NodeId, Signals};
use rayon::prelude::*;

use crate::mode::Modes;
use crate::{Airspace, ConflictError, ConflictGraph, Deadline, Link, LinkId, Mode, Settings};

/// Where many shares are wanted at once, one below this comes from bounds on the antennas' gains.
const FAINT: f64 = 1.0 / 32.0;

/// What a list of links do to each other. Shares are computed on demand, not stored.
///
/// Methods panic on a [`LinkId`] that is not in the list.
#[derive(Clone, Debug)]
pub struct Interference {
    signals: Signals,
    links: Vec<Link>,
    settings: Settings,
    /// How each link sends, unless all are between plain radios on one channel.
    pub(crate) modes: Option<Arc<Modes>>,
    /// For each node, the wireless links that start or end there.
    incident: Vec<Vec<LinkId>>,
    /// By their ends.
    wires: BTreeMap<[NodeId; 2], LinkId>,
    pub(crate) graph: Arc<OnceLock<ConflictGraph>>,
}

impl Interference {
    /// The interference among `links`.
    ///
    /// # Errors
    /// If a wireless link ends at a node that `signals` does not have.
    pub fn new(
        signals: &Signals,
        links: Vec<Link>,
        settings: Settings,
    ) -> Result<Self, ConflictError> {
        let nodes = signals.node_count();
        let mut incident = vec![Vec::new(); nodes];
        let mut wires = BTreeMap::new();
        for (ends, link) in links.iter().zip((0..).map(LinkId)) {
            if ends.is_wired() {
                wires.insert([ends.from, ends.to], link);
                continue;
            }
            for node in [ends.from, ends.to] {
                let list = incident.get_mut(node.index());
                list.ok_or(ConflictError::UnknownNode { link, node, nodes })?.push(link);
            }
        }
        let (signals, settings) = (signals.clone(), settings.among(signals));
        Ok(Self { signals, links, settings, modes: None, incident, wires, graph: Arc::default() })
    }

    /// The interference among modes, whose beams must be of this airspace. Each mode is a link of its own,
    /// with its rate and tolerance. Links at one node may then run together, on different radios.
    ///
    /// # Errors
    /// If a mode ends at a node that the airspace does not have.
    pub fn among_modes(airspace: &Airspace, modes: Vec<Mode>) -> Result<Self, ConflictError> {
        let modes = Modes::new(airspace, modes);
        let plain = Self::new(airspace.signals(), modes.links(), airspace.settings())?;
        Ok(Self { modes: Some(Arc::new(modes)), ..plain })
    }

    /// The interference among some of the links. Link `i` there is `links[i]` here.
    #[must_use]
    pub fn among(&self, links: &[LinkId]) -> Self {
        let places = links.iter().map(|link| link.index());
        let part = match &self.modes {
            Some(modes) => {
                Self::among_modes(&modes.airspace, places.map(|at| modes.list[at]).collect())
            }
            None => {
                Self::new(&self.signals, places.map(|at| self.links[at]).collect(), self.settings)
            }
        };
        part.expect("these links were checked before")
    }

    /// The links, by [`LinkId`].
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The link from one node to another. If there are several, one of them.
    pub fn link_between(&self, from: NodeId, to: NodeId) -> Option<LinkId> {
        let is_it = |link: &&LinkId| {
            let link = &self.links[link.index()];
            link.from == from && link.to == to
        };
        self.incident(to).iter().find(is_it).or_else(|| self.wires.get(&[from, to])).copied()
    }

    /// The rules in force.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The signals among the nodes.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// The part of `victim`'s tolerance that `source` uses. Infinite if they share a radio, and
    /// zero from a link to itself.
    pub fn share(&self, victim: LinkId, source: LinkId) -> f64 {
        let (hearing, sending) = (&self.links[victim.index()], &self.links[source.index()]);
        if victim == source || hearing.is_wired() || sending.is_wired() {
            0.0
        } else if let Some(modes) = &self.modes {
            modes.heard(victim.index(), source.index()) / hearing.tolerance.0
        } else if self.exclude_each_other(hearing, sending) {
            f64::INFINITY
        } else {
            self.loudest(sending, |node| self.signals.power(node, hearing.to)) / hearing.tolerance.0
        }
    }

    /// Whether two different links can never run together.
    pub fn are_in_conflict(&self, one: LinkId, other: LinkId) -> bool {
        if self.modes.is_some() {
            return self.share_bound(one, other) > 1.0 || self.share_bound(other, one) > 1.0;
        }
        let drowns = |hearing: &Link, sending: &Link| {
            self.loudest(sending, |node| self.signals.power(node, hearing.to)) > hearing.tolerance.0
        };
        let (a, b) = (&self.links[one.index()], &self.links[other.index()]);
        one != other
            && !(a.is_wired() || b.is_wired())
            && (self.exclude_each_other(a, b) || drowns(a, b) || drowns(b, a))
    }

    /// Calls `visit` for each link, in parallel, with [`Interference::share`] from every link on
    /// it, and returns the results in order. Far faster than asking pair by pair. Among antennas,
    /// a share below 1/32 may be overstated.
    pub fn map_shares<T: Send>(&self, visit: impl Fn(LinkId, &[f64]) -> T + Sync) -> Vec<T> {
        self.map_shares_until(&Deadline::never(), visit).unwrap_or_default()
    }

    /// [`Interference::map_shares`], or `None` if the deadline comes first.
    pub fn map_shares_until<T: Send>(
        &self,
        deadline: &Deadline,
        visit: impl Fn(LinkId, &[f64]) -> T + Sync,
    ) -> Option<Vec<T>> {
        let buffers = || (Vec::new(), vec![0.0; self.links.len()]);
        let row = |(powers, shares): &mut (Vec<Milliwatts>, Vec<f64>), victim: LinkId| {
            if deadline.has_passed() {
                return None;
            }
            let hearing = &self.links[victim.index()];
            if hearing.is_wired() {
                shares.fill(0.0);
                return Some(visit(victim, shares));
            }
            self.signals_at(victim).powers_at(hearing.to, powers);
            for (share, sending) in shares.iter_mut().zip(&self.links) {
                let power = |node: NodeId| powers[node.index()];
                *share = if sending.is_wired() { 0.0 } else { self.loudest(sending, power) };
            }
            if self.modes.is_some() {
                for (source, power) in (0..).map(LinkId).zip(shares.iter_mut()) {
                    *power = self.heard_bound(victim, source, *power);
                }
            }
            for share in shares.iter_mut() {
                *share /= hearing.tolerance.0;
            }
            for touching in self.incident(hearing.from).iter().chain(self.incident(hearing.to)) {
                shares[touching.index()] = self.share(victim, *touching);
            }
            self.visit_given_rivals(victim, |rival| shares[rival.index()] = f64::INFINITY);
            Some(visit(victim, shares))
        };
        (0..self.links.len() as u32).into_par_iter().map(LinkId).map_init(buffers, row).collect()
    }

    /// The part of `victim`'s tolerance that `set` uses, under the model in force.
    pub fn load(&self, victim: LinkId, set: &[LinkId]) -> f64 {
        self.settings.model.combine(set.iter().map(|&source| self.share(victim, source)))
    }

    /// Whether the links of `set` can all run at once.
    pub fn is_feasible(&self, set: &[LinkId]) -> bool {
        set.iter().all(|&victim| self.load(victim, set) <= 1.0)
    }

    /// The wireless links that start or end at `node`. On one plain radio, only one can run at a time.
    pub fn incident(&self, node: NodeId) -> &[LinkId] {
        self.incident.get(node.index()).map_or(&[], Vec::as_slice)
    }

    /// Visits the other links that a graph has in conflict with a wireless `link`, some of them more than once.
    pub(crate) fn visit_given_rivals(&self, link: LinkId, mut visit: impl FnMut(LinkId)) {
        let Some(graph) = self.signals.graph() else { return };
        let ends = self.links[link.index()].ends();
        let near =
            ends.iter().flat_map(|&end| graph.near(end)).flat_map(|&node| self.incident(node));
        near.copied().filter(|&other| other != link).for_each(&mut visit);
        for &[one, other] in graph.listed_against(ends) {
            let joins_them = |rival: &LinkId| self.links[rival.index()].ends().contains(&other);
            self.incident(one).iter().copied().filter(joins_them).for_each(&mut visit);
        }
    }

    pub(crate) fn lane(&self, link: LinkId) -> u32 {
        self.modes.as_ref().map_or(0, |modes| modes.lanes[link.index()])
    }

    /// Those of the link's band.
    #[inline]
    pub(crate) fn signals_at(&self, link: LinkId) -> &Signals {
        self.modes.as_ref().map_or(&self.signals, |modes| modes.signals(link.index()))
    }

    /// The links at the nodes whose signals at the receiver of `victim` were measured. No distance bounds those.
    pub(crate) fn surveyed(&self, victim: LinkId) -> impl Iterator<Item = LinkId> {
        let nodes = self.modes.as_ref().map_or(&[][..], |modes| modes.surveyed(victim.index()));
        nodes.iter().flat_map(|&node| self.incident(node)).copied()
    }

    /// [`Interference::share`], which among antennas is quicker, and may overstate a faint one.
    pub(crate) fn share_bound(&self, victim: LinkId, source: LinkId) -> f64 {
        let (hearing, sending) = (&self.links[victim.index()], &self.links[source.index()]);
        if hearing.touches(sending) || hearing.is_wired() || sending.is_wired() {
            return self.share(victim, source);
        }
        let signals = self.signals_at(victim);
        let power = self.loudest(sending, |node| signals.power(node, hearing.to));
        self.heard_bound(victim, source, power) / hearing.tolerance.0
    }

    /// No less than what `source` puts on `victim`, where plain radios would put `power`. Unless that is
    /// faint it is exact, but for the nodes that the two may share.
    #[inline(always)]
    pub(crate) fn heard_bound(&self, victim: LinkId, source: LinkId, power: f64) -> f64 {
        match &self.modes {
            _ if victim == source => 0.0,
            None => power,
            Some(modes) if modes.are_apart(victim.index(), source.index()) => 0.0,
            Some(modes) => {
                let sending = &self.links[source.index()];
                let is_surveyed = |&node: &NodeId| node == sending.from || node == sending.to;
                match power * modes.boost_bound(victim.index(), source.index()) {
                    _ if sending.is_wired() => 0.0,
                    bound
                        if bound < FAINT * self.links[victim.index()].tolerance.0
                            && !modes.surveyed(victim.index()).iter().any(is_surveyed) =>
                    {
                        bound
                    }
                    _ => modes.heard(victim.index(), source.index()),
                }
            }
        }
    }

    /// Whether two wireless links on plain radios conflict at any power.
    #[inline(always)]
    fn exclude_each_other(&self, one: &Link, other: &Link) -> bool {
        one.touches(other)
            || self
                .signals
                .graph()
                .is_some_and(|graph| graph.are_in_conflict(one.ends(), other.ends()))
    }

    #[inline(always)]
    fn loudest(&self, sending: &Link, power: impl Fn(NodeId) -> Milliwatts) -> f64 {
        let data = power(sending.from).0;
        if self.settings.acks { data.max(power(sending.to).0) } else { data }
    }
}
