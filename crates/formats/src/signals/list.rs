//! One reading on each row. In a trace, such as K7, a pair may have many.

use super::SignalOptions;
use super::columns::{Columns, SAMPLE_ROWS, Top};
use super::delivery::Delivery;
use super::level::Level;
use super::odd::Oddity;
use super::sample::{Form, Sample};
use super::scale::Scale;
use super::survey::Survey;
use crate::table::{Table, is_blank};
use crate::{InputError, Nodes};

/// Any of these columns makes the table a trace.
const OCCASION: &[&str] = &["datetime", "timestamp", "time", "date", "channel", "seq"];

pub(super) fn read(
    table: &Table<'_>,
    nodes: &Nodes,
    options: &SignalOptions,
) -> Result<Survey, InputError> {
    let mut rows = table.rows_below_titles()?;
    let first = rows.header()?;
    first.check_columns(first.cells().count()).map_err(|error| InputError {
        cause: error.cause
            + ", but for a square matrix with the same ids along the top and down the side",
        ..error
    })?;
    let mut rest = Vec::new();
    while let Some(row) = rows.next()?.filter(|_| rest.len() < SAMPLE_ROWS) {
        rest.push(row.clone());
    }
    let Columns { ends, signal, back, has_header } =
        Top { table, first: &first, rest: &rest }.columns(nodes.whole(), options)?;
    let named = |place| first.chosen(first.raw(place), "a cell").ok().filter(|_| has_header);
    let columns = [ends[0], ends[1], signal].map(|place| (place, named(place)));
    let mut rows = table.rows_below_titles()?;
    let mut survey = Survey::default();
    let mut delivery = Delivery::default();
    if has_header {
        rows.header()?;
        survey.scale = Scale::under(&first, signal, options);
        delivery = Delivery::of(&first, &[ends[0], ends[1], signal], options)?;
        survey.form = if first.has(OCCASION) { Form::Trace } else { Form::List };
    }
    while let Some(row) = rows.next()? {
        let [from, to, signal] = columns.map(|(place, named)| match named {
            Some(column) => row.cell(column),
            None => Ok(row.raw(place)),
        });
        let [from, to, signal] = [from?, to?, signal?];
        let is_comment = row.first().starts_with('#') && row.cells().count() == 1;
        // Logs that were joined repeat their header.
        if is_comment || has_header && row.cells().eq(first.cells()) {
            continue;
        }
        let back = back.map(|place| (to, from, row.raw(place)));
        for (from, to, signal) in [(from, to, signal)].into_iter().chain(back) {
            let Some(level) = survey.level(table, row, signal) else { continue };
            let is_missing = |id: &str| {
                id.is_empty()
                    || survey.form == Form::Trace
                        && is_blank(id)
                        && nodes.whole().find(id).is_none()
            };
            if is_missing(from) || is_missing(to) {
                survey
                    .odd
                    .add(Oddity::NoEnd, level.dbm().is_some(), || row.error("an end is missing"));
                continue;
            }
            if level == Level::Unknown {
                survey.odd.add(Oddity::NoSignal, false, || row.error("there is no signal"));
            }
            let ends = [survey.place(from), survey.place(to)];
            delivery.read(table, row)?;
            survey.samples.push(Sample { ends, level, delivery: None, line: row.line });
        }
    }
    delivery.give_to(&mut survey.samples, &first, &options.ending());
    for sample in &mut survey.samples {
        sample.level = in_the_light_of_delivery(sample, survey.form);
    }
    Ok(survey)
}

/// A row of a trace is an attempt, so with no signal it failed, unless packets did arrive.
fn in_the_light_of_delivery(sample: &Sample, form: Form) -> Level {
    match (sample.level, sample.delivery) {
        (Level::Heard(_) | Level::Unknown, Some(0.0)) => Level::Missed,
        (Level::Unknown, None) if form == Form::Trace => Level::Missed,
        (level, _) => level,
    }
}
