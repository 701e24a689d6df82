//! The columns of a table of links, and what each row says.

use std::collections::{HashMap, HashSet};

use airtime_radio::{Antenna, Dbm, NodeId};

use super::kind::{KIND, Kind};
use super::merge::Merger;
use crate::InputError;
use crate::label::radio_name;
use crate::table::{Column, FROM, Field, Grid, Ids, Layout, Row, TO, Unit, is_of_end, key};
use crate::vocabulary::*;

pub(super) const FIELDS: &[&Field] = &[&FROM, &TO, &FROM_RADIO, &TO_RADIO, &KIND, &CAPACITY, &RSS];

const FROM_RADIO: Field = Field {
    name: "from_radio",
    plain: &["fromradio"],
    suggests: |it| it.has(RADIO_WORDS) && is_of_end(it, 0, RADIO_WORDS),
    unit: None,
};
const TO_RADIO: Field = Field {
    name: "to_radio",
    plain: &["toradio"],
    suggests: |it| it.has(RADIO_WORDS) && is_of_end(it, 1, RADIO_WORDS),
    unit: None,
};
pub(super) const CAPACITY: Field = Field {
    name: "capacity_mbps",
    plain: &["capacitymbps", "capacity"],
    suggests: |it| it.is_rate(CAPACITY_WORDS),
    unit: Some(Unit::Rate),
};
const RSS: Field = Field {
    name: "rss_dbm",
    plain: &["rssdbm", "rss", "rssi"],
    suggests: |it| {
        it.has(SIGNAL_WORDS)
            && !it.has(NOT_SIGNAL_WORDS)
            && !it.has(&["tx", "expected", "predicted"])
    },
    unit: Some(Unit::Power),
};

/// No receiver measures so little, in dBm.
const WEAKEST: f64 = -200.0;

