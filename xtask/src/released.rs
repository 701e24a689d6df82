//! Holds the public items to the list in `data/released`. A test of the binary,
//! `crates/airtime/tests/released.rs`, does the same for flags and JSON fields, and Python's
//! `test_released.py` for its names and keywords.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::run;
use crate::python;
use crate::workspace::Workspace;

pub(crate) fn check(workspace: &Workspace) -> Result<()> {
    public_items(workspace, "check")
}

/// Writes all the lists anew.
pub(crate) fn renew(workspace: &Workspace) -> Result<()> {
    public_items(workspace, "renew")?;
    run(workspace.cargo_on_all("test").args(["--test", "released"]).env("AIRTIME_RENEW", "1"))?;
    run(python::pytest(workspace)?.args(["-k", "released"]).env("AIRTIME_RENEW", "1"))
}

fn public_items(workspace: &Workspace, action: &str) -> Result<()> {
    let crates = describe_crates(workspace)?;
    run(workspace.cargo_on_all("build").args(["--bin", "xtask-api"]))?;
    run(Command::new(workspace.target.join("release/xtask-api"))
        .arg(action)
        .arg(workspace.root.join("data/released/items.txt"))
        .args(crates))
}

/// Returns rustdoc's JSON file for each library.
fn describe_crates(workspace: &Workspace) -> Result<Vec<PathBuf>> {
    run(workspace
        .cargo_on_all("doc")
        .args(["--no-deps", "--lib"])
        .env("RUSTDOC", workspace.root.join("xtask/tools/unstable-rustdoc"))
        .env("RUSTDOCFLAGS", "-Z unstable-options --output-format json"))?;
    let file = |name: &String| workspace.target.join("doc").join(name).with_extension("json");
    Ok(workspace.libraries.iter().map(file).collect())
}
