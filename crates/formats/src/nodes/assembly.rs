//! From rows to nodes. A row with no position, or one that repeats, is counted and stops nothing.

use std::collections::{HashMap, HashSet};

use airtime_radio::{Meters, Position};

use super::grid::{Grid, cell};
use super::guess::heights::{self, Heights};
use super::guess::points::Positions;
use super::guess::{gateways, ids, positions, sectors};
use super::{NodeTable, placement};
use crate::InputError;
use crate::table::{Column, Unit};

/// A node, and the row that it comes from.
struct Site {
    row: usize,
    id: String,
    is_gateway: bool,
}

pub(super) fn assemble(grid: &Grid<'_>) -> Result<NodeTable, InputError> {
    let (positions, guesses) = grid.tentatively(|| positions::read(grid));
    let mut positions = positions?;
    if grid.rows.is_empty() {
        return Err(InputError::new(grid.table.path(), "has a header but no nodes"));
    }
    let rows = usable_rows(grid, &mut positions)?;
    if positions.is_some() {
        grid.adopt(guesses);
    }
    let id = ids::find(grid, &rows, positions.as_ref())?;
    let heights = positions
        .as_ref()
        .map(|positions| heights::read(grid, positions))
        .transpose()?
        .unwrap_or_default();
    let marks = gateways::read(grid, id, &rows)?;
    let lost: Vec<usize> =
        (0..marks.len()).filter(|row| marks[*row] && rows.binary_search(row).is_err()).collect();
    grid.warn_of_rows(&lost, "gateways are among the nodes that are left out");
    let spot = |row: usize| {
        (positions.as_ref().and_then(|positions| positions.points[row]), heights.above_ground(row))
    };
    let has_sectors = sectors::are_listed(grid);
    let is_one_site = |one, other| {
        spot(one) == spot(other)
            || has_sectors && sectors::are_close(positions.as_ref(), one, other)
    };
    let sites = sites(grid, &rows, id, &marks, is_one_site)?;
    let table = table_of(grid, &sites, positions.as_ref(), &heights)?;
    grid.warn_of_guesses();
    Ok(table)
}

/// The rows that become nodes. Measured signals need every node, and can do with no positions.
fn usable_rows(
    grid: &Grid<'_>,
    positions: &mut Option<Positions>,
) -> Result<Vec<usize>, InputError> {
    let all = 0..grid.rows.len();
    let Some(known) = positions else { return Ok(all.collect()) };
    let strays = placement::drop_strays(grid, known)?;
    let (placed, mut missing): (Vec<usize>, Vec<usize>) =
        all.clone().partition(|&row| known.points[row].is_some());
    if grid.options.has_signals && !missing.is_empty() {
        grid.warn_of_rows(&missing, "no positions are used, as some nodes have none");
        *positions = None;
        return Ok(all.collect());
    }
    if placed.is_empty() {
        return Err(grid.rows[0].error("this node has no position, and neither has any other"));
    }
    missing.retain(|row| strays.binary_search(row).is_err());
    grid.warn_of_rows(&missing, "nodes with no position are left out");
    grid.warn_of_rows(&strays, "nodes over 500 km from most of the others are left out");
    Ok(placed)
}

