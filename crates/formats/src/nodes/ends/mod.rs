//! A list of links that gives the site at each end, as path planners and licences do. It becomes a
//! list of those sites.

mod columns;

use std::collections::{HashMap, HashSet};

use self::columns::Ends;
pub(super) use self::columns::is_coordinate_of_an_end;
use super::angle;
use super::grid::Grid;
use crate::heading::Heading;
use crate::label::bare;
use crate::limits::MOST_ROWS;
use crate::table::{Row, Table, is_among, is_blank, key, line_of};
use crate::vocabulary::{LAT_WORDS, LON_WORDS};

/// The dishes of one site may be listed this far apart.
const SAME_SITE_METERS: f64 = 50.0;
const METERS_PER_DEGREE: f64 = 111_000.0;

/// A row for each site, and the guesses that it took. None for any other table, and for one of
/// whose columns the caller has chosen some.
pub(super) fn as_sites<'a>(grid: &Grid<'a>) -> Option<(Table<'a>, Vec<String>)> {
    let (ends, [near, far]) = find(grid)?;
    let mut list = List { grid, ends: &ends, sites: Vec::new(), known: HashMap::new() };
    for link in &grid.rows {
        (0..2).for_each(|end| list.add(link, end));
        // That is enough for the table to be refused.
        if list.sites.len() > MOST_ROWS {
            break;
        }
    }
    let mut guesses = vec![format!(
        "this is a list of links with a site at each end ({near:?} and {far:?}), and so of {} sites",
        list.sites.len()
    )];
    let varied = list.sites.iter().filter(|site| site.has_other_heights).count();
    guesses.extend(
        (varied > 0).then(|| format!("a site with several heights has its first ({varied} such)")),
    );
    let mut text = line_of(ends.fields.iter().map(|field| &field.heading.name));
    for site in &list.sites {
        text += &line_of((0..ends.fields.len()).map(|field| site.cell(&ends, field)));
    }
    let lines = list.sites.iter().map(|site| site.link.line);
    Some((grid.table.rewritten(text, lines), guesses))
}

/// With the headings of the first coordinate at each end.
fn find<'g>(grid: &'g Grid<'_>) -> Option<(Ends, [&'g str; 2])> {
    let chosen = grid.options.columns.iter().filter_map(|choice| choice.column.as_deref());
    let chosen: Vec<&str> = chosen.collect();
    let is_settled = |heading: &Heading| heading.is_reserved() || is_among(&heading.name, &chosen);
    if grid.headings.iter().any(is_settled) {
        return None;
    }
    let ends = Ends::among(&grid.headings)?;
    let [near, far] = ends.fields[ends.position[0]].places;
    let (near, far) = near.zip(far)?;
    if !grid.is_mostly(far, |cell| cell.contains(|at: char| at.is_ascii_digit())) {
        return None;
    }
    let is_of_links = ends.are_both_marked || names_further_sites(grid, &ends).unwrap_or_else(|| {
        grid.guess(format_args!(
            "{:?} is not the other end of a link; if it is, mark both ends, as in \"Lat A\" and \"Lat B\"",
            grid.name(far)
        ));
        false
    });
    is_of_links.then(|| (ends, [grid.name(near), grid.name(far)]))
}

/// Whether the far ends have names that no near end has. None if they have no names.
fn names_further_sites(grid: &Grid<'_>, ends: &Ends) -> Option<bool> {
    let [near, far] = ends.fields[ends.name?].places;
    let listed: HashSet<&str> = grid.cells(near?).collect();
    Some(grid.filled(far?).any(|name| !listed.contains(name)))
}

struct List<'g> {
    grid: &'g Grid<'g>,
    ends: &'g Ends,
    sites: Vec<Site<'g>>,
    /// The first site under each name, however that is spelt, and at each position.
    known: HashMap<String, usize>,
}

/// One end of the first link that has it.
struct Site<'g> {
    link: &'g Row<'g>,
    end: usize,
    /// By field, the cells that were empty there and that later links fill in.
    filled_in: HashMap<usize, &'g str>,
    has_other_heights: bool,
}

impl<'g> List<'g> {
    fn add(&mut self, link: &'g Row<'g>, end: usize) {
        let ends @ Ends { fields, position, name, .. } = self.ends;
        let site = Site { link, end, filled_in: HashMap::new(), has_other_heights: false };
        let cell = |field: usize| site.cell(ends, field);
        let own_name = name.map(cell).filter(|name| !is_blank(name));
        let has_position = position.iter().any(|&field| !is_blank(cell(field)));
        let by_name = own_name.map(|name| bare(&key(name)));
        let by_place = position.iter().flat_map(|&field| ["\n", cell(field)]).collect::<String>();
        if own_name.is_none() && !has_position {
            return;
        }
        // Two names at one place are two sites, but a site with no name is the one that is there.
        let is_unnamed = |place: &&usize| {
            own_name.is_none()
                || name.is_none_or(|name| is_blank(self.sites[**place].cell(ends, name)))
        };
        let namesake = by_name.as_ref().and_then(|name| self.known.get(name));
        let known = namesake.or_else(|| self.known.get(&by_place).filter(is_unnamed));
        let place = known.copied().unwrap_or(self.sites.len());
        for key in by_name.into_iter().chain(has_position.then_some(by_place)) {
            self.known.entry(key).or_insert(place);
        }
        let table = self.grid.table;
        let is_there = |first: &&mut Site<'_>| {
            let cells = |at: usize| [first.cell(ends, at), cell(at)];
            position.iter().all(|&at| agree(table, &fields[at].heading, cells(at)))
        };
        let Some(first) = self.sites.get_mut(place).filter(is_there) else {
            return self.sites.push(site);
        };
        for field in (0..fields.len()).filter(|&field| !is_blank(cell(field))) {
            match first.cell(ends, field) {
                own if is_blank(own) => drop(first.filled_in.insert(field, cell(field))),
                own if own == cell(field) => {}
                _ => first.has_other_heights |= fields[field].is_height,
            }
        }
    }
}

impl<'g> Site<'g> {
    fn cell(&self, ends: &Ends, field: usize) -> &'g str {
        let own = || ends.fields[field].places[self.end].map(|place| self.link.raw(place));
        self.filled_in.get(&field).copied().or_else(own).unwrap_or_default()
    }
}

/// Whether two cells of one coordinate can be those of one site.
fn agree(table: &Table<'_>, heading: &Heading, [one, other]: [&str; 2]) -> bool {
    let meters = |cell| match heading.has(LAT_WORDS) || heading.has(LON_WORDS) {
        true => Some(angle::parse(cell)?.signed(0.0) * METERS_PER_DEGREE),
        // Small numbers under x and y may be degrees.
        false => {
            let (number, _) = table.quantity(cell)?;
            Some(if number.abs() > 360.0 { number } else { number * METERS_PER_DEGREE })
        }
    };
    let is_near = || Some((meters(one)? - meters(other)?).abs() <= SAME_SITE_METERS);
    one == other || is_blank(one) || is_blank(other) || is_near() == Some(true)
}
