//! The interference by which routes are judged.
//!
//! Where a table of links leaves most links just one way to send, it is that of their beams. Otherwise it is
//! that of nodes: exact among plain radios, and an estimate among antennas.

use airtime_conflict::{Airspace, Beam, ConflictError, Interference, Link, Mode};

/// With this share of the links pinned to one beam, their best beams tell more than nodes do.
const MOST: f64 = 0.7;

/// How many of the links have just one beam, one channel and one radio at each end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pinned {
    Few,
    Most,
    All,
}

impl Pinned {
    pub(crate) fn of(airspace: &Airspace) -> Self {
        if airspace.is_plain() || airspace.build().links.is_none() {
            return Self::Few;
        }
        let has_one_channel = airspace.equipment().channel_numbers().len() == 1;
        let is_pinned =
            |link: &&Link| match airspace.beams(link.from, link.to).collect::<Vec<_>>()[..] {
                [Beam { from, to, channel, .. }] => {
                    (has_one_channel || channel.is_some())
                        && airspace.capacity(from) * airspace.capacity(to) == 1
                }
                _ => false,
            };
        let links = airspace.links_by_receiver().concat();
        match links.iter().filter(is_pinned).count() {
            pinned if pinned == links.len() => Self::All,
            pinned if pinned as f64 >= MOST * links.len() as f64 => Self::Most,
            _ => Self::Few,
        }
    }
}

/// Each link on its best beam.
pub(crate) fn among_beams(
    airspace: &Airspace,
    links: &[Link],
) -> Result<Interference, ConflictError> {
    let first_channel = airspace.equipment().channel_numbers()[0];
    let mode = |link: &Link| {
        let best = (!link.is_wired()).then(|| airspace.best_beam(link.from, link.to)).flatten();
        let beam = best.unwrap_or_else(|| Beam::of_wire(link));
        Mode::new(beam, beam.channel.unwrap_or(first_channel))
    };
    Interference::among_modes(airspace, links.iter().map(mode).collect())
}
