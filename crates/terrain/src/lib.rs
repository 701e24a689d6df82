//! Radio signals over hills: free space, plus the median delta-Bullington diffraction of
//! Recommendation ITU-R P.1812, section 4.3, over land and with vertical polarisation.
//!
//! ```
//! use airtime_radio::{NodeId, Position, Radio};
//! use airtime_terrain::{Ground, signals};
//!
//! // With no terrain the earth is smooth, and the heights of the antennas still count.
//! let heard_at = |height| {
//!     let sites = [0.0, 5000.0].map(|x| Position::new(x, 0.0, height));
//!     let signals = signals(&Ground::smooth(), &Radio::default(), &sites, &Default::default());
//!     signals.map(|signals| signals.signal(NodeId(0), NodeId(1)).0)
//! };
//! assert_eq!(heard_at(30.0)?, -96.03); // 18 dBm, less 114.03 dB of free space
//! assert!(heard_at(1.5)? < -115.0);
//! # Ok::<(), airtime_terrain::TerrainError>(())
//! ```
//!
//! For real hills, [`Terrain::read`] takes SRTM and GeoTIFF files, and [`Ground::new`] lays them under
//! the nodes' plane.

mod degrees;
mod diffraction;
mod error;
mod files;
mod grid;
mod ground;
mod lattice;
mod profile;
mod raster;
mod signals;
mod spherical;
mod terrain;

pub use airtime_deadline::Interrupt;
pub use airtime_network::Projection;
pub use degrees::Degrees;
pub use diffraction::diffraction_loss;
pub use error::{Missing, TerrainError};
pub use ground::Ground;
pub use profile::Profile;
pub use raster::Raster;
pub use signals::{MOST_SITES, signals};
pub use spherical::EFFECTIVE_EARTH_RADIUS;
pub use terrain::Terrain;
