//! The forms in which a request holds its inputs.

use std::path::{Path, PathBuf};

use airtime_formats::{ColumnChoice, SignalOptions, Source};
use airtime_radio::Meters;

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

/// The columns that are not to be guessed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// In the table of sites.
    pub sites: Vec<ColumnChoice>,
    /// In the table of signals.
    pub signals: SignalOptions,
}

impl Columns {
    /// Takes a choice for either table, such as `id=Pole ID`, `signal=rssi` or `height=none`.
    ///
    /// # Errors
    /// If it names no role.
    pub fn choose(&mut self, choice: &str) -> Result<(), Error> {
        let (role, name) = choice.split_once('=').unwrap_or_default();
        let name = name.trim().to_owned();
        match role.trim().to_ascii_lowercase().as_str() {
            "from" => self.signals.from = Some(name),
            "to" => self.signals.to = Some(name),
            "signal" => self.signals.signal = Some(name),
            "delivery" => {
                self.signals.ignores_delivery = name.eq_ignore_ascii_case("none");
                self.signals.delivery = Some(name);
            }
            _ => self.sites.push(choice.parse().map_err(|cause| Error::BadRequest {
                reason: format!("{cause}, from, to, signal, delivery"),
            })?),
        }
        Ok(())
    }
}
