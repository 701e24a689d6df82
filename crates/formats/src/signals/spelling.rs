//! The nodes of a file of signals that comes with no file of nodes.

use std::collections::HashSet;
use std::path::Path;

use crate::error::warn;
use crate::table::{is_hardware_address, key};
use crate::{InputError, Nodes};

/// One node for the `spellings` that are alike. `pairs` are places in them that the file shows to
/// be two nodes.
pub(super) fn nodes_of(
    path: &Path,
    spellings: &[String],
    pairs: impl Iterator<Item = [u32; 2]>,
) -> Result<Nodes, InputError> {
    let keys: Vec<String> = spellings.iter().map(|spelling| key(spelling)).collect();
    let are_merged = may_merge(path, spellings, &keys, pairs);
    let mut nodes = Nodes::new();
    let mut seen = HashSet::new();
    for (spelling, key) in spellings.iter().zip(&keys) {
        if seen.insert(key) || !are_merged {
            nodes.push(spelling, None, false).map_err(|cause| InputError::new(path, cause))?;
        }
    }
    Ok(nodes)
}

/// A reading between two look-alikes shows that spelling matters in this file.
fn may_merge(
    path: &Path,
    spellings: &[String],
    keys: &[String],
    pairs: impl Iterator<Item = [u32; 2]>,
) -> bool {
    let mut pairs = pairs.map(|pair| pair.map(|place| place as usize));
    let look_alike =
        |&[a, b]: &[usize; 2]| a != b && keys[a] == keys[b] && !is_hardware_address(&spellings[a]);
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
