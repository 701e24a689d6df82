//! The notices that the licences of linked code ask for, gathered from that code's own files.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::process::output_of;

/// Its name in the wheel and in the archive.
pub(crate) const FILE: &str = "LICENSE-THIRD-PARTY";

/// How the names of licence files start, in lower case.
const NAMES: [&str; 7] =
    ["license", "licence", "unlicense", "copying", "copyright", "notice", "third_party_notices"];
/// Folders from which nothing is linked. The last three are in HiGHS.
const UNLINKED: [&str; 8] =
    ["tests", "benches", "examples", "docs", "assets", "check", "catch", "highspy-extras"];

/// Code that is linked.
pub(crate) struct Component {
    pub(crate) name: String,
    /// In SPDX.
    pub(crate) licence: String,
    pub(crate) authors: String,
    /// Where its licence files are, and those of what it bundles.
    pub(crate) folder: Option<PathBuf>,
}

/// The notices for all that `package` of the workspace at `root` links, and for `others`.
pub(crate) fn text(root: &Path, package: &str, others: Vec<Component>) -> Result<String> {
    let standard_library = Component {
        name: "The Rust standard library".to_owned(),
        licence: "MIT OR Apache-2.0".to_owned(),
        authors: "The Rust Project Contributors".to_owned(),
        folder: None,
    };
    let mut components = linked_crates(root, package)?;
    components.extend([standard_library].into_iter().chain(others));

    let mut text = "Airtime links the code below, each under its own licence.\n\n".to_owned();
    let mut holders: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for component in &components {
        writeln!(text, "{}: {}", component.name, component.licence)?;
        for (title, terms) in component.terms(root)? {
            holders.entry(terms.trim().replace('\r', "")).or_default().push(title);
        }
    }
    let rule = "=".repeat(80);
    let sections: BTreeSet<_> = holders.iter().map(|(terms, titles)| (titles, terms)).collect();
    for (titles, terms) in sections {
        write!(text, "\n{rule}\n{}\n{rule}\n\n{terms}\n", titles.join("\n"))?;
    }
    Ok(text)
}

impl Component {
    /// Each text under a title. One with no file at its top gets the standard text of its licence.
    fn terms(&self, root: &Path) -> Result<Vec<(String, String)>> {
        let mut terms = Vec::new();
        let mut has_its_own = false;
        if let Some(folder) = &self.folder {
            for file in licence_files(folder)? {
                has_its_own |= file.parent() == Some(folder);
                let title = format!("{}, {}", self.name, file.strip_prefix(folder)?.display());
                terms.push((title, String::from_utf8_lossy(&fs::read(&file)?).into_owned()));
            }
        }
        if !has_its_own {
            if !self.licence.split(" OR ").any(|choice| choice == "MIT") {
                bail!("{} has no licence file, and its {:?} is not MIT", self.name, self.licence);
            }
            let ours = fs::read_to_string(root.join("LICENSE-MIT"))?;
            let start = ours.find("Permission is").context("LICENSE-MIT has changed")?;
            let title = format!("{}, under MIT. Copyright (c) {}", self.name, self.authors);
            terms.push((title, ours[start..].to_owned()));
        }
        Ok(terms)
    }
}

fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if entry.file_type()?.is_dir() {
            if !UNLINKED.contains(&name.as_str()) {
                files.extend(licence_files(&entry.path())?);
            }
        } else if NAMES.iter().any(|start| name.starts_with(start)) && !name.ends_with(".rs") {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

/// On this platform, with the features of the whole workspace. Macros and build scripts are not linked.
fn linked_crates(root: &Path, package: &str) -> Result<Vec<Component>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root).args(["metadata", "--locked", "--format-version", "1"]);
    let metadata = output_of(cargo.args(["--filter-platform", "host-tuple"]));
    let metadata: Value = serde_json::from_str(&metadata.context("cargo metadata failed")?)?;
    let find = |list, key: &str, value: &Value| {
        items(list).find(|item| item[key] == *value).with_context(|| format!("there is no {value}"))
    };
    let mut waiting = vec![find(&metadata["packages"], "name", &package.into())?];
    let mut linked = BTreeMap::new();
    while let Some(package) = waiting.pop() {
        let is_macro = items(&package["targets"]).any(|target| target["kind"][0] == "proc-macro");
        let name = format!("{} {}", string(&package["name"]), string(&package["version"]));
        if is_macro || linked.insert(name, package).is_some() {
            continue;
        }
        for edge in items(&find(&metadata["resolve"]["nodes"], "id", &package["id"])?["deps"]) {
            if items(&edge["dep_kinds"]).any(|kind| kind["kind"].is_null()) {
                waiting.push(find(&metadata["packages"], "id", &edge["pkg"])?);
            }
        }
    }
    let outside = linked.into_iter().filter(|(_, package)| !package["source"].is_null());
    Ok(outside.map(|(name, package)| component(name, package)).collect())
}

fn component(name: String, package: &Value) -> Component {
    let without_address = |author| string(author).split(" <").next().unwrap_or_default();
    let authors: Vec<&str> = items(&package["authors"]).map(without_address).collect();
    Component {
        name,
        licence: string(&package["license"]).to_owned(),
        authors: if authors.is_empty() { "its authors".to_owned() } else { authors.join(", ") },
        folder: Path::new(string(&package["manifest_path"])).parent().map(Path::to_owned),
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
    }

    #[test]
    fn all_that_is_linked_has_its_notice() {
        let [archive, wheel] =
            ["airtime", "airtime-python"].map(|name| text(&root(), name, Vec::new()).unwrap());
        for words in [
            "HiGHS/LICENSE.txt",
            "Orson Peters",
            "Matei David",
            "\nfaer ",
            "WHATWG (Apple, Google, Mozilla, Microsoft)",
            "under MIT. Copyright (c) Stefan Altmayer",
            "The Rust standard library",
        ] {
            assert!(archive.contains(words) && wheel.contains(words), "{words}");
        }
        assert!(wheel.contains("\npyo3 ") && !archive.contains("\npyo3 "));
        for unlinked in ["\nbindgen ", "\nproptest ", "\nserde_derive ", "\nairtime-"] {
            assert!(!archive.contains(unlinked), "{unlinked}");
        }
    }

    #[test]
    fn a_licence_with_no_text_is_refused() {
        let odd = Component {
            name: "odd".to_owned(),
            licence: "MIT AND MPL-2.0".to_owned(),
            authors: String::new(),
            folder: None,
        };
        assert!(odd.terms(&root()).unwrap_err().to_string().contains("no licence file"));
    }

    #[test]
    fn every_crate_has_our_licences() {
        for folder in fs::read_dir(root().join("crates")).unwrap() {
            let folder = folder.unwrap().path();
            for name in ["LICENSE-MIT", "LICENSE-APACHE"] {
                let is_ours = fs::read(folder.join(name)).ok() == fs::read(root().join(name)).ok();
                assert!(is_ours, "in {}, run `ln -s ../../{name}`", folder.display());
            }
        }
    }
}
