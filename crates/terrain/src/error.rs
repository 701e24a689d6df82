use std::path::PathBuf;

use airtime_radio::{NodeId, RadioError};

use crate::Degrees;

/// Terrain that cannot be read, or sites that it does not hold.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum TerrainError {
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("the raster {reason}")]
    BadRaster { reason: &'static str },
    #[error("a profile needs a length of zero or more and at least three heights, all finite")]
    BadProfile,
    #[error("node {site} is below the ground, or not within a million kilometres")]
    BadSite { site: NodeId },
    #[error("node {site} {missing}")]
    Site { site: NodeId, missing: Missing },
    #[error("part of the path from node {from} to node {to} {missing}")]
    Path { from: NodeId, to: NodeId, missing: Missing },
    #[error("there are {sites} sites, and at most {limit} can be taken over terrain")]
    TooManySites { sites: usize, limit: usize },
    #[error("the paths over the terrain were interrupted")]
    Interrupted,
    #[error(transparent)]
    Radio(#[from] RadioError),
}

/// Why the ground's height at a place is not known. Each message follows a subject.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Missing {
    #[error("is off the terrain tiles, at {0}; add a file that covers it, such as {tile}.hgt", tile = .0.tile_name())]
    OffTiles(Degrees),
    #[error(
        "is in a void of the terrain, at {0}; use void-filled tiles, or add a file that covers it"
    )]
    Void(Degrees),
    #[error("is over 500 km from the origin of the plane")]
    TooFar,
    #[error("is off the terrain tiles, at {at}, as they end half a cell short of a whole degree; add the next tile, {tile}", tile = .next.tile_name())]
    PastEdge { at: Degrees, next: Degrees },
}
