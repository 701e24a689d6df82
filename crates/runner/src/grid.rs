//! One `[[grid]]` of a sweep file: lists, of which every combination is a point.

use airtime_radio::{Radio, Rates};
use itertools::iproduct;
use serde::Deserialize;

use crate::{Choices, Point};

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Grid {
    propagation: Vec<String>,
    nodes: Vec<u32>,
    max_neighbors: Vec<u32>,
    rate_mbps: Vec<f64>,
    gateways: Option<Vec<u32>>,
    rates: Option<Vec<String>>,
    backoff_db: Option<Vec<Vec<f64>>>,
    channels: Option<Vec<u32>>,
    radios: Option<Vec<u32>>,
    mac: Option<Vec<String>>,
    pub(crate) topologies: Option<u32>,
    pub(crate) auto_time_limit_s: Option<f64>,
}

impl Default for Grid {
    fn default() -> Self {
        Self {
            propagation: vec!["two-ray".to_owned()],
            nodes: Vec::new(),
            max_neighbors: vec![6],
            rate_mbps: vec![24.0],
            gateways: None,
            rates: None,
            backoff_db: None,
            channels: None,
            radios: None,
            mac: None,
            topologies: None,
            auto_time_limit_s: None,
        }
    }
}

impl Grid {
    /// Fails with the cause if any point is out of range.
    pub(crate) fn points(&self) -> Result<Vec<Point>, String> {
        let choices = self.choices()?;
        let macs = self.mac.as_ref().map_or(vec![None], |macs| macs.iter().map(Some).collect());
        let mut points = Vec::new();
        for (propagation, &nodes, &max_neighbors, &rate_mbps) in
            iproduct!(&self.propagation, &self.nodes, &self.max_neighbors, &self.rate_mbps)
        {
            let gateways = or(&self.gateways, Point::default_gateways(nodes));
            for (gateways, choices, mac) in iproduct!(gateways, &choices, &macs) {
                let point = Point {
                    propagation: propagation.clone(),
                    nodes,
                    max_neighbors,
                    rate_mbps,
                    gateways,
                    choices: choices.clone(),
                    mac: mac.cloned(),
                };
                point.way_of_access()?;
                point
                    .settings(0)?
                    .validate(&Radio::default())
                    .map_err(|cause| cause.to_string())?;
                points.push(point);
            }
        }
        Ok(points)
    }

    /// A grid that names no axis of the radios has no choices.
    fn choices(&self) -> Result<Vec<Option<Choices>>, String> {
        let Self { rates, backoff_db, channels, radios, .. } = self;
        if rates.is_none() && backoff_db.is_none() && channels.is_none() && radios.is_none() {
            return Ok(vec![None]);
        }
        let rates = or(rates, Rates::Fixed.name().to_owned());
        iproduct!(rates, or(backoff_db, Vec::new()), or(channels, 1), or(radios, 1))
            .map(|(rates, backoff_db, channels, radios)| {
                Choices { rates, backoff_db, channels, radios }.normalised().map(Some)
            })
            .collect()
    }
}

fn or<T: Clone>(axis: &Option<Vec<T>>, default: T) -> Vec<T> {
    axis.clone().unwrap_or_else(|| vec![default])
}
