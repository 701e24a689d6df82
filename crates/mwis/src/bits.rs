//! Sets of small numbers in a fixed number of words, so that their operations unroll and vectorise.

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub(crate) const EMPTY: Self = Self([0; WORDS]);
    pub(crate) const CAPACITY: usize = 64 * WORDS;

    /// The numbers below `count`.
    pub(crate) fn below(count: usize) -> Self {
        Self(std::array::from_fn(|word| match count.saturating_sub(64 * word) {
            64.. => u64::MAX,
            few => (1 << few) - 1,
        }))
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, number: usize) {
        self.0[number / 64 % WORDS] |= 1 << (number % 64);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, number: usize) {
        self.0[number / 64 % WORDS] &= !(1 << (number % 64));
    }

    #[inline(always)]
    pub(crate) fn contains(&self, number: usize) -> bool {
        self.0[number / 64 % WORDS] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// Inserts a number whose word is known, so that the words can stay in registers.
    #[inline(always)]
    pub(crate) fn insert_in(&mut self, word: usize, number: usize) {
        self.0[word] |= 1 << (number % 64);
    }

    #[inline(always)]
    pub(crate) fn remove_in(&mut self, word: usize, bits: u64) {
        self.0[word] &= !bits;
    }

    /// Replaces a word and the next, if there is one.
    #[inline(always)]
    pub(crate) fn set_two_words(&mut self, first: usize, bits: u128) {
        self.0[first..]
            .iter_mut()
            .zip([bits as u64, (bits >> 64) as u64])
            .for_each(|(word, half)| *word = half);
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub(crate) fn word(&self, word: usize) -> u64 {
        self.0[word]
    }

    #[inline(always)]
    pub(crate) fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(crate) fn pop_first(&mut self) -> Option<usize> {
        self.first().inspect(|&first| self.remove(first))
    }

    /// Ascending.
    #[inline(always)]
    pub(crate) fn iter(mut self) -> impl Iterator<Item = usize> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(64 * word + bit)
        })
    }
}

macro_rules! wordwise {
    ($operator:ident, $method:ident, |$a:ident, $b:ident| $word:expr) => {
        impl<const WORDS: usize> $operator for Bits<WORDS> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..WORDS {
                    let ($a, $b) = (self.0[word], other.0[word]);
                    self.0[word] = $word;
                }
                self
            }
        }
    };
}

wordwise!(BitAnd, bitand, |a, b| a & b);
wordwise!(BitOr, bitor, |a, b| a | b);
wordwise!(Sub, sub, |a, b| a & !b);
