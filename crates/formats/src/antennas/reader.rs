//! From a row to the radios that it stands for.

use std::borrow::Cow;

use airtime_radio::{Antenna, Dbm, Decibels, NodeId, Pattern};

use super::columns::{ALL_ROUND, Columns, Sense, channel_number, compass_point, is_auto};
use super::files::Files;
use super::places::Places;
use super::pointing::{Direction, Entry, has_front};
use crate::InputError;
use crate::label::radio_name;
use crate::limits::MOST_ROWS;
use crate::table::{Column, Remarks, Row, Table, Unit, is_among};

/// A link is weighed for each pair of the antennas at its ends.
const MOST_AT_A_NODE: usize = 256;
/// A cell of nothing but marks, such as `?`, is the first.
const NOT_KNOWN: &[&str] = &["", "tbd", "tbc", "unknown"];
/// A bare frequency below this is in GHz.
const LOWEST_MHZ: f64 = 100.0;
/// One above these is in kHz, or in Hz.
const HIGHEST_MHZ: [f64; 2] = [1e5, 1e8];

pub(super) struct Reader<'a> {
    table: &'a Table<'a>,
    columns: Columns,
    places: &'a Places<'a>,
    pub(super) files: Files<'a>,
    pub(super) entries: Vec<Entry>,
    /// The antennas at each node, and in all.
    counts: Vec<usize>,
    total: usize,
    /// In a list of sites, where a site is named only on its first row: the last that was.
    pub(super) site_above: Option<String>,
    pub(super) guesses: Remarks,
    /// Whether the table is for a plan.
    pub(super) leaves_open: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        table: &'a Table<'a>,
        columns: Columns,
        places: &'a Places<'a>,
        files: Files<'a>,
    ) -> Self {
        let counts = vec![0; places.ids.nodes.len()];
        let (entries, guesses) = (Vec::new(), Remarks::default());
        let (total, site_above, leaves_open) = (0, None, false);
        Self {
            table,
            columns,
            places,
            files,
            entries,
            counts,
            total,
            site_above,
            guesses,
            leaves_open,
        }
    }

    pub(super) fn read(&mut self, row: &Row<'_>) -> Result<(), InputError> {
        let nodes = self.nodes(row)?;
        if nodes.is_empty() {
            return Ok(());
        }
        let count = any_whole(row, self.columns.count, "count", 0)?.unwrap_or(1) as usize;
        let mut antenna = self.antenna(row)?;
        let direction = self.direction(row, &mut antenna)?;
        let is_unaimed = direction == Direction::Unsaid && has_front(&antenna);
        let direction = if self.leaves_open && is_unaimed { Direction::Open } else { direction };
        antenna.is_aim_open = direction == Direction::Open;
        antenna.validate().map_err(|cause| row.error(cause))?;
        let is_pointed = !antenna.pattern.is_isotropic()
            || matches!(direction, Direction::AtLeftOut(_))
            || antenna.aim.is_some();
        if is_pointed && self.places.ids.nodes.positions().is_none() {
            return Err(row.error("this antenna points somewhere, so the nodes need positions"));
        }
        for &node in nodes.iter().take_while(|_| count > 0) {
            if antenna.aim == Some(node) {
                let id = self.places.ids.nodes.id(node);
                return Err(
                    row.error(format_args!("this antenna at {id:?} is aimed at its own node"))
                );
            }
            self.make_room(row, node, count)?;
            antenna.node = node;
            self.entries.push(Entry { antenna: antenna.clone(), direction, count, line: row.line });
        }
        Ok(())
    }

    fn nodes(&mut self, row: &Row<'_>) -> Result<Cow<'a, [NodeId]>, InputError> {
        let column = self.columns.node;
        let cell = match self.site_above.clone().filter(|above| !above.is_empty()) {
            Some(above) if row.cell(column)?.is_empty() => {
                self.guess(row, "an antenna with no site is at that of the row above");
                above
            }
            _ => row.text(column)?.to_owned(),
        };
        let nodes = self.places.find(&cell).map_err(|cause| row.error(cause))?;
        self.site_above = self.site_above.as_ref().map(|_| cell);
        Ok(nodes)
    }

    fn make_room(&mut self, row: &Row<'_>, node: NodeId, count: usize) -> Result<(), InputError> {
        if self.counts[node.index()] + count > MOST_AT_A_NODE {
            return Err(
                row.error(format_args!("the limit is {MOST_AT_A_NODE} antennas at one node"))
            );
        }
        if self.total + count > MOST_ROWS {
            return Err(row.error(format_args!("the limit is {MOST_ROWS} antennas")));
        }
        self.counts[node.index()] += count;
        self.total += count;
        Ok(())
    }

    /// All but its node and its direction.
    fn antenna(&mut self, row: &Row<'_>) -> Result<Antenna, InputError> {
        let Columns { name, gain, beamwidth, vertical, front_to_back, pattern, .. } = self.columns;
        let Columns { electrical_tilt, power, radio, peers, width, .. } = self.columns;
        let mut antenna = Antenna::new(NodeId(0));
        antenna.name = row.filled(name).map(|name| row.text(name).map(radio_name)).transpose()?;
        antenna.power = row.any_measure(power, Unit::Power)?.map(Dbm);
        antenna.peers = any_whole(row, peers, "peers", 1)?;
        let as_frequency = self.frequency_as_channel(row);
        antenna.channel = if as_frequency.is_some() { None } else { self.channel(row)? };
        antenna.frequency_mhz = self.frequency(row)?.or(as_frequency);
        antenna.width_mhz = row.any_measure(width, Unit::Frequency)?;
        if let Some(column) = row.filled(radio) {
            antenna.radio = Some(self.files.radio(row, row.text(column)?)?);
        }
        antenna.tilt = self.tilt(row)?;
        let front_to_back = row.any_measure(front_to_back, Unit::Ratio)?.map(Decibels);
        let widths = [self.beamwidth(row, beamwidth)?, self.beamwidth(row, vertical)?];
        antenna.pattern = Pattern::beam(widths[0], widths[1], front_to_back);
        let mut gain = row.any_measure(gain, Unit::Gain)?.map(Decibels);
        if let Some(column) = row.filled(pattern) {
            let file = self.files.pattern(row, row.text(column)?)?;
            antenna.pattern = Pattern::Measured(file.cuts);
            gain = gain.or(file.gain);
        } else {
            // A measured pattern has its electrical tilt in it.
            antenna.tilt += row.any_measure(electrical_tilt, Unit::Angle)?.unwrap_or(0.0);
        }
        antenna.gain = gain.unwrap_or(antenna.gain);
        Ok(antenna)
    }

    /// Sets the antenna's azimuth and aim, as far as the row gives them.
    fn direction(&mut self, row: &Row<'_>, antenna: &mut Antenna) -> Result<Direction, InputError> {
        let mut direction = Direction::Unsaid;
        if let Some(column) = row.filled(self.columns.azimuth)
            && !is_among(row.cell(column)?, &[ALL_ROUND, NOT_KNOWN].concat())
        {
            if self.leaves_open && is_auto(row.cell(column)?) {
                return Ok(Direction::Open);
            }
            let point = compass_point(row.cell(column)?);
            antenna.azimuth = point.map_or_else(|| row.measure(column, Unit::Angle), Ok)?;
            direction = Direction::Given;
        }
        let Some(column) = row.filled(self.columns.aim) else { return Ok(direction) };
        let (ids, id) = (&self.places.ids, row.cell(column)?);
        match ids.find(id) {
            Some(Some(node)) => antenna.aim = Some(node),
            Some(None) => {
                let node = ids.own_spelling(id).and_then(|id| ids.nodes.whole().find(id));
                return Ok(node.map_or(direction, Direction::AtLeftOut));
            }
            None if is_auto(id) && self.leaves_open => return Ok(Direction::Open),
            None if is_auto(id) => return Err(open(row, "aim", "a node or an azimuth")),
            None => return Err(row.error(format_args!("the aim {id:?} is not one of the nodes"))),
        }
        Ok(Direction::Given)
    }

    /// Downwards. A cell such as `3° down` says its own sense.
    fn tilt(&self, row: &Row<'_>) -> Result<f64, InputError> {
        let Some(column) = row.filled(self.columns.tilt) else { return Ok(0.0) };
        let cell = row.cell(column)?.to_lowercase();
        let worded =
            [("down", Sense::Down), ("up", Sense::Up)].into_iter().find_map(|(word, sense)| {
                Some((
                    column.measure(self.table, cell.strip_suffix(word)?.trim(), Unit::Angle)?.abs(),
                    sense,
                ))
            });
        let (tilt, sense) = match worded {
            Some(worded) => worded,
            None => (row.measure(column, Unit::Angle)?, self.columns.sense),
        };
        Ok(if sense == Sense::Up { 0.0 - tilt } else { tilt })
    }

    fn beamwidth(
        &mut self,
        row: &Row<'_>,
        column: Option<Column>,
    ) -> Result<Option<f64>, InputError> {
        let Some(column) = row.filled(column) else { return Ok(None) };
        if is_among(row.cell(column)?, ALL_ROUND) {
            return Ok(None);
        }
        let width = row.measure(column, Unit::Angle)?;
        if width == 360.0 {
            self.guess(
                row,
                "a beamwidth of 360 degrees is an omnidirectional antenna, with no loss behind it",
            );
        }
        Ok(Some(width).filter(|&width| width != 360.0))
    }

    fn channel(&self, row: &Row<'_>) -> Result<Option<u32>, InputError> {
        let Some(column) = self.tuned(row, self.columns.channel, "channel")? else {
            return Ok(None);
        };
        let number = self.table.number(channel_number(row.cell(column)?));
        whole(row, number.map_or_else(|| row.number(column), Ok)?, "channel", 0).map(Some)
    }

    /// A channel that is given as `5180 MHz`.
    fn frequency_as_channel(&self, row: &Row<'_>) -> Option<f64> {
        let column = self.columns.channel?;
        let cell =
            Some(row.cell(column).ok()?).filter(|cell| cell.to_lowercase().ends_with("hz"))?;
        column.measure(self.table, cell, Unit::Frequency)
    }

    fn frequency(&mut self, row: &Row<'_>) -> Result<Option<f64>, InputError> {
        let Some(column) = self.tuned(row, self.columns.frequency, "frequency")? else {
            return Ok(None);
        };
        let number = row.measure(column, Unit::Frequency)?;
        let (mhz, guess) = match number {
            _ if column.has_unit() || row.number(column).is_err() => return Ok(Some(number)),
            ghz if ghz < LOWEST_MHZ => ((ghz * 1e9).round() / 1e6, "a low frequency is in GHz"),
            hz if hz > HIGHEST_MHZ[1] => (hz / 1e6, "a very high frequency is in Hz"),
            khz if khz > HIGHEST_MHZ[0] => (khz / 1e3, "a high frequency is in kHz"),
            mhz => return Ok(Some(mhz)),
        };
        self.guess(row, guess);
        Ok(Some(mhz))
    }

    fn guess(&mut self, row: &Row<'_>, what: &'static str) {
        self.guesses.add(what, row.place());
    }

    /// The column, if its cell holds the radio to one place in the spectrum.
    fn tuned(
        &self,
        row: &Row<'_>,
        column: Option<Column>,
        name: &str,
    ) -> Result<Option<Column>, InputError> {
        let Some(column) = row.filled(column) else { return Ok(None) };
        match row.cell(column)? {
            cell if is_auto(cell) && self.leaves_open => Ok(None),
            cell if is_auto(cell) => {
                Err(open(row, name, "a number, or `any` to let the radio change between slots"))
            }
            cell => Ok(Some(column).filter(|_| !cell.eq_ignore_ascii_case("any"))),
        }
    }
}

/// A choice that is left open is a planner's to make.
fn open(row: &Row<'_>, name: &str, wanted: &str) -> InputError {
    row.error(format_args!(
        "the {name} is auto, but `schedule` does not choose one; it needs {wanted}, or run `airtime plan`"
    ))
}

fn whole(row: &Row<'_>, number: f64, name: &str, least: u32) -> Result<u32, InputError> {
    let cause = || row.error(format_args!("{name} is {number}; write a whole number from {least}"));
    Some(number as u32)
        .filter(|&whole| f64::from(whole) == number && whole >= least)
        .ok_or_else(cause)
}

fn any_whole(
    row: &Row<'_>,
    column: Option<Column>,
    name: &str,
    least: u32,
) -> Result<Option<u32>, InputError> {
    row.any_measure(column, Unit::Count)?.map(|number| whole(row, number, name, least)).transpose()
}
