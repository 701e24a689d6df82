//! An estimate of antennas' interference, for routing that knows only nodes.

use airtime_conflict::{Airspace, Link};
use airtime_radio::{Antenna, Decibels, NodeId};
use rayon::prelude::*;

/// An antenna's typical gain is taken over so many directions.
const DIRECTIONS: u32 = 24;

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
    let wireless = links.iter().filter(|link| !link.is_wired());
    let sender = wireless.clone().map(|link| mean_at(link.from, &sent)).sum::<f64>()
        / wireless.count() as f64;
    for link in links.iter_mut().filter(|link| !link.is_wired()) {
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
