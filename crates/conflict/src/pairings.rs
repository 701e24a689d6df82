//! What two kinds of radio make of a link: the rates that both have, at the receiver's thresholds.

use airtime_radio::{Antenna, Radio, RateTable};

use crate::ConflictError;

const MOST_KINDS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Pairings {
    /// The first is that of two plain radios. All have a plain radio's antenna gain, and so share its scale
    /// of signals.
    pub(crate) list: Vec<Radio>,
    /// By antenna. A plain radio is of kind 0.
    kinds: Vec<u8>,
    /// Places in `list`, by the sender's kind and then the receiver's.
    places: Vec<Vec<Option<u16>>>,
}

impl Pairings {
    pub(crate) fn new(plain: &Radio, antennas: &[Antenna]) -> Result<Self, ConflictError> {
        let mut distinct = vec![(plain, plain.width_mhz)];
        let mut kinds = Vec::with_capacity(antennas.len());
        for antenna in antennas {
            let own = (antenna.radio.as_deref().unwrap_or(plain), antenna.band_and_width(plain).1);
            let is_same = |known: &(&Radio, _)| {
                known.1 == own.1 && (std::ptr::eq(known.0, own.0) || known.0 == own.0)
            };
            let kind = distinct.iter().position(is_same).unwrap_or(distinct.len());
            if kind == MOST_KINDS {
                return Err(ConflictError::TooManyKinds { limit: MOST_KINDS });
            }
            distinct.extend((kind == distinct.len()).then_some(own));
            kinds.push(kind as u8);
        }
        let mut list: Vec<Radio> = Vec::new();
        let mut place = |(sender, one): (&Radio, Option<f64>), (receiver, other): (&Radio, _)| {
            one.zip(other).is_none_or(|(one, other)| one == other).then_some(())?;
            let rates = receiver.rates.rates().iter().copied();
            let mut paired = plain.clone();
            paired.noise = receiver.noise;
            paired.guard = receiver.guard;
            paired.rates =
                RateTable::new(rates.filter(|rate| sender.rates.find(rate.speed).is_some()))
                    .ok()?;
            let place = list.iter().position(|known| *known == paired).unwrap_or(list.len());
            list.extend((place == list.len()).then_some(paired));
            Some(place as u16)
        };
        let row = |&sender| distinct.iter().map(|&receiver| place(sender, receiver)).collect();
        let places = distinct.iter().map(row).collect();
        Ok(Self { list, kinds, places })
    }

    /// `None` if the two differ in width, or have no rate in common.
    pub(crate) fn between(&self, sender: Option<u32>, receiver: Option<u32>) -> Option<u16> {
        let kind =
            |antenna: Option<u32>| antenna.map_or(0, |at| usize::from(self.kinds[at as usize]));
        self.places[kind(sender)][kind(receiver)]
    }
}