/// Gives each row an id of its own, unless it repeats the id of a row at the same spot.
fn sites(
    grid: &Grid<'_>,
    rows: &[usize],
    id: Option<usize>,
    marks: &[bool],
    is_same_spot: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Site>, InputError> {
    let mut taken: HashSet<String> =
        id.iter().flat_map(|&id| grid.cells(id)).map(str::to_owned).collect();
    // For each id as it is written, its first site and its last number.
    let mut seen: HashMap<&str, (usize, usize)> = HashMap::new();
    let mut sites: Vec<Site> = Vec::new();
    let [mut repeated, mut unnamed] = [const { Vec::new() }; 2];
    // Each with the row whose id it had.
    let mut renamed = Vec::new();
    for &row in rows {
        let written = id.map_or(Ok(""), |id| cell(&grid.rows[row], id))?;
        let mut unused = |stem: &str, last: &mut usize| loop {
            *last += 1;
            let id = if *last == 1 { stem.to_owned() } else { format!("{stem} ({last})") };
            if taken.insert(id.clone()) {
                break id;
            }
        };
        let name = match seen.get_mut(written) {
            _ if written.is_empty() => {
                unnamed.extend(id.map(|_| row));
                unused(&(row + 1).to_string(), &mut 0)
            }
            Some(&mut (first, _)) if is_same_spot(sites[first].row, row) => {
                sites[first].is_gateway |= marks[row];
                repeated.push(row);
                continue;
            }
            Some((first, last)) => {
                renamed.push([sites[*first].row, row]);
                unused(written, last)
            }
            None => {
                seen.insert(written, (sites.len(), 1));
                written.to_owned()
            }
        };
        sites.push(Site { row, id: name, is_gateway: marks[row] });
    }
    let repeats = match sectors::are_listed(grid) {
        true => {
            "further antennas of a site add no node, which keeps the place and height of its first row"
        }
        false => "nodes that repeat an earlier one are left out",
    };
    grid.warn_of_rows(&repeated, repeats);
    grid.warn_of_rows(&unnamed, "nodes with no id are named by their number");
    if let Some(&[first, row]) = renamed.first()
        && let Some(site) = sites.iter().find(|site| site.row == row)
    {
        let cause = format_args!(
            "this node has the id of the one on {}, so it is renamed {:?}; nodes that are renamed: {} of {}",
            grid.table.place(grid.rows[first].line),
            site.id,
            renamed.len(),
            grid.rows.len()
        );
        tracing::warn!("{}", grid.rows[row].error(cause));
    }
    Ok(sites)
}

fn table_of(
    grid: &Grid<'_>,
    sites: &[Site],
    positions: Option<&Positions>,
    heights: &Heights,
) -> Result<NodeTable, InputError> {
    let named = |name: &Option<String>| name.as_deref().map(|name| grid.named(name)).transpose();
    let demand = named(&grid.options.demands)?;
    let candidate = named(&grid.options.candidates)?;
    let relay = named(&grid.options.relays)?;
    let uplink = named(&grid.options.uplinks)?;
    let uplink =
        uplink.map(|at| Column::new(at, "the uplink").under(&grid.headings[at], Unit::Rate));
    let [candidates, relays] = [candidate, relay].map(|column| column.map(|_| Vec::new()));
    let mut table = NodeTable { candidates, relays, ..NodeTable::default() };
    let rows: Vec<usize> = sites.iter().map(|site| site.row).collect();
    let mut points: Vec<[f64; 2]> = rows.iter().filter_map(|&row| positions?.points[row]).collect();
    if positions.is_some_and(|positions| positions.in_degrees) {
        table.nodes.set_projection(placement::project(grid, &rows, &mut points)?);
    }
    placement::warn_of_a_far_node(grid, &rows, &points);

    for (place, site) in sites.iter().enumerate() {
        let row = &grid.rows[site.row];
        let height = heights.above_ground(site.row);
        let position = points
            .get(place)
            .map(|&[x, y]| Position::new(x, y, height.unwrap_or(grid.options.height.0)));
        let node = table
            .nodes
            .push(&site.id, position, site.is_gateway)
            .map_err(|cause| row.error(cause))?;
        if height.is_none() {
            table.nodes.mark_default_height(node);
            if let Some(altitude) = heights.above_sea(site.row) {
                table.nodes.set_altitude(node, Meters(altitude));
            }
        }
        if let Some(column) = demand.map(|column| Column::new(column, "the demand")) {
            let is_left_out = row.is_blank(column) && site.is_gateway;
            table.demands.push(if is_left_out { 0.0 } else { row.demand(column)? });
        }
        if let (Some(column), Some(candidates)) = (candidate, &mut table.candidates) {
            candidates.extend(
                gateways::is_yes(row, column, ["candidate", "any other site"])?.then_some(node),
            );
        }
        if let (Some(column), Some(relays)) = (relay, &mut table.relays) {
            relays.extend(
                gateways::is_yes(row, column, ["relay", "any other node"])?.then_some(node),
            );
        }
        // Spreadsheets fill in 0 for the nodes that have no uplink.
        let is_given = |&column: &Column| site.is_gateway || row.number(column) != Ok(0.0);
        if let Some(column) = uplink.filter(is_given) {
            table.uplinks.extend(row.capacity(column)?.map(|limit| (node, limit)));
        }
    }
    for (column, heading) in grid.headings.iter().enumerate() {
        table.nodes.add_column(&heading.name, rows.iter().map(|&row| grid.rows[row].raw(column)));
    }
    Ok(table)
}
