//! The units of numbers other than lengths, in a cell or in its column's heading.

use crate::heading::Heading;
use crate::label::bare;
use crate::vocabulary::Words;

/// A kind of number, which is read in the first of its units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Count,
    Angle,
    Gain,
    Ratio,
    Power,
    Frequency,
    Rate,
}

/// The names of a unit, and how its numbers become those of the first of their kind.
type Scale = (Words, fn(f64) -> f64);

/// The gain of a half-wave dipole, in dBi.
pub(crate) const DIPOLE: f64 = 2.15;

const ANGLES: &[Scale] = &[
    (&["deg", "degs", "degree", "degrees", "degt", "degtrue", "grad", "grados", "degres"], |it| it),
    (&["radians", "radian"], f64::to_degrees),
];
const GAINS: &[Scale] = &[(&["dbi", "dbic", "db"], |it| it), (&["dbd"], |dbd| dbd + DIPOLE)];
const RATIOS: &[Scale] = &[(&["db"], |it| it)];
const POWERS: &[Scale] = &[
    (&["dbm", "db"], |it| it),
    (&["dbw"], |dbw| dbw + 30.0),
    (&["mw", "milliwatt", "milliwatts"], |mw| 10.0 * mw.log10()),
    (&["w", "watt", "watts"], |watts| 10.0 * (watts * 1e3).log10()),
];
const FREQUENCIES: &[Scale] = &[
    (&["mhz"], |it| it),
    // 5.18 GHz must be the very same number as 5180 MHz.
    (&["ghz"], |ghz| (ghz * 1e9).round() / 1e6),
    (&["khz"], |khz| khz / 1e3),
    (&["hz"], |hz| hz / 1e6),
];
const RATES: &[Scale] = &[
    (&["mbps", "mbits", "mbit", "mbs", "mbitps"], |it| it),
    (&["gbps", "gbits", "gbit", "gbs", "gbitps", "gbe"], |gbps| gbps * 1e3),
    (&["kbps", "kbits", "kbit", "kbs", "kbitps"], |kbps| kbps / 1e3),
    (&["bps", "bits"], |bps| bps / 1e6),
];

impl Unit {
    /// The names of all its units.
    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        self.scales().iter().flat_map(|(names, _)| names.iter().copied())
    }

    /// The one of its units that a heading names. `dBW` is not `dB`, so the longest name wins.
    pub(crate) fn named_in(self, heading: &Heading) -> Option<&'static str> {
        self.names().filter(|&name| heading.has(&[name])).max_by_key(|name| name.len())
    }

    /// Whether numbers in the unit of this name are taken as they are.
    pub(crate) fn is_own(self, name: &str) -> bool {
        self.scales().first().is_some_and(|(names, _)| names.contains(&name))
    }

    /// Reads a cell, whose `quantity` is a number and a unit. With no unit it is in `usual`.
    pub(crate) fn read(
        self,
        cell: &str,
        usual: &str,
        quantity: impl Fn(&str) -> Option<(f64, String)>,
    ) -> Option<f64> {
        let spelt_out = || cell.replace("° ", "°").replace(['°', 'º', '˚'], "deg");
        let Some((number, unit)) = quantity(cell).or_else(|| quantity(&spelt_out())) else {
            return self.read(&self.without_brackets(cell)?, usual, quantity);
        };
        let unit = match unit.as_str() {
            "" => usual.to_owned(),
            "º" => "deg".to_owned(),
            // A capital B is a byte.
            _ if self == Self::Rate && unit.contains("B/") => return None,
            "G" | "M" if self == Self::Rate => bare(&unit) + "bps",
            _ => bare(&unit),
        };
        let scale = self.scales().iter().find(|(names, _)| names.contains(&unit.as_str()));
        let is_bare = unit.is_empty() && !cell.contains(['%', '\'', '/']);
        let measure = scale.map(|(_, convert)| convert(number)).or(is_bare.then_some(number));
        measure.filter(|measure| measure.is_finite())
    }

    /// As in "give it in dBm".
    pub(crate) fn wanted(self) -> &'static str {
        match self {
            Self::Count => "as a bare number",
            Self::Angle => "in degrees",
            Self::Gain => "in dBi",
            Self::Ratio => "in dB",
            Self::Power => "in dBm",
            Self::Frequency => "in MHz",
            Self::Rate => "in Mbps",
        }
    }

    /// `14 dBd` of `14 (dBd)`, and what stands before a remark in `270 (west)` or `5180 (ch 36)`.
    fn without_brackets(self, cell: &str) -> Option<String> {
        let (number, inner) = cell.strip_suffix([')', ']'])?.split_once(['(', '['])?;
        match self.names().any(|name| name == bare(inner)) {
            true => Some(format!("{number} {}", bare(inner))),
            false => matches!(self, Self::Angle | Self::Frequency).then(|| number.to_owned()),
        }
    }

    fn scales(self) -> &'static [Scale] {
        match self {
            Self::Count => &[],
            Self::Angle => ANGLES,
            Self::Gain => GAINS,
            Self::Ratio => RATIOS,
            Self::Power => POWERS,
            Self::Frequency => FREQUENCIES,
            Self::Rate => RATES,
        }
    }
}
