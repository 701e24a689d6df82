/// A graph or weights that cannot be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum MwisError {
    #[error("there is no vertex {vertex} in a graph of {vertices}")]
    UnknownVertex { vertex: u32, vertices: usize },
    #[error("vertex {vertex} has an edge to itself")]
    Loop { vertex: u32 },
    #[error("the neighbours of vertex {vertex} are out of order, or do not list it in turn")]
    BadNeighbors { vertex: u32 },
    #[error("there are {weights} weights for {vertices} vertices")]
    WeightCount { weights: usize, vertices: usize },
    #[error("vertex {vertex} has the weight {weight}, which is not finite")]
    BadWeight { vertex: u32, weight: f64 },
    #[error("the positive weights add up to more than 64 bits can hold; scale them down")]
    Overflow,
    #[error("this search takes at most {limit} vertices, and there are {vertices}")]
    TooManyVertices { vertices: usize, limit: usize },
    #[cfg(feature = "highs")]
    #[error(transparent)]
    Lp(#[from] airtime_lp::LpError),
}
