//! Holds the product to an independent checker, and to the expected values in a folder's `networks/`,
//! `graphs/` and `inputs/`. The project ships `data/`. Outside reference material has the same layout,
//! with further cases in `more-inputs/`, a checker of its own in `tools/`, and public data in `real/`.

mod suite;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use self::suite::Suite;
use crate::checker::Checker;
use crate::table::{Row, read_table};
use crate::terrain_paths;
use crate::workspace::Workspace;

const PAPER_NETWORKS: [&str; 4] = ["three-links", "five-cycle", "groetzsch", "small-28"];
/// Files in `real/`, with their numbers of gateways and the Mbps that two cores must reach in 30 s.
pub(crate) const CITIES: [(&str, usize, f64); 2] =
    [("chicago-loop-signals.csv", 24, 0.44), ("linknyc-kiosks.csv", 140, 0.30)];

/// Checks `data/`, and then the rows of `reference` that `data/` lacks.
pub(crate) fn shipped(workspace: &Workspace, reference: Option<&Path>) -> Result<()> {
    let suite = Suite::new(workspace, &workspace.root.join("data"), Checker::shipped(workspace))?;
    let mut tally = Tally::default();
    tally.report("a false claim of the optimum", suite.false_claim());
    tables(&suite, None, &mut tally)?;
    if let Some(folder) = reference {
        outside(workspace, folder, Some(&suite.folder), &mut tally)?;
    }
    tally.finish("check")
}

/// Checks all of the reference material.
pub(crate) fn reference(workspace: &Workspace, folder: &Path) -> Result<()> {
    let mut tally = Tally::default();
    outside(workspace, folder, None, &mut tally)?;
    tally.finish("reference")
}

fn outside(
    workspace: &Workspace,
    folder: &Path,
    done: Option<&Path>,
    tally: &mut Tally,
) -> Result<()> {
    let suite = Suite::new(workspace, folder, Checker::under(folder))?;
    tables(&suite, done, tally)?;
    let paths = terrain_paths::compare(workspace, folder).and_then(|(errors, hold)| {
        ensure!(hold, "{errors}; the limits are {}", terrain_paths::REQUIRED);
        Ok(errors)
    });
    tally.report("terrain-paths.tsv", paths);
    // Throughput depends on the clock, so `check`, which runs in CI, does not ask for it.
    for (file, gateways, mbps) in CITIES {
        tally.report(file, suite.city(file, gateways, done.is_none().then_some(mbps)));
    }
    Ok(())
}

fn tables(suite: &Suite, done: Option<&Path>, tally: &mut Tally) -> Result<()> {
    let rows = |table: &str| new_rows(&suite.folder, done, table);
    for row in rows("networks/expected.tsv")? {
        let name = ["network", "interference", "objective", "flags"]
            .map(|key| row[key].as_str())
            .join(" ");
        tally.report(&name, suite.optimum(&row, "auto"));
        if suits_the_paper(&row) {
            tally.report(&(name + " --method paper"), suite.optimum(&row, "paper"));
        }
    }
    for row in rows("networks/expected-routing.tsv")? {
        tally.report(&format!("{} LP (7)", row["network"]), suite.routing(&row));
    }
    let radios = |row: &Row| format!("{} {}", row["network"], row["flags"]);
    for row in rows("networks/expected-radios.tsv")? {
        tally.report(&radios(&row), suite.radio_optimum(&row));
    }
    for row in rows("networks/reached-radios.tsv")? {
        tally.report(&radios(&row), suite.radio_bound(&row));
    }
    for row in rows("graphs/expected.tsv")? {
        tally.report(&row["file"], suite.graph(&row));
    }
    for cases in ["inputs", "more-inputs"] {
        if suite.folder.join(cases).is_dir() {
            tally.report(&format!("{cases}: files as people have them"), suite.inputs(cases));
        }
    }
    Ok(())
}

fn suits_the_paper(row: &Row) -> bool {
    let is_sparse_pairwise =
        row["network"].starts_with("sparse") && row["interference"] == "pairwise";
    (is_sparse_pairwise || PAPER_NETWORKS.contains(&row["network"].as_str()))
        && !row["flags"].contains("joint")
}

/// The rows of a table, less those that the folder `done` has with the same values and inputs.
fn new_rows(folder: &Path, done: Option<&Path>, table: &str) -> Result<Vec<Row>> {
    let mut rows = read_table(&folder.join(table))?;
    if let Some(done) = done {
        let old_rows = read_table(&done.join(table))?;
        let is_repeat = |row: &Row| {
            let is_same = |file: &PathBuf| {
                std::fs::read(folder.join(file)).ok() == std::fs::read(done.join(file)).ok()
            };
            old_rows.iter().any(|old| old.iter().all(|(key, cell)| row.get(key) == Some(cell)))
                && inputs(row).iter().all(is_same)
        };
        rows.retain(|row| !is_repeat(row));
    }
    Ok(rows)
}

fn inputs(row: &Row) -> Vec<PathBuf> {
    match row.get("network") {
        Some(network) => ["nodes.csv", "routes.csv", "rss.csv"]
            .map(|file| Path::new("networks").join(network).join(file))
            .into(),
        None => vec![Path::new("graphs").join(&row["file"])],
    }
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

impl Tally {
    fn report(&mut self, name: &str, outcome: Result<String>) {
        *(if outcome.is_ok() { &mut self.passed } else { &mut self.failed }) += 1;
        println!("{name:<62} {}", outcome.unwrap_or_else(|error| format!("FAILED: {error:#}")));
    }

    fn finish(self, name: &str) -> Result<()> {
        println!("{name}: {} passed, {} failed", self.passed, self.failed);
        ensure!(self.failed == 0, "some results are not as expected");
        Ok(())
    }
}
