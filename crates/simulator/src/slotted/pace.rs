//! The length of a slot.

use crate::air::timing::Timing;

/// A slot may always last as long as 802.11's longest frame.
const LONG_US: u32 = 5484;
const CANDIDATES: usize = 2000;

/// The length that wastes least at the rate for which it wastes most. It holds at least one exchange at each
/// rate.
pub(super) fn slot_us<'a>(timings: impl Iterator<Item = &'a Timing>) -> u32 {
    let full = |timing: &Timing| (timing.exchange_us(timing.most_packets()), timing.most_packets());
    let mut distinct: Vec<&Timing> = timings.collect();
    distinct.sort_by_key(|timing| full(timing));
    distinct.dedup_by_key(|timing| full(timing));
    let shortest = distinct.iter().map(|timing| timing.exchange_us(1)).max().unwrap_or(LONG_US);
    let lengths = shortest..=LONG_US.max(2 * shortest);
    let kept = |us: u32| {
        let at_rate = |timing: &&Timing| {
            let (exchange, packets) = full(timing);
            timing.packets_in(us) as f64 * f64::from(exchange) / (packets as f64 * f64::from(us))
        };
        distinct.iter().map(at_rate).fold(1.0, f64::min)
    };
    let step = (lengths.end() - lengths.start()) as usize / CANDIDATES;
    let judged = lengths.step_by(step.max(1)).map(|us| (us, kept(us)));
    judged
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map_or(shortest, |at| at.0)
}
