//! The air as all stations find it.

use airtime_radio::Standard;

use super::block::{
    Block, DETECTION, DIFS, Edge, FREE, HEADER, NEVER, NOBODY, SENDING, SILENT, SLOT, slots_left,
};
use crate::air::hearing::Hearing;
use crate::air::stations::Stations;
use crate::air::timing::Shape;
use crate::air::{LANES, Lanes, lane_of, set_bits};

/// Blocks hold times in 32 bits, so their epoch moves on after this many microseconds.
const EPOCH_US: u64 = 1 << 29;

pub(super) struct Medium<'a> {
    hearing: &'a Hearing,
    blocks: Vec<Block>,
    /// By block, until when some station may be reading a header, which even a faint frame can spoil.
    headers_until: Vec<u64>,
    epoch: u64,
    now: i32,
    /// By station, the busy time of earlier epochs.
    earlier_busy_us: Vec<u64>,
    /// Stations at which a frame for them has just gone under, or come up again.
    pub(super) turned: Vec<usize>,
    /// Stations that need an earlier alarm.
    pub(super) woken: Vec<usize>,
}

/// What a station finds when its alarm rings.
pub(super) enum Backoff {
    Over,
    RunsFor(u64),
    /// It is frozen, or the alarm is an old one.
    Unchanged,
}

impl<'a> Medium<'a> {
    pub(super) fn new(stations: &Stations, hearing: &'a Hearing) -> Self {
        let mut blocks = vec![Block::IDLE; hearing.block_count()];
        for (place, (station, ear)) in stations.list.iter().zip(&hearing.ears).enumerate() {
            let (block, lane) = lane_of(place);
            let block = &mut blocks[block];
            block.carrier_sense[lane] = ear.carrier_sense;
            block.noise[lane] = ear.noise;
            block.bearable[lane] = station.bearable;
            block.wait[lane] = if station.standard >= Standard::N { DIFS + SLOT } else { DIFS };
        }
        let earlier_busy_us = vec![0; blocks.len() * LANES];
        let headers_until = vec![0; blocks.len()];
        let (turned, woken) = (Vec::new(), Vec::new());
        Self { hearing, blocks, headers_until, epoch: 0, now: 0, earlier_busy_us, turned, woken }
    }

    #[inline(always)]
    pub(super) fn advance_to(&mut self, time: u64) {
        if time - self.epoch > EPOCH_US {
            self.move_epoch(time);
        }
        self.now = (time - self.epoch) as i32;
    }

    /// Puts a frame on the air. Returns whether its `addressee` has locked on to it.
    #[inline(always)]
    pub(super) fn start(&mut self, sender: usize, addressee: usize, shape: Shape) -> bool {
        let now = self.now;
        let (block, lane) = self.at(sender);
        block.locked[lane] = SENDING;
        block.limit[lane] = f32::INFINITY;
        block.hold[lane] = now;

        let until = now + shape.preamble as i32;
        let edge = Edge { sender: sender as i32, now, until, bearable: shape.bearable };
        let row = &self.hearing.rows[sender];
        let time = self.epoch + now as u64;
        for (place, (&block, powers)) in row.blocks.iter().zip(&row.powers).enumerate() {
            let (block, is_near) = (block as usize, place < row.near);
            let (own, headers_until) = (&mut self.blocks[block], &mut self.headers_until[block]);
            if is_near {
                *headers_until = time + HEADER as u64;
            }
            if time < *headers_until || !own.shift_quietly::<1>(powers) {
                let news = own.start(powers, edge, is_near);
                note(&mut self.turned, block, news & 0xffff);
                if news >> LANES != 0 {
                    let silence = Edge { sender: NOBODY, ..edge };
                    note(&mut self.woken, block, own.end(&Lanes::default(), silence) >> LANES);
                }
            }
        }

        let (block, lane) = self.at(addressee);
        let has_locked = block.locked[lane] == sender as i32;
        if has_locked {
            block.payload[lane] = NEVER;
        }
        has_locked
    }

    /// Takes a frame off the air. Those who overheard it hold off for `reserved` more.
    #[inline(always)]
    pub(super) fn end(&mut self, sender: usize, reserved: u32) {
        let now = self.now;
        let (block, lane) = self.at(sender);
        block.locked[lane] = FREE;

        let edge = Edge { sender: sender as i32, now, until: now + reserved as i32, bearable: 0.0 };
        let row = &self.hearing.rows[sender];
        for (place, (&block, powers)) in row.blocks.iter().zip(&row.powers).enumerate() {
            let own = &mut self.blocks[block as usize];
            if place < row.near || !own.shift_quietly::<-1>(powers) {
                let news = own.end(powers, edge);
                note(&mut self.turned, block as usize, news & 0xffff);
                note(&mut self.woken, block as usize, news >> LANES);
            }
        }
    }

    #[inline(always)]
    pub(super) fn is_locked_on(&mut self, listener: usize, sender: usize) -> bool {
        let (block, lane) = self.at(listener);
        block.locked[lane] == sender as i32
    }

    #[inline(always)]
    pub(super) fn is_drowned(&mut self, listener: usize) -> bool {
        let (block, lane) = self.at(listener);
        block.heard[lane] as f32 > block.limit[lane]
    }

