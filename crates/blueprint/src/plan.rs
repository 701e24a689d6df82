//! A plan as plain data, and the rules that make it one that can be built.

use std::collections::{HashMap, HashSet};

use airtime_conflict::Airspace;
use airtime_network::Route;
use airtime_radio::{Antenna, Build, BuiltLink, Equipment, Medium, NodeId};

use crate::access::Access;
use crate::error::{BlueprintError, Flaw};

/// What to put up, and the paths over it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Ascending.
    pub gateways: Vec<NodeId>,
    /// Those that are needed.
    pub radios: Vec<Mounted>,
    /// One for each pair of nodes, or for each direction if the two differ in a measured signal. A wireless
    /// one names both its radios, by their places in `radios`.
    pub links: Vec<BuiltLink>,
    /// One for each flow that is served.
    pub routes: Vec<Route>,
}

/// A radio with its channel and its aim.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mounted {
    /// No other at its node has its name, such as `sector 2`.
    pub antenna: Antenna,
    /// The name of its kind among the radios at hand, such as `sector`.
    pub kind: Option<String>,
}

impl Mounted {
    /// A radio of this kind.
    pub fn new(antenna: Antenna, kind: Option<String>) -> Self {
        Self { antenna, kind }
    }
}

impl Plan {
    /// The units of demand that it serves.
    pub fn demand(&self) -> f64 {
        self.routes.iter().map(|route| route.demand).sum()
    }

    /// For each radio, those that it is linked with.
    pub fn peers(&self) -> Vec<Vec<usize>> {
        let mut peers = vec![Vec::new(); self.radios.len()];
        for [one, other] in self.links.iter().filter_map(radios_of) {
            if one.max(other) < peers.len() && !peers[other].contains(&one) {
                peers[one].push(other);
                peers[other].push(one);
            }
        }
        peers
    }

    /// Its radios and links, in the place of those of `world`. The signals, relays, uplinks and least rate
    /// are those of `world`.
    ///
    /// # Errors
    /// If a radio or a link is not sound, as when its ends are not tuned alike or have too many peers.
    pub fn airspace(&self, world: &Airspace) -> Result<Airspace, BlueprintError> {
        let mut equipment = Equipment::default();
        equipment.antennas = self.radios.iter().map(|radio| radio.antenna.clone()).collect();
        let mut build = world.build().clone();
        build.links = Some(self.links.clone());
        let (radio, positions) = (world.radio(), Some(world.positions()));
        let free = Airspace::new(radio, world.signals(), positions, &equipment, Default::default());
        Ok(free?.with_build(&build)?)
    }

