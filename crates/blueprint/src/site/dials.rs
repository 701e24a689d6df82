//! The places on the air that radios can be tuned to.

use airtime_radio::{Antenna, Band, Radio, Tuning};

use crate::error::BlueprintError;
use crate::settings::Channels;

/// A bit for each dial.
pub(crate) type DialSet = u128;

const MOST_DIALS: usize = DialSet::BITS as usize;
/// More orthogonal channels than this would gain nothing.
const MOST_LABELS: u32 = 32;

/// Radios on one dial can have a link.
#[derive(Clone, Copy)]
pub(crate) struct Dial {
    name: Name,
    tuning: Tuning,
    /// Its place among the bands.
    pub(crate) band: usize,
    /// Those that hear it, with itself.
    pub(crate) overlaps: DialSet,
}

/// A channel as an antenna gives it: its number, and perhaps its frequency.
type Name = (Option<u32>, Option<f64>);

pub(crate) struct Dials {
    pub(crate) list: Vec<Dial>,
    pub(crate) bands: Vec<Band>,
    /// By band and width, the dials of a radio whose channel is open.
    open: Vec<((Band, Option<f64>), DialSet)>,
}

impl Dials {
    /// `antennas` has one for each kind of radio at each node.
    pub(crate) fn new(
        plain: &Radio,
        antennas: &[&Antenna],
        channels: &Channels,
    ) -> Result<Self, BlueprintError> {
        let mut dials = Self { list: Vec::new(), bands: Vec::new(), open: Vec::new() };
        let mut named: Vec<(Name, [Band; 2])> = Vec::new();
        let mut bands = Vec::new();
        for antenna in antennas {
            let band = antenna.band_and_width(plain).0;
            add_once(&mut bands, band);
            if let Some(tuning) = antenna.tuning(plain) {
                dials.add(name_of(antenna), tuning)?;
                add_once(&mut named, (name_of(antenna), [band, tuning.band]));
            }
        }
        for antenna in antennas.iter().filter(|antenna| antenna.tuning(plain).is_none()) {
            let kind = antenna.band_and_width(plain);
            if dials.open.iter().all(|(known, _)| *known != kind) {
                let own = named.iter().filter(|(_, bands)| bands.contains(&kind.0));
                let names = own.map(|&(name, _)| name).chain(listed(channels, kind.0, &bands));
                let names: Vec<Name> = names.collect();
                if names.is_empty() && matches!(channels, Channels::List(list) if !list.is_empty())
                {
                    return Err(BlueprintError::NoChannel { node: antenna.node });
                }
                let set = dials.add_open(plain, antenna, names, channels)?;
                dials.open.push((kind, set));
            }
        }
        for place in 0..dials.list.len() {
            let own = dials.list[place].tuning;
            dials.list[place].overlaps = dials.all(|other| own.overlaps(&other.tuning));
        }
        Ok(dials)
    }

    /// Those that an antenna may take.
    pub(crate) fn of(&self, plain: &Radio, antenna: &Antenna) -> DialSet {
        match antenna.tuning(plain) {
            Some(tuning) => self.find(&tuning).map_or(0, bit),
            None => {
                let kind = antenna.band_and_width(plain);
                self.open.iter().find(|(own, _)| *own == kind).map_or(0, |&(_, set)| set)
            }
        }
    }

    pub(crate) fn find(&self, tuning: &Tuning) -> Option<u8> {
        self.list.iter().position(|dial| dial.tuning.is_like(tuning)).map(|place| place as u8)
    }

    pub(crate) fn in_band(&self, band: Band) -> DialSet {
        self.all(|dial| dial.tuning.band == band)
    }

    #[inline]
    pub(crate) fn overlapping(&self, dial: u8) -> DialSet {
        self.list[usize::from(dial)].overlaps
    }

    /// No fewer than the most dials of `set` that do not overlap.
    pub(crate) fn room_in(&self, mut set: DialSet) -> u32 {
        let mut count = 0;
        while let Some(first) = members(set).next() {
            let mut clique = bit(first);
            for other in members(set) {
                clique |= if clique & !self.overlapping(other) == 0 { bit(other) } else { 0 };
            }
            (set, count) = (set & !clique, count + 1);
        }
        count
    }

    /// Gives an antenna the dial's channel, unless it has its own.
    pub(crate) fn tune(&self, antenna: &mut Antenna, dial: u8) {
        if name_of(antenna) == (None, None) {
            (antenna.channel, antenna.frequency_mhz) = self.list[usize::from(dial)].name;
        }
    }

    fn all(&self, is_wanted: impl Fn(&Dial) -> bool) -> DialSet {
        let wanted = self.list.iter().zip(0..).filter(|(dial, _)| is_wanted(dial));
        wanted.fold(0, |set, (_, place)| set | bit(place))
    }

    /// The dials of `names`, and as many labels as `channels` asks for beside them.
    fn add_open(
        &mut self,
        plain: &Radio,
        antenna: &Antenna,
        names: Vec<Name>,
        channels: &Channels,
    ) -> Result<DialSet, BlueprintError> {
        let mut tuned = antenna.clone();
        let mut tuning_of = |name: Name| {
            (tuned.channel, tuned.frequency_mhz) = name;
            tuned.tuning(plain).expect("it has a channel")
        };
        let mut set = 0;
        for name in names {
            set |= bit(self.add(name, tuning_of(name))?);
        }
        let wanted = if let Channels::Count(count) = channels { *count } else { 1 };
        for label in (0..).map(|number| (Some(number), None)) {
            if set.count_ones() >= wanted.clamp(1, MOST_LABELS) {
                break;
            }
            // Where a radio has a width, some low numbers are Wi-Fi's, and overlap.
            let tuning = tuning_of(label);
            if self.all(|dial| dial.tuning.overlaps(&tuning)) & set == 0 {
                set |= bit(self.add(label, tuning)?);
            }
        }
        Ok(set)
    }

    fn add(&mut self, name: Name, tuning: Tuning) -> Result<u8, BlueprintError> {
        if let Some(known) = self.find(&tuning) {
            let own = &mut self.list[usize::from(known)].tuning;
            own.span = own.span.or(tuning.span);
            return Ok(known);
        }
        if self.list.len() == MOST_DIALS {
            return Err(BlueprintError::TooManyChannels { limit: MOST_DIALS });
        }
        let band = add_once(&mut self.bands, tuning.band);
        self.list.push(Dial { name, tuning, band, overlaps: 0 });
        Ok(self.list.len() as u8 - 1)
    }
}

#[inline]
pub(crate) fn bit(dial: u8) -> DialSet {
    1 << dial
}

/// Ascending.
#[inline]
pub(crate) fn members(mut set: DialSet) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as u8);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// Returns its place.
pub(super) fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn name_of(antenna: &Antenna) -> Name {
    (antenna.channel, antenna.frequency_mhz)
}

/// The listed numbers that are for radios of `band`: its own, and those of none of the radios' `bands`.
fn listed(channels: &Channels, band: Band, bands: &[Band]) -> Vec<Name> {
    let Channels::List(numbers) = channels else { return Vec::new() };
    let is_own = |&&number: &&u32| {
        band.has_wifi_channel(number) || !bands.iter().any(|other| other.has_wifi_channel(number))
    };
    numbers.iter().filter(is_own).map(|&number| (Some(number), None)).collect()
}
