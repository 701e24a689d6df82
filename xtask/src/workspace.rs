//! Running cargo so that every command shares one build of HiGHS.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{output_of, run};
use crate::tools;

pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    pub(crate) target: PathBuf,
    /// The names of the library crates.
    pub(crate) libraries: Vec<String>,
    /// The first file of each library and binary, from `root`.
    pub(crate) crate_roots: Vec<PathBuf>,
    environment: Vec<(&'static str, OsString)>,
}

impl Workspace {
    /// Finds the workspace, and provides the build tools that this machine lacks.
    pub(crate) fn prepare() -> Result<Self> {
        let metadata = output_of(cargo().args(["metadata", "--no-deps", "--format-version", "1"]));
        let metadata: serde_json::Value =
            serde_json::from_str(&metadata.context("cargo metadata failed")?)?;
        let folder = |key: &str| {
            metadata[key].as_str().map(PathBuf::from).context("cargo metadata names no folder")
        };
        let root = folder("workspace_root")?;
        let target = folder("target_directory")?;
        let environment = tools::provide(&target.join("tools"))?;
        let crate_roots = crate_roots(&metadata, &root);
        Ok(Self { root, target, libraries: libraries(&metadata), crate_roots, environment })
    }

    pub(crate) fn cargo(&self) -> Command {
        self.with_tools(cargo())
    }

    /// `command`, with the environment in which HiGHS can be built.
    pub(crate) fn with_tools(&self, mut command: Command) -> Command {
        command.envs(self.environment.iter().cloned());
        command
    }

    /// Another profile, or another choice of packages and so of features, would build HiGHS again.
    pub(crate) fn cargo_on_all(&self, subcommand: &str) -> Command {
        let mut cargo = self.cargo();
        cargo.args([subcommand, "--release", "--workspace", "--locked"]);
        cargo
    }

    /// The solver as it is without HiGHS, which this build leaves out altogether.
    pub(crate) fn cargo_on_mwis_alone(&self, subcommand: &str) -> Command {
        let mut cargo = self.cargo();
        cargo.args([subcommand, "--release", "--locked"]);
        cargo.args(["--package", "airtime-mwis", "--no-default-features"]);
        cargo
    }

    /// Builds the `airtime` binary, and returns its path.
    pub(crate) fn build(&self) -> Result<PathBuf> {
        let binary =
            self.target.join("release/airtime").with_extension(std::env::consts::EXE_EXTENSION);
        if !binary.exists() {
            eprintln!(
                "The first build compiles HiGHS, which takes five to ten minutes on two cores."
            );
        }
        run(self.cargo_on_all("build").args(["--bin", "airtime"]))?;
        Ok(binary)
    }

    /// Builds one of the crates' examples.
    pub(crate) fn example(&self, name: &str) -> Result<Command> {
        run(self.cargo_on_all("build").args(["--quiet", "--example", name]))?;
        Ok(Command::new(self.target.join("release/examples").join(name)))
    }

    pub(crate) fn commit(&self) -> Option<String> {
        output_of(
            Command::new("git").current_dir(&self.root).args(["describe", "--always", "--dirty"]),
        )
    }

    /// A folder under `target` for files that need not be kept.
    pub(crate) fn scratch(&self, name: &str) -> Result<PathBuf> {
        let folder = self.target.join("scratch").join(name);
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(folder)
    }
}

fn targets(metadata: &serde_json::Value) -> impl Iterator<Item = &serde_json::Value> {
    let packages = metadata["packages"].as_array().into_iter().flatten();
    packages.filter_map(|package| package["targets"].as_array()).flatten()
}

fn libraries(metadata: &serde_json::Value) -> Vec<String> {
    let libraries = targets(metadata).filter(|target| target["kind"][0] == "lib");
    libraries.filter_map(|target| target["name"].as_str().map(str::to_owned)).collect()
}

fn crate_roots(metadata: &serde_json::Value, root: &Path) -> Vec<PathBuf> {
    let built = targets(metadata)
        .filter(|target| matches!(target["kind"][0].as_str(), Some("lib" | "cdylib" | "bin")));
    let files = built.filter_map(|target| target["src_path"].as_str().map(Path::new));
    files.map(|file| file.strip_prefix(root).unwrap_or(file).to_owned()).collect()
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}
