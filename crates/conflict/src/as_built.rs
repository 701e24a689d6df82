//! An airspace that is held to a [`Build`]: its listed links, its wires and its uplinks.

use std::collections::HashMap;

use airtime_radio::{Build, BuiltLink, Dbm, Decibels, Equipment, Mbps, NodeId};

use crate::error::LinkFault;
use crate::roll::{Candidates, Roll};
use crate::{Airspace, Beam, ConflictError, End, Link, LinkId};

impl Airspace {
    /// The same nodes and build with other equipment.
    ///
    /// # Errors
    /// As [`Airspace::new`] and [`Airspace::with_build`].
    pub fn with_equipment(&self, equipment: &Equipment) -> Result<Self, ConflictError> {
        let positions = Some(self.positions());
        Self::new(self.radio(), self.signals(), positions, equipment, self.settings())?
            .with_build(self.build())
    }

    /// The same radios, held to `build`.
    ///
    /// # Errors
    /// If the build is out of range, or some of its links cannot exist: [`ConflictError::BadLinks`] names
    /// them all. A link that is only too weak is no error, and is [left out](Self::shortfall).
    pub fn with_build(&self, build: &Build) -> Result<Self, ConflictError> {
        if *build == *self.build() {
            return Ok(self.clone());
        }
        build.validate(self.signals().node_count())?;
        let mut build = build.clone();
        build.uplinks.sort_by_key(|&(node, _)| node);
        build.uplinks.dedup_by_key(|&mut (node, _)| node);
        let free = self.held_to(Build::default(), Roll::default());
        let antennas = &self.equipment().antennas;
        let roll = match &build.links {
            Some(rows) => Roll::new(rows, antennas, |row, radios| free.candidates(row, radios))?,
            None => Roll::default(),
        };
        Ok(self.held_to(build, roll))
    }

    /// Every wire and uplink, in each direction.
    pub fn wires(&self) -> impl Iterator<Item = Link> {
        let listed = self.roll().listed.iter().flat_map(|listed| listed.keys().copied());
        let portals =
            self.build().uplinks.iter().filter_map(|&(node, _)| Some([node, self.portal(node)?]));
        let uplinks = portals.flat_map(|[node, portal]| [[node, portal], [portal, node]]);
        listed.chain(uplinks).filter_map(|[to, from]| self.wire(from, to))
    }

    /// Lets each of `flows` that starts or ends at one of `gateways` cross its uplink. Those that are not among
    /// `links` yet come after them. `gateways` is ascending.
    pub fn add_uplinks(
        &self,
        links: &mut Vec<Link>,
        flows: &mut [Vec<LinkId>],
        gateways: &[NodeId],
    ) {
        if self.build().uplinks.is_empty() {
            return;
        }
        let ends = |link: &Link| [link.from, link.to];
        let mut known: HashMap<_, LinkId> = links.iter().map(ends).zip((0..).map(LinkId)).collect();
        let portal =
            |node: NodeId| self.portal(node).filter(|_| gateways.binary_search(&node).is_ok());
        for flow in flows.iter_mut().filter(|flow| !flow.is_empty()) {
            let [first, last] =
                [links[flow[0].index()].from, links[flow[flow.len() - 1].index()].to];
            let mut number = |[from, to]: [NodeId; 2]| {
                *known.entry([from, to]).or_insert_with(|| {
                    links.extend(self.wire(from, to));
                    LinkId(links.len() as u32 - 1)
                })
            };
            flow.splice(..0, portal(first).map(|portal| number([portal, first])));
            flow.extend(portal(last).map(|portal| number([last, portal])));
        }
    }

    /// How much more signal the radios that could serve a hop need for any rate. `None` if they have one, or
    /// there are none.
    pub fn shortfall(&self, from: NodeId, to: NodeId) -> Option<Decibels> {
        let pairs = self.pairs(from, to).filter(|&[from, to]| self.roll().allows(from, to));
        let margins = pairs.filter_map(|[from, to]| Some(self.margin(from, to, Mbps(0.0))?.0));
        margins
            .reduce(f64::max)
            .filter(|&margin| margin <= 0.0)
            .map(|margin| Decibels(0.0 - margin))
    }

    /// How much more signal they need for a link, which must be as fast as the build asks. It is 0 if they have
    /// one, and `None` if no signal would do.
    pub fn lack(&self, from: NodeId, to: NodeId) -> Option<Decibels> {
        if self.link(from, to).is_some() {
            return Some(Decibels(0.0));
        }
        let pairs = self.pairs(from, to).filter(|&[from, to]| self.roll().allows(from, to));
        let least = self.build().min_rate.unwrap_or_default();
        let margins = pairs.filter_map(|[from, to]| Some(self.margin(from, to, least)?.0));
        margins.reduce(f64::max).filter(|it| it.is_finite()).map(|margin| Decibels(0.0 - margin))
    }

    /// What a link can carry by itself, on as many of its radios and channels as it can use at once.
    pub fn capacity_alone(&self, link: &Link) -> Mbps {
        let mut beams: Vec<Beam> = self.beams(link.from, link.to).collect();
        beams.sort_by(|a, b| b.top.speed.0.total_cmp(&a.top.speed.0));
        beams.sort_by_key(|beam| beam.channel.is_none());
        let channels = self.equipment().channel_numbers().len();
        let mut running: Vec<Beam> = Vec::new();
        for beam in beams {
            let has_room = |running: &[Beam]| {
                let is_free = |end: End| {
                    let users = running.iter().filter(|at| at.from == end || at.to == end);
                    users.count() < self.capacity(end) as usize
                };
                let is_clear = |other: &Beam| match beam.tuning {
                    Some(_) => !beam.overlaps(other),
                    None => {
                        running.len() < channels
                            && beam.channel.is_none_or(|own| Some(own) != other.channel)
                    }
                };
                is_free(beam.from) && is_free(beam.to) && running.iter().all(is_clear)
            };
            while has_room(&running) {
                running.push(beam);
            }
        }
        Mbps(running.iter().map(|beam| beam.top.speed.0).sum::<f64>().max(link.rate.0))
    }

    fn candidates(
        &self,
        row: &BuiltLink,
        radios: [Option<u32>; 2],
    ) -> Result<Candidates, LinkFault> {
        let antennas = &self.equipment().antennas;
        for (node, radio) in [row.from, row.to].into_iter().zip(radios) {
            if radio.is_some_and(|at| antennas.get(at as usize).is_none_or(|own| own.node != node))
            {
                return Err(LinkFault::StrayRadio);
            }
        }
        let is_meant = |end: End, named: Option<u32>| {
            let name = |antenna: Option<u32>| antennas[antenna? as usize].name.as_ref();
            named.is_none()
                || end.antenna == named
                || name(named).is_some_and(|own| Some(own) == name(end.antenna))
        };
        let meant = self
            .pairs(row.from, row.to)
            .filter(|&[from, to]| is_meant(from, radios[0]) && is_meant(to, radios[1]));
        let ranked = |pair @ [from, to]: [End; 2]| {
            self.margin(from, to, Mbps(0.0))?;
            Some((
                self.beam(from, to).map_or(0.0, |beam| beam.top.speed.0),
                self.signal(from, to).0,
                pair,
            ))
        };
        let mut pairs: Vec<_> = meant.filter_map(ranked).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
        let best = Dbm(pairs.first().ok_or(LinkFault::NotTunedAlike)?.1);
        Ok((pairs.into_iter().map(|(.., pair)| pair).collect(), best))
    }
}
