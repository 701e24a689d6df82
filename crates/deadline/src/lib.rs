//! When a solver must stop: at a moment in time, or when another thread says so.
//!
//! ```
//! use airtime_deadline::{Deadline, Interrupt};
//! use std::time::Duration;
//!
//! let interrupt = Interrupt::new();
//! let deadline = Deadline::after(Duration::from_secs(3600)).with_interrupt(&interrupt);
//! assert!(!deadline.has_passed());
//! interrupt.raise(); // from a Ctrl-C handler, say
//! assert!(deadline.has_passed() && deadline.is_interrupted());
//! ```

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The moment at which a solver returns what it has. The default never passes.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    moment: Option<Instant>,
    /// A limit that [`Deadline::restarted`] counts afresh, and when it now runs out.
    allowance: Option<(Duration, Instant)>,
    interrupts: Vec<Interrupt>,
    /// Nothing makes it pass before this.
    earliest: Option<Instant>,
}

impl Deadline {
    /// A deadline that never passes.
    pub fn never() -> Self {
        Self::default()
    }

    /// Passes `limit` from now.
    pub fn after(limit: Duration) -> Self {
        Self::never().within(limit)
    }

    /// Passes `limit` from now, but each [`Deadline::restarted`] copy has all of `limit` again. It
    /// suits settings that are made once and used many times.
    pub fn per_call(limit: Duration) -> Self {
        let allowance = Instant::now().checked_add(limit).map(|end| (limit, end));
        Self { allowance, ..Self::never() }
    }

    /// This deadline, with a limit from [`Deadline::per_call`] counted from now, and for good.
    #[must_use]
    pub fn restarted(&self) -> Self {
        let fixed = Self { allowance: None, ..self.clone() };
        match self.allowance {
            Some((limit, _)) => fixed.within(limit),
            None => fixed,
        }
    }

    /// This deadline, which also passes once `interrupt` is raised.
    #[must_use]
    pub fn with_interrupt(&self, interrupt: &Interrupt) -> Self {
        let mut deadline = self.clone();
        deadline.interrupts.push(interrupt.clone());
        deadline
    }

    /// This deadline or `limit` from now, whichever comes first.
    #[must_use]
    pub fn within(&self, limit: Duration) -> Self {
        let moment = self.moment.into_iter().chain(Instant::now().checked_add(limit)).min();
        Self { moment, ..self.clone() }
    }

    /// This deadline, but not within `grace` from now: for a short step that every answer needs.
    #[must_use]
    pub fn at_least(&self, grace: Duration) -> Self {
        Self { earliest: Instant::now().checked_add(grace), ..self.clone() }
    }

    /// Passes when `share` of the remaining time is spent. The share is clamped to 0..=1.
    #[must_use]
    pub fn fraction(&self, share: f64) -> Self {
        match self.remaining() {
            Some(left) if share < 1.0 => self.within(left.mul_f64(share.max(0.0))),
            _ => self.clone(),
        }
    }

    /// The time left, or `None` if there is no time limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.end().map(|end| {
            end.max(self.earliest.unwrap_or(end)).saturating_duration_since(Instant::now())
        })
    }

    /// Whether time is up or an interrupt was raised.
    pub fn has_passed(&self) -> bool {
        let has_come = |moment: Instant| Instant::now() >= moment;
        (self.is_interrupted() || self.end().is_some_and(has_come))
            && self.earliest.is_none_or(has_come)
    }

    /// Whether an interrupt was raised.
    pub fn is_interrupted(&self) -> bool {
        self.interrupts.iter().any(Interrupt::is_raised)
    }

    fn end(&self) -> Option<Instant> {
        self.moment.into_iter().chain(self.allowance.map(|(_, end)| end)).min()
    }
}

/// A flag that ends every [`Deadline`] made with it. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag, for good.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag was raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_limit_wins() {
        let hour = Duration::from_secs(3600);
        assert!(Deadline::after(Duration::ZERO).within(hour).has_passed());
        assert!(Deadline::after(hour).within(Duration::ZERO).has_passed());
        assert!(Deadline::after(hour).fraction(0.5).remaining().unwrap() <= hour / 2);
    }

    #[test]
    fn only_a_limit_per_call_starts_again() {
        let hour = Duration::from_secs(3600);
        let spent = Deadline { allowance: Some((hour, Instant::now())), ..Deadline::never() };
        assert!(spent.has_passed() && !spent.restarted().has_passed());
        assert!(spent.restarted().remaining().unwrap() <= hour);
        assert!(spent.within(Duration::ZERO).restarted().has_passed());
    }

    #[test]
    fn grace_outlasts_a_limit_and_an_interrupt() {
        let interrupt = Interrupt::new();
        interrupt.raise();
        let over = Deadline::after(Duration::ZERO).with_interrupt(&interrupt);
        assert!(!over.at_least(Duration::from_secs(3600)).has_passed());
        assert!(over.at_least(Duration::ZERO).has_passed());
    }

    #[test]
    fn endless_limits_never_pass() {
        assert!(!Deadline::after(Duration::MAX).has_passed());
        assert_eq!(Deadline::never().fraction(0.0).remaining(), None);
    }
}
