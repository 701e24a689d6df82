//! The table of links of a network that is given as a graph, in which each link has its rate.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use airtime_radio::{Build, BuiltLink, Mbps, NodeId};

use super::kind::{KIND, Kind};
use super::merge::Merger;
use super::reader::{CAPACITY, ends_of};
use crate::error::warn;
use crate::table::{Column, FROM, Field, Ids, Layout, Row, TO, Unit, key};
use crate::{InputError, Nodes};

pub(super) const FIELDS: &[&Field] = &[&FROM, &TO, &KIND, &RATE, &CAPACITY];

pub(super) const RATE: Field = Field {
    name: "rate_mbps",
    plain: &["ratembps", "rate"],
    suggests: CAPACITY.suggests,
    unit: Some(Unit::Rate),
};

pub(super) struct RatedReader<'a> {
    ids: &'a Ids<'a>,
    ends: [Column; 2],
    kind: Option<Column>,
    rate: Column,
    capacity: Option<Column>,
    /// The rate of each direction that has had a row.
    rates: HashMap<[NodeId; 2], Mbps>,
    pub(super) merger: Merger,
}

impl<'a> RatedReader<'a> {
    pub(super) fn new(layout: &mut Layout<'_>, ids: &'a Ids<'a>) -> Result<Self, InputError> {
        let ends = layout.ends(ids)?;
        let kind = Kind::column(layout)?;
        let rate = layout.numbers(&RATE)?.or_else(|| layout.third_of_bare_rows(&RATE));
        let capacity = layout.numbers(&CAPACITY)?;
        let rate = rate.or(capacity).ok_or_else(|| layout.missing(&RATE))?;
        Ok(Self {
            ids,
            ends,
            kind,
            rate,
            capacity,
            rates: HashMap::new(),
            merger: Merger::default(),
        })
    }

    pub(super) fn read(&mut self, row: &Row<'_>) -> Result<(), InputError> {
        let Some(ends @ [from, to]) = ends_of(row, self.ends, self.ids)? else { return Ok(()) };
        let kind = Kind::in_row(row, self.kind)?;
        if kind != Kind::Wireless {
            let capacity = row.capacity(row.filled(self.capacity).unwrap_or(self.rate))?;
            self.merger.add_wire(ends, kind, capacity, row.place());
            return Ok(());
        }
        if row.filled(self.capacity).is_some_and(|column| column.place() != self.rate.place()) {
            self.merger
                .remarks
                .add("a wireless link's capacity is not used beside its rate", row.place());
        }
        let fault = |what: &str| {
            let [from, to] = ends.map(|node| self.ids.nodes.id(node));
            row.error(format_args!("the link from {from:?} to {to:?} {what}"))
        };
        let rate = row.any_measure(Some(self.rate), Unit::Rate)?.map(Mbps);
        let rate = rate.ok_or_else(|| fault("has no rate; fill it in or remove the row"))?;
        if !Build::CAPACITIES.contains(&rate.0) {
            let advice = "give from 1e-6 to 1e6 Mbps, or remove the row";
            return Err(fault(&format!("has a rate of {}; {advice}", rate.0)));
        }
        match self.rates.entry(ends) {
            Entry::Occupied(known) if *known.get() != rate => {
                return Err(fault(&format!("has a rate of {} already", known.get().0)));
            }
            Entry::Occupied(_) => {}
            Entry::Vacant(unknown) => {
                unknown.insert(rate);
                self.merger.add_rated(BuiltLink::rated(from, to, rate), row.place());
            }
        }
        Ok(())
    }
}

/// The nodes that the rows name, as they are written, in the order of their first mention.
pub(super) fn nodes_named(mut layout: Layout<'_>, ids: &Ids<'_>) -> Result<Nodes, InputError> {
    let (table, first) = (layout.grid.table, layout.grid.header.clone());
    // With no nodes to know a row by, only its rate tells it from a header.
    let is_bare =
        table.known_columns < 2 && first.cells().skip(2).any(|cell| RATE.is_number(table, cell));
    let ends = match is_bare {
        true if first.cells().count() == 3 => [Column::new(0, FROM.name), Column::new(1, TO.name)],
        true => {
            return Err(first
                .error("this looks like a link; put a header such as from,to,rate_mbps above it"));
        }
        false => layout.ends(ids)?,
    };
    let mut nodes = Nodes::new();
    let mut spellings = HashMap::new();
    let mut alike = None;
    let mut add = |row: &Row<'_>| {
        for column in ends {
            let id = row.text(column)?;
            if nodes.find(id).is_none() {
                let node = nodes.push(id, None, false).map_err(|cause| row.error(cause))?;
                alike = alike.or(spellings.insert(key(id), node).map(|other| [other, node]));
            }
        }
        Ok(())
    };
    if is_bare {
        add(&first)?;
    }
    layout.read_quietly(add)?;
    if let Some([one, other]) = alike.map(|pair| pair.map(|node| nodes.id(node))) {
        warn(table.path(), format_args!("{one:?} and {other:?} are taken as two nodes"));
    }
    Ok(nodes)
}
