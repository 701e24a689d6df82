//! The columns of a table of antennas.

use std::collections::HashSet;

use super::places::Places;
use crate::InputError;
use crate::heading::Heading;
use crate::table::{Column, Field, Grid, Layout, Unit, is_among};
use crate::vocabulary::*;

#[rustfmt::skip]
pub(super) const FIELDS: &[&Field] = &[
    &NODE, &NAME, &COUNT, &AZIMUTH, &AIM, &TILT, &ELECTRICAL_TILT, &GAIN, &BEAMWIDTH, &VERTICAL,
    &FRONT_TO_BACK, &PATTERN, &POWER, &RADIO, &PEERS, &CHANNEL, &FREQUENCY, &WIDTH,
];

const NODE: Field = Field {
    name: "node",
    plain: &["node", "nodeid", "nodename", "site", "siteid", "sitename", "id", "name"],
    suggests: |it| it.is_just(NODE_WORDS, &[ID_WORDS, NAME_WORDS]),
    unit: None,
};
const NAME: Field = Field {
    name: "name",
    plain: &["name", "radioname", "antennaname", "sectorname"],
    suggests: |_| false,
    unit: None,
};
const COUNT: Field =
    Field { name: "count", plain: &["count"], suggests: |_| false, unit: Some(Unit::Count) };
const AZIMUTH: Field = Field {
    name: "azimuth_deg",
    plain: &["azimuthdeg", "azimuth", "bearing", "bearingdeg"],
    suggests: |it| {
        let others = [RADIO_WORDS, &["beam", "lobe", "from", "north", "n"]];
        (it.has(AZIMUTH_WORDS) || it.is_measure(WEAK_AZIMUTH_WORDS, Unit::Angle, &others))
            && !is_beamwidth(it)
            && !it.has(NOT_COORDINATE_WORDS)
            && !it.has(GAIN_WORDS)
    },
    unit: Some(Unit::Angle),
};
const AIM: Field = Field {
    name: "aim",
    plain: &["aim"],
    suggests: |it| {
        let words =
            ["aim", "aimed", "aims", "points", "pointing", "faces", "facing", "towards", "target"];
        it.is_just(&words, &[NODE_WORDS, &["at", "to"]])
    },
    unit: None,
};
const TILT: Field = Field {
    name: "tilt_deg",
    plain: &["tiltdeg", "tilt", "downtilt", "downtiltdeg"],
    suggests: |it| {
        let is_elevation =
            it.has(&["angle", "deg"]) && it.is_measure(ELEVATION, Unit::Angle, &[RADIO_WORDS]);
        (it.has(TILT_WORDS) || is_elevation) && !it.has(ELECTRICAL)
    },
    unit: Some(Unit::Angle),
};
const ELECTRICAL_TILT: Field = Field {
    name: "electrical_tilt_deg",
    plain: &["electricaltiltdeg"],
    suggests: |it| it.has(TILT_WORDS) && it.has(ELECTRICAL) || it.is(&["etilt"]),
    unit: Some(Unit::Angle),
};
const GAIN: Field = Field {
    name: "gain_dbi",
    plain: &["gaindbi", "gain", "antennagain", "antennagaindbi"],
    suggests: |it| {
        let is_of_other =
            it.has(&["lna", "amp", "amplifier", "cable", "system", "back", "diversity"]);
        (it.has(GAIN_WORDS) || it.is_measure(&["dbi", "dbd"], Unit::Gain, &[RADIO_WORDS]))
            && !is_of_other
    },
    unit: Some(Unit::Gain),
};
const BEAMWIDTH: Field = Field {
    name: "beamwidth_deg",
    plain: &["beamwidthdeg", "beamwidth", "horizontalbeamwidthdeg", "horizontalbeamwidth"],
    suggests: |it| is_beamwidth(it) && !it.has(UPRIGHT_WORDS),
    unit: Some(Unit::Angle),
};
const VERTICAL: Field = Field {
    name: "vertical_beamwidth_deg",
    plain: &["verticalbeamwidthdeg", "verticalbeamwidth"],
    suggests: |it| is_beamwidth(it) && it.has(UPRIGHT_WORDS),
    unit: Some(Unit::Angle),
};
const FRONT_TO_BACK: Field = Field {
    name: "front_to_back_db",
    plain: &["fronttobackdb", "fronttoback"],
    suggests: |it| it.has(&["fronttoback", "frontback", "fb", "fbr", "ftb", "fbratio"]),
    unit: Some(Unit::Ratio),
};
const PATTERN: Field = Field {
    name: "pattern",
    plain: &["pattern", "patternfile"],
    suggests: |it| it.has(&["pattern", "file", "msi", "diagram"]),
    unit: None,
};
const POWER: Field = Field {
    name: "power_dbm",
    plain: &["powerdbm", "power", "txpowerdbm", "txpower"],
    suggests: |it| {
        it.is_measure(POWER_WORDS, Unit::Power, &[RADIO_WORDS, &["out", "level"]])
            || it.is(&["txdbm"])
    },
    unit: Some(Unit::Power),
};
const RADIO: Field = Field { name: "radio", plain: &["radio"], suggests: |_| false, unit: None };
const PEERS: Field = Field {
    name: "peers",
    plain: &["peers", "maxpeers"],
    suggests: |_| false,
    unit: Some(Unit::Count),
};
const CHANNEL: Field = Field {
    name: "channel",
    plain: &["channel"],
    suggests: |it| it.is_measure(CHANNEL_WORDS, Unit::Count, &[RADIO_WORDS, ID_WORDS]),
    unit: Some(Unit::Count),
};
const FREQUENCY: Field = Field {
    name: "frequency_mhz",
    plain: &["frequencymhz"],
    suggests: |it| {
        let others = [RADIO_WORDS, CHANNEL_WORDS, &["band"]];
        let is_named = |words| it.is_measure(words, Unit::Frequency, &others);
        is_named(FREQUENCY_WORDS) || is_named(&["mhz", "ghz"]) || is_named(&["band"])
    },
    unit: Some(Unit::Frequency),
};
const WIDTH: Field = Field {
    name: "width_mhz",
    plain: &["widthmhz"],
    suggests: |it| {
        it.is_measure(
            &["width", "bandwidth", "bw", "bandbreite"],
            Unit::Frequency,
            &[CHANNEL_WORDS],
        )
    },
    unit: Some(Unit::Frequency),
};

