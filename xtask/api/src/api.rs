//! Public items as lines of text, compared by what their paths lead to and not by their spelling.
//! So an item may move to another crate, as long as its old path re-exports it.

use std::collections::{BTreeSet, HashMap, HashSet};

/// Ends a chain of paths that lead to each other.
const MOST_STEPS: usize = 16;

#[derive(Default)]
pub(crate) struct Api {
    lines: Vec<String>,
    /// From a re-export to its target, and from a private path to the public one of its item.
    leads_to: HashMap<String, String>,
}

impl Api {
    pub(crate) fn add(&mut self, line: String) {
        self.lines.push(line);
    }

    /// `public` is a path to an item of another crate.
    pub(crate) fn add_reexport(&mut self, public: &str, target: &str) {
        self.add(format!("pub use {public} = {target}"));
        self.add_alias(public, target);
    }

    pub(crate) fn add_alias(&mut self, path: &str, target: &str) {
        if path != target {
            self.leads_to.entry(path.to_owned()).or_insert_with(|| target.to_owned());
        }
    }

    /// The text to keep at a release.
    pub(crate) fn list(&self) -> String {
        let with_public_paths = |line: &String| match line.split_once(" = ") {
            Some((public, target)) if line.starts_with("pub use ") => {
                format!("{public} = {}\n", self.resolve(target))
            }
            _ => self.resolve_all(line) + "\n",
        };
        self.lines.iter().map(with_public_paths).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The lines of a kept list that no longer hold.
    pub(crate) fn broken<'a>(&self, released: &'a str) -> Vec<&'a str> {
        let present: HashSet<String> =
            self.lines.iter().map(|line| self.resolve_all(line)).collect();
        let holds = |line: &str| {
            let line = self.resolve_all(line);
            present.contains(&line)
                || present.contains(&line.replacen("pub fn ", "pub const fn ", 1))
        };
        released.lines().filter(|line| !holds(line)).collect()
    }

    fn resolve_all(&self, line: &str) -> String {
        let is_in_path = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == ':';
        let resolve_piece = |piece: &str| {
            let path = piece.trim_end_matches(|letter| !is_in_path(letter)).trim_end_matches(':');
            self.resolve(path) + &piece[path.len()..]
        };
        line.split_inclusive(|letter| !is_in_path(letter)).map(resolve_piece).collect()
    }

    fn resolve(&self, path: &str) -> String {
        let step = |path: &String| {
            let mut ends =
                std::iter::once(path.len()).chain(path.rmatch_indices("::").map(|(at, _)| at));
            ends.find_map(|end| Some(self.leads_to.get(&path[..end])?.clone() + &path[end..]))
        };
        std::iter::successors(Some(path.to_owned()), step)
            .take(MOST_STEPS)
            .last()
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::Api;

    const RELEASED: [&str; 4] = [
        "impl core::marker::Send for old::Nodes",
        "pub fn old::Nodes::len(&self) -> usize",
        "pub fn old::read(&str) -> core::option::Option<old::Nodes>",
        "pub old::Nodes::count: u32",
    ];

    fn api(lines: &str) -> Api {
        let mut api = Api::default();
        lines.lines().for_each(|line| api.add(line.to_owned()));
        api
    }

    fn moved() -> String {
        RELEASED
            .join("\n")
            .replace("<old::Nodes", "<new::private::Nodes")
            .replace("old::Nodes", "new::Nodes")
    }

    fn reexporting(lines: &str) -> Api {
        let mut api = api(lines);
        api.add_alias("new::private::Nodes", "new::Nodes");
        api.add_reexport("old::Nodes", "new::private::Nodes");
        api
    }

    #[track_caller]
    fn check(api: &Api, broken: &[&str]) {
        assert_eq!(api.broken(&RELEASED.join("\n")), broken);
    }

    #[test]
    fn additions_pass() {
        let grown = RELEASED.join("\n").replace("pub fn", "pub const fn") + "\npub fn old::write()";
        check(&api(&grown), &[]);
    }

    #[test]
    fn a_change_or_a_loss_is_named() {
        check(&api(&RELEASED.join("\n").replace("u32", "u64")), &[RELEASED[3]]);
        check(&api(&RELEASED[1..].join("\n")), &[RELEASED[0]]);
    }

    #[test]
    fn a_moved_item_needs_its_old_path_and_all_its_members() {
        check(&api(&moved()), &RELEASED);
        check(&reexporting(&moved()), &[]);
        check(&reexporting(&moved().replace("usize", "u32")), &[RELEASED[1]]);
    }

    #[test]
    fn a_namesake_in_another_crate_is_another_type() {
        check(&api(&RELEASED.join("\n").replace("<old::", "<other::")), &[RELEASED[2]]);
    }

    #[test]
    fn a_reexport_must_stay_and_keep_its_target() {
        let list = reexporting("").list();
        assert_eq!(list, "pub use old::Nodes = new::Nodes\n");
        assert!(reexporting("").broken(&list).is_empty());
        let mut retargeted = api("");
        assert_eq!(retargeted.broken(&list).len(), 1);
        retargeted.add_reexport("old::Nodes", "new::Other");
        assert_eq!(retargeted.broken(&list).len(), 1);
    }
}
