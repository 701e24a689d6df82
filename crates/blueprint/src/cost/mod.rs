//! What the search minimises, kept up to date by what each move changes.

mod contention;
mod polled;
mod terms;
#[cfg(test)]
mod tests;
mod total;

pub(crate) use self::contention::{Contention, Temper};
pub(crate) use self::polled::Polling;
pub(crate) use self::total::{Cost, Model, Standing, price_of_changes};
