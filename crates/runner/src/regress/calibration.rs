//! The unit of time of the curves.

use std::hint::black_box;
use std::time::Instant;

/// Seconds for a fixed mix of sorting, scattered reads and floating point, much like a solver's.
pub(super) fn calibrate() -> f64 {
    let once = |_| {
        let started = Instant::now();
        let mut keys: Vec<u32> =
            (0..1u32 << 17).map(|key| key.wrapping_mul(2_654_435_761)).collect();
        let values: Vec<f64> = keys.iter().map(|&key| f64::from(key).sqrt()).collect();
        keys.sort_unstable();
        black_box(
            (0..16)
                .map(|shift| {
                    keys.iter()
                        .map(|&key| values[(key >> shift) as usize % values.len()])
                        .sum::<f64>()
                })
                .sum::<f64>(),
        );
        started.elapsed().as_secs_f64()
    };
    (0..8).map(once).sum::<f64>() / 8.0
}
