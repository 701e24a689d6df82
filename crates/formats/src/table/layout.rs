//! Which column has which role, in a table that is read row by row: the one that the caller chose,
//! one with a plain name, or else a guess from its name and its first cells.

use super::Table;
use super::faults::Faults;
use super::field::{FROM, Field, TO, TableOptions};
use super::grid::Grid;
use super::ids::Ids;
use super::row::{Column, Row, Rows};
use crate::InputError;
use crate::heading::Heading;
use crate::vocabulary::ENDS;

/// Columns are judged by so many rows, or by more while one of them has shown no cell.
const SAMPLE_ROWS: usize = 1000;
const MOST_SAMPLE_CELLS: usize = 2_000_000;

pub(crate) struct Layout<'a> {
    pub(crate) grid: Grid<'a>,
    /// Those after the grid's.
    rest: Rows<'a>,
    fields: &'a [&'a Field],
    options: &'a TableOptions,
}

impl<'a> Layout<'a> {
    /// A first row that starts with two of the nodes is no header.
    pub(crate) fn new(
        table: &'a Table<'a>,
        fields: &'a [&'a Field],
        options: &'a TableOptions,
        ids: &Ids<'_>,
    ) -> Result<Self, InputError> {
        let roles: Vec<&str> = fields.iter().map(|field| field.role()).collect();
        if let Some((role, _)) = options.columns.iter().find(|(role, _)| !roles.contains(&&**role))
        {
            let cause = format_args!("has no role {role:?}, but only {}", roles.join(", "));
            return Err(InputError::new(table.path(), cause));
        }
        let mut rest = table.rows_below_titles()?.limited();
        let header = rest.header()?;
        let is_node = |place| {
            let heading = Heading::new(header.raw(place));
            ids.knows(header.raw(place)) && fields.iter().all(|it| it.rank_of(&heading).is_none())
        };
        let has_header = !(is_node(0) && is_node(1));
        let mut grid = Grid::new(table, header, has_header, options.hint.as_deref())?;
        for sample in std::iter::successors(Some(SAMPLE_ROWS), |sample| Some(2 * sample)) {
            grid.read_rows(&mut rest, sample)?;
            let is_unseen = |(at, heading): (usize, &Heading)| {
                !heading.name.is_empty() && grid.filled(at).next().is_none()
            };
            let may_grow = 2 * sample * grid.headings.len() <= MOST_SAMPLE_CELLS;
            if grid.rows.len() < sample || !may_grow || !grid.open_columns().any(is_unseen) {
                break;
            }
        }
        grid.close_named(options.chosen_names());
        Ok(Self { grid, rest, fields, options })
    }

    /// For a reader that keeps little of each row.
    pub(crate) fn of_any_length(self) -> Self {
        Self { rest: self.rest.unlimited(), ..self }
    }

    /// Whether the caller has said which column has a role, or that none has.
    fn is_chosen(&self, field: &Field) -> bool {
        self.options.choice(field).is_some()
    }

    /// The column that is chosen or plainly named, or else a guess at one whose cells mostly `fit`.
    pub(crate) fn find(
        &mut self,
        field: &Field,
        fits: impl Fn(&str) -> bool,
    ) -> Result<Option<Column>, InputError> {
        Ok(self.certain(field)?.or_else(|| self.guess(field, |grid, at| grid.is_mostly(at, &fits))))
    }

    /// The same for a column of numbers in the field's unit.
    pub(crate) fn numbers(&mut self, field: &Field) -> Result<Option<Column>, InputError> {
        let table = self.grid.table;
        self.find(field, |cell| field.is_number(table, cell))
    }

    /// A guess that the column with the plain name of `other` holds the numbers of `field`.
    pub(crate) fn numbers_under(&mut self, field: &Field, other: &Field) -> Option<Column> {
        let is_other = |(_, heading): &(usize, &Heading)| other.rank_of(heading).is_some();
        let (place, _) = self.grid.open_columns().find(is_other)?;
        let is_numbers = self.grid.is_mostly(place, |cell| field.is_number(self.grid.table, cell));
        (is_numbers && !self.is_chosen(field) && !self.is_chosen(other)).then(|| {
            self.note(field, place, None);
            self.take(field, place)
        })
    }

    /// A guess that, with no header, the numbers of `field` follow the two ends.
    pub(crate) fn third_of_bare_rows(&mut self, field: &Field) -> Option<Column> {
        self.guess_any(field, |grid, at| {
            !grid.has_header && at == 2 && grid.is_mostly(at, |it| field.is_number(grid.table, it))
        })
    }

    /// The column that is chosen or plainly named.
    pub(crate) fn certain(&mut self, field: &Field) -> Result<Option<Column>, InputError> {
        self.certain_if(field, |_, _| true)
    }

    /// The same, where a plain name is not enough unless the column `fits`.
    pub(crate) fn certain_if(
        &mut self,
        field: &Field,
        fits: impl Fn(&Grid<'_>, usize) -> bool,
    ) -> Result<Option<Column>, InputError> {
        let grid = &self.grid;
        if let Some(choice) = self.options.choice(field) {
            let place = choice.map(|name| grid.named(name)).transpose()?;
            return Ok(place.map(|place| self.take(field, place)));
        }
        let rank = |heading: &Heading| field.rank_of(heading);
        let ranked =
            grid.ranked(field.name, |at, heading| rank(heading).filter(|_| fits(grid, at)))?;
        if let [best, rival, ..] = ranked[..]
            && grid.headings[best].name != field.name
        {
            self.note(field, best, Some(rival));
        }
        Ok(ranked.first().map(|&place| self.take(field, place)))
    }

    /// The first column that `fits` among those whose headings suggest the role.
    pub(crate) fn guess(
        &mut self,
        field: &Field,
        fits: impl Fn(&Grid<'_>, usize) -> bool,
    ) -> Option<Column> {
        self.guess_any(field, |grid, at| (field.suggests)(&grid.headings[at]) && fits(grid, at))
    }

    /// The first column that `fits`, under any heading but the plain name of another role.
    pub(crate) fn guess_any(
        &mut self,
        field: &Field,
        fits: impl Fn(&Grid<'_>, usize) -> bool,
    ) -> Option<Column> {
        let is_free = |heading| self.fields.iter().all(|other| other.rank_of(heading).is_none());
        let open = self.grid.open_columns().filter(|(_, heading)| is_free(heading));
        let fitting: Vec<usize> =
            open.map(|(at, _)| at).filter(|&at| fits(&self.grid, at)).collect();
        let &place = fitting.first().filter(|_| !self.is_chosen(field))?;
        let is_rival = |&rival: &usize| (field.suggests)(&self.grid.headings[rival]);
        self.note(field, place, fitting[1..].iter().copied().find(is_rival));
        Some(self.take(field, place))
    }

    /// The columns of the two ends. A name counts for less than the cells do.
    pub(crate) fn ends(&mut self, ids: &Ids<'_>) -> Result<[Column; 2], InputError> {
        let holds_nodes = |grid: &Grid<'_>, at: usize| grid.is_mostly(at, |cell| ids.knows(cell));
        let mut ends = [self.certain_if(&FROM, holds_nodes)?, self.certain_if(&TO, holds_nodes)?];
        let marked = |mark| {
            let mut open = self.grid.open_columns();
            Some(open.find(|&(at, it)| it.is_end(&[mark], &[]) && holds_nodes(&self.grid, at))?.0)
        };
        let mut pairs = ENDS.iter().filter_map(|&[near, far]| Some([marked(near)?, marked(far)?]));
        let pair =
            pairs.find(|[near, far]| near != far).filter(|_| ends.iter().all(Option::is_none));
        for (end, field) in [&FROM, &TO].into_iter().enumerate() {
            let by_pair = pair.and_then(|pair| self.guess_any(field, |_, at| at == pair[end]));
            ends[end] = ends[end].or(by_pair).or_else(|| self.guess(field, holds_nodes));
        }
        let mut settled = |end: Option<Column>, field: &Field| {
            // Where nodes are numbered, any column of small numbers would pass for them.
            let has_nodes = |grid: &Grid<'_>, at: usize| {
                let is_own =
                    at < 2 || grid.filled(at).any(|cell| grid.table.number(cell).is_none());
                is_own && !grid.headings[at].is(&["id"]) && holds_nodes(grid, at)
            };
            let end = if end.is_some() { end } else { self.certain(field)? };
            let end = end.or_else(|| self.guess(field, |_, _| true));
            end.or_else(|| self.guess_any(field, has_nodes)).ok_or_else(|| self.missing(field))
        };
        Ok([settled(ends[0], &FROM)?, settled(ends[1], &TO)?])
    }

    pub(crate) fn missing(&self, field: &Field) -> InputError {
        let header = &self.grid.header;
        header.error(self.grid.with_hint(header.missing(field.name).cause))
    }

    /// A misspelt column would change the answer, so those with no role are named, unless `is_idle`.
    pub(crate) fn warn_of_others(&self, is_idle: impl Fn(&Heading) -> bool) {
        let is_other = |heading: &&Heading| {
            !heading.name.is_empty() && !heading.is(&["id", "name"]) && !is_idle(heading)
        };
        let open = self.grid.open_columns().map(|(_, heading)| heading);
        let others: Vec<&str> = open.filter(is_other).map(|it| it.name.as_str()).take(12).collect();
        if !others.is_empty() {
            let cause = self.grid.with_hint(format_args!("these columns are not used: {others:?}"));
            tracing::warn!("{}", self.grid.header.error(cause));
        }
    }

    /// Says what was guessed and reads every row. The faults of several rows are named together.
    pub(crate) fn read(
        self,
        read: impl FnMut(&Row<'_>) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        self.grid.warn_of_guesses();
        self.read_quietly(read)
    }

    /// The same with no word of the guesses, for a table that will be read again.
    pub(crate) fn read_quietly(
        mut self,
        mut read: impl FnMut(&Row<'_>) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let mut faults = Faults::default();
        let mut visit = |row: &Row<'_>| read(row).or_else(|fault| faults.add(fault));
        self.grid.rows.iter().try_for_each(&mut visit)?;
        while let Some(row) = self.rest.next()? {
            if !self.grid.is_header(row) {
                visit(row)?;
            }
        }
        faults.finish()
    }

    fn note(&self, field: &Field, place: usize, rival: Option<usize>) {
        let called = |place: usize| match self.grid.has_header {
            true => format!("{:?}", self.grid.name(place)),
            false => format!("column {}", place + 1),
        };
        let rival =
            rival.map(|rival| format!(", rather than {}", called(rival))).unwrap_or_default();
        self.grid.guess(format_args!("{} is `{}`{rival}", called(place), field.role()));
    }

    fn take(&mut self, field: &Field, place: usize) -> Column {
        self.grid.close_if(|column, _| column == place);
        let column = Column::new(place, field.name);
        let (Some(unit), heading) = (field.unit, &self.grid.headings[place]) else { return column };
        if unit.named_in(heading).is_some_and(|name| !unit.is_own(name)) {
            self.grid.guess(format_args!(
                "{:?} is to be converted, to be {}",
                heading.name,
                unit.wanted()
            ));
        }
        column.under(heading, unit)
    }
}

impl Field {
    /// Whether a cell is a number that suits it.
    pub(crate) fn is_number(&self, table: &Table<'_>, cell: &str) -> bool {
        self.unit.and_then(|unit| Column::new(0, "").measure(table, cell, unit)).is_some()
    }
}
