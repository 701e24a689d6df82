//! Routes as CSV with no header: one flow per line, as the node ids along its path. A last cell
//! such as `demand=2.5` makes that flow weigh differently.

use std::path::Path;

use airtime_conflict::Airspace;
use airtime_radio::{Build, DEMANDS, Dbm, NodeId, Radio, Signals};

use crate::table::{Column, Faults, Ids, Remarks, Row, Table, Unit};
use crate::{InputError, Nodes, Route, Source, Traffic};

/// Reads paths, and checks that each hop is a link. A path through a node that is
/// [left out](Nodes::without) is dropped, with a warning.
///
/// # Errors
/// With all the paths that have an unknown node or just one, visit one twice, or have a hop with no rate.
pub fn read_routes(
    path: &Path,
    nodes: &Nodes,
    radio: &Radio,
    signals: &Signals,
) -> Result<Vec<Route>, InputError> {
    let (routes, lines) = read_paths(&path.into(), nodes)?;
    let fault = |from, to| {
        let signal = signals.signal(from, to);
        radio.rate_for(signal).is_none().then(|| too_weak(radio, signal))
    };
    let lined = routes.iter().zip(lines);
    Faults::of(lined.flat_map(|(route, line)| bad_hops(path, line, route, nodes, &fault)))?;
    Ok(routes)
}

/// As [`read_routes`], for the hops that `traffic` takes along the paths, and radios with antennas.
/// The routes are returned as they are written.
///
/// # Errors
/// As [`read_routes`], and if the ends of a hop share no channel, or a route's demand times its
/// node's is out of range.
pub fn read_routes_in(
    path: &Path,
    nodes: &Nodes,
    airspace: &Airspace,
    traffic: &Traffic,
) -> Result<Vec<Route>, InputError> {
    routes_from(&path.into(), nodes, airspace, traffic)
}

/// As [`read_routes_in`], from a file or from memory.
///
/// # Errors
/// As [`read_routes_in`].
pub fn routes_from(
    source: &Source,
    nodes: &Nodes,
    airspace: &Airspace,
    traffic: &Traffic,
) -> Result<Vec<Route>, InputError> {
    let (routes, lines) = read_paths(source, nodes)?;
    let fault =
        |from, to| airspace.link(from, to).is_none().then(|| why_no_link(airspace, from, to));
    let forwarders = airspace.build().forwarders(nodes.len(), nodes.gateways());
    let mut faults = Faults::default();
    for (place, route) in traffic.along(&routes, nodes.gateways()) {
        bad_hops(source.name(), lines[place], &route, nodes, &fault)
            .try_for_each(|hop| faults.add(hop))?;
        // Gateways that are still to be chosen may forward too.
        let bypass = Build::first_bypass(&forwarders, [&route.path[..]]);
        if let Some((_, node)) = bypass.filter(|_| !nodes.gateways().is_empty()) {
            let cause =
                format!("this route passes through {:?}, which is no relay", nodes.id(node));
            faults.add(InputError::at(source.name(), lines[place], cause))?;
        }
        if !DEMANDS.contains(&route.demand) {
            let cause = format_args!(
                "this route's demand times its node's is {:e}, and must be from 1e-9 to 1e9",
                route.demand
            );
            faults.add(InputError::at(source.name(), lines[place], cause))?;
        }
    }
    faults.finish().map(|()| routes)
}

/// The routes, and the line of each.
fn read_paths(source: &Source, nodes: &Nodes) -> Result<(Vec<Route>, Vec<u64>), InputError> {
    let path = source.name();
    let table = Table::open(source, &|_| false)?;
    let ids = Ids::new(nodes);
    let mut rows = table.rows()?.limited();
    let mut routes = Vec::new();
    let mut lines = Vec::new();
    let mut faults = Faults::default();
    let mut dropped = Remarks::default();
    let mut visited_on_line = vec![0; nodes.len()];
    while let Some(row) = rows.next()? {
        match read_path(&table, row, &ids, &mut visited_on_line) {
            Ok(Some(route)) => {
                routes.push(route);
                lines.push(row.line);
            }
            Ok(None) => dropped.add("a route with a node that is left out is dropped", row.place()),
            Err(fault) => faults.add(fault)?,
        }
    }
    faults.finish()?;
    ids.warn_of_spellings(path);
    dropped.warn(path);
    if routes.is_empty() {
        Err(InputError::new(path, "has no routes"))
    } else {
        Ok((routes, lines))
    }
}

