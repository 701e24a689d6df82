//! The radios that a sweep file names: presets, and radio files.
//!
//! A store and its shards must not depend on a file that may change or move. So the sweep's text takes each
//! file in, as a table `[radio_file."NAME"]`, and such a table is looked for before the file is.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use airtime_formats::{InputError, Source, parse_toml, radio_from, read_radio, read_text};
use airtime_radio::Radio;
use toml::Table;

use crate::setup::radio_label;

pub(crate) struct Radios {
    /// Where files are looked for.
    folder: PathBuf,
    /// Those in the sweep's text.
    held: BTreeMap<String, Table>,
    /// Those that were read from their files.
    read: BTreeMap<String, Table>,
    known: BTreeMap<String, Radio>,
}

impl Radios {
    pub(crate) fn new(sweep_file: &Path, held: BTreeMap<String, Table>) -> Self {
        let folder = sweep_file.parent().unwrap_or(Path::new("")).to_owned();
        Self { folder, held, read: BTreeMap::new(), known: BTreeMap::new() }
    }

    pub(crate) fn get(&mut self, name: &str) -> Result<Radio, String> {
        if let Some(radio) = self.known.get(name) {
            return Ok(radio.clone());
        }
        let radio = self.find(name).map_err(|cause| format!("the radio {cause}"))?;
        if let Some(other) = self.known.keys().find(|it| radio_label(it) == radio_label(name)) {
            return Err(format!(
                "the jobs of the radios {other:?} and {name:?} would have the same names; rename one"
            ));
        }
        self.known.insert(name.to_owned(), radio.clone());
        Ok(radio)
    }

    /// The keys of a radio that is no preset, without the comments and the layout of its file.
    pub(crate) fn file(&self, name: &str) -> Option<String> {
        let keys = self.held.get(name).or(self.read.get(name));
        keys.filter(|_| Radio::preset(name).is_none()).map(Table::to_string)
    }

    /// What the sweep's text lacks to stand alone.
    pub(crate) fn appendix(self) -> String {
        if self.read.is_empty() {
            return String::new();
        }
        let files: Table = self.read.into_iter().map(|(name, keys)| (name, keys.into())).collect();
        format!("\n{}", Table::from_iter([("radio_file".to_owned(), files.into())]))
    }

    fn find(&mut self, name: &str) -> Result<Radio, InputError> {
        if Radio::preset(name).is_some() || self.held.contains_key(name) {
            return radio_of(name, self.file(name).as_deref());
        }
        let path = self.folder.join(name);
        let radio = read_radio(&path).map_err(|error| match path.is_file() {
            true => error,
            false => unknown(name),
        })?;
        self.read.insert(name.to_owned(), parse_toml(&path, &read_text(&path)?)?);
        Ok(radio)
    }
}

/// The radio in `file`, or with none the preset.
pub(crate) fn radio_of(name: &str, file: Option<&str>) -> Result<Radio, InputError> {
    match file {
        Some(text) => radio_from(&Source::bytes(name, text)),
        None => Radio::preset(name).ok_or_else(|| unknown(name)),
    }
}

fn unknown(name: &str) -> InputError {
    let presets = Radio::PRESETS.join(", ");
    let cause = format_args!("is neither a file beside the sweep nor a preset ({presets})");
    InputError::new(Path::new(name), cause)
}
