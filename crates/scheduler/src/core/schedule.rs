//! A schedule as callers see it.

use airtime_conflict::{Link, LinkId};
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
}

impl Slot {
    /// A slot from its parts.
    pub fn new(share: f64, links: Vec<LinkId>) -> Self {
        Self { share, links, sends: Vec::new() }
    }

    /// Each of its links, which are among `links`, with the rate at which it sends.
    pub(crate) fn rates(&self, links: &[Link]) -> impl Iterator<Item = (LinkId, Mbps)> {
        self.links.iter().enumerate().map(|(place, &link)| {
            (link, self.sends.get(place).map_or_else(|| links[link.index()].rate, |send| send.rate))
        })
    }
}
