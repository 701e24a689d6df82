//! The parts that small problems do not reach from outside.

mod choices;
mod far_field;
mod open_routes;
mod solver;
pub(crate) mod top_rates;
