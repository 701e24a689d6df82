//! Telling when a search is over in all but name.

use std::time::{Duration, Instant};

use crate::Settings;

/// A search has settled if the later half of its time took less than this off its gap, and less than
/// a third of a narrow one.
pub(super) const LEAST_PROGRESS: f64 = 0.003;
/// It runs for at least this long, and this much more for each link.
const LEAST_TIME: Duration = Duration::from_secs(1);
const LEAST_TIME_PER_LINK: Duration = Duration::from_millis(1);
/// With so few links, one exact search may close the gap at a stroke, so it is given longer.
const FEW_LINKS: usize = 150;
const LEAST_TIME_FOR_FEW: Duration = Duration::from_secs(5);

pub(crate) struct Settling {
    started: Instant,
    least_time: Duration,
    gaps: Vec<(Duration, f64)>,
}

impl Settling {
    pub(crate) fn new(settings: &Settings, links: usize) -> Self {
        let least_time = match links {
            _ if !settings.stops_when_settled => Duration::MAX,
            ..=FEW_LINKS => LEAST_TIME_FOR_FEW,
            _ => LEAST_TIME + LEAST_TIME_PER_LINK * links as u32,
        };
        Self { started: Instant::now(), least_time, gaps: Vec::new() }
    }

    /// Notes the gap.
    pub(crate) fn has_settled(&mut self, gap: f64) -> bool {
        self.has_settled_after(self.started.elapsed(), gap)
    }

    fn has_settled_after(&mut self, elapsed: Duration, gap: f64) -> bool {
        self.gaps.push((elapsed, gap));
        let earlier = self.gaps.iter().rfind(|(moment, _)| *moment <= elapsed / 2);
        elapsed >= self.least_time
            && earlier.is_some_and(|(_, before)| before - gap < LEAST_PROGRESS.min(before / 3.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_settled(stops_when_settled: bool, gap_at: impl Fn(u64) -> f64) -> Option<u64> {
        let mut settling =
            Settling::new(&Settings { stops_when_settled, ..Settings::default() }, 1000);
        (1..100)
            .find(|&second| settling.has_settled_after(Duration::from_secs(second), gap_at(second)))
    }

    #[test]
    fn a_search_settles_once_half_its_time_has_gained_nothing() {
        assert_eq!(first_settled(true, |second| 1.0 / second.min(7) as f64), Some(14));
        assert_eq!(first_settled(true, |second| 1.0 / second as f64), None);
        assert_eq!(first_settled(false, |_| 0.5), None);
    }
}
