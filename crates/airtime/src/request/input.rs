//! The forms in which a request holds its inputs.

use std::path::{Path, PathBuf};

use airtime_formats::{
    AntennaTable, ColumnChoice, ConflictTable, FlowTable, LinkTable, Role, SignalOptions, Source,
    TableOptions,
};
use airtime_radio::{Mbps, Meters};

use crate::error::Error;

/// An input as a value, or as something to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input<T, S = Source> {
    /// As it is.
    Value(T),
    /// A file or its bytes, or for terrain some files.
    Read(S),
}

impl<T> Input<T> {
    /// The file at `path`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::Read(Source::file(path))
    }

    /// What a file would hold. Messages call it `name`.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::Read(Source::bytes(name, bytes))
    }

    /// What messages call it, if `field` holds it.
    pub(crate) fn name<'a>(&'a self, field: &'a str) -> &'a Path {
        self.source().map_or(Path::new(field), Source::name)
    }
}

impl<T, S> Input<T, S> {
    pub(crate) fn source(&self) -> Option<&S> {
        match self {
            Self::Value(_) => None,
            Self::Read(source) => Some(source),
        }
    }
}

/// A place with a node on it. Its place in the list of sites is its [`NodeId`](airtime_radio::NodeId).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Its name, which no other site has.
    pub id: String,
    /// Metres east and north.
    pub position: [f64; 2],
    /// Of its antenna, above the ground. Default: the radio's.
    pub height: Option<Meters>,
    /// Whether it is wired to the outside.
    pub is_gateway: bool,
}

impl Site {
    /// A node that is wired to the outside, at so many metres east and north.
    pub fn gateway(id: impl Into<String>, position: [f64; 2]) -> Self {
        Self { is_gateway: true, ..Self::router(id, position) }
    }

    /// A node that has only its radio.
    pub fn router(id: impl Into<String>, position: [f64; 2]) -> Self {
        Self { id: id.into(), position, height: None, is_gateway: false }
    }
}

/// Some of the nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// By their ids.
    Ids(Vec<String>),
    /// By a mark for each node.
    Mask(Vec<bool>),
    /// By a column of yes and no in the table of sites.
    Column(String),
}

/// What each router's flows weigh. 0 is a relay with no flow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Demands {
    /// One for each node.
    Values(Vec<f64>),
    /// A column of the table of sites.
    Column(String),
}

/// Each gateway's wired capacity, each way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Uplinks {
    /// One for each node. `None` is no limit.
    Values(Vec<Option<Mbps>>),
    /// A column of the table of sites, in which an empty cell is no limit.
    Column(String),
}

/// The columns that are not to be guessed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// In the table of sites.
    pub sites: Vec<ColumnChoice>,
    /// In the table of signals.
    pub signals: SignalOptions,
    /// In the table of antennas.
    pub antennas: TableOptions,
    /// In the table of flows.
    pub flows: TableOptions,
    /// In the table of links.
    pub links: TableOptions,
    /// In the table of conflicts.
    pub conflicts: TableOptions,
}

const SIGNAL_ROLES: [&str; 5] = ["from", "to", "signal", "snr", "delivery"];
/// A role may be written as its column is, as in `gain_dbi`.
const UNITS: [&str; 6] = ["_deg", "_dbi", "_dbm", "_db", "_mhz", "_mbps"];

impl Columns {
    /// Takes a choice such as `id=Pole ID`, `links.from=A end` or `flows.demand=none`. A role with no
    /// table is that of the nodes or else the signals, or failing those of the first table that has it.
    ///
    /// # Errors
    /// If it names no role.
    pub fn choose(&mut self, choice: &str) -> Result<(), Error> {
        let (role, name) = choice.split_once('=').unwrap_or_default();
        let role = role.trim().to_ascii_lowercase().replace([' ', '-'], "_");
        let (table, role) = role.split_once('.').unwrap_or(("", &role));
        let role = UNITS.iter().find_map(|unit| role.strip_suffix(unit)).unwrap_or(role);
        let name = name.trim();
        let may_be = |names: &[&str]| table.is_empty() || names.contains(&table);
        if let Some(choice) =
            format!("{role}={name}").parse().ok().filter(|_| may_be(&["nodes", "sites"]))
        {
            self.sites.push(choice);
            return Ok(());
        }
        if may_be(&["signals", "rss"]) && self.choose_for_signals(role, name) {
            return Ok(());
        }
        let mut tables = self.other_tables().into_iter();
        let found = tables.find(|(table, roles, _)| may_be(&[table]) && roles.contains(&role));
        let Some((.., options)) = found else { return Err(Self::unknown_role()) };
        let is_none = name.is_empty() || name.eq_ignore_ascii_case("none");
        options.columns.push((role.to_owned(), (!is_none).then(|| name.to_owned())));
        Ok(())
    }

    /// Returns whether signals have the role.
    fn choose_for_signals(&mut self, role: &str, name: &str) -> bool {
        let signals = &mut self.signals;
        let column = match role {
            "from" => &mut signals.from,
            "to" => &mut signals.to,
            "signal" => &mut signals.signal,
            "snr" => &mut signals.snr,
            "delivery" => {
                signals.ignores_delivery = name.eq_ignore_ascii_case("none");
                &mut signals.delivery
            }
            _ => return false,
        };
        *column = Some(name.to_owned());
        true
    }

    fn other_tables(&mut self) -> [(&'static str, Vec<&'static str>, &mut TableOptions); 4] {
        [
            ("antennas", AntennaTable::roles(), &mut self.antennas),
            ("flows", FlowTable::roles(), &mut self.flows),
            ("links", LinkTable::roles(), &mut self.links),
            ("conflicts", ConflictTable::roles(), &mut self.conflicts),
        ]
    }

    fn unknown_role() -> Error {
        let of_nodes = Role::ALL.iter().map(|role| role.name()).collect();
        let others = Self::default().other_tables().map(|(table, roles, _)| (table, roles));
        let tables =
            [("nodes", of_nodes), ("signals", SIGNAL_ROLES.to_vec())].into_iter().chain(others);
        let tables: Vec<String> =
            tables.map(|(table, roles)| format!("{table} have {}", roles.join(", "))).collect();
        let reason = format!(
            "expected ROLE=NAME or TABLE.ROLE=NAME, where NAME may be none; {}",
            tables.join("; ")
        );
        Error::BadRequest { reason }
    }
}
