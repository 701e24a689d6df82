//! What the start and the end of a frame do to sixteen stations: locking on, decoding, sensing the carrier
//! and counting down. Each loop has no branch, so that it becomes a few vector instructions.
//!
//! A backoff is not counted slot by slot. It runs from `resume` to `halt`, and what it spent is taken off
//! when the air is next free.

use crate::air::timing::SIFS;
use crate::air::{LANES, Lanes};

pub(crate) const SLOT: i32 = 9;
pub(super) const DIFS: i32 = SIFS as i32 + 2 * SLOT;
/// From the start of a frame until others know of it.
pub(super) const DETECTION: i32 = 4;
/// From the start of a frame to the end of the header that gives its length.
pub(super) const HEADER: i32 = 20;
/// SIFS and an ACK at 6 Mbps.
const AFTER_GARBLE: i32 = SIFS as i32 + 44;
pub(super) const NEVER: i32 = i32::MAX;
/// In place of a sender.
pub(super) const FREE: i32 = -1;
pub(super) const SENDING: i32 = -2;
pub(super) const NOBODY: i32 = -3;
/// In place of an alarm, for a station that does not contend.
pub(super) const SILENT: i32 = i32::MIN;

/// Times are microseconds from an epoch that the medium moves on.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Block {
    /// All frames on the air, summed.
    pub(super) heard: [i32; LANES],
    /// The sum above which the frame that it is locked on to drowns. Infinite if there is none, and
    /// negative once it has drowned.
    pub(super) limit: [f32; LANES],
    pub(super) carrier_sense: [i32; LANES],
    /// The sender that it is locked on to, with that frame's power and start.
    pub(super) locked: [i32; LANES],
    signal: [i32; LANES],
    pub(super) since: [i32; LANES],
    /// When that frame's preamble is over. `NEVER` if the frame is for this station, whose losses are
    /// followed packet by packet.
    pub(super) payload: [i32; LANES],
    pub(super) slots: [i32; LANES],
    pub(super) resume: [i32; LANES],
    /// `NEVER` while the air is free.
    pub(super) halt: [i32; LANES],
    /// The end of what overheard frames have reserved.
    pub(super) nav: [i32; LANES],
    /// The end of the wait after a garbled frame, or for an answer that does not come.
    pub(super) hold: [i32; LANES],
    /// When it next looks whether its backoff is over, which is never later than that.
    pub(super) alarm: [i32; LANES],
    pub(super) busy_us: [i32; LANES],
    /// DIFS, or a slot more under EDCA.
    pub(super) wait: [i32; LANES],
    pub(super) noise: [f32; LANES],
    /// The most noise and interference, over a frame's signal, under which it locks on.
    pub(super) bearable: [f32; LANES],
}

/// A frame that starts or ends.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) sender: i32,
    pub(super) now: i32,
    /// At a start, the end of its preamble. At an end, that of the time which it reserves.
    pub(super) until: i32,
    pub(super) bearable: f32,
}

impl Block {
    pub(super) const IDLE: Self = Self {
        heard: [0; LANES],
        limit: [f32::INFINITY; LANES],
        carrier_sense: [i32::MAX; LANES],
        locked: [FREE; LANES],
        signal: [0; LANES],
        since: [0; LANES],
        payload: [0; LANES],
        slots: [0; LANES],
        resume: [0; LANES],
        halt: [NEVER; LANES],
        nav: [0; LANES],
        hold: [0; LANES],
        alarm: [SILENT; LANES],
        busy_us: [0; LANES],
        wait: [DIFS; LANES],
        noise: [1.0; LANES],
        bearable: [0.0; LANES],
    };

    /// Adds `powers`, or with a `SIGN` of -1 takes them away, unless some sum would cross a threshold.
    /// Returns whether it did.
    #[inline(always)]
    pub(super) fn shift_quietly<const SIGN: i32>(&mut self, powers: &Lanes) -> bool {
        let after: [i32; LANES] = std::array::from_fn(|at| self.heard[at] + SIGN * powers.0[at]);
        let mut crosses = false;
        for (at, &after) in after.iter().enumerate() {
            let (before, limit, sense) = (self.heard[at], self.limit[at], self.carrier_sense[at]);
            crosses |= ((before as f32 > limit) != (after as f32 > limit))
                | ((before >= sense) != (after >= sense));
        }
        if !crosses {
            self.heard = after;
        }
        !crosses
    }

