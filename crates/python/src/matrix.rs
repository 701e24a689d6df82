//! An array of signals, which may hold what a file of them may.

use airtime::radio::{Dbm, NodeId, Reading, Signals};
use pyo3::PyResult;

use crate::errors::bad_input;

/// Anything above this is a loss, or lacks its minus sign.
const STRONGEST_DBM: f64 = 30.0;

/// `matrix` is a square of dBm, with a row for each transmitter. NaN is no reading, 0 is no signal, and
/// the diagonal is ignored.
pub(crate) fn signals_of(matrix: &[f64]) -> PyResult<Signals> {
    let side = matrix.len().isqrt();
    let cells = || {
        let all = matrix.iter().enumerate().map(move |(at, &dbm)| (at / side, at % side, dbm));
        all.filter(|(from, to, dbm)| from != to && !dbm.is_nan())
    };
    let heard = || cells().filter(|&(.., dbm)| dbm != 0.0 && dbm != f64::NEG_INFINITY);
    let unusual = || cells().filter(|&(.., dbm)| dbm >= 0.0);
    let has_usual = heard().any(|(.., dbm)| dbm < 0.0);
    if let Some((from, to, dbm)) = unusual().find(|&(.., dbm)| dbm > STRONGEST_DBM || !has_usual) {
        return Err(bad_input(format_args!(
            "rss[{from}, {to}] is {dbm:?}, which is no signal in dBm; give -inf for silence, and a minus sign to a loss"
        )));
    }
    if let Some((from, to, dbm)) = unusual().find(|&(.., dbm)| dbm > 0.0) {
        tracing::warn!(
            "rss[{from}, {to}]: {dbm} dBm is stronger than signals are as a rule, but is used; is a minus sign missing?"
        );
    }
    let zero = unusual().find(|&(.., dbm)| dbm == 0.0);
    if let Some((from, to, _)) = zero {
        tracing::warn!("rss[{from}, {to}]: 0 is taken as no signal, and not as 0 dBm");
    }
    // Zeros that only pad a triangle do not silence the way back.
    let is_padded = zero.is_some()
        && (heard().all(|(from, to, _)| from < to) || heard().all(|(from, to, _)| from > to));
    let reading = |(from, to, dbm): (usize, usize, f64)| {
        let dbm = if dbm == 0.0 { f64::NEG_INFINITY } else { dbm };
        Reading::new(NodeId(from as u32), NodeId(to as u32), Dbm(dbm))
    };
    let readings = cells().filter(|&(.., dbm)| dbm != 0.0 || !is_padded).map(reading);
    Signals::measured(side, readings).map_err(|cause| bad_input(format_args!("rss: {cause}")))
}
