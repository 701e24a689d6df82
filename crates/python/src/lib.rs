//! `airtime._native`: the calls that the Python package is made of. It takes flat arrays and keywords that
//! the Python half has prepared, and builds a request of them.

mod call;
mod commands;
mod errors;
mod graphs;
mod keywords;
mod matrix;
mod plan;
mod request;
mod set;
mod signals;
mod simulation;
mod slot;
mod solver;
mod warnings;
mod worker;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::commands::{
        audit, main, page, plan_flags, read_result, schedule, schedule_flags, summary, write_text,
    };
    #[pymodule_export]
    use crate::graphs::{Graph, color, mwis, read_graph};
    #[pymodule_export]
    use crate::plan::plan;
    #[pymodule_export]
    use crate::set::IndependentSet;
    #[pymodule_export]
    use crate::signals::{Signals, conflicts_in, generate, rss, signals_in};
    #[pymodule_export]
    use crate::simulation::{simulate, simulation_summary};
    #[pymodule_export]
    use crate::slot::{best_shannon_slot, best_slot};
    #[pymodule_export]
    use crate::solver::Solver;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
