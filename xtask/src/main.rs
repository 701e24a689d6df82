//! `cargo xtask`: sets up the build tools, then builds, tests, sweeps or benchmarks.
#![allow(clippy::print_stdout, clippy::print_stderr, reason = "this is a command-line tool")]

mod bench;
mod check;
mod checker;
mod manual;
mod measure;
mod notices;
mod ns3;
mod process;
mod python;
mod released;
mod scripts;
mod slowed;
mod table;
mod terrain_paths;
mod test;
mod tools;
mod wheel;
mod workspace;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

use crate::process::{output_of, run};
use crate::wheel::Reach;
use crate::workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  sweep [PRESET | FILE.toml] [--out DIR] [--export DIR] [--shard I/N] [--jobs N]
                    run a timing sweep and draw its figures (default: quick)
  figures [DIR]     redraw the figures of a stored sweep
  regress [--bless] compare timing curves with the baseline in data/, or renew it
  regress --slowed  slow a copy of the code on purpose, and check that the curves show it
  test [ARGS]       run all tests; ARGS go to cargo test
  pytest [ARGS]     run only the Python package's tests; ARGS go to pytest
  lint              check formatting, clippy, rustdoc and imports, and lint the Python and the JavaScript
  imports           fail if files of a crate import each other in a circle
  manual            run every command of the README and the getting-started page
  build             build target/release/airtime
  dist              pack that binary with its docs, example and licences, under target/dist
  wheel [--native]  build the Python wheel and its source archive, under target/dist;
                    --native is quicker, but only for systems like this one
  bench [GROUP]... [--reference DIR] [--earlier BINARY] [--peer NAME=COMMAND]...
                    measure the figures in docs/performance.md
  check [--reference DIR]
                    hold results to the independent checker and the tables in data/,
                    and then to whatever more the reference material in DIR has
  ns3 [--record]    hold the simulator to ns-3, or renew the values recorded from it
  reference DIR     check the results on all the reference material in DIR
  released [--renew]
                    fail if a released public item has changed, or renew data/released
  cargo ARGS        run any cargo command with the build tools set up
