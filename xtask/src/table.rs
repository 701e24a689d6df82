//! The tab-separated tables of expected values.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub(crate) type Row = HashMap<String, String>;

pub(crate) fn read_table(path: &Path) -> Result<Vec<Row>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().with_context(|| format!("{} is empty", path.display()))?;
    let rows: Vec<Row> = lines.map(|cells| header.clone().zip(cells).collect()).collect();
    ensure!(!rows.is_empty(), "{} has no rows", path.display());
    Ok(rows)
}
