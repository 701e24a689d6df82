use std::collections::{BTreeMap, BTreeSet, HashMap};

use airtime_radio::{Meters, NodeId, Position};

use crate::Projection;

/// Nodes by name. They either all have positions or none has.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Nodes {
    ids: Vec<String>,
    numbers: HashMap<String, NodeId>,
    positions: Vec<Position>,
    gateways: Vec<NodeId>,
    projection: Option<Projection>,
    altitudes: BTreeMap<NodeId, Meters>,
    at_default_height: Defaulted,
}

/// The nodes that were given no height. A height is the same whether it was given or is the default,
/// so these never make [`Nodes`] differ.
#[derive(Clone, Debug, Default)]
struct Defaulted(BTreeSet<NodeId>);

impl PartialEq for Defaulted {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A node that cannot be added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum NodesError {
    #[error("the id {id:?} is used twice")]
    RepeatedId { id: String, first: NodeId },
    #[error("either all nodes have positions or none has, but {id:?} differs from those before it")]
    MixedPositions { id: String },
}

impl Nodes {
    /// No nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node, and returns its number.
    ///
    /// # Errors
    /// If the id is taken, or the node differs from the others in having a position.
    pub fn push(
        &mut self,
        id: &str,
        position: Option<Position>,
        gateway: bool,
    ) -> Result<NodeId, NodesError> {
        if let Some(first) = self.find(id) {
            return Err(NodesError::RepeatedId { id: id.to_owned(), first });
        }
        if !self.is_empty() && position.is_some() != self.positions().is_some() {
            return Err(NodesError::MixedPositions { id: id.to_owned() });
        }
        let node = NodeId(self.len() as u32);
        self.ids.push(id.to_owned());
        self.numbers.insert(id.to_owned(), node);
        self.positions.extend(position);
        self.gateways.extend(gateway.then_some(node));
        Ok(node)
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// A node's name. Panics if there is no such node.
    pub fn id(&self, node: NodeId) -> &str {
        &self.ids[node.index()]
    }

    /// The node of this name.
    pub fn find(&self, id: &str) -> Option<NodeId> {
        self.numbers.get(id).copied()
    }

    /// The positions, if the nodes have them.
    pub fn positions(&self) -> Option<&[Position]> {
        (!self.positions.is_empty()).then_some(&self.positions)
    }

    /// The positions, to be changed. Empty if the nodes have none.
    pub fn positions_mut(&mut self) -> &mut [Position] {
        &mut self.positions
    }

    /// Notes that the positions are metres on the plane of `projection`.
    pub fn set_projection(&mut self, projection: Projection) {
        self.projection = Some(projection);
    }

    /// The height above sea level that was given for a node with no height above the ground. Such a
    /// node stands at the default height, until terrain says where the ground is.
    pub fn altitude(&self, node: NodeId) -> Option<Meters> {
        self.altitudes.get(&node).copied()
    }

    /// Notes a node's [altitude](Self::altitude).
    pub fn set_altitude(&mut self, node: NodeId, altitude: Meters) {
        self.altitudes.insert(node, altitude);
    }

    /// Whether no height above the ground was given for a node, so that it may belong on a roof.
    pub fn has_default_height(&self, node: NodeId) -> bool {
        self.at_default_height.0.contains(&node)
    }

    /// Notes that a node [has the default height](Self::has_default_height).
    pub fn mark_default_height(&mut self, node: NodeId) {
        self.at_default_height.0.insert(node);
    }

    /// Puts a node this far above the ground. Panics if it has no position.
    pub fn set_height(&mut self, node: NodeId, height: Meters) {
        self.positions[node.index()].z = height.0;
        self.at_default_height.0.remove(&node);
    }

    /// The nodes marked as gateways, ascending.
    pub fn gateways(&self) -> &[NodeId] {
        &self.gateways
    }

    /// Marks these nodes as the gateways, in place of any others. One that is not a node is passed over.
    pub fn set_gateways(&mut self, gateways: &[NodeId]) {
        let known = gateways.iter().copied().filter(|gateway| gateway.index() < self.len());
        self.gateways = BTreeSet::from_iter(known).into_iter().collect();
    }

    /// How latitudes and longitudes became metres, if the nodes came that way.
    pub fn projection(&self) -> Option<Projection> {
        self.projection
    }
}
