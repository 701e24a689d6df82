//! Symmetric signals for every pair, two bytes each.

use std::sync::LazyLock;

use crate::{Dbm, Milliwatts, RadioError};

static MILLIWATTS: LazyLock<Vec<Milliwatts>> =
    LazyLock::new(|| (0..=u16::MAX).map(|bits| signal_of(bits as i16).to_milliwatts()).collect());

/// Symmetric signals in hundredths of a dBm. Turn it into [`Signals`](crate::Signals) with `into`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignalTable {
    nodes: usize,
    hundredths: Vec<i16>,
}

impl SignalTable {
    /// The entry of a pair that hears nothing.
    pub const SILENT: i16 = i16::MIN;

    /// A table from the pairs (1, 0), (2, 0), (2, 1), (3, 0) and so on.
    ///
    /// # Errors
    /// If there is not one entry per pair.
    pub fn new(nodes: usize, hundredths: Vec<i16>) -> Result<Self, RadioError> {
        if Some(2 * hundredths.len()) != nodes.checked_mul(nodes.saturating_sub(1)) {
            return Err(RadioError::TableSize { entries: hundredths.len(), nodes });
        }
        Ok(Self { nodes, hundredths })
    }

    /// The entry for a signal. Below -327 dBm it is silent.
    pub fn round(signal: Dbm) -> i16 {
        (signal.0 * 100.0).round() as i16
    }

    /// The entries, in the order of [`SignalTable::new`].
    pub fn hundredths(&self) -> &[i16] {
        &self.hundredths
    }

    /// One signal for each pair, in the order of [`SignalTable::new`].
    pub(crate) fn of_signals(nodes: usize, signals: impl Iterator<Item = Dbm>) -> Self {
        Self { nodes, hundredths: signals.map(Self::round).collect() }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes
    }

    pub(crate) fn signal(&self, a: usize, b: usize) -> Dbm {
        signal_of(self.entry(a, b))
    }

    pub(crate) fn power(&self, a: usize, b: usize) -> Milliwatts {
        MILLIWATTS[usize::from(self.entry(a, b) as u16)]
    }

    pub(crate) fn powers_at(&self, receiver: usize) -> impl Iterator<Item = Milliwatts> {
        let milliwatts = &MILLIWATTS[..];
        (0..self.nodes)
            .map(move |sender| milliwatts[usize::from(self.entry(sender, receiver) as u16)])
    }

    fn entry(&self, a: usize, b: usize) -> i16 {
        let (high, low) = (a.max(b), a.min(b));
        if a == b { Self::SILENT } else { self.hundredths[high * (high - 1) / 2 + low] }
    }
}

fn signal_of(entry: i16) -> Dbm {
    Dbm(if entry == SignalTable::SILENT { f64::NEG_INFINITY } else { f64::from(entry) / 100.0 })
}
