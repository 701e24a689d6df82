//! The Python package: its tests, its lints and its benchmarks. All that they need is
//! installed under `target/tools`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::process::run;
use crate::tools::{self, Package};
use crate::workspace::Workspace;

pub(crate) const NUMPY: Package = ("numpy", "2.4.6");
const FOR_TESTS: [Package; 5] =
    [("pytest", "9.2.0"), NUMPY, ("scipy", "1.17.1"), ("networkx", "3.6.1"), ("pandas", "3.1.2")];
const FOR_BENCHMARKS: [Package; 5] = [
    ("ortools", "9.15.6755"),
    NUMPY,
    ("scipy", "1.17.1"),
    ("networkx", "3.6.1"),
    ("chszlablib", "0.5.27"),
];
const RUFF: Package = ("ruff", "0.17.8");
const MYPY: Package = ("mypy", "2.5.0");

pub(crate) fn test(workspace: &Workspace, arguments: &[&str]) -> Result<()> {
    run(pytest(workspace)?.args(arguments))
}

pub(crate) fn pytest(workspace: &Workspace) -> Result<Command> {
    let mut python = with_package(workspace, &FOR_TESTS)?;
    python.args(["-m", "pytest", "--quiet", "-p", "no:cacheprovider"]);
    python.arg(workspace.root.join("crates/python/tests"));
    Ok(python)
}

/// An interpreter that can import the package and its peers.
pub(crate) fn for_benchmarks(workspace: &Workspace) -> Result<Command> {
    with_package(workspace, &FOR_BENCHMARKS)
}

/// Ruff on all Python, and mypy on all but the tests.
pub(crate) fn lint(workspace: &Workspace) -> Result<()> {
    let folder = workspace.target.join("tools");
    let mut ruff = Command::new(tools::install(&folder, &[RUFF])?.join("bin/ruff"));
    run(ruff.current_dir(&workspace.root).args([
        "check",
        "--no-cache",
        "xtask/tools",
        "crates/python",
    ]))?;
    let mut mypy = Command::new(tools::python()?);
    mypy.current_dir(&workspace.root).env("PYTHONPATH", tools::install(&folder, &[MYPY, NUMPY])?);
    mypy.args(["-m", "mypy", "--strict", "--ignore-missing-imports", "--cache-dir"]);
    mypy.arg(folder.join("mypy-cache")).args(["xtask/tools", "crates/python/python/airtime"]);
    run(mypy.args(["crates/python/examples", "crates/python/build"]))
}

/// An interpreter that can import the package and `others`.
pub(crate) fn with_package(workspace: &Workspace, others: &[Package]) -> Result<Command> {
    let others = tools::install(&workspace.target.join("tools"), others)?;
    let mut python = Command::new(tools::python()?);
    python.env("PYTHONPATH", std::env::join_paths([staged(workspace)?, others])?);
    python.env("PYTHONDONTWRITEBYTECODE", "1");
    Ok(python)
}

/// Lays the package out as its wheel would. Maturin would compile the workspace a second time.
fn staged(workspace: &Workspace) -> Result<PathBuf> {
    run(workspace.cargo_on_all("build").arg("--lib"))?;
    let folder = workspace.scratch("python")?;
    let package = folder.join("airtime");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    fs::create_dir(&package)?;
    for entry in fs::read_dir(workspace.root.join("crates/python/python/airtime"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let built = Path::new("release").join(format!("{DLL_PREFIX}airtime_native{DLL_SUFFIX}"));
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(workspace.target.join(built), package.join(module))?;
    Ok(folder)
}
