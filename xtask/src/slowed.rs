//! `cargo xtask regress --slowed`: slows a copy of the code on purpose, and checks that the curves show it.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::process::{output_of, run};
use crate::workspace::Workspace;

/// A change that wastes time and leaves every answer as it is.
struct Slowdown {
    file: &'static str,
    /// It stands once in the file, and the waste goes before it.
    line: &'static str,
    waste: &'static str,
    curve: &'static str,
    /// The word with which the curve's line must end.
    verdict: &'static str,
}

/// Makes the rest of a block take four times as long, for work that cannot be repeated as it changes state.
const FOURFOLD: &str = "struct Dawdler(std::time::Instant);
    impl Drop for Dawdler {
        fn drop(&mut self) {
            let total = 4 * self.0.elapsed();
            while self.0.elapsed() < total {}
        }
    }
    let _dawdler = Dawdler(std::time::Instant::now());";

const SLOWDOWNS: [Slowdown; 4] = [
    // A constant factor: each ILP is solved three times.
    Slowdown {
        file: "crates/mwis/src/ilp.rs",
        line: "let Some(solved) = self.run(&costs, deadline)? else {",
        waste: "self.run(&costs, deadline)?; self.run(&costs, deadline)?;",
        curve: "time of ILP (6)",
        verdict: "slower",
    },
    // A worse exponent: a loop over pairs of vertices, which small graphs do not feel.
    Slowdown {
        file: "crates/mwis/src/solver.rs",
        line: "self.search(weights, None, deadline)",
        waste: "for pair in 0..weights.len().pow(2) / 3 { std::hint::black_box(pair); }",
        curve: "time of native MWIS",
        verdict: "steeper",
    },
    Slowdown {
        file: "crates/scheduler/src/workers/annealer/frame.rs",
        line: "let passes = if deadline.has_passed() { 0 } else { effort.passes };",
        waste: FOURFOLD,
        curve: "time of adaptive rates, annealing",
        verdict: "slower",
    },
    Slowdown {
        file: "crates/semidefinite/src/relaxation.rs",
        line: "let factor = (!self.has_failed).then(",
        waste: FOURFOLD,
        curve: "time of the semidefinite bound",
        verdict: "slower",
    },
];

pub(crate) fn run_slowed(workspace: &Workspace) -> Result<()> {
    let copy = workspace.scratch("slowed")?;
    copy_sources(&workspace.root, &copy)?;
    for slowdown in &SLOWDOWNS {
        let path = copy.join(slowdown.file);
        std::fs::write(&path, slowdown.applied_to(&std::fs::read_to_string(&path)?)?)?;
    }
    // The copy shares the build of HiGHS. Under our own version, cargo would take its crates for ours, and
    // leave them in their place. And an example, unlike the binary, leaves target/release/airtime alone.
    let manifest = std::fs::read_to_string(copy.join("Cargo.toml"))?;
    let version = env!("CARGO_PKG_VERSION");
    let renamed = manifest.replace(&format!("\"{version}\""), &format!("\"{version}-slowed\""));
    ensure!(renamed != manifest, "Cargo.toml does not name the version {version}");
    std::fs::write(copy.join("Cargo.toml"), renamed)?;
    let examples = copy.join("crates/airtime/examples");
    std::fs::create_dir_all(&examples)?;
    std::fs::copy(copy.join("crates/airtime/src/main.rs"), examples.join("slowed.rs"))?;
    let mut build = workspace.cargo();
    build.current_dir(&copy).args(["build", "--release", "--workspace", "--example", "slowed"]);
    run(build.arg("--target-dir").arg(&workspace.target))?;

    let mut regress = Command::new(workspace.target.join("release/examples/slowed"));
    regress.current_dir(&copy).args(["regress", "data/regress.toml", "data/regress.json"]);
    let output = regress.stderr(Stdio::inherit()).output().context("cannot run the slowed copy")?;
    let table = String::from_utf8_lossy(&output.stdout);
    print!("{table}");
    ensure!(!output.status.success(), "the slowed copy passed");
    for Slowdown { curve, verdict, .. } in &SLOWDOWNS {
        let is_named =
            |line: &str| line.starts_with(&format!("{curve}  ")) && line.contains(verdict);
        ensure!(table.lines().any(is_named), "the {curve} was not found to be {verdict}");
    }
    println!(
        "The slowed copy failed, as it should, and each of its {} slowdowns was named.",
        SLOWDOWNS.len()
    );
    Ok(())
}

impl Slowdown {
    fn applied_to(&self, source: &str) -> Result<String> {
        let Self { file, line, waste, .. } = self;
        ensure!(
            source.matches(line).count() == 1,
            "{file} must hold {line:?} once; mend xtask/src/slowed.rs"
        );
        Ok(source.replace(line, &format!("{waste}\n{line}")))
    }
}

fn copy_sources(root: &Path, copy: &Path) -> Result<()> {
    std::fs::remove_dir_all(copy)?;
    let mut listing = Command::new("git");
    listing.current_dir(root).args(["ls-files", "--cached", "--others", "--exclude-standard"]);
    let files = output_of(&mut listing).context("git cannot list the sources")?;
    for file in files.lines().filter(|file| root.join(file).is_file()) {
        let target = copy.join(file);
        std::fs::create_dir_all(target.parent().unwrap_or(copy))?;
        std::fs::copy(root.join(file), target)?;
    }
    Ok(())
}

#[test]
fn each_slowdown_still_has_its_place() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for slowdown in &SLOWDOWNS {
        let source = std::fs::read_to_string(root.join(slowdown.file)).unwrap();
        assert!(slowdown.applied_to(&source).unwrap().contains(slowdown.waste));
    }
}
