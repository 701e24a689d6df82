//! What a file says, before its ids are matched to nodes.

use std::collections::HashMap;
use std::path::Path;

use airtime_radio::Reading;

use super::directions::{self, is_heard};
use super::level::Level;
use super::odd::{OddRows, Oddity};
use super::sample::{Form, Sample};
use super::scale::Scale;
use super::spelling;
use crate::table::{Ids, Row, Table};
use crate::{InputError, Nodes};

#[derive(Default)]
pub(super) struct Survey {
    pub(super) form: Form,
    pub(super) scale: Scale,
    pub(super) samples: Vec<Sample>,
    pub(super) odd: OddRows,
    /// Places of ids that are two nodes, though no sample may join them.
    pub(super) apart: Vec<[u32; 2]>,
    /// In the order of their first mention.
    ids: Vec<String>,
    places: HashMap<String, u32>,
}

impl Survey {
    pub(super) fn place(&mut self, id: &str) -> u32 {
        if let Some(&place) = self.places.get(id) {
            return place;
        }
        let place = self.ids.len() as u32;
        self.ids.push(id.to_owned());
        self.places.insert(id.to_owned(), place);
        place
    }

    /// None, and counted, if the cell holds no signal that makes sense.
    pub(super) fn level(&mut self, table: &Table<'_>, row: &Row<'_>, cell: &str) -> Option<Level> {
        let unreadable = |cause| self.odd.add(Oddity::Unreadable, true, || row.error(cause));
        self.scale.level(table, row, cell).map_err(unreadable).ok()
    }

    /// One for each direction that matters. If `nodes` is empty, it is filled.
    pub(super) fn into_readings(
        mut self,
        path: &Path,
        nodes: &mut Nodes,
    ) -> Result<Vec<Reading>, InputError> {
        let heard = self.samples.iter().filter(|sample| sample.level.dbm().is_some());
        let pairs = heard.map(|sample| sample.ends).chain(self.apart);
        if nodes.is_empty() {
            *nodes = spelling::nodes_of(path, &self.ids, pairs)?;
        }
        let ids = Ids::new(nodes);
        let found: Vec<_> = self.ids.iter().map(|id| ids.find(id)).collect();
        ids.warn_of_spellings(path);
        self.samples.retain_mut(|sample| {
            let loses = sample.level.dbm().is_some();
            let mut leave_out = |kind, place: u32, fault| {
                let id = &self.ids[place as usize];
                let error = || InputError::at(path, sample.line, format_args!("{id:?} {fault}"));
                self.odd.add(kind, loses, error);
            };
            match sample.ends.map(|place| found[place as usize].ok_or(place)) {
                [Ok(None), _] | [_, Ok(None)] => {}
                [Ok(Some(from)), Ok(Some(to))] if from != to => {
                    sample.ends = [from.0, to.0];
                    return true;
                }
                [Ok(_), Ok(_)] => leave_out(Oddity::SameEnds, sample.ends[0], "is at both ends"),
                [Err(place), _] | [_, Err(place)] => {
                    leave_out(Oddity::UnknownNode, place, "is not one of the nodes");
                }
            }
            false
        });
        let heard = || self.samples.iter().filter_map(|it| Some((it.line, it.level.dbm()?)));
        self.odd.report(heard().count())?;
        let (first_line, _) =
            heard().next().ok_or_else(|| InputError::new(path, "has a header but no signals"))?;
        if heard().all(|(_, dbm)| dbm > 0.0) {
            let cause = "all values are above 0 dBm; are they losses, or is a minus sign missing?";
            return Err(InputError::at(path, first_line, cause));
        }
        let mut strong = heard().filter(|&(_, dbm)| dbm > 0.0);
        if let Some((line, dbm)) = strong.next() {
            let count = 1 + strong.count();
            let cause = format_args!(
                "{dbm} dBm is stronger than signals are as a rule, but is used; is it a flag, or is a minus sign missing? ({count} above 0 in all)"
            );
            tracing::warn!("{}", InputError::at(path, line, cause));
        }
        let mut zeros = self.samples.iter().filter(|sample| sample.level == Level::Zero);
        if let Some(first) = zeros.next() {
            let count = 1 + zeros.count();
            let cause = format_args!("0 is taken as no signal, and not as 0 dBm ({count} in all)");
            tracing::warn!("{}", InputError::at(path, first.line, cause));
        }
        let readings = directions::readings(path, self.samples, self.form, nodes);
        if !readings.iter().any(is_heard) {
            return Err(InputError::new(path, "has no direction that delivers its packets"));
        }
        Ok(readings)
    }
}
