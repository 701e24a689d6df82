//! `check_schedule.py` and `check_radios.py`, which check a result and share no code with the product.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::describe;
use crate::workspace::Workspace;

pub(crate) struct Checker(PathBuf);

impl Checker {
    pub(crate) fn shipped(workspace: &Workspace) -> Self {
        Self::under(&workspace.root.join("xtask"))
    }

    pub(crate) fn under(folder: &Path) -> Self {
        Self(folder.join("tools"))
    }

    /// For a result in format 1.
    pub(crate) fn on(&self, result: &Path) -> Command {
        self.script("check_schedule.py", result)
    }

    /// For a result in the given `format`.
    pub(crate) fn on_format(&self, format: &Value, result: &Path) -> Command {
        if format == 2 { self.script("check_radios.py", result) } else { self.on(result) }
    }

    fn script(&self, name: &str, result: &Path) -> Command {
        let mut command = Command::new("python3");
        command.arg("-B").arg(self.0.join(name)).arg(result);
        command
    }
}

/// What a checker says, which is an error unless the result holds.
pub(crate) fn verdict(checker: &mut Command) -> Result<String> {
    let output = checker.output().with_context(|| format!("cannot run {}", describe(checker)))?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().to_owned();
    ensure!(output.status.success(), "{said}");
    Ok(said)
}
