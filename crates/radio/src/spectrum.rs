//! Bands, and the stretch of spectrum that a channel takes.

/// In MHz, between the bands that radios are made for: 433 and 900 MHz, and 2.4, 3, 5, 6, 11, 24 and 60 GHz.
const BAND_EDGES: [f64; 11] =
    [300.0, 600.0, 1000.0, 2000.0, 3000.0, 4500.0, 5925.0, 7200.0, 15_000.0, 30_000.0, 50_000.0];
const WIFI_2_GHZ: Band = Band(4);
const WIFI_5_GHZ: Band = Band(6);
const WIFI_6_GHZ: Band = Band(7);
/// The width at which Wi-Fi numbers its channels, in MHz. Wider channels bond several of those.
pub(crate) const WIFI_WIDTH: f64 = 20.0;

/// Frequencies that are near enough for one set of signals to serve them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Band(u8);

impl Band {
    /// The band of a frequency in MHz.
    pub fn of(megahertz: f64) -> Self {
        Self(BAND_EDGES.partition_point(|&edge| edge <= megahertz) as u8)
    }

    /// A number of its own, which rises with the frequency.
    pub fn number(self) -> u32 {
        self.0.into()
    }

    /// Whether Wi-Fi has a channel of this number in it.
    pub fn has_wifi_channel(self, channel: u32) -> bool {
        wifi_centre(channel, self).is_some_and(|centre| Self::of(centre) == self)
    }
}

/// Where on the air a radio is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// The band whose signals it has.
    pub band: Band,
    /// Its channel's number. `None` stands for any of some channels that are all alike and orthogonal.
    pub channel: Option<u32>,
    /// Its lowest and highest frequency in MHz, if its centre and width are known.
    pub span: Option<[f64; 2]>,
}

impl Tuning {
    /// Whether a radio on one may hear a radio on the other. It then hears it in full.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.band == other.band
            && match (self.span, other.span) {
                (Some([low, high]), Some([from, to])) => low.max(from) < high.min(to) - 1e-6,
                _ => self.channel.zip(other.channel).is_none_or(|(one, other)| one == other),
            }
    }

    /// Whether radios on the two can have a link.
    pub fn is_like(&self, other: &Self) -> bool {
        self.overlaps(other) && self.span.zip(other.span).is_none_or(|(one, other)| one == other)
    }
}

/// The centre in MHz of the 20 MHz Wi-Fi channel of this number, for a radio of `band`. The numbers of
/// 5 GHz are taken as such at 2.4 GHz too, where they mean nothing else.
pub(crate) fn wifi_centre(channel: u32, band: Band) -> Option<f64> {
    let base = match (band, channel) {
        (WIFI_2_GHZ, 1..=13) => 2407,
        (WIFI_2_GHZ, 14) => 2414,
        (WIFI_2_GHZ | WIFI_5_GHZ, 32..=177) => 5000,
        (WIFI_6_GHZ, 1..=233) => 5950,
        _ => return None,
    };
    Some(f64::from(base + 5 * channel))
}

/// A number for the channel at this centre: Wi-Fi's, or else the frequency in MHz, or if that is not
/// whole in kHz.
pub(crate) fn channel_at(megahertz: f64) -> u32 {
    let wifi =
        (1..=233).find(|&number| wifi_centre(number, Band::of(megahertz)) == Some(megahertz));
    wifi.unwrap_or((megahertz * if megahertz.fract() == 0.0 { 1.0 } else { 1e3 }).round() as u32)
}

pub(crate) fn span_around(centre: f64, width: f64) -> [f64; 2] {
    [centre - width / 2.0, centre + width / 2.0]
}

/// The channel of this width that has the 20 MHz Wi-Fi channel at `centre` in it.
pub(crate) fn bonded_span(centre: f64, width: f64) -> [f64; 2] {
    if ![2.0, 4.0, 8.0, 16.0].contains(&(width / WIFI_WIDTH)) {
        return span_around(centre, width);
    }
    // Wide channels lie side by side from these edges. At 2.4 GHz they grow towards the middle of the band.
    let Some(edge) = [5945.0, 5735.0, 5490.0, 5170.0].into_iter().find(|&edge| edge < centre)
    else {
        let inward = if centre <= 2442.0 { 1.0 } else { -1.0 };
        return span_around(centre + inward * (width - WIFI_WIDTH) / 2.0, width);
    };
    let low = edge + width * ((centre - edge) / width).floor();
    [low, low + width]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_channels_are_those_of_the_standard() {
        let span =
            |channel, at, width| bonded_span(wifi_centre(channel, Band::of(at)).unwrap(), width);
        for channel in [36, 40, 42, 44, 48] {
            assert_eq!(span(channel, 5180.0, 80.0), [5170.0, 5250.0]);
        }
        assert_eq!(span(161, 5180.0, 80.0), [5735.0, 5815.0]);
        assert_eq!(span(116, 5180.0, 160.0), [5490.0, 5650.0]);
        assert_eq!(span(104, 5180.0, 40.0), [5490.0, 5530.0]);
        assert_eq!(span(37, 6000.0, 160.0), [6105.0, 6265.0]);
        assert_eq!(span(1, 2400.0, 40.0), [2402.0, 2442.0]);
        assert_eq!(span(11, 2400.0, 20.0), [2452.0, 2472.0]);
    }

    #[test]
    fn frequencies_get_numbers_of_their_own() {
        let numbers = [2412.0, 2484.0, 5745.0, 5955.0, 5737.0, 868.1].map(channel_at);
        assert_eq!(numbers, [1, 14, 149, 1, 5737, 868_100]);
    }
}
