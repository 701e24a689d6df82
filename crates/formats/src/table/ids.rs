//! The ids of nodes in any table. One id may be spelt in several ways: in case, spacing, Unicode
//! form, leading zeros, or the separators of a hardware address.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::path::Path;

use airtime_radio::NodeId;
use unicode_normalization::UnicodeNormalization;

use super::row::{Column, Row};
use crate::error::warn;
use crate::label::whole_number;
use crate::{InputError, Nodes};

/// In bytes. A longer id is taken as it is written, since its normal form may be far longer still.
const LONGEST_RESPELT: usize = 1000;

/// Finds nodes by their ids, however those are spelt.
pub(crate) struct Ids<'a> {
    pub(crate) nodes: &'a Nodes,
    /// Among the whole. A key that two nodes share finds neither.
    by_key: OnceCell<HashMap<String, Option<NodeId>>>,
    respelt: RefCell<Respelt<'a>>,
}

/// The spellings that were taken for a node's own, and the first with that node's.
#[derive(Default)]
struct Respelt<'a> {
    all: HashSet<String>,
    first: Option<(String, &'a str)>,
}

impl<'a> Ids<'a> {
    pub(crate) fn new(nodes: &'a Nodes) -> Self {
        Self { nodes, by_key: OnceCell::new(), respelt: RefCell::default() }
    }

    /// Whether `id` names a node, even one that is left out.
    pub(crate) fn knows(&self, id: &str) -> bool {
        self.own_spelling(id).is_some()
    }

    /// The node that `id` names, which is `Some(None)` if it is left out.
    pub(crate) fn find(&self, id: &str) -> Option<Option<NodeId>> {
        if let Some(node) = self.nodes.find(id) {
            return Some(Some(node));
        }
        let own = self.own_spelling(id)?;
        let node = self.nodes.find(own);
        if node.is_some() {
            let mut respelt = self.respelt.borrow_mut();
            respelt.all.insert(id.to_owned());
            respelt.first.get_or_insert_with(|| (id.to_owned(), own));
        }
        Some(node)
    }

    /// The node that a cell names, or none if it is left out.
    pub(crate) fn in_cell(
        &self,
        row: &Row<'_>,
        column: Column,
    ) -> Result<Option<NodeId>, InputError> {
        let id = row.text(column)?;
        self.find(id).ok_or_else(|| row.error(format_args!("{id:?} is not one of the nodes")))
    }

    /// The nodes that two cells name, or none if either is left out.
    pub(crate) fn in_cells(
        &self,
        row: &Row<'_>,
        [one, other]: [Column; 2],
    ) -> Result<Option<[NodeId; 2]>, InputError> {
        Ok(self.in_cell(row, one)?.zip(self.in_cell(row, other)?).map(Into::into))
    }

    /// As the table of nodes has it.
    pub(crate) fn own_spelling(&self, id: &str) -> Option<&'a str> {
        let whole = self.nodes.whole();
        let all_keys = || {
            let mut by_key = HashMap::new();
            for node in (0..whole.len() as u32).map(NodeId) {
                let only = by_key.entry(key(whole.id(node)));
                only.and_modify(|only| *only = None).or_insert(Some(node));
            }
            by_key
        };
        let node =
            whole.find(id).or_else(|| *self.by_key.get_or_init(all_keys).get(&key(id))?)?;
        Some(whole.id(node))
    }

    /// Counts the ids that were found under another spelling.
    pub(crate) fn warn_of_spellings(&self, path: &Path) {
        let respelt = self.respelt.borrow();
        if let Some((spelling, id)) = &respelt.first {
            warn(
                path,
                format_args!(
                    "ids spelt in a second way are taken as the same node, such as {spelling:?} as {id:?} ({} in all)",
                    respelt.all.len()
                ),
            );
        }
    }
}

/// `nodes`, which come from `path`, less those that `left_out` names.
pub(crate) fn without(
    nodes: &Nodes,
    left_out: &[String],
    path: &Path,
) -> Result<Nodes, InputError> {
    let ids = Ids::new(nodes);
    let unknown: Vec<&String> = left_out.iter().filter(|id| !ids.knows(id)).collect();
    if !unknown.is_empty() {
        return Err(InputError::new(
            path,
            format_args!("has no node to leave out under {unknown:?}"),
        ));
    }
    let left_out: Vec<NodeId> = left_out.iter().filter_map(|id| ids.find(id)?).collect();
    ids.warn_of_spellings(path);
    Some(nodes.without(&left_out))
        .filter(|rest| !rest.is_empty())
        .ok_or_else(|| InputError::new(path, "has no node that is not left out"))
}

/// What all the spellings of an id share.
pub(crate) fn key(id: &str) -> String {
    if id.len() > LONGEST_RESPELT {
        return id.to_owned();
    }
    let is_invisible = |letter: &char| matches!(letter, '\u{200b}'..='\u{200f}' | '\u{feff}');
    let id = id.nfkc().filter(|letter| !is_invisible(letter)).collect::<String>().to_lowercase();
    let id = id.trim();
    // Our tables put an apostrophe before what a spreadsheet would take for a formula.
    let id =
        id.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(id);
    let as_whole = || Some(whole_number(id).filter(|_| id.contains('.'))?.to_string());
    let plain = hardware_address(id).or_else(as_whole);
    without_padding(plain.as_deref().unwrap_or(id))
}

pub(crate) fn is_hardware_address(id: &str) -> bool {
    hardware_address(id).is_some()
}

/// The bare digits of a MAC or EUI-64 address that has separators.
fn hardware_address(id: &str) -> Option<String> {
    let groups: Vec<&str> = id.split([':', '-', '.', ' ']).collect();
    let width = match groups.len() {
        6 | 8 => 2,
        3 | 4 if groups.iter().all(|group| group.len() == 4) => 4,
        _ => return None,
    };
    let is_hex = |group: &&str| {
        (1..=width).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    groups
        .iter()
        .all(is_hex)
        .then(|| groups.iter().map(|group| format!("{group:0>width$}")).collect())
}

/// Drops separators and leading zeros, except where that would join two numbers or change one:
/// `1-11` is not `11-1`, `-1` is not `1`, and `1.01` is not `1.1`.
fn without_padding(id: &str) -> String {
    let is_separator =
        |letter: char| letter.is_whitespace() || "-_\u{2010}\u{2013}".contains(letter);
    let letters: Vec<char> = id.chars().collect();
    let kind = |letter: char| (letter.is_ascii_digit(), is_separator(letter));
    let runs: Vec<&[char]> = letters.chunk_by(|&a, &b| kind(a) == kind(b)).collect();
    let is_bare_address =
        matches!(id.len(), 12 | 16) && letters.iter().all(char::is_ascii_hexdigit);
    let mut key = String::new();
    for (place, run) in runs.iter().enumerate() {
        if is_separator(run[0]) {
            let after = runs.get(place + 1).map(|run| run[0].is_ascii_digit());
            let before = key.chars().next_back().map(|letter| letter.is_ascii_digit());
            if before.zip(after).is_none_or(|(before, after)| before && after) {
                key.push('-');
            }
        } else if run[0] == '0' && !key.ends_with('.') && !is_bare_address {
            let zeros = run.iter().take_while(|&&digit| digit == '0').count();
            key.extend(&run[zeros.min(run.len() - 1)..]);
        } else {
            key.extend(*run);
        }
    }
    key
}
