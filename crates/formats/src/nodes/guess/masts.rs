//! A column named just `mast` or `pole`, which may hold heights, ids, counts or flags.

use crate::nodes::grid::Grid;
use crate::nodes::origin::Container;
use crate::vocabulary::{ANTENNA_WORDS, MAST_WORDS, meters_in};

/// Lower numbers count or flag something, and higher ones are ids or bearings.
const LIKELY_METERS: std::ops::RangeInclusive<f64> = 3.0..=100.0;

/// The first such column whose numbers look like heights. One that is doubtful is noted.
pub(super) fn find(grid: &Grid<'_>) -> Option<usize> {
    let is_first = |column: usize| column == 0 && grid.container == Container::Table;
    for (column, heading) in grid.open_columns() {
        let is_numbers = || grid.is_mostly(column, |cell| grid.table.quantity(cell).is_some());
        if !heading.is(MAST_WORDS) && !heading.is(&["ant", "antenne", "antena"])
            || is_first(column)
            || !is_numbers()
        {
            continue;
        }
        let cells = || grid.filled(column).filter_map(|cell| grid.table.quantity(cell));
        if cells().all(|(_, unit)| meters_in(unit).is_some()) {
            return Some(column);
        }
        let mut numbers: Vec<f64> = cells().map(|(number, _)| number).collect();
        numbers.retain(|&number| number != 0.0);
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        if numbers.iter().all(|&number| number == 1.0) || cells().any(|(_, unit)| !unit.is_empty())
        {
            continue;
        }
        let are_ids = numbers.len() > 1 && numbers.windows(2).all(|two| two[1] - two[0] == 1.0);
        // An antenna's number may as well be its gain.
        let is_doubtful = are_ids || heading.is(ANTENNA_WORDS);
        if !is_doubtful && numbers.iter().all(|number| LIKELY_METERS.contains(number)) {
            return Some(column);
        }
        grid.guess(format_args!("{:?} is no height", heading.name));
    }
    None
}
