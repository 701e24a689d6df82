/// How errors and warnings name the fields of a request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// `frame_slots`, as in Rust and Python.
    #[default]
    Fields,
    /// `--frame-slots`.
    Flags,
}

impl Spelling {
    /// Spells the names that stand in backticks. `message` must hold nothing of the user's.
    pub(crate) fn of(self, message: &str) -> String {
        let spell = |(place, part): (usize, &str)| match self {
            Self::Flags if place % 2 == 1 => format!("--{}", part.replace('_', "-")),
            _ => part.to_owned(),
        };
        message.split('`').enumerate().map(spell).collect()
    }
}