    /// Checks the rules that its [airspace](Self::airspace) does not.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn check(&self, airspace: &Airspace, access: Access) -> Result<(), Flaw> {
        self.check_links()?;
        self.check_channels(airspace)?;
        self.check_peers(access)?;
        self.check_routes(airspace)
    }

    /// The same without the routes that fail `is_kept`, and what only those needed.
    pub(crate) fn with_only(&self, is_kept: impl Fn(&Route) -> bool) -> Self {
        let routes: Vec<Route> = self.routes.iter().filter(|it| is_kept(it)).cloned().collect();
        let hops = routes.iter().flat_map(|route| route.path.array_windows());
        let used: HashSet<[NodeId; 2]> = hops.map(|&[from, to]| unordered(from, to)).collect();
        let mut links = self.links.clone();
        links.retain(|link| used.contains(&unordered(link.from, link.to)));
        let mut needed: Vec<usize> = links.iter().filter_map(radios_of).flatten().collect();
        needed.sort_unstable();
        needed.dedup();
        for link in &mut links {
            if let Medium::Wireless { radios, .. } = &mut link.medium {
                for radio in radios.iter_mut().flatten() {
                    *radio = needed.partition_point(|&own| own < *radio as usize) as u32;
                }
            }
        }
        let radios = needed.iter().map(|&radio| self.radios[radio].clone()).collect();
        Self { gateways: self.gateways.clone(), radios, links, routes }
    }

    /// Puts the links in the order of their first use, each from the end that first sends on it.
    pub(crate) fn order_links(&mut self) {
        let hops = self.routes.iter().flat_map(|route| route.path.array_windows());
        let mut first_uses = HashMap::new();
        for (place, &[from, to]) in hops.enumerate() {
            first_uses.entry(unordered(from, to)).or_insert((place, from));
        }
        let first_use = |link: &BuiltLink| first_uses.get(&unordered(link.from, link.to)).copied();
        self.links.sort_by_key(first_use);
        for rows in self.links.chunk_by_mut(|one, other| first_use(one) == first_use(other)) {
            match rows {
                _ if first_use(&rows[0]).is_none_or(|(_, from)| from == rows[0].from) => {}
                [link] => {
                    (link.from, link.to) = (link.to, link.from);
                    if let Medium::Wireless { radios, .. } = &mut link.medium {
                        radios.reverse();
                    }
                }
                _ => rows.reverse(),
            }
        }
    }

    fn check_links(&self) -> Result<(), Flaw> {
        let mut radios_by_nodes = HashMap::new();
        let is_bad = |link: &BuiltLink| {
            let radios = radios_of(link).map(|[one, other]| [one.min(other), one.max(other)]);
            (radios.is_none() && !matches!(link.medium, Medium::Wired { .. }))
                || *radios_by_nodes.entry(unordered(link.from, link.to)).or_insert(radios) != radios
        };
        self.links.iter().position(is_bad).map_or(Ok(()), |link| Err(Flaw::BadLink { link }))
    }

    fn check_channels(&self, airspace: &Airspace) -> Result<(), Flaw> {
        let mut at_nodes: HashMap<NodeId, Vec<_>> = HashMap::new();
        for (radio, Mounted { antenna, .. }) in self.radios.iter().enumerate() {
            let tuning = antenna.tuning(airspace.radio()).filter(|_| antenna.name.is_some());
            let tuning = tuning.ok_or(Flaw::Unsettled { radio })?;
            let earlier = at_nodes.entry(antenna.node).or_default();
            for &(one, own) in &*earlier {
                if tuning.overlaps(&own) {
                    return Err(Flaw::Overlap { one, other: radio });
                }
                if self.radios[one].antenna.name == antenna.name {
                    return Err(Flaw::Unsettled { radio });
                }
            }
            earlier.push((radio, tuning));
        }
        Ok(())
    }

    fn check_peers(&self, access: Access) -> Result<(), Flaw> {
        let peers = self.peers();
        for (radio, own) in peers.iter().enumerate() {
            let Antenna { aim, peers: most, .. } = self.radios[radio].antenna;
            let &first = own.first().ok_or(Flaw::Idle { radio })?;
            if most == Some(1) && aim.is_some_and(|aim| aim != self.radios[first].antenna.node) {
                return Err(Flaw::Misaimed { radio });
            }
            let hub = own.iter().find(|&&peer| own.len() > 1 && peers[peer].len() > 1);
            if let Some(&other) = hub.filter(|_| access != Access::Csma) {
                return Err(Flaw::NoStar { one: radio, other });
            }
        }
        Ok(())
    }

    fn check_routes(&self, airspace: &Airspace) -> Result<(), Flaw> {
        let forwarders =
            airspace.build().forwarders(airspace.signals().node_count(), &self.gateways);
        let is_bad = |Route { path, .. }: &Route| {
            path.len() < 2
                || path.array_windows().any(|&[from, to]| airspace.link(from, to).is_none())
                || HashSet::<&NodeId>::from_iter(path).len() < path.len()
                || Build::first_bypass(&forwarders, [&path[..]]).is_some()
        };
        self.routes.iter().position(is_bad).map_or(Ok(()), |route| Err(Flaw::BadRoute { route }))
    }
}

/// Those at `from` and at `to`, if the link names both.
pub(crate) fn radios_of(link: &BuiltLink) -> Option<[usize; 2]> {
    match link.medium {
        Medium::Wireless { radios: [Some(one), Some(other)], .. } => {
            Some([one as usize, other as usize])
        }
        _ => None,
    }
}

pub(crate) fn unordered(one: NodeId, other: NodeId) -> [NodeId; 2] {
    NodeId::ascending([one, other])
}
