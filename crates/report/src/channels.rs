//! How many channels the radios have, where the numbers of channels do not say.

use airtime_radio::{Band, BandPlan, Radio, Tuning};
use airtime_records::ScheduleRecord;

use crate::flows::nodes_of;

/// A frequency in each band, in MHz.
const BANDS: [u32; 12] =
    [169, 433, 900, 1400, 2400, 3000, 5000, 6000, 11_000, 24_000, 38_000, 60_000];

/// The most channels that can be used side by side, if the result has sends.
pub(crate) fn channel_count(result: &ScheduleRecord) -> Option<usize> {
    clear_tunings(result)
        .map(|tunings| tunings.len())
        .or(result.channels.map(|count| count as usize))
}

/// The same for each band, with its name, if there are several bands or widths or the channels overlap.
pub(crate) fn channels_by_band(result: &ScheduleRecord) -> Option<Vec<(usize, String)>> {
    let in_band = |own: &[Tuning]| (own.len(), band_name(own[0].band));
    Some(clear_tunings(result)?.chunk_by(|a, b| a.band == b.band).map(in_band).collect())
}

/// As many of the radios' tunings as do not overlap, by band. `None` if each number is a channel of one band.
fn clear_tunings(result: &ScheduleRecord) -> Option<Vec<Tuning>> {
    let antennas = result.antennas.as_ref().filter(|antennas| !antennas.is_empty())?;
    let equipment = result.equipment(&nodes_of(result)?).ok()??;
    let plan = BandPlan::new(&Radio::try_from(&result.radio).ok()?, &equipment);
    if plan.is_simple() {
        return None;
    }
    // A node that has only wires has a plain radio too, whose band must not count.
    let mut sends = result.slots.iter().flat_map(|slot| &slot.sends);
    let plain = sends.any(|send| send.from_antenna.is_none() && send.to_antenna.is_none());
    let radios = (0..antennas.len() as u32).map(Some).chain(plain.then_some(None));
    let mut tunings: Vec<Tuning> = radios.flat_map(|radio| plan.tunings(radio)).copied().collect();
    // The one that ends lowest leaves the most room.
    let top = |tuning: &Tuning| tuning.span.map_or(f64::INFINITY, |[_, high]| high);
    tunings.sort_by(|a, b| a.band.cmp(&b.band).then(top(a).total_cmp(&top(b))));
    let mut clear: Vec<Tuning> = Vec::new();
    for tuning in tunings {
        clear.extend(clear.iter().all(|known| !known.overlaps(&tuning)).then_some(tuning));
    }
    Some(clear)
}

fn band_name(band: Band) -> String {
    match BANDS.into_iter().map(f64::from).find(|&megahertz| Band::of(megahertz) >= band) {
        Some(megahertz) if megahertz < 1000.0 => format!("{megahertz} MHz"),
        megahertz => format!("{} GHz", megahertz.unwrap_or_default() / 1000.0),
    }
}
