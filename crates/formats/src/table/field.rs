//! The roles that the columns of antennas, flows and links can have, and the caller's choices.

use super::ids::Ids;
use super::unit::Unit;
use crate::heading::Heading;
use crate::vocabulary::*;

/// How to read a table of antennas, flows or links.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// Roles that are not to be guessed, each with its column's heading or number from 1, or with
    /// none if no column is to have it. Of two choices for one role, the last holds.
    pub columns: Vec<(String, Option<String>)>,
    /// How the user can choose a column. It ends the messages that a choice would settle.
    pub hint: Option<String>,
    /// Whether antennas may leave their channel and aim to a plan. A beam with no direction then does so too.
    pub leaves_open: bool,
}

impl TableOptions {
    /// The name that is given for a role, which is `Some(None)` for no column.
    pub(crate) fn choice(&self, field: &Field) -> Option<Option<&str>> {
        let (_, column) = self.columns.iter().rfind(|(role, _)| role == field.role())?;
        Some(column.as_deref())
    }

    pub(crate) fn chosen_names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().filter_map(|(_, column)| column.as_deref())
    }

    /// Whether a cell may well be a heading in a table of `fields`.
    pub(crate) fn is_heading(&self, cell: &str, fields: &[&Field], ids: &Ids<'_>) -> bool {
        if cell.len() > 60 || !cell.contains(char::is_alphabetic) {
            return false;
        }
        let heading = Heading::new(cell);
        let is_telling = cell.trim().len() > 3 && !ids.knows(cell.trim_matches([' ', '"']));
        let is_it = |field: &&Field| {
            field.rank_of(&heading).is_some() || is_telling && (field.suggests)(&heading)
        };
        fields.iter().any(is_it) || self.chosen_names().any(|name| name == cell.trim())
    }
}

/// A role, and how to know the column that has it.
pub(crate) struct Field {
    /// As the manual has it, with its unit.
    pub(crate) name: &'static str,
    /// Headings that are taken as they stand, with or without a unit after them. Best first.
    pub(crate) plain: Words,
    /// Whether another heading may mean it. The cells must then bear that out.
    pub(crate) suggests: fn(&Heading) -> bool,
    /// The kind of its numbers, if it has any.
    pub(crate) unit: Option<Unit>,
}

pub(crate) const FROM: Field = Field {
    name: "from",
    plain: FROM_WORDS.split_at(5).0,
    suggests: |heading| is_of_end(heading, 0, &[]),
    unit: None,
};
pub(crate) const TO: Field = Field {
    name: "to",
    plain: TO_WORDS.split_at(7).0,
    suggests: |heading| is_of_end(heading, 1, &[]),
    unit: None,
};

/// Whether a heading names the first or the second end, as `Src node` and `Site B` do, with no other
/// words but `own`.
pub(crate) fn is_of_end(heading: &Heading, end: usize, own: Words) -> bool {
    // `Tower` and `End` alone are no marks, and 1 is the first end unless there is a 0.
    let is_mark = |word: &&str| !NODE_WORDS.contains(word) && !END_WORDS.contains(word);
    let paired = ENDS.iter().filter(|pair| pair[0] != "0").map(|pair| pair[end]).filter(is_mark);
    let marks: Vec<&str> = paired.chain([FROM_WORDS, TO_WORDS][end].iter().copied()).collect();
    heading.is_end(&marks, own)
}

impl Field {
    /// Its name with no unit, by which a column is chosen for it.
    pub(crate) fn role(&self) -> &'static str {
        let is_unit = |word| self.unit.is_some_and(|unit| unit.names().any(|name| name == word));
        self.name.rsplit_once('_').filter(|&(_, last)| is_unit(last)).map_or(self.name, |it| it.0)
    }

    /// How plainly a heading names it, if it does. The lowest is the plainest.
    pub(crate) fn rank_of(&self, heading: &Heading) -> Option<usize> {
        heading.rank_in(self.plain).or_else(|| {
            let mut stems = self.unit?.names().filter_map(|unit| heading.before(unit));
            let rank = stems.find_map(|stem| self.plain.iter().position(|&name| name == stem))?;
            Some(self.plain.len() + rank)
        })
    }
}

impl Heading {
    /// Whether it has one of `marks`, and besides only words for a node or its id, and `own` ones.
    pub(crate) fn is_end(&self, marks: &[&str], own: Words) -> bool {
        self.is_just(marks, &[own, NODE_WORDS, ID_WORDS, NAME_WORDS, END_WORDS])
    }

    /// Whether it has one of `words`, and besides only `others`, units of this kind, and idle words.
    pub(crate) fn is_measure(&self, words: Words, unit: Unit, others: &[Words]) -> bool {
        let units: Vec<&str> = unit.names().collect();
        self.is_just(words, &[others, &[IDLE_WORDS, &units[..]]].concat())
    }

    /// Whether it is a rate under one of `words`, or says little but its unit, as `Mbit/s` does.
    pub(crate) fn is_rate(&self, words: Words) -> bool {
        let others = [words, RATE_WORDS];
        let has_unit = Unit::Rate.named_in(self).is_some();
        others.iter().any(|words| self.is_measure(words, Unit::Rate, &others))
            || has_unit && (self.has(words) || self.is_measure(RATE_UNITS, Unit::Rate, &others))
    }
}

const RATE_UNITS: Words =
    &["mbps", "mbit", "mbs", "gbps", "gbit", "gbs", "kbps", "kbit", "kbs", "bps"];
