//! The tunings that each radio may take.
//!
//! A radio with a channel or a frequency stays on it. Any other may take the channels that are named in
//! its band, or where none is named anywhere, any of the equipment's.

use std::collections::HashMap;
use std::sync::Arc;

use crate::spectrum::{WIFI_WIDTH, bonded_span, span_around, wifi_centre};
use crate::{Antenna, Band, Equipment, Mbps, Meters, Radio, Tuning};

/// A radio with no faster rate than this is not Wi-Fi, and numbers its channels in its own way.
const SLOWEST_WIFI: Mbps = Mbps(1.0);

/// The tunings of a network's radios. An antenna is named by its place, and a plain radio by `None`.
#[derive(Clone, Debug)]
pub struct BandPlan {
    dials: Vec<Dial>,
    plain: Dial,
    is_simple: bool,
}

#[derive(Clone, Debug)]
struct Dial {
    /// That of its radio, which a frequency of its own does not change.
    band: Band,
    is_fixed: bool,
    tunings: Arc<[Tuning]>,
}

/// A channel as an antenna names it.
#[derive(Clone, Copy, PartialEq)]
struct Named {
    channel: u32,
    frequency: Option<f64>,
    radio_band: Band,
}

impl BandPlan {
    /// For `equipment` in a network whose plain radio is `radio`.
    pub fn new(radio: &Radio, equipment: &Equipment) -> Self {
        let antennas = || equipment.antennas.iter();
        let mut named: Vec<Named> = Vec::new();
        for own in antennas().filter_map(|antenna| Named::by(antenna, radio)) {
            named.extend((!named.contains(&own)).then_some(own));
        }
        named.sort_by_key(|own| own.channel);
        let mut settings: Vec<_> = antennas().map(|at| at.band_and_width(radio)).collect();
        settings.push((radio.band(), radio.width_mhz));
        let is_simple = settings.iter().all(|&own| own == (radio.band(), radio.width_mhz))
            && are_orthogonal(&named, radio);
        let mut shared = HashMap::new();
        let mut dial = |own: Option<Named>, (band, width): (Band, Option<f64>)| {
            let free = || match is_simple {
                true => [Tuning { band, channel: None, span: None }].into(),
                false => free_tunings(&named, equipment.channels, band, width).into(),
            };
            let tunings: Arc<[Tuning]> = match own {
                Some(own) => [own.at(width)].into(),
                None => {
                    Arc::clone(shared.entry((band, width.map(f64::to_bits))).or_insert_with(free))
                }
            };
            Dial { band, is_fixed: own.is_some(), tunings }
        };
        let plain = dial(None, (radio.band(), radio.width_mhz));
        let dials = antennas().zip(settings).map(|(at, own)| dial(Named::by(at, radio), own));
        Self { dials: dials.collect(), plain, is_simple }
    }

    /// Whether there is one band and one width, and channels of different numbers never overlap. The
    /// numbers then say all that there is to say.
    pub fn is_simple(&self) -> bool {
        self.is_simple
    }

    /// The tunings that a radio may take. There is at least one.
    pub fn tunings(&self, antenna: Option<u32>) -> &[Tuning] {
        &self.dial(antenna).tunings
    }

    /// Those that two radios can both take, if they agree in width.
    pub fn shared(&self, one: Option<u32>, other: Option<u32>) -> impl Iterator<Item = Tuning> {
        let [one, other] = [one, other].map(|antenna| self.dial(antenna));
        let (lead, other) =
            if other.is_fixed && !one.is_fixed { (other, one) } else { (one, other) };
        lead.tunings.iter().copied().filter(|tuning| match other.is_fixed {
            true => other.tunings[0].is_like(tuning),
            false => other.band == lead.band || (lead.is_fixed && other.band == tuning.band),
        })
    }

    fn dial(&self, antenna: Option<u32>) -> &Dial {
        antenna.map_or(&self.plain, |place| &self.dials[place as usize])
    }
}

