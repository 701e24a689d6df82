//! `cargo xtask manual`: runs each command of the README and of the pages that walk through examples, as it is printed.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::process::{output_of, run};
use crate::workspace::Workspace;
use crate::{notices, tools};

const PAGES: [&str; 5] = [
    "README.md",
    "docs/getting-started.md",
    "docs/as-built.md",
    "docs/simulation.md",
    "docs/plans.md",
];
/// Code within a line of text is a command if it starts with one of these, and goes on.
const PROGRAMS: [&str; 4] = ["airtime ", "cargo ", "pip ", "tar "];
/// It would run every test a second time, so `.ci/run` must have it as a step of its own.
const TEST: &str = "cargo xtask test";
/// It would build HiGHS a second time, by zig, so it is run with `--native`.
const WHEEL: &str = "cargo xtask wheel";

pub(crate) fn run_commands(workspace: &Workspace) -> Result<()> {
    let read = |name: &str| {
        std::fs::read_to_string(workspace.root.join(name))
            .with_context(|| format!("cannot read {name}"))
    };
    ensure!(read(".ci/run")?.lines().any(|line| line == TEST), ".ci/run must run `{TEST}`");
    // Cargo must find the workspace above it, wherever the build goes.
    let folder = workspace.root.join("target/scratch/manual");
    std::fs::create_dir_all(&folder)?;
    prepare(workspace, &folder)?;
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let path = [folder.join("venv/bin")].into_iter().chain(std::env::split_paths(&inherited));
    let path = std::env::join_paths(path)?;
    let url = format!("'file://{}'", workspace.root.display());

    let mut done = HashSet::from([TEST.to_owned()]);
    for page in PAGES {
        for command in commands(&read(page)?).into_iter().filter(|line| done.insert(line.clone())) {
            let command = if command == WHEEL { command + " --native" } else { command };
            println!("$ {command}");
            let mut shell = Command::new("sh");
            // A reader of that row has installed cmake and libclang. The build shares what it can with ours.
            if command.starts_with("cargo install") {
                shell = workspace.with_tools(shell);
                shell.env("CARGO_INSTALL_ROOT", folder.join("installed"));
                shell.env("RUSTC_WORKSPACE_WRAPPER", wrapper_of_commit(workspace, &folder)?);
            }
            shell.env("CARGO_TARGET_DIR", &workspace.target);
            shell.current_dir(&folder).env("PATH", &path).stdout(Stdio::null());
            run(shell.arg("-c").arg(command.replace(" URL ", &format!(" {url} "))))
                .with_context(|| format!("a command in {page} failed"))?;
        }
    }
    ensure!(folder.join("sweeps/quick/figure-1.svg").is_file(), "the sweep drew no figure");
    ensure!(folder.join(notices::FILE).is_file(), "the archive lacks {}", notices::FILE);
    let mut python = Command::new(folder.join("venv/bin/python"));
    run(python.current_dir(&folder).args([
        "-I",
        "-c",
        "import airtime; airtime.schedule('data/rooftops.csv')",
    ]))?;
    for binary in ["airtime", "installed/bin/airtime"] {
        run(Command::new(folder.join(binary)).arg("--version"))?;
    }
    println!("All {} commands ran.", done.len() - 1);
    Ok(())
}

/// An empty folder in which the pages' paths lead where they do in a checkout, with a new Python environment.
fn prepare(workspace: &Workspace, folder: &Path) -> Result<()> {
    std::fs::remove_dir_all(folder)?;
    std::fs::create_dir(folder)?;
    run(Command::new("cp").arg("-R").arg(workspace.root.join("data")).arg(folder))?;
    run(Command::new("ln").arg("-s").arg(&workspace.target).arg(folder.join("target")))?;
    run(Command::new(tools::python()?).args(["-m", "venv"]).arg(folder.join("venv")))
}

/// A wrapper of rustc that changes nothing, at a path that names the commit. Cargo keeps what each wrapper builds
/// apart. It would otherwise take the crates that it built from an earlier commit for up to date.
fn wrapper_of_commit(workspace: &Workspace, folder: &Path) -> Result<PathBuf> {
    let mut git = Command::new("git");
    let commit = output_of(git.current_dir(&workspace.root).args(["rev-parse", "HEAD"]));
    let wrapper = folder.join(commit.context("this is not a git checkout")?);
    std::fs::write(&wrapper, "#!/bin/sh\nexec \"$@\"\n")?;
    run(Command::new("chmod").arg("+x").arg(&wrapper))?;
    Ok(wrapper)
}

/// The lines of the shell blocks without their comments, and the commands within the text, in order.
fn commands(page: &str) -> Vec<String> {
    let page = page.replace("\\\n", "");
    let mut found = Vec::new();
    for (place, part) in page.split("```").enumerate() {
        if place % 2 == 0 {
            let spans = part.split('`').skip(1).step_by(2);
            found.extend(spans.filter(|span| PROGRAMS.iter().any(|name| span.starts_with(name))));
        } else if let Some(script) = part.strip_prefix("sh\n") {
            found.extend(script.lines().filter_map(|line| line.split(" #").next()));
        }
    }
    let tidy = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    found.into_iter().map(tidy).filter(|line| !line.is_empty()).collect()
}

#[test]
fn commands_are_found_in_blocks_and_in_text() {
    let page = "Run `cargo build`, not `--fast` or `airtime`.\n```sh\nls -l \\\n  a  # why\n\n```\n\
        ```text\n`cargo no`\n```\n| `pip install x` |";
    assert_eq!(commands(page), ["cargo build", "ls -l a", "pip install x"]);
}