/// None if one of its nodes is left out.
fn read_path(
    table: &Table<'_>,
    row: &Row<'_>,
    ids: &Ids<'_>,
    visited_on_line: &mut [u64],
) -> Result<Option<Route>, InputError> {
    let visit = |id: &str| match ids.find(id) {
        None => Err(row.error(format_args!(
            "{id:?} is not one of the nodes; a route lists node ids, and the file has no header"
        ))),
        Some(Some(node))
            if std::mem::replace(&mut visited_on_line[node.index()], row.line) == row.line =>
        {
            Err(row.error(format_args!("this route visits {id:?} twice; cut out the loop")))
        }
        Some(node) => Ok(node),
    };
    let mut cells: Vec<&str> = row.cells().collect();
    let demand = take_demand(&mut cells, table, row, ids)?;
    let path: Vec<Option<NodeId>> = cells.into_iter().map(visit).collect::<Result<_, _>>()?;
    if path.len() < 2 {
        return Err(row.error("a route needs at least two nodes, separated by commas"));
    }
    Ok(path.into_iter().collect::<Option<Vec<_>>>().map(|path| Route::new(path, demand)))
}

fn take_demand(
    cells: &mut Vec<&str>,
    table: &Table<'_>,
    row: &Row<'_>,
    ids: &Ids<'_>,
) -> Result<f64, InputError> {
    let is_demand = |cell: &mut &str| {
        cell.split_once('=').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("demand"))
            && !ids.knows(cell)
    };
    let demand = match cells.pop_if(is_demand).and_then(|cell| cell.split_once('=')) {
        Some((_, number)) => Column::new(0, "demand").measure(table, number, Unit::Rate),
        None => Some(1.0),
    };
    let demand = demand.filter(|demand| DEMANDS.contains(demand));
    demand.ok_or_else(|| row.error("a demand is a number above zero, as in demand=2.5"))
}

/// `fault` says why two nodes have no link.
fn bad_hops(
    path: &Path,
    line: u64,
    route: &Route,
    nodes: &Nodes,
    fault: &impl Fn(NodeId, NodeId) -> Option<String>,
) -> impl Iterator<Item = InputError> {
    route.path.array_windows().filter_map(move |&[from, to]| {
        let reason = fault(from, to)?;
        let [from, to] = [from, to].map(|node| nodes.id(node));
        let cause = format!(
            "there is no link from {from:?} to {to:?}: {reason}; route through another node"
        );
        Some(InputError::at(path, line, cause))
    })
}

fn why_no_link(airspace: &Airspace, from: NodeId, to: NodeId) -> String {
    const UNLISTED: &str = "it is not in the table of links";
    let too_slow = |rate| format!("its top rate of {rate} is below the least that was asked for");
    if let Some(graph) = airspace.signals().graph() {
        return graph.rate(from, to).map_or_else(|| UNLISTED.to_owned(), too_slow);
    }
    let is_free = airspace.build().links.is_none() && airspace.pairings().len() == 1;
    match (airspace.best_beam(from, to), airspace.shortfall(from, to), airspace.loudest(from, to)) {
        (Some(beam), ..) => too_slow(beam.top.speed),
        (_, Some(_), Some(signal)) if is_free => too_weak(airspace.radio(), signal),
        (_, Some(lack), _) => format!("its signal lacks {lack:.1}"),
        _ if airspace.build().links.is_some() => UNLISTED.to_owned(),
        _ => "their antennas share no channel".to_owned(),
    }
}

fn too_weak(radio: &Radio, signal: Dbm) -> String {
    let heard = if signal.0.is_finite() { format!("{signal:.1}") } else { "not given".to_owned() };
    format!("the signal is {heard}, and a link needs more than {:.1}", radio.link_threshold())
}
