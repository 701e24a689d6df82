//! From keywords to a request. A new keyword is one line here.

use airtime::callers::{Outputs, radio_named, user_cache};
use airtime::conflict::Model;
use airtime::formats::{Direction, Source};
use airtime::planner::Placement;
use airtime::radio::{Decibels, Mbps, Meters, Propagation};
use airtime::scheduler::{Method, Objective};
use airtime::{Demands, Input, Pick, Rates, Request, Routing, Site, Uplinks};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::keywords::{Keywords, Readable};
use crate::worker;

/// Pairs of which one would be passed over. A request cannot tell a default from a value that was given.
const CONFLICTS: [[&str; 2]; 7] = [
    ["rss", "propagation"],
    ["conflicts", "propagation"],
    ["conflict_hops", "propagation"],
    ["routes", "routing"],
    ["buildings", "downtown_km2"],
    ["buildings", "downtown_seed"],
    ["cache", "no_cache"],
];

/// An array of signals comes apart, as its warnings can be caught only on the call's own threads.
pub(crate) fn request(keywords: &Keywords<'_>) -> PyResult<(Request, Option<Vec<f64>>)> {
    if let Some([one, other]) = CONFLICTS.iter().find(|pair| pair.iter().all(|it| keywords.has(it)))
    {
        return Err(bad_input(format_args!("{one} cannot be used with {other}")));
    }
    let mut request = Request::default();
    let matrix = add_nodes(keywords, &mut request)?;
    add_world(keywords, &mut request)?;
    add_gateways(keywords, &mut request)?;
    add_traffic(keywords, &mut request)?;
    add_radios(keywords, &mut request)?;
    add_build(keywords, &mut request)?;
    add_search(keywords, &mut request)?;
    Ok((request, matrix))
}

pub(crate) fn outputs(keywords: &Keywords<'_>) -> PyResult<Outputs> {
    Ok(Outputs {
        output: keywords.take("output")?,
        report: keywords.take("report")?,
        csv: keywords.take("csv")?,
        routers: keywords.take("routers")?,
        geojson: keywords.take("geojson")?,
        kml: keywords.take("kml")?,
        metis: keywords.take("metis")?,
        frame: keywords.take("frame")?,
    })
}

