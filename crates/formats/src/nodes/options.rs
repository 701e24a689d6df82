//! What the caller may say about a file of nodes, and what comes back.

use std::fmt::{self, Display};
use std::path::Path;
use std::str::FromStr;

use airtime_radio::{Mbps, Meters, NodeId, Radio};

use crate::table::without;
use crate::{InputError, Nodes};

/// How to read a file of nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NodeOptions {
    /// Above the ground, for nodes with no height of their own. By default, the default radio's.
    pub height: Meters,
    /// Columns that are not to be guessed. Of two choices for one role, the last holds.
    pub columns: Vec<ColumnChoice>,
    /// The column of demands. Only a gateway's may be empty, and is then 0.
    pub demands: Option<String>,
    /// The column that says, as yes or no, which nodes may become gateways.
    pub candidates: Option<String>,
    /// The column that says, as yes or no, which nodes forward others' traffic.
    pub relays: Option<String>,
    /// The column of wired capacities, in Mbps unless it or a cell has a unit. Empty is no limit.
    pub uplinks: Option<String>,
    /// Whether the same file is the table of antennas, so that its rows are radios and not nodes.
    pub lists_antennas: bool,
    /// Whether the caller will turn each [`Nodes::altitude`] into a height above the ground.
    pub has_terrain: bool,
    /// Whether the signals are measured. A node with no position is then kept, and the others lose
    /// theirs, as either all nodes have positions or none has.
    pub has_signals: bool,
    /// Whether to look for gateways in columns such as `type`, if no column is named for them. Turn
    /// it off if gateways are to be chosen, or are not needed.
    pub guesses_gateways: bool,
    /// How the user can choose a column. It ends the messages that a choice would settle.
    pub hint: Option<String>,
}

impl Default for NodeOptions {
    fn default() -> Self {
        Self {
            height: Radio::default().antenna_height,
            columns: Vec::new(),
            demands: None,
            candidates: None,
            relays: None,
            uplinks: None,
            lists_antennas: false,
            has_terrain: false,
            has_signals: false,
            guesses_gateways: true,
            hint: None,
        }
    }
}

/// What a file of nodes holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeTable {
    /// In the order of the file.
    pub nodes: Nodes,
    /// One for each node, or none if no column was named.
    pub demands: Vec<f64>,
    /// Ascending, if a column was named.
    pub candidates: Option<Vec<NodeId>>,
    /// Ascending, if a column was named.
    pub relays: Option<Vec<NodeId>>,
    /// Ascending: the nodes whose uplink has a limit, whether or not they are gateways yet.
    pub uplinks: Vec<(NodeId, Mbps)>,
}

impl NodeTable {
    /// Drops the nodes with these ids, and numbers the rest anew. The readers of other tables then
    /// pass over the rows that name them.
    ///
    /// # Errors
    /// About `path`, if an id is no node's, or no node is left.
    pub fn leave_out(&mut self, ids: &[String], path: &Path) -> Result<(), InputError> {
        if ids.is_empty() {
            return Ok(());
        }
        let rest = without(&self.nodes, ids, path)?;
        let anew = |node: NodeId| rest.find(self.nodes.id(node));
        let demands = self.demands.iter().zip((0..).map(NodeId));
        self.demands = demands.filter_map(|(&demand, node)| anew(node).and(Some(demand))).collect();
        for nodes in [&mut self.candidates, &mut self.relays].into_iter().flatten() {
            *nodes = nodes.iter().copied().filter_map(anew).collect();
        }
        self.uplinks =
            self.uplinks.iter().filter_map(|&(node, limit)| Some((anew(node)?, limit))).collect();
        self.nodes = rest;
        Ok(())
    }
}

/// What a column says about each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Its name.
    Id,
    /// How far east it is, on a plane.
    X,
    /// How far north it is, on a plane.
    Y,
    /// Its latitude.
    Lat,
    /// Its longitude.
    Lon,
    /// Both of its coordinates.
    Position,
    /// Its height above the ground.
    Height,
    /// Its height above sea level.
    Altitude,
    /// Whether it is a gateway.
    Gateway,
}

impl Role {
    /// Every role.
    pub const ALL: &[Self] = &[
        Self::Id,
        Self::X,
        Self::Y,
        Self::Lat,
        Self::Lon,
        Self::Position,
        Self::Height,
        Self::Altitude,
        Self::Gateway,
    ];

    /// As it is written in a [`ColumnChoice`].
    pub fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::X => "x",
            Self::Y => "y",
            Self::Lat => "lat",
            Self::Lon => "lon",
            Self::Position => "position",
            Self::Height => "height",
            Self::Altitude => "altitude",
            Self::Gateway => "gateway",
        }
    }
}

/// The column that has a role. As text it is `id=Pole ID`, or `height=none` if no column has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnChoice {
    /// What the column says.
    pub role: Role,
    /// Its name in the header, or none if no column is to have the role.
    pub column: Option<String>,
}

impl ColumnChoice {
    /// Gives `role` to `column`, or to none.
    pub fn new(role: Role, column: Option<&str>) -> Self {
        Self { role, column: column.map(str::to_owned) }
    }
}

impl FromStr for ColumnChoice {
    type Err = ColumnChoiceError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (role, column) = text.split_once('=').ok_or(ColumnChoiceError)?;
        let role = role.trim().to_lowercase();
        let name = match role.as_str() {
            "z" => "height",
            "name" => "id",
            "latitude" => "lat",
            "longitude" | "lng" => "lon",
            "elevation" => "altitude",
            name => name,
        };
        let role = Role::ALL.iter().find(|role| role.name() == name).ok_or(ColumnChoiceError)?;
        let is_none = |column: &str| column.is_empty() || column.eq_ignore_ascii_case("none");
        Ok(Self::new(*role, Some(column.trim()).filter(|column| !is_none(column))))
    }
}

/// Text that is not a [`ColumnChoice`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ColumnChoiceError;

impl Display for ColumnChoiceError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let roles: Vec<&str> = Role::ALL.iter().map(|role| role.name()).collect();
        write!(formatter, "expected ROLE=NAME or ROLE=none, with one of {}", roles.join(", "))
    }
}
