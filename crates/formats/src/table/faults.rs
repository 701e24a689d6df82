//! What is wrong or doubtful in several rows, said together so that one pass mends them all.

use std::path::Path;

use crate::InputError;
use crate::error::Place;

/// So many causes are spelt out.
const MOST_CAUSES: usize = 10;
/// Reading stops at so many, which are still named by their lines.
const MOST_FAULTS: usize = 100;

#[derive(Default)]
pub(crate) struct Faults(Vec<InputError>);

impl Faults {
    /// Fails once it is of no use to read on.
    pub(crate) fn add(&mut self, fault: InputError) -> Result<(), InputError> {
        self.0.push(fault);
        if self.0.len() < MOST_FAULTS {
            return Ok(());
        }
        let all = std::mem::take(self).finish();
        all.map_err(|all| InputError { cause: all.cause + "\n  and perhaps more", ..all })
    }

    /// Fails if there is any. The error is at the first, and each further cause has a line of text.
    pub(crate) fn finish(self) -> Result<(), InputError> {
        let Some(first) = self.0.first() else { return Ok(()) };
        let mut kinds: Vec<Vec<&InputError>> = Vec::new();
        for fault in &self.0 {
            let is_alike =
                |other: &InputError| other.cause == fault.cause && other.path == fault.path;
            match kinds.iter_mut().find(|kind| is_alike(kind[0])) {
                Some(kind) if kind.contains(&fault) => {}
                Some(kind) => kind.push(fault),
                None => kinds.push(vec![fault]),
            }
        }
        let mut cause = String::new();
        for kind in kinds.iter().take(MOST_CAUSES) {
            cause +=
                &if cause.is_empty() { first.cause.clone() } else { format!("\n  {}", kind[0]) };
            if kind.len() > 1 {
                cause += &format!(" (also {})", lines_of(&kind[1..]));
            }
        }
        if let Some(rest) = kinds.get(MOST_CAUSES..).map(<[_]>::concat).filter(|it| !it.is_empty())
        {
            cause += &format!("\n  and {} more: {}", rest.len(), lines_of(&rest));
        }
        Err(InputError { cause, ..first.clone() })
    }

    /// The faults, if there are any, as one error.
    pub(crate) fn of(faults: impl IntoIterator<Item = InputError>) -> Result<(), InputError> {
        let mut all = Self::default();
        faults.into_iter().try_for_each(|fault| all.add(fault))?;
        all.finish()
    }
}

/// Each kind of guess about a row, with the place of its first and their number.
#[derive(Default)]
pub(crate) struct Remarks(Vec<(&'static str, Place, usize)>);

impl Remarks {
    pub(crate) fn add(&mut self, what: &'static str, place: Place) {
        match self.0.iter_mut().find(|(other, ..)| *other == what) {
            Some((.., count)) => *count += 1,
            None => self.0.push((what, place, 1)),
        }
    }

    /// In one line for each kind.
    pub(crate) fn warn(&self, path: &Path) {
        for (what, place, count) in &self.0 {
            tracing::warn!("{}", place.error(path, format_args!("{what} ({count} in all)")));
        }
    }
}

/// A fault in a list of JSON has no line, and starts with its place.
fn lines_of(faults: &[&InputError]) -> String {
    let place = |fault: &&InputError| match fault.line {
        Some(line) => format!("line {line}"),
        None => format!("{:.20}", fault.cause.split(':').next().unwrap_or_default()),
    };
    faults.iter().map(place).collect::<Vec<_>>().join(", ")
}
