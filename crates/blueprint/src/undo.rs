//! Values whose changes can be taken back.

use std::ops::Deref;

/// A list that remembers what each change replaced, until the changes are kept or undone.
#[derive(Clone)]
pub(crate) struct Undoable<T> {
    values: Vec<T>,
    replaced: Vec<(usize, T)>,
}

impl<T: Clone> Undoable<T> {
    pub(crate) fn new(value: T, count: usize) -> Self {
        Self { values: vec![value; count], replaced: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, place: usize, value: T) {
        self.replaced.push((place, std::mem::replace(&mut self.values[place], value)));
    }

    /// Each change, the oldest first, with the value that it replaced.
    #[inline]
    pub(crate) fn changes(&self) -> &[(usize, T)] {
        &self.replaced
    }

    #[inline]
    pub(crate) fn keep(&mut self) {
        self.replaced.clear();
    }

    #[inline]
    pub(crate) fn undo(&mut self) {
        while self.undo_last().is_some() {}
    }

    /// Returns its place, and the value that it had set.
    #[inline]
    pub(crate) fn undo_last(&mut self) -> Option<(usize, T)> {
        let (place, value) = self.replaced.pop()?;
        Some((place, std::mem::replace(&mut self.values[place], value)))
    }
}

impl<T> Deref for Undoable<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

/// A set of small numbers, which is quick to empty and to list.
#[derive(Clone)]
pub(crate) struct Marks {
    is_marked: Vec<bool>,
    list: Vec<u32>,
}

impl Marks {
    pub(crate) fn new(count: usize) -> Self {
        Self { is_marked: vec![false; count], list: Vec::new() }
    }

    /// Returns whether it is new.
    #[inline(always)]
    pub(crate) fn add(&mut self, item: u32) -> bool {
        let is_new = !std::mem::replace(&mut self.is_marked[item as usize], true);
        if is_new {
            self.list.push(item);
        }
        is_new
    }

    #[inline(always)]
    pub(crate) fn has(&self, item: u32) -> bool {
        self.is_marked[item as usize]
    }

    #[inline(always)]
    pub(crate) fn list(&self) -> &[u32] {
        &self.list
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.list.drain(..).for_each(|item| self.is_marked[item as usize] = false);
    }
}
