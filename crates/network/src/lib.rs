//! Named nodes and the routes among them: what the readers make and the planner takes.
//!
//! ```
//! use airtime_network::{Nodes, Route};
//! use airtime_radio::Position;
//!
//! let mut nodes = Nodes::new();
//! let roof = nodes.push("roof", Some(Position::new(0.0, 0.0, 12.0)), true)?;
//! let mast = nodes.push("mast", Some(Position::new(250.0, 0.0, 6.0)), false)?;
//! let route = Route::new(vec![roof, mast], 1.0);
//! assert_eq!((nodes.gateways(), nodes.id(route.path[1])), (&[roof][..], "mast"));
//! # Ok::<(), airtime_network::NodesError>(())
//! ```

mod nodes;
mod projection;
mod route;
mod traffic;

pub use nodes::{Nodes, NodesError};
pub use projection::Projection;
pub use route::{Route, RouteSource};
pub use traffic::{Direction, Flow, Traffic};
