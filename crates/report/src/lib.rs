//! Figures and pages as self-contained SVG and HTML, in colours that survive colour blindness.
//!
//! ```
//! use airtime_report::{Axis, Chart, Mark, Series};
//!
//! let mut chart = Chart::new("Growth", Axis::logarithmic("Nodes"), Axis::logarithmic("Seconds"));
//! chart.series.push(Series::measured("Ours", 0, vec![Mark::new(32.0, 0.1), Mark::new(64.0, 0.4)]));
//! assert!(chart.to_svg()?.contains("Ours"));
//! # Ok::<(), airtime_report::ReportError>(())
//! ```

mod advice;
mod bottleneck;
mod channels;
mod chart;
mod draw;
mod flows;
mod html;
mod layout;
mod names;
mod numbered;
mod page_data;
mod placement;
mod plan;
mod relief;
mod scale;
mod schedule;
mod script;
mod simulation;
mod summary;
mod surroundings;
mod terms;
mod wording;

pub use advice::{
    Advice, BusiestRadio, Catchment, Change, FasterLink, FullWire, Gain, NearMiss, Remedy, advice,
};
pub use chart::{Axis, Chart, Mark, ReportError, Series};
pub use html::{Section, figures_page};
pub use plan::{plan_page, plan_summary};
pub use schedule::{schedule_page, schedule_page_in};
pub use simulation::simulation_summary;
pub use summary::summary;
pub use surroundings::Surroundings;
pub use wording::{counted, decimal, printable, some_of, verdict};
