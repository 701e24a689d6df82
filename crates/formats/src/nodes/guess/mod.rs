//! For each role, which column has it, and what its cells say.

pub(super) mod gateways;
pub(super) mod heights;
pub(super) mod ids;
pub(super) mod points;
pub(super) mod positions;
pub(super) mod sectors;

mod degrees;
mod masts;
mod mercator;
mod one_column;
mod plane;
