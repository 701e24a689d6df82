//! The faults that a request has whatever its inputs hold, so that no file is blamed for them.

use airtime_planner::Routing;
use airtime_radio::{Antenna, Decibels, Equipment, Propagation, Radio, Rates};
use airtime_scheduler::Method;

use super::error::RequestError;
use super::fields::Request;
use super::input::{Demands, Input, Pick, Uplinks};
use super::purpose::Purpose;

impl Request {
    pub(crate) fn check(&self, purpose: Purpose) -> Result<(), RequestError> {
        self.check_ranges()?;
        if self.is_graph() { self.check_graph(purpose) } else { self.check_signals() }?;
        self.check_gateways(purpose)?;
        self.check_traffic()?;
        self.refuse(&[(
            self.method == Method::Paper && self.has_equipment(),
            "`method` paper knows only one rate, one power, one channel and plain radios; leave it out",
        )])?;
        Ok(self.equipment(Vec::new()).map_or(Ok(()), |equipment| equipment.validate())?)
    }

    /// What any use of the model of propagation needs.
    pub(crate) fn check_model(&self) -> Result<(), RequestError> {
        let has_buildings = self.buildings.is_some() || self.city.buildings.is_some();
        self.refuse(&[
            (self.city.tracing.reflections > 6, "`reflections` must be from 0 to 6"),
            (
                self.terrain.is_some() && self.propagation != Propagation::Terrain,
                "`terrain` needs `propagation` terrain",
            ),
            (
                has_buildings && self.propagation != Propagation::Urban,
                "`buildings` needs `propagation` urban",
            ),
        ])
    }

    /// `None` for one plain radio at each node.
    pub(super) fn equipment(&self, antennas: Vec<Antenna>) -> Option<Equipment> {
        let mut equipment = Equipment::default();
        equipment.rates = self.rates;
        equipment.backoffs = self.backoff.iter().copied().filter(|step| step.0 != 0.0).collect();
        equipment.channels = self.channels.unwrap_or(1);
        equipment.radios = self.radios;
        equipment.antennas = antennas;
        self.has_equipment().then_some(equipment)
    }

    fn check_ranges(&self) -> Result<(), RequestError> {
        let is_step = |step: &Decibels| (0.0..=40.0).contains(&step.0);
        self.refuse(&[
            (self.gap.is_nan() || self.gap < 0.0, "`gap` must be a number, zero or more"),
            (
                self.min_rate.is_some_and(|least| !(0.0..=1e6).contains(&least.0)),
                "`min_rate` must be Mbps, from 0 to 1,000,000",
            ),
            (
                self.conflict_hops == Some(0),
                "`conflict_hops` must be at least 1, as links that share a node always conflict",
            ),
            (self.frame_slots == Some(0), "`frame_slots` must be at least 1"),
            (
                !self.backoff.iter().all(is_step),
                "each step of `backoff` must be decibels below full power, from 0 to 40",
            ),
        ])
    }

    fn check_signals(&self) -> Result<(), RequestError> {
        let is_modelled = self.propagation != Propagation::TwoRay
            || self.buildings.is_some()
            || self.terrain.is_some();
        self.refuse(&[
            (self.sites.is_none() && self.rss.is_none(), "there must be sites, or `rss`"),
            (
                self.rss.is_some() && is_modelled,
                "`rss` cannot be used with `propagation`, `buildings` or `terrain`",
            ),
        ])?;
        self.check_model()
    }

