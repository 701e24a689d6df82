//! Common radios. The 802.11 ones have one spatial stream and a guard interval of 800 ns.
//!
//! A rate is the data subcarriers times the bits on each, over the length of a symbol. The counts of
//! subcarriers at 160 and 320 MHz, and the bits of MCS 12 and 13, are those of ns-3's Wi-Fi model.

use crate::{Dbm, Mbps, Meters, Radio, Rate, RateTable, Standard};

/// MCS 0 to 13: the data bits per subcarrier and symbol, and IEEE 802.11's minimum sensitivity in dBm
/// at 20 MHz. 802.11n has the first 8, 802.11ac the first 10, and 802.11ax the first 12.
const MCS: [(f64, f64); 14] = [
    (0.5, -82.0),
    (1.0, -79.0),
    (1.5, -77.0),
    (2.0, -74.0),
    (3.0, -70.0),
    (4.0, -66.0),
    (4.5, -65.0),
    (5.0, -64.0),
    (6.0, -59.0),
    (20.0 / 3.0, -57.0),
    (7.5, -54.0),
    (25.0 / 3.0, -52.0),
    (9.0, -49.0),
    (10.0, -46.0),
];
/// Thermal noise over 20 MHz, and the 10 dB noise figure that those sensitivities assume.
const NOISE_AT_20_MHZ: f64 = -91.0;
/// Noise and sensitivities rise by this many decibels each time the channel's width doubles.
const PER_DOUBLING: f64 = 3.0;
/// Channel 36, the first of the 5 GHz band.
const FIVE_GHZ_MEGAHERTZ: f64 = 5180.0;
/// Channel 1 of the 6 GHz band, the only one with room for 320 MHz.
const SIX_GHZ_MEGAHERTZ: f64 = 5955.0;
/// In the delivery table of the 6TiSCH simulator, 93% of packets arrive at -88 dBm and none at -97.
const IEEE_802_15_4: (Mbps, Dbm) = (Mbps(0.25), Dbm(-88.0));
const IEEE_802_15_4_NOISE: Dbm = Dbm(-97.0);

/// An OFDM channel.
struct Ofdm {
    subcarriers: f64,
    symbol_microseconds: f64,
    /// Of the width, from 20 MHz.
    doublings: u32,
    schemes: usize,
    standard: Standard,
}

impl Ofdm {
    fn ac(subcarriers: f64, doublings: u32, schemes: usize) -> Self {
        Self { subcarriers, symbol_microseconds: 4.0, doublings, schemes, standard: Standard::Ac }
    }

    fn ax(subcarriers: f64, doublings: u32) -> Self {
        Self {
            subcarriers,
            symbol_microseconds: 13.6,
            doublings,
            schemes: 12,
            standard: Standard::Ax,
        }
    }

    fn be(subcarriers: f64, doublings: u32) -> Self {
        Self { schemes: MCS.len(), standard: Standard::Be, ..Self::ax(subcarriers, doublings) }
    }

    /// Rates are rounded to a tenth, as in the standard's tables.
    fn radio(&self) -> Option<Radio> {
        let wider = PER_DOUBLING * f64::from(self.doublings);
        let rate = |&(bits, sensitivity): &(f64, f64)| {
            let mbps = (bits * self.subcarriers + 1e-9).floor() / self.symbol_microseconds;
            Rate::new(Mbps((10.0 * mbps).round() / 10.0), Dbm(sensitivity + wider))
        };
        let rates = RateTable::new(MCS[..self.schemes].iter().map(rate)).ok()?;
        let noise = Dbm(NOISE_AT_20_MHZ + wider);
        Some(Radio { noise, rates, standard: self.standard, ..Radio::default() })
    }

    fn at(&self, megahertz: f64) -> Option<Radio> {
        let width_mhz = Some(f64::from(20 << self.doublings));
        Some(Radio { width_mhz, ..self.radio()? }.at_wavelength(Meters::wavelength_at(megahertz)))
    }

    fn at_5_ghz(&self) -> Option<Radio> {
        self.at(FIVE_GHZ_MEGAHERTZ)
    }
}

impl Radio {
    /// The names that [`preset`](Self::preset) knows.
    pub const PRESETS: &[&str] = &[
        "802.11g",
        "802.11n",
        "802.15.4",
        "802.11ac-20",
        "802.11ac-40",
        "802.11ac-80",
        "802.11ac-160",
        "802.11ax-20",
        "802.11ax-40",
        "802.11ax-80",
        "802.11ax-160",
        "802.11be-20",
        "802.11be-40",
        "802.11be-80",
        "802.11be-160",
        "802.11be-320",
    ];

    /// A common radio. At 2.4 GHz: 802.11g (the default), 802.11n at 20 MHz, or 802.15.4 at 0 dBm.
    /// At 5 GHz: 802.11ac, 802.11ax or 802.11be, with the width in MHz after a hyphen, or else at 20 MHz.
    /// At 6 GHz: 802.11be-320.
    pub fn preset(name: &str) -> Option<Self> {
        match name {
            "802.11g" => Some(Self::default()),
            "802.11n" => Ofdm { standard: Standard::N, ..Ofdm::ac(52.0, 0, 8) }.radio(),
            // MCS 9 does not exist at 20 MHz on one stream.
            "802.11ac" | "802.11ac-20" => Ofdm::ac(52.0, 0, 9).at_5_ghz(),
            "802.11ac-40" => Ofdm::ac(108.0, 1, 10).at_5_ghz(),
            "802.11ac-80" => Ofdm::ac(234.0, 2, 10).at_5_ghz(),
            "802.11ac-160" => Ofdm::ac(468.0, 3, 10).at_5_ghz(),
            "802.11ax" | "802.11ax-20" => Ofdm::ax(234.0, 0).at_5_ghz(),
            "802.11ax-40" => Ofdm::ax(468.0, 1).at_5_ghz(),
            "802.11ax-80" => Ofdm::ax(980.0, 2).at_5_ghz(),
            "802.11ax-160" => Ofdm::ax(1960.0, 3).at_5_ghz(),
            "802.11be" | "802.11be-20" => Ofdm::be(234.0, 0).at_5_ghz(),
            "802.11be-40" => Ofdm::be(468.0, 1).at_5_ghz(),
            "802.11be-80" => Ofdm::be(980.0, 2).at_5_ghz(),
            "802.11be-160" => Ofdm::be(1960.0, 3).at_5_ghz(),
            "802.11be-320" => Ofdm::be(3920.0, 4).at(SIX_GHZ_MEGAHERTZ),
            "802.15.4" => {
                let rates = RateTable::new([Rate::new(IEEE_802_15_4.0, IEEE_802_15_4.1)]).ok()?;
                let (noise, standard) = (IEEE_802_15_4_NOISE, Standard::LowRate);
                Some(Self { power: Dbm(0.0), noise, rates, standard, ..Self::default() })
            }
            _ => None,
        }
    }
}

impl Standard {
    /// That of the first preset that has all these speeds, or else 802.11g.
    pub fn of_rates(rates: &RateTable) -> Self {
        let has_all = |preset: &Radio| {
            rates.rates().iter().all(|rate| preset.rates.find(rate.speed).is_some())
        };
        let mut presets = Radio::PRESETS.iter().filter_map(|name| Radio::preset(name));
        presets.find(has_all).map_or_else(Self::default, |preset| preset.standard)
    }
}
