//! A schedule as callers see it.

use airtime_conflict::{Airspace, Beam, End, Link, LinkId, Mode};
use airtime_radio::{Decibels, Mbps};

/// Who transmits when, and what each flow gets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// Their shares sum to at most 1.
    pub slots: Vec<Slot>,
    /// One rate for each flow of the problem.
    pub flow_rates: Vec<Mbps>,
}

impl Schedule {
    /// A schedule from its parts, for [`verify`](crate::verify).
    pub fn new(slots: Vec<Slot>, flow_rates: Vec<Mbps>) -> Self {
        Self { slots, flow_rates }
    }
}

/// Links that transmit together: the paper's assignment v, with its alpha.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// The share of the time.
    pub share: f64,
    /// The links. Ascending in a [`Solution`](crate::Solution).
    pub links: Vec<LinkId>,
    /// With an [`Airspace`](airtime_conflict::Airspace), how each of `links` sends; a link may then
    /// repeat. Otherwise empty.
    pub sends: Vec<Transmission>,
}

/// How a link sends in one slot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transmission {
    /// At most the top rate of its two radios.
    pub rate: Mbps,
    /// Below full power.
    pub backoff: Decibels,
    /// The channel's number.
    pub channel: u32,
    /// The transmitter's place among the antennas, or `None` for a plain radio.
    pub from_antenna: Option<u32>,
    /// The same for the receiver.
    pub to_antenna: Option<u32>,
}

impl Transmission {
    /// A transmission between plain radios.
    pub fn new(rate: Mbps, backoff: Decibels, channel: u32) -> Self {
        Self { rate, backoff, channel, from_antenna: None, to_antenna: None }
    }

    /// Its two radios, on `link`.
    pub(crate) fn ends(&self, link: &Link) -> [End; 2] {
        [
            End { node: link.from, antenna: self.from_antenna },
            End { node: link.to, antenna: self.to_antenna },
        ]
    }

    /// Its mode on `link`, or what the radios lack for it.
    pub(crate) fn mode(&self, airspace: &Airspace, link: &Link) -> Result<Mode, &'static str> {
        let [from, to] = self.ends(link);
        airspace.beam(from, to).ok_or("pair of antennas")?;
        let is_on_channel = |beam: &Beam| beam.channel.is_none_or(|own| own == self.channel);
        let beam = airspace.beams_of(from, to).find(is_on_channel).ok_or("channel")?;
        let mut mode = Mode::new(beam, self.channel);
        mode.rate = airspace.radio_of(&beam).rates.find(self.rate).ok_or("rate")?;
        mode.backoff = self.backoff;
        Ok(mode)
    }
}

impl Slot {
    /// A slot from its parts.
    pub fn new(share: f64, links: Vec<LinkId>) -> Self {
        Self { share, links, sends: Vec::new() }
    }

    /// The same under other numbers, without the links that have none.
    #[must_use]
    pub fn renumbered(&self, number: impl Fn(LinkId) -> Option<LinkId>) -> Self {
        let sends = self.links.iter().zip(&self.sends);
        Self {
            share: self.share,
            links: self.links.iter().filter_map(|&link| number(link)).collect(),
            sends: sends.filter_map(|(&link, &send)| number(link).and(Some(send))).collect(),
        }
    }

    /// Each of its links with the way in which it sends. `None` if one is not among `links`, or the radios
    /// have no such way.
    pub fn modes(&self, airspace: &Airspace, links: &[Link]) -> Option<Vec<(LinkId, Mode)>> {
        let mode = |(place, &id): (usize, &LinkId)| {
            let link = links.get(id.index())?;
            let plain = Transmission::new(link.rate, Decibels(0.0), 0);
            Some((id, self.sends.get(place).unwrap_or(&plain).mode(airspace, link).ok()?))
        };
        self.links.iter().enumerate().map(mode).collect()
    }

    /// Each of its links, which are among `links`, with the rate at which it sends.
    pub(crate) fn rates(&self, links: &[Link]) -> impl Iterator<Item = (LinkId, Mbps)> {
        self.links.iter().enumerate().map(|(place, &link)| {
            (link, self.sends.get(place).map_or_else(|| links[link.index()].rate, |send| send.rate))
        })
    }
}
