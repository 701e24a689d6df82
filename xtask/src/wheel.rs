//! The Python wheel and its source archive.

use std::env::consts::ARCH;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::notices::{self, Component};
use crate::process::run;
use crate::python::NUMPY;
use crate::tools::{self, Package};
use crate::workspace::Workspace;

const MATURIN: Package = ("maturin", "1.16.0");
const ZIG: Package = ("ziglang", "0.15.2");
/// The glibc of RHEL 8, and so of most clusters.
const MANYLINUX: &str = "manylinux_2_28";

/// Where the wheel must run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// With glibc, on any [`MANYLINUX`] system. Zig then builds everything again, HiGHS too.
    Portable,
    /// On systems like this one. It shares the workspace's build.
    Native,
}

pub(crate) fn build(workspace: &Workspace, reach: Reach) -> Result<()> {
    let tools = workspace.target.join("tools");
    let dist = workspace.target.join("dist");
    let program = tools::install(&tools, &[MATURIN])?.join("bin/maturin");
    let maturin = |arguments: &[&str]| {
        let mut maturin = workspace.with_tools(Command::new(&program));
        maturin.current_dir(&workspace.root).env("MATURIN_NO_MISSING_BUILD_BACKEND_WARNING", "1");
        maturin.args(arguments).arg("--out").arg(&dist);
        maturin
    };
    let needs_zig = reach == Reach::Portable && cfg!(all(target_os = "linux", target_env = "gnu"));
    let mut build = maturin(&["build", "--release", "--locked"]);
    let runtimes = if needs_zig { link_by_zig(&mut build, &tools)? } else { Vec::new() };
    // The manual installs the wheel by a pattern, which must match only one.
    for old in wheels_in(&dist) {
        fs::remove_file(old)?;
    }

    // Maturin takes licence files only from the project's folder.
    let notices = workspace.root.join(notices::FILE);
    fs::write(&notices, notices::text(&workspace.root, "airtime-python", runtimes)?)?;
    let built = run(&mut build);
    fs::remove_file(&notices)?;
    built?;
    run(&mut maturin(&["sdist"]))?;

    let wheel = wheels_in(&dist).pop().context("maturin wrote no wheel")?;
    let is_tagged = wheel.to_string_lossy().ends_with(&format!("-{MANYLINUX}_{ARCH}.whl"));
    ensure!(is_tagged || !needs_zig, "{} is not for {MANYLINUX}", wheel.display());
    try_out(workspace, &wheel)
}

/// Returns what zig links in of its own.
fn link_by_zig(maturin: &mut Command, tools: &Path) -> Result<Vec<Component>> {
    let zig = tools::install(tools, &[ZIG])?;
    maturin.args(["--zig", "--compatibility", MANYLINUX]).env("PYTHONPATH", &zig);
    for cache in ["ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR", "CARGO_ZIGBUILD_CACHE_DIR"] {
        maturin.env(cache, tools.join("zig-cache"));
    }
    let of_llvm = |name: &str| Component {
        name: format!("LLVM's {name}"),
        licence: "Apache-2.0 WITH LLVM-exception".to_owned(),
        authors: "the LLVM Project".to_owned(),
        folder: Some(zig.join("ziglang/lib").join(name)),
    };
    let own = Component {
        name: "Zig's compiler_rt".to_owned(),
        licence: "MIT".to_owned(),
        authors: "Zig contributors".to_owned(),
        folder: None,
    };
    Ok(["libcxx", "libcxxabi", "libunwind"].map(of_llvm).into_iter().chain([own]).collect())
}

/// A missing symbol shows only on import, and the paper's method needs HiGHS.
fn try_out(workspace: &Workspace, wheel: &Path) -> Result<()> {
    let folder = workspace.scratch("wheel")?;
    fs::remove_dir_all(&folder)?;
    run(Command::new(tools::python()?)
        .args(["-m", "zipfile", "--extract"])
        .arg(wheel)
        .arg(&folder))?;
    let about = format!("airtime_mesh-{}.dist-info", env!("CARGO_PKG_VERSION"));
    let notices = folder.join(about).join("licenses").join(notices::FILE);
    ensure!(notices.is_file(), "{} lacks {}", wheel.display(), notices::FILE);
    let numpy = tools::install(&workspace.target.join("tools"), &[NUMPY])?;
    let mut python = Command::new(tools::python()?);
    python.current_dir(&workspace.root).env("PYTHONPATH", std::env::join_paths([folder, numpy])?);
    run(python.args(["-m", "airtime", "schedule", "data/rooftops.csv", "--method", "paper"]))
}

fn wheels_in(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|file| file.extension().is_some_and(|end| end == "whl")).collect()
}

#[test]
fn the_readme_of_the_package_needs_no_other_file() {
    let project = include_str!("../../pyproject.toml");
    assert!(project.contains("readme = \"crates/python/README.md\""));
    let readme = include_str!("../../crates/python/README.md");
    assert!(readme.split("](").skip(1).all(|link| link.starts_with("https://")));
}
