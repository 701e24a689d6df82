//! What the caller may say about a file of signals.

/// How to read a list of signals. A column is given by its name, or by its number from 1. One that
/// is not given is guessed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignalOptions {
    /// The column of senders.
    pub from: Option<String>,
    /// The column of receivers.
    pub to: Option<String>,
    /// The column of signals, in dBm.
    pub signal: Option<String>,
    /// The name of the column with the share of packets that arrived.
    pub delivery: Option<String>,
    /// Whether to go by the signals alone, however few packets arrived.
    pub ignores_delivery: bool,
    /// How the user can choose a column. It ends the messages that a choice would settle.
    pub hint: Option<String>,
}

impl SignalOptions {
    /// The hint, as the end of a message.
    pub(super) fn ending(&self) -> String {
        self.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default()
    }
}