/// Returns `rss`, if that is an array.
fn add_nodes(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<Option<Vec<f64>>> {
    let positions: Option<Vec<Vec<f64>>> = keywords.take("positions")?;
    let sites = positions.map(|positions| positions.iter().enumerate().map(site).collect());
    request.sites = input(keywords, "nodes")?.or(sites.map(Input::Value));
    let mut matrix = None;
    match keywords.take("rss")? {
        Some(Measured::Table(table)) => request.rss = Some(Input::Read(table.into())),
        Some(Measured::Matrix(dbm)) => matrix = Some(dbm.to_vec(keywords.py())?),
        None => {}
    }
    for choice in keywords.take::<Vec<String>>("column")?.unwrap_or_default() {
        request.columns.choose(&choice).map_err(|cause| {
            bad_input(format_args!("invalid value '{choice}' for 'column': {cause}"))
        })?;
    }
    Ok(matrix)
}

fn add_world(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    match keywords.take("radio")? {
        Some(Readable::Path(name)) => request.radio = radio_named(&name).map_err(bad_input)?,
        Some(settings) => request.radio = Input::Read(settings.into()),
        None => {}
    }
    let propagation = keywords.choice("propagation", Propagation::ALL, Propagation::name)?;
    request.propagation = propagation.unwrap_or(request.propagation);
    request.terrain = keywords.take("terrain")?.map(Input::Read);
    request.buildings = keywords.take::<Readable>("buildings")?.map(Source::from);
    let city = &mut request.city;
    city.square_kilometers = keywords.number("downtown_km2")?.unwrap_or(city.square_kilometers);
    city.seed = keywords.number("downtown_seed")?.unwrap_or(city.seed);
    city.tracing.reflections = keywords.number("reflections")?.unwrap_or(city.tracing.reflections);
    if !keywords.flag("no_cache")? {
        city.tracing.cache = keywords.take("cache")?.or_else(user_cache);
    }
    Ok(())
}

fn add_gateways(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    request.marked_gateways = keywords.take::<Picked>("marked_gateways")?.map(Pick::from);
    request.gateways = keywords.number("gateways")?;
    request.add_gateways = keywords.number("add_gateways")?;
    request.placement = keywords.choice("placement", Placement::ALL, Placement::name)?;
    request.candidates = keywords.take::<Picked>("candidates")?.map(Pick::from);
    Ok(())
}

fn add_traffic(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    request.traffic =
        keywords.choice("traffic", Direction::ALL, Direction::name)?.unwrap_or_default();
    request.demands = keywords.take::<Numbers>("demands")?.map(Demands::from);
    request.flows = input(keywords, "flows")?;
    request.routes = input(keywords, "routes")?;
    request.start = input(keywords, "start")?;
    let routing = keywords.choice("routing", &Routing::NAMED, |(name, _)| name)?;
    request.routing = routing.map(|(_, routing)| routing).unwrap_or_default();
    Ok(())
}

fn add_radios(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    request.lists_sends = keywords.has("rates") || keywords.has("radios");
    request.rates = keywords.choice("rates", Rates::ALL, Rates::name)?.unwrap_or_default();
    let steps: Vec<f64> = keywords.take("backoff")?.unwrap_or_default();
    request.backoff = steps.into_iter().map(Decibels).collect();
    request.channels = keywords.number("channels")?;
    request.radios = keywords.number("radios")?.unwrap_or(request.radios);
    request.antennas = input(keywords, "antennas")?;
    Ok(())
}

fn add_build(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    request.links = input(keywords, "links")?;
    request.conflicts = input(keywords, "conflicts")?;
    request.conflict_hops = keywords.number("conflict_hops")?;
    request.relays = keywords.take::<Picked>("relays")?.map(Pick::from);
    request.uplinks = keywords.take::<Numbers>("uplinks")?.map(Uplinks::from);
    request.without = keywords.take("without")?.unwrap_or_default();
    request.min_rate = keywords.number("min_rate")?.map(Mbps);
    Ok(())
}

fn add_search(keywords: &Keywords<'_>, request: &mut Request) -> PyResult<()> {
    let objective = keywords.choice("objective", Objective::ALL, Objective::name)?;
    request.objective = objective.unwrap_or(request.objective);
    let interference = keywords.choice("interference", Model::ALL, Model::name)?;
    interference.map_or(Ok(()), |model| request.insist_on(model)).map_err(bad_input)?;
    request.acks = keywords.flag("acks")?;
    request.method =
        keywords.choice("method", Method::ALL, Method::name)?.unwrap_or(request.method);
    request.frame_slots = keywords.number("frame_slots")?;
    request.gap = keywords.number("gap")?.unwrap_or(request.gap);
    request.time_limit = keywords.number("time_limit")?.map(worker::duration).transpose()?;
    request.seed = keywords.number("seed")?.unwrap_or(request.seed);
    Ok(())
}

fn input<T>(keywords: &Keywords<'_>, name: &str) -> PyResult<Option<Input<T>>> {
    Ok(keywords.take::<Readable>(name)?.map(|readable| Input::Read(readable.into())))
}

/// A row of x,y or x,y,z is named by its number.
fn site((number, axes): (usize, &Vec<f64>)) -> Site {
    let mut site = Site::router(number.to_string(), [axes[0], axes[1]]);
    site.height = axes.get(2).copied().map(Meters);
    site
}

#[derive(FromPyObject)]
enum Measured {
    Table(Readable),
    Matrix(PyBuffer<f64>),
}

#[derive(FromPyObject)]
enum Picked {
    Column(String),
    Ids(Vec<String>),
    Mask(Vec<bool>),
}

impl From<Picked> for Pick {
    fn from(picked: Picked) -> Self {
        match picked {
            Picked::Column(column) => Self::Column(column),
            Picked::Ids(ids) => Self::Ids(ids),
            Picked::Mask(mask) => Self::Mask(mask),
        }
    }
}

/// One for each node.
#[derive(FromPyObject)]
enum Numbers {
    Column(String),
    Values(Vec<f64>),
}

impl From<Numbers> for Demands {
    fn from(numbers: Numbers) -> Self {
        match numbers {
            Numbers::Column(column) => Self::Column(column),
            Numbers::Values(demands) => Self::Values(demands),
        }
    }
}

impl From<Numbers> for Uplinks {
    fn from(numbers: Numbers) -> Self {
        let limit = |mbps: f64| (!mbps.is_nan() && mbps != f64::INFINITY).then_some(Mbps(mbps));
        match numbers {
            Numbers::Column(column) => Self::Column(column),
            Numbers::Values(limits) => Self::Values(limits.into_iter().map(limit).collect()),
        }
    }
}
