//! Antennas as routing sees them, which knows only nodes. Links and their rates are exact, and
//! interference is an estimate.

use airtime_conflict::{Airspace, ConflictError, Link};
use airtime_radio::{Antenna, Dbm, Decibels, NodeId, Reading, Signals};
use rayon::prelude::*;

use crate::error::RoutingError;

/// An antenna's typical gain is taken over so many directions.
const DIRECTIONS: u32 = 24;

/// Signals between nodes as their best radios hear them. Unlike [`Airspace::sketch`] they may leave out
/// the pairs that have no link, which with antennas saves most of the work.
///
/// # Errors
/// If some signal would be absurdly strong.
pub fn link_signals(airspace: &Airspace) -> Result<Signals, RoutingError> {
    let signals = airspace.signals();
    let antennas = &airspace.equipment().antennas;
    if antennas.is_empty() {
        return Ok(signals.clone());
    }
    let radio = airspace.radio();
    // By node, the most that any of its radios adds to a signal that it receives.
    let mut receiving = vec![0.0_f64; signals.node_count()];
    let mut loudest_sender = 0.0_f64;
    for antenna in antennas {
        let node = antenna.node.index();
        let gain = antenna.gain.0 - radio.antenna_gain.0;
        receiving[node] = receiving[node].max(gain);
        loudest_sender = loudest_sender.max(gain + extra_power(airspace, antenna).0);
    }
    let readings_at = |to: NodeId| {
        let floor = radio.link_threshold() - Decibels(receiving[to.index()] + 1e-6);
        let near = signals.audible_at(to, (floor - Decibels(loudest_sender)).to_milliwatts());
        near.into_iter()
            .filter_map(move |(from, _)| Some((from, airspace.loudest(from, to)?)))
            .filter(|&(_, signal)| radio.rate_for(signal).is_some())
            .map(|(from, signal)| Reading::new(from, to, signal))
            .collect()
    };
    let nodes = (0..signals.node_count() as u32).into_par_iter().map(NodeId);
    let by_receiver: Vec<Vec<Reading>> = nodes.map(readings_at).collect();
    // A reading that is given one way would hold for both.
    let silence_back = |link: &Reading| {
        let back = by_receiver[link.from.index()].binary_search_by_key(&link.to, |back| back.from);
        back.is_err().then(|| Reading::new(link.to, link.from, Dbm(f64::NEG_INFINITY)))
    };
    let links = by_receiver.iter().flatten();
    let readings = links.clone().copied().chain(links.filter_map(silence_back));
    Ok(Signals::measured(signals.node_count(), readings).map_err(ConflictError::from)?)
}

/// Makes the tolerances of `links` fit the signals between plain radios. An interferer is seldom in the
/// beam, so it counts with the typical gain of the receiver's antennas and of all the senders'.
pub(crate) fn allow_for_antennas(airspace: &Airspace, links: &mut [Link]) {
    let antennas = &airspace.equipment().antennas;
    if antennas.is_empty() {
        return;
    }
    let amplitudes: Vec<f64> =
        antennas.par_iter().map(|antenna| mean_amplitude(airspace, antenna)).collect();
    let mean_at = |node: NodeId, amplitude: &dyn Fn(usize) -> f64| {
        let ends =
            airspace.ends(node).map(|end| end.antenna.map_or(1.0, |at| amplitude(at as usize)));
        ends.clone().sum::<f64>() / ends.count() as f64
    };
    let sent = |at: usize| amplitudes[at] * extra_power(airspace, &antennas[at]).to_ratio().sqrt();
    let sender =
        links.iter().map(|link| mean_at(link.from, &sent)).sum::<f64>() / links.len() as f64;
    for link in links {
        link.tolerance.0 /= (sender * mean_at(link.to, &|at| amplitudes[at])).powi(2);
    }
}

/// The mean over the horizon of the root of its gain over a plain radio's. The area in which an
/// interferer does harm grows with that root, where the loss is 40 dB per decade.
fn mean_amplitude(airspace: &Airspace, antenna: &Antenna) -> f64 {
    let amplitude = |direction: u32| {
        let across = 360.0 * f64::from(direction) / f64::from(DIRECTIONS) - 180.0;
        let gain = antenna.gain.0 - antenna.pattern.loss(across, antenna.tilt).0;
        Decibels(gain - airspace.radio().antenna_gain.0).to_ratio().sqrt()
    };
    (0..DIRECTIONS).map(amplitude).sum::<f64>() / f64::from(DIRECTIONS)
}

fn extra_power(airspace: &Airspace, antenna: &Antenna) -> Decibels {
    antenna.power.map_or(Decibels(0.0), |power| power - airspace.radio().power)
}
