//! What the caller may say about a file of signals.

use airtime_radio::Dbm;

/// How to read a list of signals. A column is given by its name, or by its number from 1. One that
/// is not given is guessed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SignalOptions {
    /// The column of senders.
    pub from: Option<String>,
    /// The column of receivers.
    pub to: Option<String>,
    /// The column of signals, in dBm.
    pub signal: Option<String>,
    /// The column of signal-to-noise ratios, in dB, to be used in place of signals.
    pub snr: Option<String>,
    /// What such ratios are over, unless a column gives it. Default: the default radio's noise.
    pub noise: Option<Dbm>,
    /// The name of the column with the share of packets that arrived.
    pub delivery: Option<String>,
    /// Whether to go by the signals alone, however few packets arrived.
    pub ignores_delivery: bool,
    /// How the user can choose a column. It ends the messages that a choice would settle.
    pub hint: Option<String>,
}

/// A noise that is no number is of no use.
impl Eq for SignalOptions {}

impl SignalOptions {
    /// The hint, as the end of a message.
    pub(super) fn ending(&self) -> String {
        self.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default()
    }
}
