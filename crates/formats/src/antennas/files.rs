//! The patterns and the radios that a table names. Each is read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use airtime_radio::Radio;

use crate::pattern::{PatternFile, read_pattern};
use crate::radio_file::radio_from;
use crate::table::Row;
use crate::{InputError, Source};

/// What each file gave, in the order of their first mention.
pub(super) struct Shelf<T> {
    known: HashMap<PathBuf, Result<T, InputError>>,
    pub(super) paths: Vec<PathBuf>,
}

pub(super) struct Files<'a> {
    table: &'a Source,
    pub(super) patterns: Shelf<PatternFile>,
    pub(super) radios: Shelf<Arc<Radio>>,
    presets: HashMap<String, Arc<Radio>>,
    /// A missing pattern is one fault, however many rows name it.
    missing: HashMap<String, InputError>,
}

impl<'a> Files<'a> {
    pub(super) fn beside(table: &'a Source) -> Self {
        Self {
            table,
            patterns: Shelf::new(),
            radios: Shelf::new(),
            presets: HashMap::new(),
            missing: HashMap::new(),
        }
    }

    pub(super) fn pattern(&mut self, row: &Row<'_>, name: &str) -> Result<PatternFile, InputError> {
        let source = self.table.referred_to(name).map_err(|expected| {
            let cause = format_args!("there is no pattern file {}", expected.display());
            self.missing.entry(name.to_owned()).or_insert_with(|| row.error(cause)).clone()
        })?;
        self.patterns.get(&source, || read_pattern(&source, name))
    }

    /// A preset or a file.
    pub(super) fn radio(&mut self, row: &Row<'_>, name: &str) -> Result<Arc<Radio>, InputError> {
        let preset = name.to_lowercase();
        if let Some(known) = self.presets.get(&preset) {
            return Ok(known.clone());
        }
        if let Some(radio) = Radio::preset(&preset) {
            let alike = self.presets.values().find(|known| ***known == radio).cloned();
            return Ok(self
                .presets
                .entry(preset)
                .or_insert(alike.unwrap_or(Arc::new(radio)))
                .clone());
        }
        let source = self.table.referred_to(name).map_err(|_| {
            let presets = Radio::PRESETS.join(", ");
            row.error(format_args!("the radio {name:?} is neither a file nor a preset ({presets})"))
        })?;
        self.radios.get(&source, || radio_from(&source).map(Arc::new))
    }
}

impl<T: Clone> Shelf<T> {
    fn new() -> Self {
        Self { known: HashMap::new(), paths: Vec::new() }
    }

    fn get(
        &mut self,
        source: &Source,
        read: impl FnOnce() -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        // One file has endless names, such as `a/../a/sector.msi`.
        let real = source.path().and_then(|path| path.canonicalize().ok());
        let key = real.unwrap_or_else(|| source.name().to_owned());
        let known = self.known.entry(key).or_insert_with(|| {
            self.paths.extend(source.path().map(Path::to_owned));
            read()
        });
        known.clone()
    }
}