const ELECTRICAL: Words = &["electrical", "electric", "elec", "elektrisch", "e"];
const ELEVATION: Words = &["elevation", "elev", "el"];
/// What stands for an angle where an antenna has no direction.
pub(super) const ALL_ROUND: Words = &["omni", "omnidirectional", "nd", "all", "isotropic"];
/// Of Wi-Fi, in MHz.
const CHANNEL_WIDTHS: [f64; 5] = [20.0, 40.0, 80.0, 160.0, 320.0];

pub(super) struct Columns {
    pub(super) node: Column,
    pub(super) name: Option<Column>,
    pub(super) count: Option<Column>,
    pub(super) azimuth: Option<Column>,
    pub(super) aim: Option<Column>,
    pub(super) tilt: Option<Column>,
    pub(super) electrical_tilt: Option<Column>,
    pub(super) gain: Option<Column>,
    pub(super) beamwidth: Option<Column>,
    pub(super) vertical: Option<Column>,
    pub(super) front_to_back: Option<Column>,
    pub(super) pattern: Option<Column>,
    pub(super) power: Option<Column>,
    pub(super) radio: Option<Column>,
    pub(super) peers: Option<Column>,
    pub(super) channel: Option<Column>,
    pub(super) frequency: Option<Column>,
    pub(super) width: Option<Column>,
    pub(super) sense: Sense,
}

/// What its heading says of a tilt above zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Down,
    Up,
    Unsaid,
}

impl Columns {
    /// `is_file` says whether a cell names a file.
    pub(super) fn find(
        layout: &mut Layout<'_>,
        places: &Places<'_>,
        is_file: impl Fn(&str) -> bool,
    ) -> Result<Self, InputError> {
        let table = layout.grid.table;
        let node = node_column(layout, places)?;
        let has_positions = places.ids.nodes.positions().is_some();
        let is_node = |cell: &str| places.ids.knows(cell);
        let is_angle = |cell: &str| {
            AZIMUTH.is_number(table, cell)
                || compass_point(cell).is_some()
                || is_among(cell, ALL_ROUND)
        };
        let is_direction = |cell: &str| has_positions && is_angle(cell);
        let mut azimuth = layout.find(&AZIMUTH, is_direction)?;
        // Beside an azimuth, an `aim` that names no node is a remark.
        let mut aim = layout.certain_if(&AIM, |grid, at| {
            let is_remark = azimuth.is_some_and(|azimuth| {
                grid.rows.iter().all(|row| row.raw(at).is_empty() || !row.is_blank(azimuth))
            });
            grid.filled(at).any(|cell| is_node(cell) || is_auto(cell))
                || !is_remark && !grid.is_mostly(at, is_direction)
        })?;
        if azimuth.is_none() && aim.is_none() {
            azimuth = layout.numbers_under(&AZIMUTH, &AIM);
            aim = layout.guess(&AIM, |grid, at| has_positions && grid.is_mostly(at, is_node));
        }
        let mut beamwidth = |field| -> Result<_, InputError> {
            let fits =
                |grid: &Grid<'_>, at| grid.is_mostly(at, is_direction) && !is_vague(grid, at);
            Ok(layout.certain(field)?.or_else(|| layout.guess(field, fits)))
        };
        let (beamwidth, vertical) = (beamwidth(&BEAMWIDTH)?, beamwidth(&VERTICAL)?);
        let tilt = layout.numbers(&TILT)?;
        let channel = layout.find(&CHANNEL, |cell| table.number(channel_number(cell)).is_some())?;
        let has_number = |grid: &Grid<'_>, at| grid.filled(at).any(|it| table.number(it).is_some());
        // One frequency throughout, or one beside a channel, as a rule only names the band.
        let tells_apart = |grid: &Grid<'_>, at| {
            channel.is_none_or(|channel| grid.filled(channel.place()).next().is_none())
                && grid.filled(at).collect::<HashSet<_>>().len() > 1
                && grid.is_mostly(at, |cell| FREQUENCY.is_number(table, cell))
        };
        let frequency =
            layout.certain(&FREQUENCY)?.or_else(|| layout.guess(&FREQUENCY, tells_apart));
        let is_tuned = channel.or(frequency).is_some();
        Ok(Self {
            node,
            azimuth,
            aim,
            tilt,
            beamwidth,
            vertical,
            channel,
            frequency,
            sense: tilt.map_or(Sense::Down, |tilt| sense_of(&layout.grid.headings[tilt.place()])),
            width: layout.find(&WIDTH, |cell| is_tuned && WIDTH.is_number(table, cell))?,
            electrical_tilt: layout.numbers(&ELECTRICAL_TILT)?,
            gain: layout.numbers(&GAIN)?,
            front_to_back: layout.numbers(&FRONT_TO_BACK)?,
            pattern: layout
                .find(&PATTERN, |cell| has_positions && is_pattern(cell) && is_file(cell))?,
            power: layout.numbers(&POWER)?,
            radio: layout.certain_if(&RADIO, |grid, at| {
                grid.filled(at).any(|it| is_radio(it) || is_file(it))
            })?,
            peers: layout.certain_if(&PEERS, has_number)?,
            count: layout.certain_if(&COUNT, has_number)?,
            name: layout.certain(&NAME)?,
        })
    }
}

