//! The sets of files that can all reach each other by imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::modules::Imports;

pub(crate) fn among<'a>(imports: &Imports<'a>) -> BTreeSet<BTreeSet<&'a Path>> {
    let files: BTreeSet<&Path> = imports.keys().map(|&(from, _)| from).collect();
    let reach: BTreeMap<_, _> =
        files.into_iter().map(|file| (file, reached_from(file, imports))).collect();
    let circle_of = |(file, reached): (&&Path, &BTreeSet<&'a Path>)| -> BTreeSet<&'a Path> {
        let leads_back = |other: &&Path| reach.get(*other).is_some_and(|it| it.contains(*file));
        reached.iter().copied().filter(leads_back).collect()
    };
    reach.iter().map(circle_of).filter(|circle| !circle.is_empty()).collect()
}

/// By one import or more.
fn reached_from<'a>(start: &Path, imports: &Imports<'a>) -> BTreeSet<&'a Path> {
    let mut reached = BTreeSet::new();
    let mut waiting = vec![start];
    while let Some(file) = waiting.pop() {
        let onward = imports.keys().filter(|(from, _)| *from == file);
        for &(_, to) in onward {
            if reached.insert(to) {
                waiting.push(to);
            }
        }
    }
    reached
}
