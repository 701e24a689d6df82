//! What the command line and the Python package share beyond [`solve`](crate::solve): the files to write,
//! the other commands on a request, and whose fault an error is. It is no part of the stable API.

mod checks;
mod defaults;
mod fault;
mod growth;
mod outputs;
pub(crate) mod own_files;
mod page;
mod plan_files;
mod simulation;
mod surroundings;

pub use self::checks::{audit, page_of};
pub use self::defaults::{radio_named, read_radio, user_cache};
pub use self::fault::{Fault, fault};
pub use self::growth::grow;
pub(crate) use self::outputs::guard_of;
pub use self::outputs::{Outputs, Unwritten};
pub use self::plan_files::Planned;
pub use self::simulation::{Simulated, SimulationOutputs};
pub use self::surroundings::{conflicts_in, modelled, signals_in};
