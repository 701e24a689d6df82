//! What a packet costs under 802.11, for estimates that run no simulation.

use airtime_conflict::{Airspace, Mode};
use airtime_radio::Standard;

use crate::air::timing::Timing;
use crate::csma::{LEAST_WINDOW, SLOT};
use crate::error::SimulationError;
use crate::settings::Settings;

/// The shares of the time that a link takes for each Mbps of packets, when its frames are as full as they
/// can be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Occupancy {
    /// The sender's frames.
    pub data: f64,
    /// The receiver's answers, with the gap before each and one as long after it.
    pub answers: f64,
    /// The sender's first backoff, and what is left of the wait before it.
    pub waiting: f64,
}

impl Occupancy {
    /// For packets of the settings' size, without RTS.
    ///
    /// # Errors
    /// If the radios are not Wi-Fi, or a packet does not fit a frame.
    pub fn of(
        airspace: &Airspace,
        mode: &Mode,
        settings: &Settings,
    ) -> Result<Self, SimulationError> {
        let ends = [mode.beam.from, mode.beam.to];
        if ends.iter().any(|&end| airspace.radio_at(end).standard == Standard::LowRate) {
            return Err(SimulationError::NotWifi);
        }
        let timing = Timing::new(airspace, mode, settings.packet_bytes)?;
        let packets = timing.most_packets();
        let share = |us: f64| us / (packets as f64 * settings.packet_bits());
        let data = timing.data(packets).us;
        let waiting = f64::from(2 * SLOT) + f64::from(SLOT) * f64::from(LEAST_WINDOW) / 2.0;
        Ok(Self {
            data: share(data.into()),
            answers: share((timing.exchange_us(packets) - data).into()),
            waiting: share(waiting),
        })
    }
}
