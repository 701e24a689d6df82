//! The lints of the report's JavaScript. Only these need Node.js; no build does.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::run;
use crate::workspace::Workspace;

const LOCK: &str = "package-lock.json";

pub(crate) fn lint(workspace: &Workspace) -> Result<()> {
    let tools = install(workspace)?;
    let tool = |name: &str| {
        let mut tool = Command::new(tools.join("node_modules/.bin").join(name));
        tool.current_dir(workspace.root.join("crates/report/assets"));
        tool
    };
    let rules = tools.join("eslint.config.js");
    run(tool("eslint").arg("--config").arg(rules).args(["--max-warnings", "0", "."]))?;
    run(tool("tsc").args(["--project", "."]))
}

/// Installs the pinned packages under `target/tools`, unless those of this lock file are there.
fn install(workspace: &Workspace) -> Result<PathBuf> {
    let pinned = workspace.root.join("xtask/tools/scripts");
    let folder = workspace.target.join("tools/scripts");
    fs::create_dir_all(&folder)?;
    for name in ["package.json", LOCK, "eslint.config.js"] {
        fs::copy(pinned.join(name), folder.join(name))?;
    }
    let lock = fs::read(pinned.join(LOCK))?;
    let installed = folder.join("installed-lock.json");
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        let mut npm = Command::new("npm");
        npm.current_dir(&folder);
        run(npm.args(["ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]))
            .context("the lints of JavaScript need Node.js 20.19 or later, and npm")?;
        fs::write(installed, lock)?;
    }
    Ok(folder)
}
