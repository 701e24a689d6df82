//! The README and the getting-started page show what their commands print. `cargo xtask manual` runs
//! their commands that build and install too.

mod common;

use common::Sandbox;

#[test]
fn the_commands_in_getting_started_run() {
    let page = include_str!("../../../docs/getting-started.md").replace("\\\n", "");
    let sandbox = Sandbox::new();
    let scripts = page.split("```").filter_map(|block| block.strip_prefix("sh\n"));
    let commands = scripts.flat_map(str::lines).filter_map(|line| line.strip_prefix("airtime "));
    let printed: String = commands.map(|command| sandbox.run(command, 0).0).collect();
    assert_eq!(printed.matches("The schedule holds").count(), 2, "{printed}");
    assert!(page.contains(printed.lines().next().unwrap()), "{printed}");
    assert!(sandbox.read("hills.html").contains("Ridge Mast"));
    assert!(sandbox.read("hills.kml").contains("<LineString>"));
}

#[test]
fn the_commands_in_the_readme_run() {
    let readme = include_str!("../../../README.md").replace("\\\n", "");
    let sandbox = Sandbox::new();
    let commands = readme.lines().filter_map(|line| line.strip_prefix("target/release/airtime "));
    let printed: String = commands.map(|command| sandbox.run(command, 0).0).collect();
    assert!(printed.contains("optimal") && printed.contains("The schedule holds"), "{printed}");
    assert!(printed.lines().take(2).all(|line| readme.contains(line)), "{printed}");
    assert!(sandbox.path("report.html").exists());
}

#[test]
fn the_page_on_simulation_shows_what_its_commands_print() {
    let page = include_str!("../../../docs/simulation.md");
    let sandbox = Sandbox::new();
    let commands = page.lines().filter_map(|line| line.strip_prefix("airtime "));
    let printed: Vec<String> = commands.map(|command| sandbox.run(command, 0).0).collect();
    let label = |line: &str| line.split(' ').next().unwrap_or_default().to_owned();
    let shown = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(
        printed[1].lines().take(5).map(label).eq(shown.lines().take(5).map(label)),
        "{printed:?}"
    );
    assert!(sandbox.path("wifi.html").exists() && sandbox.path("check/build.sh").exists());
}
