//! The check of slots against the rules of an airspace. Each distinct transmission becomes a mode, and
//! the modes are then checked as plain links are.

use std::collections::HashMap;

use airtime_conflict::{Airspace, End, Interference, Link, LinkId, Mode};
use airtime_radio::{Decibels, Rates};

use super::decoding::check_decoding;
use crate::{Fault, Slot, Transmission};

/// Asking for one pair of modes costs about this many entries of a whole row.
const PAIR_COST: usize = 2;

pub(super) fn check_transmissions(
    airspace: &Airspace,
    links: &[Link],
    slots: &[Slot],
) -> Result<(), Fault> {
    let mut reader = Reader {
        airspace,
        links,
        steps: airspace.equipment().steps(),
        channels: airspace.equipment().channel_numbers(),
        modes: Vec::new(),
        owners: Vec::new(),
        known: vec![Vec::new(); links.len()],
        busy: HashMap::new(),
    };
    let read = |(number, slot)| reader.slot(number, slot);
    let sets: Vec<Vec<LinkId>> = slots.iter().enumerate().map(read).collect::<Result<_, _>>()?;
    let modes = Interference::among_modes(airspace, reader.modes).expect("beams end at nodes");
    let sets: Vec<&[LinkId]> = sets.iter().map(Vec::as_slice).collect();
    check_decoding(&modes, &sets, PAIR_COST).map_err(|fault| match fault {
        Fault::Undecodable { slot, link } => {
            Fault::Undecodable { slot, link: reader.owners[link.index()] }
        }
        other => other,
    })
}

struct Reader<'a> {
    airspace: &'a Airspace,
    links: &'a [Link],
    steps: Vec<Decibels>,
    channels: Vec<u32>,
    modes: Vec<Mode>,
    /// The link of each mode.
    owners: Vec<LinkId>,
    /// By link: its transmissions so far, each with its place among the modes.
    known: Vec<Vec<(Transmission, LinkId)>>,
    /// The radios that the present slot has taken.
    busy: HashMap<End, u32>,
}

impl Reader<'_> {
    /// Returns its modes.
    fn slot(
        &mut self,
        slot: usize,
        Slot { links, sends, .. }: &Slot,
    ) -> Result<Vec<LinkId>, Fault> {
        if links.len() != sends.len() {
            return Err(Fault::SendCount { slot });
        }
        self.busy.clear();
        links.iter().zip(sends).map(|(&link, send)| self.place(slot, link, send)).collect()
    }

    fn place(&mut self, slot: usize, link: LinkId, send: &Transmission) -> Result<LinkId, Fault> {
        let nodes = self.links.get(link.index()).ok_or(Fault::UnknownLink { slot, link })?;
        let ends = send.ends(nodes);
        let radios = ends.map(|end| {
            let taken = self.busy.entry(end).or_default();
            std::mem::replace(taken, *taken + 1)
        });
        let is_same = |(known, place): &&(Transmission, LinkId)| {
            known == send && self.modes[place.index()].radios == radios
        };
        if let Some(&(_, place)) = self.known[link.index()].iter().find(is_same) {
            return Ok(place);
        }
        let mut mode =
            self.offered(nodes, send).map_err(|what| Fault::NotOffered { slot, link, what })?;
        mode.radios = radios;
        if ends.into_iter().zip(radios).any(|(end, radio)| radio >= self.airspace.capacity(end)) {
            return Err(Fault::BusyRadio { slot, link });
        }
        if mode.tolerance(self.airspace).0 < 0.0 {
            return Err(Fault::Undecodable { slot, link });
        }
        let place = LinkId(self.modes.len() as u32);
        self.modes.push(mode);
        self.owners.push(link);
        self.known[link.index()].push((*send, place));
        Ok(place)
    }

    /// The mode, or what the radios lack for it.
    fn offered(&self, link: &Link, send: &Transmission) -> Result<Mode, &'static str> {
        let mode = send.mode(self.airspace, link)?;
        let top = mode.beam.top.speed;
        let may_fall_back = self.airspace.equipment().rates == Rates::Adaptive;
        if mode.beam.channel.is_none() && !self.channels.contains(&send.channel) {
            Err("channel")
        } else if !self.steps.contains(&send.backoff) {
            Err("back-off")
        } else if send.rate == top || (may_fall_back && send.rate < top) {
            Ok(mode)
        } else {
            Err("rate")
        }
    }
}
