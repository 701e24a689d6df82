//! `check_schedule.py`, which checks a result and shares no code with the product.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::describe;
use crate::workspace::Workspace;

pub(crate) struct Checker(PathBuf);

impl Checker {
    pub(crate) fn shipped(workspace: &Workspace) -> Self {
        Self::under(&workspace.root.join("xtask"))
    }

    pub(crate) fn under(folder: &Path) -> Self {
        Self(folder.join("tools/check_schedule.py"))
    }

    pub(crate) fn on(&self, result: &Path) -> Command {
        let mut command = Command::new("python3");
        command.arg(&self.0).arg(result);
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
