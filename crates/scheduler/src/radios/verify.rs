//! The check of a schedule against the rules of an airspace, in double precision. It shares none of
//! the search's tables.

use std::collections::HashMap;

use airtime_conflict::{Airspace, Beam, End, LinkId, Model};
use airtime_radio::{Decibels, Rates};
use rayon::prelude::*;

use crate::verify::schedule::{ROUNDING, check_capacity, check_shares};
use crate::{Fault, Problem, Schedule, Slot, Transmission};

/// A transmission whose every choice is on offer.
#[derive(Clone, Copy)]
struct Sending {
    /// A place among the distinct beams of the schedule.
    beam: usize,
    link: LinkId,
    channel: u32,
    /// Its share of full power.
    factor: f64,
    /// The most interference and noise under which it decodes, in milliwatts.
    most: f64,
}

pub(crate) fn verify(
    problem: &Problem,
    airspace: &Airspace,
    schedule: &Schedule,
) -> Result<(), Fault> {
    check_shares(&schedule.slots)?;
    check_slots(problem, airspace, &schedule.slots)?;
    let links = problem.interference().links();
    let mut airtimes = vec![0.0; links.len()];
    for slot in &schedule.slots {
        for (link, send) in slot.links.iter().zip(&slot.sends) {
            airtimes[link.index()] += slot.share * send.rate.0 / links[link.index()].rate.0;
        }
    }
    check_capacity(problem, schedule, &airtimes)
}

pub(super) fn check_slots(
    problem: &Problem,
    airspace: &Airspace,
    slots: &[Slot],
) -> Result<(), Fault> {
    let mut reader = Reader {
        problem,
        airspace,
        steps: airspace.equipment().steps(),
        channels: airspace.equipment().channel_numbers(),
        beams: Vec::new(),
        places: HashMap::new(),
    };
    let slots: Vec<Vec<Sending>> = slots
        .iter()
        .enumerate()
        .map(|(number, slot)| reader.slot(number, slot))
        .collect::<Result<_, _>>()?;
    let beams = reader.beams;
    let mut seats = vec![Vec::new(); beams.len()];
    for (slot, sendings) in slots.iter().enumerate() {
        sendings
            .iter()
            .enumerate()
            .for_each(|(place, sending)| seats[sending.beam].push((slot, place)));
    }
    let noise = airspace.radio().plain_noise().0;
    let is_summed = airspace.settings().model == Model::Summed;
    // What a beam hears from each other one is worked out once, for all the slots that it is in.
    let first_fault = |heard: &mut Vec<(usize, f64)>,
                       (beam, seats): (usize, &Vec<(usize, usize)>)| {
        seats.iter().find_map(|&(slot, place)| {
            let victim = slots[slot][place];
            let mut total = 0.0f64;
            for (other, source) in slots[slot].iter().enumerate() {
                if other != place && source.channel == victim.channel {
                    let known = &mut heard[source.beam];
                    if known.0 != beam {
                        *known = (beam, airspace.interference(&beams[beam], &beams[source.beam]).0);
                    }
                    let power = source.factor * known.1;
                    total = if is_summed { total + power } else { total.max(power) };
                }
            }
            (total + noise > victim.most * ROUNDING)
                .then_some(Fault::Undecodable { slot, link: victim.link })
        })
    };
    let faults =
        seats.par_iter().enumerate().map_init(|| vec![(usize::MAX, 0.0); beams.len()], first_fault);
    faults.find_map_first(|fault| fault).map_or(Ok(()), Err)
}

struct Reader<'a> {
    problem: &'a Problem,
    airspace: &'a Airspace,
    steps: Vec<Decibels>,
    channels: Vec<u32>,
    beams: Vec<Beam>,
    places: HashMap<[End; 2], usize>,
}

impl Reader<'_> {
    fn slot(
        &mut self,
        slot: usize,
        Slot { links, sends, .. }: &Slot,
    ) -> Result<Vec<Sending>, Fault> {
        if links.len() != sends.len() {
            return Err(Fault::SendCount { slot });
        }
        let mut busy: HashMap<End, u32> = HashMap::with_capacity(2 * links.len());
        let read = |(&link, send): (&LinkId, &Transmission)| {
            let sending = self.sending(slot, link, send)?;
            let beam = &self.beams[sending.beam];
            for end in [beam.from, beam.to] {
                let count = busy.entry(end).or_default();
                *count += 1;
                if *count > self.airspace.capacity(end) {
                    return Err(Fault::BusyRadio { slot, link });
                }
            }
            Ok(sending)
        };
        links.iter().zip(sends).map(read).collect()
    }

    fn sending(
        &mut self,
        slot: usize,
        link: LinkId,
        send: &Transmission,
    ) -> Result<Sending, Fault> {
        let lacks = |what| Fault::NotOffered { slot, link, what };
        let ends = self
            .problem
            .interference()
            .links()
            .get(link.index())
            .ok_or(Fault::UnknownLink { slot, link })?;
        let pair = [
            End { node: ends.from, antenna: send.from_antenna },
            End { node: ends.to, antenna: send.to_antenna },
        ];
        let place = match self.places.get(&pair) {
            Some(&place) => place,
            None => {
                self.beams
                    .push(self.airspace.beam(pair[0], pair[1]).ok_or(lacks("pair of antennas"))?);
                *self.places.entry(pair).or_insert(self.beams.len() - 1)
            }
        };
        let beam = &self.beams[place];
        if !self.channels.contains(&send.channel)
            || beam.channel.is_some_and(|own| own != send.channel)
        {
            return Err(lacks("channel"));
        }
        if !self.steps.contains(&send.backoff) {
            return Err(lacks("back-off"));
        }
        let radio = self.airspace.radio();
        let may_fall_back = self.airspace.equipment().rates == Rates::Adaptive;
        let is_allowed =
            send.rate == beam.top.speed || (may_fall_back && send.rate < beam.top.speed);
        let rate = radio.rates.find(send.rate).filter(|_| is_allowed).ok_or(lacks("rate"))?;
        let most =
            (beam.signal - send.backoff - (rate.sensitivity - radio.noise)).to_milliwatts().0;
        Ok(Sending {
            beam: place,
            link,
            channel: send.channel,
            factor: Decibels(-send.backoff.0).to_ratio(),
            most,
        })
    }
}