pub(super) struct Reader<'a> {
    ids: &'a Ids<'a>,
    antennas: &'a [Antenna],
    /// The places of the antennas that have names, at each node.
    named: HashMap<NodeId, Vec<u32>>,
    /// The radios that have been looked for and found, by their node and their name as it is written.
    found: HashMap<(NodeId, String), u32>,
    ends: [Column; 2],
    radios: [Option<Column>; 2],
    kind: Option<Column>,
    capacity: Option<Column>,
    rss: Option<Column>,
    pub(super) merger: Merger,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        layout: &mut Layout<'_>,
        ids: &'a Ids<'a>,
        antennas: &'a [Antenna],
    ) -> Result<Self, InputError> {
        let mut named: HashMap<NodeId, Vec<u32>> = HashMap::new();
        for (antenna, place) in antennas.iter().zip(0..).filter(|(it, _)| it.name.is_some()) {
            named.entry(antenna.node).or_default().push(place);
        }
        let table = layout.grid.table;
        let ends = layout.ends(ids)?;
        // Under any but the plain heading, a column of radios may hold the names of products.
        let names: HashSet<String> =
            antennas.iter().filter_map(|antenna| antenna.name.as_deref()).map(key).collect();
        let has_radios = |grid: &Grid<'_>, at| grid.filled(at).any(|it| names.contains(&key(it)));
        let mut radios = [None; 2];
        for (radio, field) in radios.iter_mut().zip([&FROM_RADIO, &TO_RADIO]) {
            *radio = layout.certain(field)?.or_else(|| layout.guess(field, has_radios));
        }
        let kind = Kind::column(layout)?;
        let is_signal = |cell: &str| table.quantity(cell).is_some_and(|(dbm, _)| dbm <= 0.0);
        let (capacity, rss) = (layout.numbers(&CAPACITY)?, layout.find(&RSS, is_signal)?);
        Ok(Self {
            ids,
            antennas,
            named,
            found: HashMap::new(),
            ends,
            radios,
            kind,
            capacity,
            rss,
            merger: Merger::default(),
        })
    }

    pub(super) fn read(&mut self, row: &Row<'_>) -> Result<(), InputError> {
        let Some([from, to]) = ends_of(row, self.ends, self.ids)? else { return Ok(()) };
        let (kind, place) = (Kind::in_row(row, self.kind)?, row.place());
        if kind == Kind::Wireless {
            if row.filled(self.capacity).is_some() {
                self.merger.remarks.add(
                    "a wireless link's capacity is not used, as its rate follows from its signal",
                    place,
                );
            }
            let ends = [(from, self.radio(row, 0, from)?), (to, self.radio(row, 1, to)?)];
            let signal = self.signal(row)?;
            self.merger.add_wireless(ends, signal, place);
            return Ok(());
        }
        let has_radio = self.radios.iter().any(|&column| row.filled(column).is_some());
        match (has_radio, self.signal(row)?.is_some()) {
            (false, false) => {}
            _ if kind == Kind::SixtyGigahertz => {
                self.merger.remarks.add(
                    "a 60 GHz link counts as a wire, so its radios and signal are not used",
                    place,
                );
            }
            (true, _) => {
                return Err(
                    row.error("a wired link takes no radio; empty that cell, or make it wireless")
                );
            }
            (_, true) => {
                return Err(
                    row.error("a wired link has no signal; empty that cell, or make it wireless")
                );
            }
        }
        let capacity = self.capacity.map(|column| row.capacity(column)).transpose()?.flatten();
        self.merger.add_wire([from, to], kind, capacity, place);
        Ok(())
    }

    /// The first antenna of that name at `node`, however the name is spelt.
    fn radio(
        &mut self,
        row: &Row<'_>,
        end: usize,
        node: NodeId,
    ) -> Result<Option<u32>, InputError> {
        let Some(column) = row.filled(self.radios[end]) else { return Ok(None) };
        let wanted = radio_name(row.cell(column)?);
        if let Some(&place) = self.found.get(&(node, wanted.clone())) {
            return Ok(Some(place));
        }
        let own = self.named.get(&node).map_or(&[][..], Vec::as_slice);
        let name = |place: u32| self.antennas[place as usize].name.as_deref().unwrap_or_default();
        let alike = || own.iter().find(|&&place| key(name(place)) == key(&wanted));
        if let Some(&place) = own.iter().find(|&&place| name(place) == wanted).or_else(alike) {
            self.found.insert((node, wanted), place);
            return Ok(Some(place));
        }
        let mut names: Vec<&str> = own.iter().map(|&place| name(place)).collect();
        names.dedup();
        names.truncate(8);
        let advice = match names.is_empty() {
            true => "; name it in the table of antennas".to_owned(),
            false => format!(", but has {names:?}"),
        };
        Err(row.error(format_args!(
            "{:?} has no radio named {wanted:?}{advice}",
            self.ids.nodes.id(node)
        )))
    }

    fn signal(&mut self, row: &Row<'_>) -> Result<Option<Dbm>, InputError> {
        match row.any_measure(self.rss, Unit::Power)? {
            Some(dbm) if dbm == 0.0 || dbm <= WEAKEST => {
                self.merger.remarks.add("a signal of 0, or of -200 and less, is taken as not measured", row.place());
                Ok(None)
            }
            Some(dbm) if dbm > 0.0 => Err(row.error(format_args!(
                "the signal is {dbm} dBm, which is too strong to be received; is a minus sign missing?"
            ))),
            dbm => Ok(dbm.map(Dbm)),
        }
    }
}

/// The two nodes of a row, or `None` if one of them is left out.
pub(super) fn ends_of(
    row: &Row<'_>,
    columns: [Column; 2],
    ids: &Ids<'_>,
) -> Result<Option<[NodeId; 2]>, InputError> {
    let ends = ids.in_cells(row, columns)?;
    match ends.filter(|[from, to]| from == to) {
        Some([node, _]) => {
            Err(row.error(format_args!("this link joins {:?} to itself", ids.nodes.id(node))))
        }
        None => Ok(ends),
    }
}
