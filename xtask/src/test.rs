//! `cargo xtask test`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{on_two_threads, run};
use crate::python;
use crate::workspace::Workspace;

struct Binary {
    /// Its first source file, from the workspace's root.
    name: String,
    program: PathBuf,
    /// Its package's, in which cargo would run it.
    folder: PathBuf,
}

pub(crate) fn all(workspace: &Workspace) -> Result<()> {
    let binaries = build_binaries(workspace)?;
    let failed = run_side_by_side(&binaries)?;
    ensure!(failed.is_empty(), "tests failed in {}", failed.join(", "));
    run(workspace.cargo_on_all("test").arg("--doc"))?;
    // This one first proves an optimum that is out of reach without the LP bound.
    let needs_highs = "a_search_cut_short_brackets_the_optimum";
    let mut mwis_alone = for_tests(workspace, workspace.cargo_on_mwis_alone("test"));
    run(mwis_alone.args(["--", "--skip", needs_highs]))?;
    python::test(workspace, &[])
}

/// `arguments` go to `cargo test`.
pub(crate) fn some(workspace: &Workspace, arguments: &[&str]) -> Result<()> {
    run(for_tests(workspace, workspace.cargo_on_all("test")).args(arguments))
}

/// Cargo rebuilds nothing for a wrapper of rustc. One that the user has set stays.
fn for_tests(workspace: &Workspace, mut cargo: Command) -> Command {
    if cfg!(unix) && std::env::var_os("RUSTC_WRAPPER").is_none() {
        cargo.env("RUSTC_WRAPPER", workspace.root.join("xtask/tools/rustc-for-tests"));
    }
    cargo
}

/// Examples hold no tests, and are left to `lint`.
fn build_binaries(workspace: &Workspace) -> Result<Vec<Binary>> {
    let mut cargo = for_tests(workspace, workspace.cargo_on_all("test"));
    cargo.args(["--tests", "--no-run", "--message-format", "json-render-diagnostics"]);
    let output = cargo.stderr(Stdio::inherit()).output().context("cannot run cargo")?;
    ensure!(output.status.success(), "the tests do not build");
    let mut binaries = Vec::new();
    for message in serde_json::Deserializer::from_slice(&output.stdout).into_iter() {
        binaries.extend(Binary::of(&message?, &workspace.root));
    }
    ensure!(!binaries.is_empty(), "cargo named no test binaries");
    binaries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(binaries)
}

/// Returns the names of those that failed. Most binaries spend their time in one test, so cargo, which runs
/// one at a time, leaves cores idle.
fn run_side_by_side(binaries: &[Binary]) -> Result<Vec<&str>> {
    let outcomes = binaries.iter().zip(on_two_threads(binaries, Binary::passes)?);
    Ok(outcomes.filter(|(_, passes)| !passes).map(|(binary, _)| binary.name.as_str()).collect())
}

impl Binary {
    /// None unless cargo's `message` is about a test binary.
    fn of(message: &Value, root: &Path) -> Option<Self> {
        let path = |value: &Value| value.as_str().map(PathBuf::from);
        let program =
            path(&message["executable"]).filter(|_| message["profile"]["test"] == true)?;
        let source = path(&message["target"]["src_path"])?;
        let name = source.strip_prefix(root).unwrap_or(&source).display().to_string();
        Some(Self { name, program, folder: path(&message["manifest_path"])?.parent()?.to_owned() })
    }

    /// Prints all that it said, in one piece.
    fn passes(&self) -> Result<bool> {
        let started = Instant::now();
        let output = Command::new(&self.program).current_dir(&self.folder).output();
        let output = output.with_context(|| format!("cannot run {}", self.program.display()))?;
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        println!("{}, in {:.1} s:{said}", self.name, started.elapsed().as_secs_f64());
        Ok(output.status.success())
    }
}

#[cfg(unix)]
#[test]
fn every_binary_runs_and_each_failure_is_named() {
    let binary =
        |name: &str| Binary { name: name.to_owned(), program: name.into(), folder: ".".into() };
    let binaries = ["false", "true", "true", "false", "false"].map(binary);
    assert_eq!(run_side_by_side(&binaries).unwrap(), ["false"; 3]);
    assert!(run_side_by_side(&[binary("./missing")]).is_err());
}
