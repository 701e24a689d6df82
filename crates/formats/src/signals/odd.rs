//! Rows that cannot be used. A few are counted in a warning, but a file of them is a mistake.

use crate::InputError;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Oddity {
    NoEnd,
    NoSignal,
    Unreadable,
    UnknownNode,
    SameEnds,
}

/// For each kind that was met: its count, and what is wrong with the first.
#[derive(Default)]
pub(super) struct OddRows {
    kinds: Vec<(Oddity, usize, InputError)>,
    /// How many held something in place of a signal.
    lost: usize,
}

impl OddRows {
    /// A row with no signal in it loses nothing, and a list of all pairs is full of them.
    pub(super) fn add(&mut self, kind: Oddity, loses: bool, error: impl FnOnce() -> InputError) {
        self.lost += usize::from(loses);
        match self.kinds.iter_mut().find(|(other, ..)| *other == kind) {
            Some((_, count, _)) => *count += 1,
            None => self.kinds.push((kind, 1, error())),
        }
    }

    /// Warns once for each kind, or fails if more signals are lost than `kept`.
    pub(super) fn report(self, kept: usize) -> Result<(), InputError> {
        let lost = self.lost;
        let faults = self.kinds.iter().filter(|(kind, ..)| *kind != Oddity::NoSignal);
        if let Some((.., error)) = faults.max_by_key(|(_, count, _)| count).filter(|_| lost > kept)
        {
            let cause =
                format!("{}; {lost} of {} readings are of no use", error.cause, lost + kept);
            return Err(InputError { cause, ..error.clone() });
        }
        for (_, count, error) in self.kinds {
            match count {
                1 => tracing::warn!("{error}; this 1 reading is left out"),
                _ => tracing::warn!("{error}; {count} such readings are left out"),
            }
        }
        Ok(())
    }
}
