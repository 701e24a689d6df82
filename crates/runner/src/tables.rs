//! A store as CSV: one row per job, and one per round.

use std::path::Path;

use airtime_formats::{InputError, OutputError, read_text, write_atomically};
use serde::Serialize;

use crate::{JobRow, Outcome, RunnerError, Store};

/// Writes rows of jobs.
pub fn write_rows(path: &Path, rows: &[JobRow]) -> Result<(), OutputError> {
    write_csv(path, rows.iter())
}

/// Reads what [`write_rows`] wrote, gzipped or not.
///
/// # Errors
/// If the file has no such rows.
pub fn read_rows(path: &Path) -> Result<Vec<JobRow>, InputError> {
    let text = read_text(path)?;
    let malformed = |error: csv::Error| {
        InputError::at(path, error.position().map_or(1, csv::Position::line), error)
    };
    let rows: Vec<JobRow> = csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .collect::<Result<_, _>>()
        .map_err(malformed)?;
    if rows.is_empty() || rows.iter().any(|row| row.outcome.is_empty() || row.nodes == 0) {
        return Err(InputError::new(path, "is not the jobs.csv of a sweep"));
    }
    Ok(rows)
}

/// Writes one row for each round of each stored job.
///
/// # Errors
/// If the store cannot be read or the file cannot be written.
pub fn write_rounds(store: &Store, path: &Path) -> Result<(), RunnerError> {
    #[derive(Serialize)]
    struct Key {
        job: String,
        round: usize,
    }
    let mut rows = Vec::new();
    for job in store.sweep().jobs() {
        if let Some(Outcome::Finished(measured) | Outcome::TimedOut(measured)) =
            store.record(job)?.map(|record| record.outcome)
        {
            rows.extend(
                measured
                    .rounds
                    .into_iter()
                    .enumerate()
                    .map(|(round, record)| (Key { job: job.name(), round }, record)),
            );
        }
    }
    Ok(write_csv(path, rows.into_iter())?)
}

pub(crate) fn write_csv(
    path: &Path,
    mut rows: impl Iterator<Item = impl Serialize>,
) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        rows.try_for_each(|row| csv.serialize(row))?;
        csv.flush()
    })
}
