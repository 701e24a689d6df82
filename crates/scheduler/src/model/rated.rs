//! Each link once for each rate that it may take, for the semidefinite bound. These modes share their
//! link's nodes, and so never run together.

use std::ops::Range;

use airtime_conflict::{Airspace, Interference, Link, LinkId, ladder};
use airtime_radio::Rate;

use super::menu::are_plain_channels;

pub(crate) struct Rated {
    /// Among the modes.
    pub(crate) interference: Interference,
    /// The link of each mode.
    owners: Vec<LinkId>,
    starts: Vec<u32>,
    /// Each channel holds one feasible set of modes.
    pub(crate) channels: f64,
}

impl Rated {
    /// For radios with no choices.
    pub(crate) fn plain(interference: &Interference) -> Self {
        let count = interference.links().len() as u32;
        let owners = (0..count).map(LinkId).collect();
        Self {
            interference: interference.clone(),
            owners,
            starts: (0..=count).collect(),
            channels: 1.0,
        }
    }

    /// `None` if the radios have a choice that modes do not cover.
    pub(crate) fn in_airspace(airspace: &Airspace, links: &[Link]) -> Option<Self> {
        let radio = airspace.radio();
        let equipment = airspace.equipment();
        (are_plain_channels(airspace) && equipment.steps().len() == 1).then_some(())?;
        let mut modes = Vec::new();
        let mut owners = Vec::new();
        let mut starts = vec![0];
        for (&link, id) in links.iter().zip((0..).map(LinkId)) {
            let slowed = |&rate: &Rate| {
                let mut mode = link;
                mode.rate = rate.speed;
                mode.tolerance =
                    radio.tolerance(airspace.signals().signal(link.from, link.to), rate);
                mode
            };
            modes.push(link);
            if !link.is_wired() {
                modes.extend(
                    ladder(radio, link.rate, equipment.rates).iter().rev().skip(1).map(slowed),
                );
            }
            owners.resize(modes.len(), id);
            starts.push(modes.len() as u32);
        }
        let interference =
            Interference::new(airspace.signals(), modes, airspace.settings()).ok()?;
        Some(Self { interference, owners, starts, channels: equipment.channels.into() })
    }

    pub(crate) fn len(&self) -> usize {
        self.owners.len()
    }

    pub(crate) fn link_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The fastest first.
    pub(crate) fn of(&self, link: LinkId) -> impl Iterator<Item = LinkId> + Clone + use<> {
        self.range(link).map(LinkId)
    }

    /// The link at its top rate.
    pub(crate) fn top(&self, link: LinkId) -> LinkId {
        LinkId(self.range(link).start)
    }

    pub(crate) fn owner(&self, mode: LinkId) -> LinkId {
        self.owners[mode.index()]
    }

    pub(crate) fn mbps(&self, mode: LinkId) -> f64 {
        self.interference.links()[mode.index()].rate.0
    }

    /// Its rate, as a share of its link's top rate.
    pub(crate) fn airtime(&self, mode: LinkId) -> f64 {
        self.mbps(mode) / self.mbps(self.top(self.owner(mode)))
    }

    fn range(&self, link: LinkId) -> Range<u32> {
        self.starts[link.index()]..self.starts[link.index() + 1]
    }
}