    fn check_graph(&self, purpose: Purpose) -> Result<(), RequestError> {
        let given = if self.conflicts.is_some() { "`conflicts`" } else { "`conflict_hops`" };
        self.refuse(&[
            (
                purpose == Purpose::Plan,
                &format!("a plan chooses radios by their signals, and with {given} there are none"),
            ),
            (
                self.conflicts.is_some() && self.conflict_hops.is_some(),
                "`conflicts` cannot be used with `conflict_hops`",
            ),
            (self.links.is_none(), &format!("{given} needs `links`, with a rate_mbps for each")),
        ])?;
        let for_signals = [
            (self.rss.is_some(), "rss"),
            (self.propagation != Propagation::TwoRay, "propagation"),
            (self.terrain.is_some(), "terrain"),
            (self.buildings.is_some() || self.city.buildings.is_some(), "buildings"),
            (!matches!(&self.radio, Input::Value(radio) if *radio == Radio::default()), "radio"),
            (self.acks, "acks"),
            (self.rates != Rates::Fixed, "rates"),
            (!self.backoff.is_empty(), "backoff"),
            (self.channels.is_some(), "channels"),
            (self.radios != 1, "radios"),
            (self.antennas.is_some(), "antennas"),
            (self.lists_sends, "rates` or `radios"),
        ];
        let Some((_, field)) = for_signals.into_iter().find(|&(is_set, _)| is_set) else {
            return Ok(());
        };
        let reason = format!(
            "{given} cannot be used with `{field}`: a graph has no signals or radios, but only its links' rates and conflicts"
        );
        Err(RequestError::usage(&reason, self.spelling))
    }

    fn check_gateways(&self, purpose: Purpose) -> Result<(), RequestError> {
        let are_chosen = self.gateways.or(self.add_gateways).is_some();
        let are_added = self.add_gateways.is_some();
        // A plan's routes say where its gateways were added.
        let has_routes = self.routes.is_some() && purpose == Purpose::Schedule;
        let is_column = |pick: &Option<Pick>| matches!(pick, Some(Pick::Column(_)));
        self.refuse(&[
            (are_added && self.gateways.is_some(), "`gateways` cannot be used with `add_gateways`"),
            (
                are_added && (has_routes || self.flows.is_some()),
                "`add_gateways` cannot be used with `routes` or `flows`",
            ),
            (
                self.placement.is_some() && !are_chosen,
                "`placement` needs a count of `gateways`, or `add_gateways`",
            ),
            (
                is_column(&self.candidates) && !are_chosen,
                "`candidates` needs a count of `gateways`, or `add_gateways`",
            ),
            (
                is_column(&self.candidates) && !self.has_table(),
                "`candidates` names a column, but the nodes are not a table",
            ),
            (
                is_column(&self.marked_gateways) && !self.has_table(),
                "`marked_gateways` names a column, but the nodes are not a table",
            ),
        ])
    }

    fn check_traffic(&self) -> Result<(), RequestError> {
        self.refuse(&[
            (self.routes.is_some() && self.flows.is_some(), "`flows` cannot be used with `routes`"),
            (
                self.routes.is_some() && self.routing != Routing::Auto,
                "`routes` cannot be used with `routing`",
            ),
            (
                self.start.is_some()
                    && (self.routes.is_some() || !matches!(self.routing, Routing::Auto | Routing::Joint)),
                "`start` begins a search for routes, so it needs `routing` auto or joint, and no `routes`",
            ),
            (
                matches!(self.demands, Some(Demands::Column(_))) && !self.has_table(),
                "`demands` names a column, but the nodes are not a table",
            ),
            (
                matches!(self.relays, Some(Pick::Column(_))) && !self.has_table(),
                "`relays` names a column, but the nodes are not a table",
            ),
            (
                matches!(self.uplinks, Some(Uplinks::Column(_))) && !self.has_table(),
                "`uplinks` names a column, but the nodes are not a table",
            ),
        ])
    }

    fn has_table(&self) -> bool {
        matches!(self.sites, Some(Input::Read(_)))
    }

    /// Fails with the reason of the first fault that holds.
    pub(crate) fn refuse(&self, faults: &[(bool, &str)]) -> Result<(), RequestError> {
        let fault = faults.iter().find(|(holds, _)| *holds);
        fault.map_or(Ok(()), |(_, reason)| Err(RequestError::usage(reason, self.spelling)))
    }
}
