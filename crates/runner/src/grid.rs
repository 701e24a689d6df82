//! One `[[grid]]` of a sweep file: lists, of which every combination is a point.

use airtime_conflict::Model;
use airtime_planner::Routing;
use airtime_radio::{Mbps, Radio, Rates};
use airtime_scheduler::Objective;
use airtime_topology::TopologyError;
use itertools::iproduct;
use serde::Deserialize;
use toml::Spanned;

use crate::radios::Radios;
use crate::{Choices, Point, Setup};

/// The paper's.
const TARGET_RATE: Mbps = Mbps(24.0);

type Axis<T> = Option<Spanned<Vec<T>>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Grid {
    propagation: Axis<String>,
    nodes: Axis<u32>,
    max_neighbors: Axis<u32>,
    rate_mbps: Axis<f64>,
    gateways: Axis<u32>,
    objective: Axis<String>,
    routing: Axis<String>,
    interference: Axis<String>,
    radio: Axis<String>,
    rates: Axis<String>,
    backoff_db: Axis<Vec<f64>>,
    channels: Axis<u32>,
    radios: Axis<u32>,
    mac: Axis<String>,
    pub(crate) topologies: Option<u32>,
    pub(crate) auto_time_limit_s: Option<Spanned<f64>>,
}

/// What is wrong in a sweep file.
pub(crate) struct Mistake {
    /// The byte of the file at which it is, if it is at any.
    pub(crate) place: Option<usize>,
    pub(crate) cause: String,
}

impl Mistake {
    pub(crate) fn in_key<T>(key: &Option<Spanned<T>>, cause: impl ToString) -> Self {
        Self { place: key.as_ref().map(|key| key.span().start), cause: cause.to_string() }
    }
}

impl Grid {
    /// Fails if any point is out of range.
    pub(crate) fn points(&self, radios: &mut Radios) -> Result<Vec<Point>, Mistake> {
        let choices = self.choices()?;
        let macs = values(&self.mac).map_or(vec![None], |macs| macs.iter().map(Some).collect());
        let propagations = or(&self.propagation, "two-ray".to_owned());
        let sizes = values(&self.nodes).unwrap_or_default();
        let mut points = Vec::new();
        for setup in self.setups()? {
            let radio = setup.as_ref().map(|setup| radios.get(&setup.radio)).transpose();
            let radio =
                radio.map_err(|cause| Mistake::in_key(&self.radio, cause))?.unwrap_or_default();
            let rates = or(&self.rate_mbps, target_rate(&radio).0);
            for (propagation, &nodes, max_neighbors, rate_mbps) in
                iproduct!(&propagations, sizes, or(&self.max_neighbors, 6), rates)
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
                        setup: setup.clone(),
                    };
                    self.check_access(&point)?;
                    self.check_network(&point, &radio)?;
                    points.push(point);
                }
            }
        }
        Ok(points)
    }

    /// A grid that names no axis of the radios has no choices.
    fn choices(&self) -> Result<Vec<Option<Choices>>, Mistake> {
        if !self.has_choices() {
            return Ok(vec![None]);
        }
        let Self { rates, backoff_db, channels, radios, .. } = self;
        let plain = Choices {
            rates: Rates::Fixed.name().to_owned(),
            backoff_db: vec![0.0],
            channels: 1,
            radios: 1,
        };
        let all = vec![plain];
        let all = vary(all, rates, |own, rates| Choices { rates, ..own }.normalised())?;
        let all =
            vary(all, backoff_db, |own, backoff_db| Choices { backoff_db, ..own }.normalised())?;
        let all = vary(all, channels, |own, channels| Choices { channels, ..own }.normalised())?;
        let all = vary(all, radios, |own, radios| Choices { radios, ..own }.normalised())?;
        Ok(all.into_iter().map(Some).collect())
    }

    fn has_choices(&self) -> bool {
        let Self { rates, backoff_db, channels, radios, .. } = self;
        rates.is_some() || backoff_db.is_some() || channels.is_some() || radios.is_some()
    }

    /// A grid that names no axis of the problem has no setup.
    fn setups(&self) -> Result<Vec<Option<Setup>>, Mistake> {
        let Self { objective, routing, interference, radio, .. } = self;
        if [objective, routing, interference, radio].iter().all(|axis| axis.is_none()) {
            return Ok(vec![None]);
        }
        let all = vec![Setup::implied(self.has_choices() || self.mac.is_some())];
        let all = vary(all, objective, |own, objective| Setup { objective, ..own }.checked())?;
        let all = vary(all, routing, |own, routing| Setup { routing, ..own }.checked())?;
        let all =
            vary(all, interference, |own, interference| Setup { interference, ..own }.checked())?;
        let all = vary(all, radio, |own, radio| Ok(Setup { radio, ..own }))?;
        Ok(all.into_iter().map(Some).collect())
    }

    /// The simulator gives each path an equal load under summed interference, and is set against that optimum.
    fn check_access(&self, point: &Point) -> Result<(), Mistake> {
        let mac = point.way_of_access().map_err(|cause| Mistake::in_key(&self.mac, cause))?;
        let (Some(_), Some(setup)) = (mac, &point.setup) else { return Ok(()) };
        let (key, need) = match (setup.objective(), setup.routing(), setup.model()) {
            (Ok(objective), ..) if objective != Objective::MaxMin => {
                (&self.objective, "the objective max-min")
            }
            (_, Ok(Routing::Joint), _) => (&self.routing, "one path for each flow, so not joint"),
            (.., Ok(Model::Pairwise)) => (&self.interference, "summed interference"),
            _ => return Ok(()),
        };
        Err(Mistake::in_key(key, format_args!("a grid with a mac needs {need}")))
    }

    fn check_network(&self, point: &Point, radio: &Radio) -> Result<(), Mistake> {
        let settings =
            point.settings(0).map_err(|cause| Mistake::in_key(&self.propagation, cause))?;
        settings.validate(radio).map_err(|cause| match cause {
            TopologyError::BadCount { what: "nodes", .. } => Mistake::in_key(&self.nodes, cause),
            TopologyError::BadCount { what: "gateways", .. } => {
                Mistake::in_key(&self.gateways, cause)
            }
            TopologyError::BadCount { .. } => Mistake::in_key(&self.max_neighbors, cause),
            TopologyError::UnknownRate { .. } => {
                let name = point.setup_in_force().radio;
                Mistake::in_key(&self.rate_mbps, format_args!("under {name}, {cause}"))
            }
            _ => Mistake::in_key(&self.propagation, cause),
        })
    }
}

/// The paper's rate is the middle one of its radio, so a radio that lacks it takes its own middle one.
fn target_rate(radio: &Radio) -> Mbps {
    let rates = radio.rates.rates();
    radio.rates.find(TARGET_RATE).unwrap_or(rates[(rates.len() - 1) / 2]).speed
}

/// Each of `all` with each value of the axis, if the grid names it.
fn vary<T: Clone, V: Clone>(
    all: Vec<T>,
    axis: &Axis<V>,
    with: impl Fn(T, V) -> Result<T, String>,
) -> Result<Vec<T>, Mistake> {
    let Some(values) = values(axis) else { return Ok(all) };
    iproduct!(all, values)
        .map(|(own, value)| with(own, value.clone()).map_err(|cause| Mistake::in_key(axis, cause)))
        .collect()
}

fn values<T>(axis: &Axis<T>) -> Option<&[T]> {
    axis.as_ref().map(|values| &values.get_ref()[..])
}

fn or<T: Clone>(axis: &Axis<T>, default: T) -> Vec<T> {
    values(axis).map_or_else(|| vec![default], <[T]>::to_vec)
}
