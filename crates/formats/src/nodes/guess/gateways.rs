//! Which nodes are gateways: by a yes or a no, by their type, or by being named as one.

use std::collections::HashSet;

use crate::InputError;
use crate::heading::Heading;
use crate::nodes::Role;
use crate::nodes::grid::{Grid, cell};
use crate::table::{DecimalMark, Row, is_among, is_blank, quantity};
use crate::vocabulary::*;

/// One for each row.
type Marks = Vec<bool>;

/// `id` is the column of ids. Only the cells of `rows` need make sense.
pub(in crate::nodes) fn read(
    grid: &Grid<'_>,
    id: Option<usize>,
    rows: &[usize],
) -> Result<Marks, InputError> {
    let reader = Reader { grid, id, rows };
    let none = || vec![false; grid.rows.len()];
    match grid.chosen_name(Role::Gateway) {
        Some(None) => return Ok(none()),
        Some(Some(name)) => return reader.chosen(name),
        None => {}
    }
    let mut plain: Vec<usize> = grid
        .open_columns()
        .filter(|(_, heading)| heading.is(GATEWAY))
        .map(|(column, _)| column)
        .collect();
    plain.sort_by_key(|&column| {
        (grid.filled(column).next().is_none(), grid.headings[column].rank_in(GATEWAY))
    });
    if let Some((column, marks)) =
        plain.iter().find_map(|&column| Some((column, reader.flags(column)?)))
    {
        let disagrees = |&&other: &&usize| {
            grid.filled(other).next().is_some() && reader.flags(other).as_ref() != Some(&marks)
        };
        let rival = plain.iter().find(disagrees);
        if let Some(&rival) = rival.filter(|_| marks.contains(&true)) {
            grid.guess(format_args!(
                "{:?} marks the gateways, rather than {:?}",
                grid.name(column),
                grid.name(rival)
            ));
        }
        if marks.contains(&true) || !grid.options.guesses_gateways {
            return Ok(marks);
        }
        return Ok(reader.guessed(&plain).unwrap_or(marks));
    }
    // A plain column that is no yes or no stops the file, unless it makes some other sense.
    let guessed =
        (grid.options.guesses_gateways || !plain.is_empty()).then(|| reader.guessed(&plain));
    match (guessed.flatten(), plain.first()) {
        (Some(marks), _) => Ok(marks),
        // The address of each node's default route, or the id of a server that is not on the map.
        (None, Some(&column)) if grid.is_mostly(column, is_address) => {
            grid.guess(format_args!(
                "{:?} holds addresses, and marks no gateways",
                grid.name(column)
            ));
            Ok(none())
        }
        (None, Some(&column)) => reader.strictly(column),
        (None, None) => Ok(none()),
    }
}

/// A cell of `column` as yes or no. Messages say that a yes is `yes` and a no is `no`.
pub(in crate::nodes) fn is_yes(
    row: &Row<'_>,
    column: usize,
    [yes, no]: [&str; 2],
) -> Result<bool, InputError> {
    let cell = cell(row, column)?;
    flag(cell).ok_or_else(|| {
        row.error(format_args!("{yes} is {cell:?}; write 1 for a {yes} and 0 for {no}"))
    })
}

struct Reader<'a> {
    grid: &'a Grid<'a>,
    id: Option<usize>,
    rows: &'a [usize],
}

