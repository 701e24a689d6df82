//! A table that is built on first use, if there is time.

use std::sync::OnceLock;

pub(crate) struct Lazy<T>(OnceLock<T>);

impl<T> Lazy<T> {
    pub(crate) fn new() -> Self {
        Self(OnceLock::new())
    }

    pub(crate) fn of(value: T) -> Self {
        Self(value.into())
    }

    pub(crate) fn get(&self) -> Option<&T> {
        self.0.get()
    }

    /// `None` if `build` gives up, and then a later call tries again.
    pub(crate) fn get_or_try(&self, build: impl FnOnce() -> Option<T>) -> Option<&T> {
        // Building inside `get_or_init` could deadlock, as a waiting rayon thread takes other work.
        self.0.get().or_else(|| build().map(|value| self.0.get_or_init(|| value)))
    }
}
