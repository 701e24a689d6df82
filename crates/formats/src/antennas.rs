//! Tables of antennas, with one row for each radio.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use airtime_radio::{Antenna, Dbm, Decibels, Pattern};

use crate::pattern::{PatternFile, read_pattern};
use crate::table::{Column, Row, Table};
use crate::{InputError, Nodes, Source};

const NODE: &[&str] = &["node", "node id", "node name", "site", "site id", "site name"];
const AZIMUTH: &[&str] = &["azimuth_deg", "azimuth", "bearing", "bearing_deg"];
const TILT: &[&str] = &["tilt_deg", "tilt", "downtilt", "downtilt_deg"];
const GAIN: &[&str] = &["gain_dbi", "gain", "antenna gain", "antenna gain_dbi"];
const BEAMWIDTH: &[&str] =
    &["beamwidth_deg", "beamwidth", "horizontal_beamwidth_deg", "horizontal_beamwidth"];
const VERTICAL: &[&str] = &["vertical_beamwidth_deg", "vertical_beamwidth"];
const FRONT_TO_BACK: &[&str] = &["front_to_back_db", "front_to_back"];
const PATTERN: &[&str] = &["pattern", "pattern file"];
const CHANNEL: &[&str] = &["channel"];
const POWER: &[&str] = &["power_dbm", "power", "tx_power_dbm", "tx_power"];
const COLUMNS: &[&[&str]] =
    &[NODE, AZIMUTH, TILT, GAIN, BEAMWIDTH, VERTICAL, FRONT_TO_BACK, PATTERN, CHANNEL, POWER];

/// A link is weighed for each pair of the antennas at its ends.
const MOST_AT_A_NODE: usize = 256;

/// The antennas of a table.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AntennaTable {
    /// In the file's order.
    pub antennas: Vec<Antenna>,
    /// The pattern files that were read for them.
    pub pattern_files: Vec<PathBuf>,
}

/// Reads antennas from delimited text or `.xlsx`. Pattern files are looked for from the table's folder.
///
/// # Errors
/// If a node is unknown, a number is out of range, a pattern file is missing or damaged, or an
/// antenna has a direction among nodes with no positions.
pub fn read_antennas(path: &Path, nodes: &Nodes) -> Result<AntennaTable, InputError> {
    antennas_from(&path.into(), nodes)
}

/// As [`read_antennas`], from a file or from memory. Patterns may be
/// [attached](Source::with_attachment) under the names that the table gives them.
///
/// # Errors
/// As [`read_antennas`].
pub fn antennas_from(source: &Source, nodes: &Nodes) -> Result<AntennaTable, InputError> {
    let table = Table::open(source, COLUMNS)?;
    let mut rows = table.rows()?.limited();
    let header = rows.header()?;
    header.check_columns(header.cells().count())?;
    let mut reader = Reader::new(&header, source)?;
    header.warn_of_others(COLUMNS);
    let mut antennas = Vec::new();
    let mut counts = vec![0; nodes.len()];
    while let Some(row) = rows.next()? {
        let antenna = reader.antenna(row, nodes)?;
        antenna.validate().map_err(|cause| row.error(cause))?;
        if nodes.positions().is_none() && !antenna.pattern.is_isotropic() {
            return Err(row.error("this antenna points somewhere, so the nodes need positions"));
        }
        counts[antenna.node.index()] += 1;
        if counts[antenna.node.index()] > MOST_AT_A_NODE {
            return Err(
                row.error(format_args!("the limit is {MOST_AT_A_NODE} antennas at one node"))
            );
        }
        antennas.push(antenna);
    }
    if antennas.is_empty() {
        return Err(InputError::new(source.name(), "has a header but no antennas"));
    }
    Ok(AntennaTable { antennas, pattern_files: reader.pattern_files })
}

struct Reader<'a> {
    node: Column,
    azimuth: Option<Column>,
    tilt: Option<Column>,
    gain: Option<Column>,
    beamwidth: Option<Column>,
    vertical: Option<Column>,
    front_to_back: Option<Column>,
    pattern: Option<Column>,
    channel: Option<Column>,
    power: Option<Column>,
    source: &'a Source,
    patterns: HashMap<PathBuf, PatternFile>,
    pattern_files: Vec<PathBuf>,
}

impl<'a> Reader<'a> {
    fn new(header: &Row<'_>, source: &'a Source) -> Result<Self, InputError> {
        let stand_in = || header.require(&["node", "id", "name"]);
        Ok(Self {
            node: header.find(NODE)?.map_or_else(stand_in, Ok)?,
            azimuth: header.find(AZIMUTH)?,
            tilt: header.find(TILT)?,
            gain: header.find(GAIN)?,
            beamwidth: header.find(BEAMWIDTH)?,
            vertical: header.find(VERTICAL)?,
            front_to_back: header.find(FRONT_TO_BACK)?,
            pattern: header.find(PATTERN)?,
            channel: header.find(CHANNEL)?,
            power: header.find(POWER)?,
            source,
            patterns: HashMap::new(),
            pattern_files: Vec::new(),
        })
    }

    fn antenna(&mut self, row: &Row<'_>, nodes: &Nodes) -> Result<Antenna, InputError> {
        let filled = |column: Option<Column>| column.filter(|&column| !row.is_blank(column));
        let number = |column| filled(column).map(|column| row.number(column)).transpose();
        let mut antenna = Antenna::new(row.node(self.node, nodes)?);
        antenna.azimuth = number(self.azimuth)?.unwrap_or(0.0);
        antenna.tilt = number(self.tilt)?.unwrap_or(0.0);
        antenna.power = number(self.power)?.map(Dbm);
        antenna.channel =
            filled(self.channel).map(|column| channel(row, column)).transpose()?.flatten();
        let front_to_back = number(self.front_to_back)?.map(Decibels);
        antenna.pattern =
            Pattern::beam(number(self.beamwidth)?, number(self.vertical)?, front_to_back);
        let mut gain = number(self.gain)?.map(Decibels);
        if let Some(column) = filled(self.pattern) {
            let file = self.pattern_file(row, row.text(column)?)?;
            antenna.pattern = Pattern::Measured(file.cuts);
            gain = gain.or(file.gain);
        }
        antenna.gain = gain.unwrap_or(antenna.gain);
        Ok(antenna)
    }

    fn pattern_file(&mut self, row: &Row<'_>, name: &str) -> Result<PatternFile, InputError> {
        let source = self.source.referred_to(name).map_err(|expected| {
            row.error(format_args!("there is no pattern file {}", expected.display()))
        })?;
        // One file has endless names, such as `a/../a/sector.msi`.
        let real = source.path().and_then(|path| path.canonicalize().ok());
        let key = real.unwrap_or_else(|| source.name().to_owned());
        if let Some(known) = self.patterns.get(&key) {
            return Ok(known.clone());
        }
        let file = read_pattern(&source, name)?;
        self.patterns.insert(key, file.clone());
        self.pattern_files.extend(source.path().map(Path::to_owned));
        Ok(file)
    }
}

fn channel(row: &Row<'_>, column: Column) -> Result<Option<u32>, InputError> {
    if row.cell(column)?.eq_ignore_ascii_case("any") {
        return Ok(None);
    }
    match row.number(column)? {
        number if number == f64::from(number as u32) => Ok(Some(number as u32)),
        number => Err(row.error(format_args!("channel is {number}; write a whole number from 0"))),
    }
}
