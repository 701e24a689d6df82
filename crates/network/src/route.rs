use airtime_radio::NodeId;

/// A flow that the user asks for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The nodes along it.
    pub path: Vec<NodeId>,
    /// How many plain flows it counts as.
    pub demand: f64,
}

impl Route {
    /// A flow along `path`. The plain demand is 1.
    pub fn new(path: Vec<NodeId>, demand: f64) -> Self {
        Self { path, demand }
    }
}

/// Where a result's routes came from. It parses from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RouteSource {
    /// The user.
    Given,
    /// LP (7), then Algorithm 3.
    MaxFlow,
    /// The least sum of 1/rate.
    Shortest,
    /// A search that eases the bottlenecks of the shortest paths.
    Balanced,
    /// Traffic split over any paths. The bound then holds for all routes.
    Joint,
}

impl RouteSource {
    /// The source's name in results.
    pub fn name(self) -> &'static str {
        self.into()
    }
}
