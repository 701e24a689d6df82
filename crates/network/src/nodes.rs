use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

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
    /// A height is the same whether it was given or is the default.
    at_default_height: Aside<BTreeSet<NodeId>>,
    /// Each column's heading, and its cells with [`CELL_END`] after each.
    columns: Aside<Vec<(String, Arc<str>)>>,
    /// The nodes as they were before any was left out.
    whole: Aside<Option<Arc<Nodes>>>,
}

const CELL_END: char = '\0';

/// A note on where the nodes came from, which never makes [`Nodes`] differ.
#[derive(Clone, Debug, Default)]
struct Aside<T>(T);

impl<T> PartialEq for Aside<T> {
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

    /// Nodes at `positions`, named as a generated network's are: `n0`, `n1` and so on.
    pub fn generated(positions: &[Position], gateways: &[NodeId]) -> Result<Self, NodesError> {
        let mut nodes = Self::new();
        for (number, &position) in positions.iter().enumerate() {
            nodes.push(&format!("n{number}"), Some(position), false)?;
        }
        nodes.set_gateways(gateways);
        Ok(nodes)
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

    /// Keeps a column of the table that the nodes came from, with a cell for each node.
    pub fn add_column<'a>(&mut self, heading: &str, cells: impl IntoIterator<Item = &'a str>) {
        let mut text = String::new();
        for cell in cells {
            text.extend(cell.split(CELL_END));
            text.push(CELL_END);
        }
        self.columns.0.push((heading.to_owned(), text.into()));
    }

    /// The headings and cells of the columns that were [kept](Self::add_column). If nodes were left
    /// out, only the [whole](Self::whole) has them.
    pub fn columns(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = &str>)> {
        let columns = self.columns.0.iter();
        columns.map(|(heading, cells)| (heading.as_str(), cells.split_terminator(CELL_END)))
    }

    /// The other nodes, numbered anew in the same order. They remember the [whole](Self::whole), so
    /// that readers can pass over what names a node that is left out.
    #[must_use]
    pub fn without(&self, left_out: &[NodeId]) -> Self {
        let left_out: BTreeSet<NodeId> = left_out.iter().copied().collect();
        let whole = self.whole.0.clone().unwrap_or_else(|| Arc::new(self.clone()));
        let mut rest =
            Self { projection: self.projection, whole: Aside(Some(whole)), ..Self::new() };
        for old in (0..self.len() as u32).map(NodeId).filter(|node| !left_out.contains(node)) {
            let position = self.positions.get(old.index()).copied();
            let is_gateway = self.gateways.binary_search(&old).is_ok();
            let Ok(new) = rest.push(self.id(old), position, is_gateway) else { continue };
            rest.altitudes.extend(self.altitude(old).map(|altitude| (new, altitude)));
            rest.at_default_height.0.extend(self.has_default_height(old).then_some(new));
        }
        rest
    }

    /// These nodes together with any that were [left out](Self::without).
    pub fn whole(&self) -> &Self {
        self.whole.0.as_deref().unwrap_or(self)
    }

    /// The ids of the nodes that were [left out](Self::without).
    pub fn left_out(&self) -> impl Iterator<Item = &str> {
        let before = self.whole.0.iter().flat_map(|whole| &whole.ids);
        before.map(String::as_str).filter(|id| self.find(id).is_none())
    }
}