impl Equipment {
    /// For each band but that of `radio`, the radio whose signals are those of that band. It has the
    /// wavelength and the crossover of the first antenna there, and is otherwise `radio`.
    pub fn other_bands(&self, radio: &Radio) -> Vec<Radio> {
        let mut others: Vec<Radio> = Vec::new();
        for antenna in &self.antennas {
            let own = antenna.radio.as_deref().unwrap_or(radio);
            let tuned = antenna
                .frequency_mhz
                .map(|at| own.clone().at_wavelength(Meters::wavelength_at(at)));
            for own in [own].into_iter().chain(&tuned) {
                if others.iter().chain([radio]).all(|known| known.band() != own.band()) {
                    let Radio { wavelength, crossover, .. } = *own;
                    others.push(Radio { wavelength, crossover, ..radio.clone() });
                }
            }
        }
        others
    }

    /// Two channels that count as orthogonal for want of a width, but would overlap as Wi-Fi's do.
    pub fn doubtful_channels(&self, radio: &Radio) -> Option<[u32; 2]> {
        let mut centres = Vec::new();
        for antenna in &self.antennas {
            let rates = antenna.radio.as_deref().unwrap_or(radio).rates.rates();
            let is_wifi = rates.iter().any(|rate| rate.speed >= SLOWEST_WIFI);
            if let Some(own) = Named::by(antenna, radio).filter(|_| is_wifi) {
                // One number that Wi-Fi lacks shows that they are only labels.
                let centre = own.frequency.or(wifi_centre(own.channel, own.radio_band))?;
                centres.push((centre, own.channel, antenna.band_and_width(radio).1.is_none()));
            }
        }
        centres.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_doubtful = |[low, high]: &&[(f64, u32, bool); 2]| {
            low.1 != high.1 && high.0 - low.0 < WIFI_WIDTH && (low.2 || high.2)
        };
        centres.array_windows().find(is_doubtful).map(|[low, high]| [low.1, high.1])
    }
}

impl Antenna {
    /// Where it is on the air, if it stays on a channel or a frequency. `plain` is the network's radio.
    pub fn tuning(&self, plain: &Radio) -> Option<Tuning> {
        Some(Named::by(self, plain)?.at(self.band_and_width(plain).1))
    }
}

impl Named {
    fn by(antenna: &Antenna, plain: &Radio) -> Option<Self> {
        Some(Self {
            channel: antenna.channel_number()?,
            frequency: antenna.frequency_mhz,
            radio_band: antenna.band_and_width(plain).0,
        })
    }

    fn band(self) -> Band {
        self.frequency.map_or(self.radio_band, Band::of)
    }

    /// A frequency on Wi-Fi's grid of 20 MHz names a wider channel as its number would.
    fn at(self, width: Option<f64>) -> Tuning {
        let wifi = wifi_centre(self.channel, self.band());
        let span = |width| match self.frequency.filter(|&own| Some(own) != wifi || !is_primary(own))
        {
            Some(centre) => Some(span_around(centre, width)),
            None => Some(bonded_span(wifi?, width)),
        };
        Tuning { band: self.band(), channel: Some(self.channel), span: width.and_then(span) }
    }
}

/// Whether a 20 MHz channel above 5 GHz has this centre. No wider Wi-Fi channel has it then.
fn is_primary(centre: f64) -> bool {
    let [low, _] = bonded_span(centre, 2.0 * WIFI_WIDTH);
    centre > 5170.0 && (centre - low) % WIFI_WIDTH == WIFI_WIDTH / 2.0
}

fn are_orthogonal(named: &[Named], radio: &Radio) -> bool {
    let tunings: Vec<Tuning> = named.iter().map(|own| own.at(radio.width_mhz)).collect();
    let agree = |one: &Tuning, other: &Tuning| match one.channel == other.channel {
        true => one.is_like(other),
        false => !one.overlaps(other),
    };
    (tunings.iter())
        .all(|one| one.band == radio.band() && tunings.iter().all(|other| agree(one, other)))
}

fn free_tunings(named: &[Named], channels: u32, band: Band, width: Option<f64>) -> Vec<Tuning> {
    let mut tunings: Vec<Tuning> = Vec::new();
    for own in named.iter().filter(|own| own.radio_band == band || own.band() == band) {
        let tuning = own.at(width);
        tunings.extend((!tunings.iter().any(|known| known.is_like(&tuning))).then_some(tuning));
    }
    if tunings.is_empty() {
        let count = if named.is_empty() { channels } else { 1 };
        tunings.extend((0..count).map(|number| Tuning { band, channel: Some(number), span: None }));
    }
    tunings
}
