//! Links, and which of them can run together (section 3.1 of Wang and Bohacek, WICON 2008).
//!
//! Links that share a node never run together. Otherwise link `y` puts power on the receiver of
//! link `x`: that of its transmitter or, with ACKs, the greater of its transmitter's and its
//! receiver's. Its *share* is that power over the most that `x` tolerates. A set of links is feasible
//!
//! - under [`Model::Pairwise`] if no single share exceeds 1: this is the [`ConflictGraph`];
//! - under [`Model::Summed`] if the shares on each link add up to at most 1, however far they come.
//!
//! That is [`Interference`], for one rate, one power and one channel. [`Airspace`] has the rules for more,
//! and once each link's [`Mode`] is chosen, [`Interference::among_modes`] applies them. A
//! [wire](Link::wire) is a link that has no share in any other, and none has a share in it.
//!
//! Where the signals hold a [graph](airtime_radio::LinkGraph), that gives each link's rate. A share is then
//! infinite if the graph has the two links in conflict, and otherwise 0.
//!
//! ```
//! use airtime_conflict::{Interference, Link, LinkId, Model, Settings};
//! use airtime_radio::{NodeId, Position, Radio, Signals};
//!
//! let radio = Radio::default();
//! let sites = [0.0, 100.0, 300.0, 400.0, 5000.0, 5100.0].map(|x| Position::new(x, 0.0, 1.5));
//! let signals = Signals::two_ray(&radio, &sites)?;
//! let links = [0, 2, 4].map(|n| Link::between(&radio, &signals, NodeId(n), NodeId(n + 1)).unwrap());
//! let interference = Interference::new(&signals, links.to_vec(), Settings::new(Model::Summed, false))?;
//! assert!(interference.is_feasible(&[LinkId(0), LinkId(2)]));
//! assert_eq!(interference.conflict_graph().conflicts(LinkId(0)), [LinkId(1)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod airspace;
mod as_built;
mod beam;
mod crowd;
mod earshot;
mod error;
mod far_field;
mod gains;
mod graph;
mod id;
mod index;
mod interference;
mod ladder;
mod link;
mod mode;
mod pairings;
mod pairs;
mod rivals;
mod roll;
mod rules;
mod sketch;

pub use airspace::Airspace;
pub use airtime_deadline::Deadline;
pub use beam::{Beam, End};
pub use earshot::Earshot;
pub use error::{ConflictError, LinkFault};
pub use graph::ConflictGraph;
pub use id::LinkId;
pub use index::ConflictIndex;
pub use interference::Interference;
pub use ladder::ladder;
pub use link::{Link, candidate_links, candidate_links_until, links_into, links_on_paths};
pub use mode::Mode;
pub use rules::{Model, Settings};