    /// Returns the lanes in which a frame for that station begins to drown, and 16 bits higher those
    /// that let go of a frame, and so may find the air free.
    #[inline(always)]
    pub(super) fn start(&mut self, powers: &Lanes, frame: Edge, may_lock: bool) -> u32 {
        let Edge { sender, now, until, bearable } = frame;
        let mut news = 0;
        for (at, &power) in powers.0.iter().enumerate() {
            let (before, locked, signal) = (self.heard[at], self.locked[at], self.signal[at]);
            let (limit, noise, halt) = (self.limit[at], self.noise[at], self.halt[at]);
            let (since, payload) = (self.since[at], self.payload[at]);
            let after = before + power;
            let stands_out =
                |own: i32| own as f32 * self.bearable[at] >= (after - own) as f32 + noise;

            // Of frames that start together, only the loudest has a chance.
            let is_detecting = (locked >= 0) & (now - since <= DETECTION);
            let is_open = (locked == FREE) | (is_detecting & (power > signal));
            let locks = may_lock & is_open & stands_out(power);
            let loses = (locked >= 0) & (now - since < HEADER) & !locks & !stands_out(signal);
            let drowns = (before as f32 <= limit) & (after as f32 > limit) & (payload == NEVER);
            news |= (u32::from(drowns & !locks & !loses) | u32::from(loses) << LANES) << at;

            let new_limit = power as f32 * (1.0 + bearable) - noise;
            let locked = pick(locks, sender, pick(loses, FREE, locked));
            let is_busy = (locked != FREE) | (after >= self.carrier_sense[at]);
            self.heard[at] = after;
            self.locked[at] = locked;
            self.limit[at] = pick(locks, new_limit, pick(loses, f32::INFINITY, limit));
            self.hold[at] = pick(loses & !is_detecting, since + HEADER, self.hold[at]);
            self.signal[at] = pick(locks, power, signal);
            self.since[at] = pick(locks, now, since);
            self.payload[at] = pick(locks, until, payload);
            self.halt[at] = pick(is_busy, halt.min(now + DETECTION), pick(halt < now, halt, NEVER));
        }
        news
    }

    /// Returns the lanes in which a frame for that station comes up for air, and 16 bits higher those
    /// that need an earlier alarm.
    #[inline(always)]
    pub(super) fn end(&mut self, powers: &Lanes, frame: Edge) -> u32 {
        let Edge { sender, now, until, .. } = frame;
        let mut news = 0;
        for (at, &power) in powers.0.iter().enumerate() {
            let (before, locked, limit) = (self.heard[at], self.locked[at], self.limit[at]);
            let (halt, wait, payload) = (self.halt[at], self.wait[at], self.payload[at]);
            let (slots, resume) = (self.slots[at], self.resume[at]);
            let (nav, hold) = (self.nav[at], self.hold[at]);
            let after = before - power;

            let is_drowned = before as f32 > limit;
            let surfaces = is_drowned & (after as f32 <= limit) & (payload == NEVER);
            let ends = locked == sender;
            let nav = pick(ends & !is_drowned, nav.max(until), nav);
            let hold = pick(ends, now + pick(is_drowned, AFTER_GARBLE, 0), hold);
            let limit = pick(ends, f32::INFINITY, pick(is_drowned & (now > payload), -1.0, limit));
            let locked = pick(ends, FREE, locked);

            let is_free = (locked == FREE) & (after < self.carrier_sense[at]);
            let wakes = is_free & (halt != NEVER);
            let slots = pick(wakes, slots_left(slots, resume, halt.min(now), wait), slots);
            let resume = pick(wakes, now.max(nav).max(hold) + wait, resume);
            let rings = is_free & (resume + SLOT * slots < self.alarm[at]);
            news |= (u32::from(surfaces) | u32::from(rings) << LANES) << at;

            self.busy_us[at] += pick(wakes, now - halt.min(now + DETECTION) + DETECTION, 0);
            self.heard[at] = after;
            self.locked[at] = locked;
            self.limit[at] = limit;
            self.nav[at] = nav;
            self.hold[at] = hold;
            self.slots[at] = slots;
            self.resume[at] = resume;
            self.halt[at] = pick(wakes, NEVER, halt);
        }
        news
    }

    /// Ends the reception of a frame for the station in this lane, before the frame's `end`.
    #[inline(always)]
    pub(super) fn release(&mut self, lane: usize, now: i32, is_decoded: bool) {
        self.locked[lane] = FREE;
        self.limit[lane] = f32::INFINITY;
        self.hold[lane] = now + pick(is_decoded, 0, AFTER_GARBLE);
    }

    /// Counts all times from an epoch that is later by `delay`. None falls below `earliest`.
    pub(super) fn move_epoch(&mut self, delay: u64, earliest: i32) {
        let Self { since, payload, resume, halt, nav, hold, alarm, .. } = self;
        let times = [since, payload, resume, halt, nav, hold, alarm].into_iter().flatten();
        for time in times.filter(|time| ![NEVER, SILENT].contains(time)) {
            *time = i64::from(*time).saturating_sub_unsigned(delay).max(earliest.into()) as i32;
        }
    }
}

/// What is left of a backoff that has run from `resume` to `halt`. EDCA, which waits a slot longer, also
/// counts that slot.
#[inline(always)]
pub(super) fn slots_left(slots: i32, resume: i32, halt: i32, wait: i32) -> i32 {
    /// 2^16 / 9, rounded up. It divides exactly up to the longest backoff.
    const PER_SLOT: i32 = 7282;
    let spent = (halt - resume + wait - DIFS).clamp(0, 1024 * SLOT);
    (slots - ((spent * PER_SLOT) >> 16)).max(0)
}

#[inline(always)]
fn pick<T>(condition: bool, then: T, otherwise: T) -> T {
    std::hint::select_unpredictable(condition, then, otherwise)
}