    #[inline(always)]
    pub(super) fn release(&mut self, listener: usize, is_decoded: bool) {
        let now = self.now;
        let (block, lane) = self.at(listener);
        block.release(lane, now, is_decoded);
    }

    pub(super) fn is_reserved(&mut self, station: usize) -> bool {
        let now = self.now;
        let (block, lane) = self.at(station);
        block.nav[lane] > now
    }

    /// The station that keeps `listener` from hearing `sender`: itself, the one that it is locked on to,
    /// or the loudest on the air.
    pub(super) fn culprit(&self, listener: usize, sender: usize) -> Option<usize> {
        let locked = |station: usize| self.blocks[station / LANES].locked[station % LANES];
        match locked(listener) {
            SENDING => Some(listener),
            other if other >= 0 && other != sender as i32 => Some(other as usize),
            _ => {
                let mut loud = self.hearing.ears[listener].loud.iter().map(|at| at.0 as usize);
                loud.find(|&other| other != sender && locked(other) == SENDING)
            }
        }
    }

    /// Starts a backoff of so many slots, which does not run for the first `hold` microseconds.
    #[inline(always)]
    pub(super) fn back_off(&mut self, station: usize, slots: u32, hold: u32) {
        let from = self.now + hold as i32;
        let (block, lane) = self.at(station);
        block.slots[lane] = slots as i32;
        block.hold[lane] = block.hold[lane].max(from);
        block.resume[lane] = block.resume[lane].max(from + block.wait[lane]);
    }

    /// For a station that had nothing to send. Returns whether it must draw a backoff, as its last is
    /// over and the air is busy.
    #[inline(always)]
    pub(super) fn must_back_off(&mut self, station: usize) -> bool {
        let now = self.now;
        let (block, lane) = self.at(station);
        let (resume, halt, wait) = (block.resume[lane], block.halt[lane], block.wait[lane]);
        if slots_left(block.slots[lane], resume, halt.min(now), wait) > 0 {
            return false;
        }
        // DCF waits for DIFS, and EDCA for the next slot.
        let next_slot = || now + SLOT - (now - resume).rem_euclid(SLOT);
        block.slots[lane] = 0;
        block.resume[lane] = resume.max(if wait == DIFS { now + DIFS } else { next_slot() });
        halt <= now || block.nav[lane] > now
    }

    /// Sets a station's alarm for the end of its backoff, and returns the time until then. If the backoff
    /// is frozen, the station is `woken` when it runs again.
    #[inline(always)]
    pub(super) fn set_alarm(&mut self, station: usize) -> Option<u64> {
        let now = self.now;
        let (block, lane) = self.at(station);
        let end = (block.resume[lane] + SLOT * block.slots[lane]).max(now);
        let runs_out = end <= block.halt[lane];
        block.alarm[lane] = if runs_out { end } else { NEVER };
        runs_out.then_some((end - now) as u64)
    }

    #[inline(always)]
    pub(super) fn ring(&mut self, station: usize) -> Backoff {
        let now = self.now;
        let (block, lane) = self.at(station);
        if block.alarm[lane] != now {
            return Backoff::Unchanged;
        }
        match self.set_alarm(station) {
            Some(0) => {
                let (block, lane) = self.at(station);
                block.alarm[lane] = SILENT;
                Backoff::Over
            }
            Some(delay) => Backoff::RunsFor(delay),
            None => Backoff::Unchanged,
        }
    }

    /// Frees those who have heard nothing since an RTS that ended `age` ago and `reserved` so much.
    pub(super) fn cancel_reservation(&mut self, sender: usize, age: u32, reserved: u32) {
        let (now, row) = (self.now, &self.hearing.rows[sender]);
        let ended = now - age as i32;
        for &place in &row.blocks[..row.near] {
            let block = &mut self.blocks[place as usize];
            for lane in 0..LANES {
                if block.nav[lane] == ended + reserved as i32 && block.since[lane] < ended {
                    block.nav[lane] = now;
                    block.resume[lane] = now + block.wait[lane];
                    let contends = block.alarm[lane] != SILENT;
                    self.woken.extend(contends.then_some(place as usize * LANES + lane));
                }
            }
        }
    }

    /// The time for which a station has found the air busy so far.
    pub(super) fn busy_us(&self, station: usize) -> f64 {
        let (block, lane) = lane_of(station);
        let block = &self.blocks[block];
        let open = self.now + DETECTION - block.halt[lane].min(self.now + DETECTION);
        self.earlier_busy_us[station] as f64 + f64::from(block.busy_us[lane] + open)
    }

    #[inline(always)]
    fn at(&mut self, station: usize) -> (&mut Block, usize) {
        let (block, lane) = lane_of(station);
        (&mut self.blocks[block], lane)
    }

    #[cold]
    fn move_epoch(&mut self, time: u64) {
        for (block, totals) in self.blocks.iter_mut().zip(self.earlier_busy_us.chunks_mut(LANES)) {
            block.move_epoch(time - self.epoch, -(EPOCH_US as i32));
            for (total, busy) in totals.iter_mut().zip(&mut block.busy_us) {
                *total += std::mem::take(busy) as u64;
            }
        }
        self.epoch = time;
    }
}

#[inline(always)]
fn note(stations: &mut Vec<usize>, block: usize, lanes: u32) {
    for lane in set_bits(lanes.into()) {
        stations.push(block * LANES + lane);
    }
}
