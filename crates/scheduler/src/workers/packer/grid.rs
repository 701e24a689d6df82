//! How a frame is cut into slots.
//!
//! In a frame as short as a clique, exactly one of its links is on at any moment, so each of them
//! is cut into slots of its own. If all needs are multiples of one grain, as with the 802.11g rates,
//! every slot has that length and no airtime is lost to rounding.

const FEWEST_SLOTS: f64 = 256.0;
const MOST_SLOTS: f64 = 4096.0;
/// Without a common grain, the smallest need gets about this many slots.
const SLOTS_PER_NEED: f64 = 6.0;
const WHOLE: f64 = 1e-7;

/// The length of a slot, for a frame of about `frame_length`.
pub(crate) fn grain(needs: &[f64], frame_length: f64) -> f64 {
    let positive = needs.iter().copied().filter(|&need| need > 0.0);
    let smallest = positive.clone().fold(frame_length, f64::min);
    let finest = frame_length / MOST_SLOTS;
    let is_multiple = |need: f64, grain: f64| (need / grain - (need / grain).round()).abs() < WHOLE;
    let mut grains =
        (1..).map(|parts| smallest / f64::from(parts)).take_while(|&grain| grain >= finest);
    match grains.find(|&grain| positive.clone().all(|need| is_multiple(need, grain))) {
        Some(common) => common / (FEWEST_SLOTS * common / frame_length).ceil(),
        None => (smallest / SLOTS_PER_NEED).clamp(finest, frame_length / FEWEST_SLOTS),
    }
}

/// The fewest slots of at most `grain` that make up `need`.
pub(crate) fn slots_for(need: f64, grain: f64) -> usize {
    (need / grain - WHOLE).ceil().max(1.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_802_11g_rates_share_a_grain() {
        let needs = [6.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0].map(|rate| 1.0 / rate);
        assert!((grain(&needs, 2.0) * 432.0 - 1.0).abs() < 1e-12);
        assert_eq!(slots_for(needs[6], grain(&needs, 2.0)), 8);
    }

    #[test]
    fn other_needs_get_a_bounded_number_of_slots() {
        assert_eq!(grain(&[1.0, 2f64.sqrt()], 3.0), 3.0 / FEWEST_SLOTS);
        assert_eq!(grain(&[1e-9, 2f64.sqrt()], 3.0), 3.0 / MOST_SLOTS);
    }
}