impl Reader<'_> {
    /// `name` is a column's, or `COLUMN=VALUE` for the nodes with that value.
    fn chosen(&self, name: &str) -> Result<Marks, InputError> {
        let (column, value) = match (self.grid.named(name), name.rsplit_once('=')) {
            (Err(_), Some((name, value))) => (self.grid.named(name.trim())?, Some(value)),
            (column, _) => (column?, None),
        };
        if let Some(value) = value {
            let marks: Marks =
                self.grid.cells(column).map(|cell| is_among(cell, &[value])).collect();
            let absent = || {
                self.grid
                    .header
                    .error(format_args!("no node has {value:?} under {:?}", self.grid.name(column)))
            };
            return Some(marks).filter(|marks| marks.contains(&true)).ok_or_else(absent);
        }
        let by_words =
            || [false, true].into_iter().find_map(|is_weak| self.by_words(column, is_weak));
        let marks = self.flags(column).or_else(|| self.by_ids(column)).or_else(by_words);
        marks.map_or_else(|| self.strictly(column), Ok)
    }

    /// Marks that make some nodes gateways, and not all.
    fn guessed(&self, plain: &[usize]) -> Option<Marks> {
        let columns = |is_it: fn(&Heading) -> bool| {
            self.grid
                .open_columns()
                .filter(move |(_, heading)| is_it(heading))
                .map(|(column, _)| column)
        };
        let is_some = |marks: &Marks| marks.contains(&true) && marks.contains(&false);
        let is_flag = |heading: &Heading| {
            let is_weak = heading.has(WEAK_UPLINK_WORDS) && heading.word_count() <= 2;
            (heading.is_about_gateways() || is_weak)
                && !heading.has(NEGATIONS)
                && !heading.has(NOT_FLAG_WORDS)
        };
        let mut flags: Vec<usize> = columns(is_flag).collect();
        flags.sort_by_key(|&column| {
            (
                !self.grid.headings[column].has(GATEWAY_WORDS),
                !self.grid.headings[column].is_about_gateways(),
            )
        });
        let by_flags = || {
            flags.iter().find_map(|&column| {
                let marks = self.flags(column).filter(is_some)?;
                self.grid.guess(format_args!("{:?} marks the gateways", self.grid.name(column)));
                Some(marks)
            })
        };
        let by_ids = || plain.iter().find_map(|&column| self.by_ids(column));
        let by_type = |is_weak| {
            // A plain column with a stray word among its flags is mistyped, and no column of types.
            let of_types = |column: &usize| {
                !self.grid.filled(*column).any(|cell| cell.len() == 1 && flag(cell).is_some())
            };
            let mut types = plain.iter().copied().filter(of_types).chain(columns(Heading::is_type));
            types.find_map(|column| self.by_words(column, is_weak))
        };
        // Under any other name, such as `status`, it takes a cell that says nothing else.
        let by_any = || {
            let says_so = |cell: &str| {
                cell.len() < 20
                    && [GATEWAY_WORDS, UPLINK_WORDS]
                        .iter()
                        .any(|words| Heading::of_cell(cell).is(words))
            };
            let mut others = columns(|heading| !heading.may_be_id() && !heading.is(GATEWAY));
            self.by_words(
                others.find(|&column| {
                    Some(column) != self.id && self.grid.cells(column).any(says_so)
                })?,
                false,
            )
        };
        by_flags()
            .or_else(by_ids)
            .or_else(|| by_type(false))
            .or_else(by_any)
            .or_else(|| by_type(true))
    }

    fn flags(&self, column: usize) -> Option<Marks> {
        let flags: Vec<Option<bool>> = self.grid.cells(column).map(flag).collect();
        self.rows
            .iter()
            .all(|&row| flags[row].is_some())
            .then(|| flags.iter().map(|&flag| flag == Some(true)).collect())
    }

    /// The error of the first cell that is no yes or no.
    fn strictly(&self, column: usize) -> Result<Marks, InputError> {
        let mut marks = vec![false; self.grid.rows.len()];
        for &row in self.rows {
            marks[row] =
                is_yes(&self.grid.rows[row], column, ["gateway", "a router"]).map_err(|error| {
                    InputError { cause: self.grid.with_hint(&error.cause), ..error }
                })?;
        }
        Ok(marks)
    }

    /// In a column that gives each node's gateway, the nodes that it names.
    fn by_ids(&self, column: usize) -> Option<Marks> {
        let named: HashSet<&str> = self.grid.filled(column).collect();
        let ids: HashSet<&str> = self.grid.cells(self.id?).collect();
        if named.is_empty() || !named.is_subset(&ids) {
            return None;
        }
        self.grid.guess(format_args!(
            "the gateways are the nodes that {:?} names",
            self.grid.name(column)
        ));
        Some(self.grid.cells(self.id?).map(|id| named.contains(id)).collect())
    }

    fn by_words(&self, column: usize, is_weak: bool) -> Option<Marks> {
        let is_gateway = |cell: &str| {
            let kind = Heading::of_cell(cell);
            let has_word =
                if is_weak { kind.has(WEAK_UPLINK_WORDS) } else { kind.is_about_gateways() };
            has_word && kind.word_count() <= 4 && !kind.has(NEGATIONS)
        };
        let marks: Marks = self.grid.cells(column).map(is_gateway).collect();
        let mut kinds: Vec<&str> = self
            .grid
            .cells(column)
            .zip(&marks)
            .filter(|(_, is_one)| **is_one)
            .map(|(cell, _)| cell)
            .collect();
        kinds.sort_unstable();
        kinds.dedup();
        if kinds.is_empty() || !marks.contains(&false) {
            return None;
        }
        let kinds: Vec<String> = kinds.iter().take(4).map(|kind| format!("{kind:?}")).collect();
        self.grid.guess(format_args!(
            "{} under {:?} marks a gateway",
            kinds.join(" or "),
            self.grid.name(column)
        ));
        Some(marks)
    }
}

fn flag(cell: &str) -> Option<bool> {
    if let Some((number, "")) = quantity(cell, Some(DecimalMark::Point)) {
        return (number == 0.0 || number == 1.0).then_some(number == 1.0);
    }
    let lower = cell.to_lowercase();
    let is_yes = YES.contains(&lower.as_str());
    (is_yes || is_blank(cell) || NO.contains(&lower.as_str())).then_some(is_yes)
}

/// An IP or MAC address.
fn is_address(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_hexdigit).count();
    cell.parse::<std::net::IpAddr>().is_ok() || (digits == 12 && matches!(cell.len(), 12 | 17))
}