";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn dispatch(arguments: &[&str]) -> Result<ExitCode> {
    match arguments {
        ["sweep" | "figures", ..] => return hand_over(&Workspace::prepare()?, arguments),
        ["regress", "--slowed"] => slowed::run_slowed(&Workspace::prepare()?)?,
        ["regress", rest @ ..] => {
            let workspace = Workspace::prepare()?;
            let [sweep, baseline] = ["regress.toml", "regress.json"]
                .map(|name| workspace.root.join("data").join(name).display().to_string());
            return hand_over(&workspace, &[&["regress", &sweep, &baseline], rest].concat());
        }
        ["test"] => test::all(&Workspace::prepare()?)?,
        ["test", rest @ ..] => test::some(&Workspace::prepare()?, rest)?,
        ["pytest", rest @ ..] => python::test(&Workspace::prepare()?, rest)?,
        ["wheel"] => wheel::build(&Workspace::prepare()?, Reach::Portable)?,
        ["wheel", "--native"] => wheel::build(&Workspace::prepare()?, Reach::Native)?,
        ["manual"] => manual::run_commands(&Workspace::prepare()?)?,
        ["lint"] => lint(&Workspace::prepare()?)?,
        ["imports"] => imports(&Workspace::prepare()?)?,
        ["build"] => println!("Built {}", Workspace::prepare()?.build()?.display()),
        ["dist"] => dist(&Workspace::prepare()?)?,
        ["bench", rest @ ..] => bench::run(rest)?,
        ["check"] => check::shipped(&Workspace::prepare()?, None)?,
        ["check", "--reference", folder] => {
            check::shipped(&Workspace::prepare()?, Some(Path::new(folder)))?
        }
        ["reference", folder] => check::reference(&Workspace::prepare()?, Path::new(folder))?,
        ["ns3"] => ns3::check(&Workspace::prepare()?, false)?,
        ["ns3", "--record"] => ns3::check(&Workspace::prepare()?, true)?,
        ["released"] => released::check(&Workspace::prepare()?)?,
        ["released", "--renew"] => released::renew(&Workspace::prepare()?)?,
        ["cargo", rest @ ..] => run(Workspace::prepare()?.cargo().args(rest))?,
        ["help" | "--help" | "-h"] => print!("{USAGE}"),
        _ => {
            eprint!("{USAGE}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn lint(workspace: &Workspace) -> Result<()> {
    run(workspace.cargo().args(["fmt", "--all", "--check"]))?;
    check_shared_build(workspace)?;
    check_simulator_alone(workspace)?;
    let strictly = ["--", "--deny", "warnings"];
    run(workspace.cargo_on_all("clippy").arg("--all-targets").args(strictly))?;
    // The Python package would turn the command line back on.
    let bare = ["--lib", "--no-default-features", "--exclude", "airtime-python"];
    run(workspace.cargo_on_all("clippy").args(bare).args(strictly))?;
    run(workspace.cargo_on_mwis_alone("clippy").arg("--all-targets").args(strictly))?;
    run(workspace.cargo_on_all("doc").arg("--no-deps").env("RUSTDOCFLAGS", "--deny warnings"))?;
    imports(workspace)?;
    scripts::lint(workspace)?;
    python::lint(workspace)
}

fn check_simulator_alone(workspace: &Workspace) -> Result<()> {
    let mut tree = workspace.cargo();
    tree.args(["tree", "--locked", "--package", "airtime-simulator", "--prefix", "none"]);
    let crates = output_of(&mut tree).context("cargo tree failed")?;
    ensure!(!crates.contains("highs"), "airtime-simulator must not need HiGHS");
    Ok(())
}

/// Fails if a dev-dependency turns on a feature that a plain build lacks.
fn check_shared_build(workspace: &Workspace) -> Result<()> {
    let features = |edges: &str| -> Result<BTreeSet<String>> {
        let mut tree = workspace.cargo();
        tree.args(["tree", "--workspace", "--locked", "--prefix", "none", "--format", "{p} {f}"]);
        let lines = output_of(tree.args(["--edges", edges])).context("cargo tree failed")?;
        Ok(lines.lines().map(|line| line.trim_end_matches("(*)").trim().to_owned()).collect())
    };
    let changed = &features("normal,build")? - &features("normal,build,dev")?;
    ensure!(
        changed.is_empty(),
        "tests would build these again with more features: {changed:?}; add the dev-dependency to xtask/features"
    );
    Ok(())
}

fn imports(workspace: &Workspace) -> Result<()> {
    run(workspace.cargo_on_all("build").args(["--bin", "xtask-imports"]))?;
    let mut check = Command::new(workspace.target.join("release/xtask-imports"));
    run(check.current_dir(&workspace.root).args(&workspace.crate_roots))
}

fn dist(workspace: &Workspace) -> Result<()> {
    use std::env::consts::{ARCH, OS};
    let binary = workspace.build()?;
    let folder = workspace.target.join("dist");
    std::fs::create_dir_all(&folder)?;
    let archive = folder.join(format!("airtime-{}-{ARCH}-{OS}.tar.gz", env!("CARGO_PKG_VERSION")));
    let partial = archive.with_extension("partial");
    let scratch = workspace.scratch("dist")?;
    let notices = notices::text(&workspace.root, "airtime", Vec::new())?;
    std::fs::write(scratch.join(notices::FILE), notices)?;
    let mut tar = Command::new("tar");
    tar.arg("-czf").arg(&partial).arg("-C").arg(scratch).arg(notices::FILE);
    tar.arg("-C").arg(workspace.target.join("release"));
    tar.args(binary.file_name()).arg("-C").arg(&workspace.root);
    run(tar.args([
        "README.md",
        "LICENSE-MIT",
        "LICENSE-APACHE",
        "docs",
        "data/rooftops.csv",
        "data/hills",
    ]))?;
    std::fs::rename(&partial, &archive)?;
    println!("Packed {}", archive.display());
    Ok(())
}

/// Runs `airtime` in the caller's folder. On Unix it replaces this process, so it gets Ctrl-C alone.
fn hand_over(workspace: &Workspace, arguments: &[&str]) -> Result<ExitCode> {
    let mut airtime = Command::new(workspace.build()?);
    airtime.args(arguments).envs(workspace.commit().map(|commit| ("AIRTIME_COMMIT", commit)));
    #[cfg(unix)]
    let status: std::io::Result<std::process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut airtime));
    #[cfg(not(unix))]
    let status = airtime.status();
    Ok(ExitCode::from(status.context("cannot run airtime")?.code().map_or(1, |code| code as u8)))
}