pub(super) fn is_auto(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("auto")
}

/// `36`, of `Ch 36` or `36 (5180 MHz)`.
pub(super) fn channel_number(cell: &str) -> &str {
    let cell = cell.split_once('(').map_or(cell, |(number, _)| number);
    let (word, number) = cell.split_at(cell.find(|at: char| at.is_ascii_digit()).unwrap_or(0));
    if is_among(word, CHANNEL_WORDS) { number.trim() } else { cell.trim() }
}

/// The degrees of `N`, `SSW` or `north-east`.
pub(super) fn compass_point(cell: &str) -> Option<f64> {
    const POINTS: &str = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw";
    let words =
        [("north", "n"), ("south", "s"), ("east", "e"), ("west", "w"), ("-", ""), (" ", "")];
    let letters = words.iter().fold(cell.to_lowercase(), |cell, (word, to)| cell.replace(word, to));
    POINTS.split(' ').position(|point| point == letters).map(|place| 22.5 * place as f64)
}

fn node_column(layout: &mut Layout<'_>, places: &Places<'_>) -> Result<Column, InputError> {
    let is_place = |cell: &str| places.knows(cell);
    // A name counts for less than the cells do.
    let has_places = |grid: &Grid<'_>, at| grid.is_mostly(at, is_place);
    let mut column =
        layout.certain_if(&NODE, has_places)?.or_else(|| layout.guess(&NODE, has_places));
    if column.is_none() {
        column = layout.certain(&NODE)?;
    }
    let holds_places = |grid: &Grid<'_>, at: usize| {
        let is_own = at == 0 || grid.headings[at].may_be_id();
        grid.has_header && is_own && has_places(grid, at)
    };
    column.or_else(|| layout.guess_any(&NODE, holds_places)).ok_or_else(|| layout.missing(&NODE))
}

fn is_beamwidth(heading: &Heading) -> bool {
    let others = [RADIO_WORDS, LEVEL_WORDS, UPRIGHT_WORDS, &["db", "half", "power"]];
    heading.has(BEAMWIDTH_WORDS)
        || heading.is_measure(WEAK_BEAMWIDTH_WORDS, Unit::Angle, &others) && !heading.has(&["dbw"])
}

/// A bare `BW` or `Beam` may hold the widths of channels, or the numbers of beams.
fn is_vague(grid: &Grid<'_>, column: usize) -> bool {
    let is_other = |width: f64| width <= 8.0 || CHANNEL_WIDTHS.contains(&width);
    grid.headings[column].is(WEAK_BEAMWIDTH_WORDS)
        && grid.filled(column).all(|cell| grid.table.number(cell).is_some_and(is_other))
}

fn sense_of(heading: &Heading) -> Sense {
    match () {
        () if heading.has(&["downtilt", "down"]) || heading.name == TILT.name => Sense::Down,
        () if heading.has(&["uptilt", "up"]) || heading.has(ELEVATION) => Sense::Up,
        () => Sense::Unsaid,
    }
}

fn is_pattern(cell: &str) -> bool {
    [".msi", ".ant", ".pln"].iter().any(|end| cell.to_lowercase().ends_with(end))
}

/// Whether a cell is meant as a preset or a file, and not as the name of a product.
fn is_radio(cell: &str) -> bool {
    let is_of_preset = |at: char| at.is_ascii_alphanumeric() || ".-".contains(at);
    cell.starts_with("802.1") && cell.chars().all(is_of_preset)
        || cell.to_lowercase().ends_with(".toml")
}
