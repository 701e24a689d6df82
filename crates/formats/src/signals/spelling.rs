//! One id may be spelt in several ways: in case, spacing, Unicode form, leading zeros, or the
//! separators of a hardware address.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use airtime_radio::NodeId;
use unicode_normalization::UnicodeNormalization;

use crate::error::warn;
use crate::label::whole_number;
use crate::{InputError, Nodes};

/// In bytes. A longer id is taken as it is written, since its normal form may be far longer still.
const LONGEST_RESPELT: usize = 1000;

/// The node of each of `spellings`, if there is one. If `nodes` is empty, it is filled from them.
/// `pairs` are places in `spellings` that the file shows to be two nodes.
pub(super) fn resolve(
    path: &Path,
    spellings: &[String],
    pairs: impl Iterator<Item = [u32; 2]>,
    nodes: &mut Nodes,
) -> Result<Vec<Option<NodeId>>, InputError> {
    let keys: Vec<String> = spellings.iter().map(|spelling| key(spelling)).collect();
    if nodes.is_empty() {
        let are_merged = may_merge(path, spellings, &keys, pairs);
        let mut seen = HashSet::new();
        for (spelling, key) in spellings.iter().zip(&keys) {
            if seen.insert(key) || !are_merged {
                nodes.push(spelling, None, false).map_err(|cause| InputError::new(path, cause))?;
            }
        }
    }
    // A key that two nodes share finds neither.
    let mut by_key = HashMap::new();
    for node in (0..nodes.len() as u32).map(NodeId) {
        by_key.entry(key(nodes.id(node))).and_modify(|only| *only = None).or_insert(Some(node));
    }
    let find = |(spelling, key): (&String, _)| nodes.find(spelling).or_else(|| *by_key.get(key)?);
    let found: Vec<_> = spellings.iter().zip(&keys).map(find).collect();
    let ids = spellings.iter().zip(&found).filter_map(|(it, node)| Some((it, nodes.id((*node)?))));
    let respelt: Vec<_> = ids.filter(|(spelling, id)| spelling != id).collect();
    if let Some((spelling, id)) = respelt.first() {
        warn(
            path,
            format_args!(
                "ids spelt in a second way are taken as the same node, such as {spelling:?} as {id:?} ({} in all)",
                respelt.len()
            ),
        );
    }
    Ok(found)
}

/// What all the spellings of an id share.
pub(super) fn key(id: &str) -> String {
    if id.len() > LONGEST_RESPELT {
        return id.to_owned();
    }
    let is_invisible = |letter: &char| matches!(letter, '\u{200b}'..='\u{200f}' | '\u{feff}');
    let id = id.nfkc().filter(|letter| !is_invisible(letter)).collect::<String>().to_lowercase();
    let id = id.trim();
    let as_whole = || Some(whole_number(id).filter(|_| id.contains('.'))?.to_string());
    let plain = hardware_address(id).or_else(as_whole);
    without_padding(plain.as_deref().unwrap_or(id))
}

/// A reading between two look-alikes shows that spelling matters in this file.
fn may_merge(
    path: &Path,
    spellings: &[String],
    keys: &[String],
    pairs: impl Iterator<Item = [u32; 2]>,
) -> bool {
    let mut pairs = pairs.map(|pair| pair.map(|place| place as usize));
    let look_alike = |&[a, b]: &[usize; 2]| {
        a != b && keys[a] == keys[b] && hardware_address(&spellings[a]).is_none()
    };
    let Some([a, b]) = pairs.find(look_alike) else { return true };
    warn(
        path,
        format_args!(
            "{:?} and {:?} are spelt alike, but the file has them as two nodes, so all ids are taken as written",
            spellings[a], spellings[b]
        ),
    );
    false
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
