//! No command destroys a file that it did not write.

mod common;

use common::Sandbox;

const STAR: &str = "id,x,y,gateway\na,0,0,1\nb,90,0,0\nc,-90,0,0\n";
const TINY: &str =
    "topologies = 1\n[solver]\nauto_time_limit_s = 0.01\n[[grid]]\nnodes = [16, 24]\n";

fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn no_output_is_an_input_or_another_output() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.csv", STAR)
        .write("radio.toml", "guard_db = 2")
        .write("b.json", "{}")
        .write("s.toml", TINY);
    std::fs::hard_link(sandbox.path("n.csv"), sandbox.path("hard.csv")).unwrap();
    let before = names(&sandbox, ".");
    for line in [
        "rss n.csv -o n.csv",
        "rss n.csv --radio radio.toml -o ./radio.toml",
        "schedule n.csv --propagation urban --buildings b.json --geojson b.json",
        "schedule n.csv --radio radio.toml -o radio.toml",
        "schedule n.csv -o new/../n.csv",
        "schedule n.csv --report hard.csv",
        "schedule n.csv -o out --csv new/../out",
        "schedule n.csv -o out --csv out/slots.csv",
        "regress s.toml s.toml --bless",
    ] {
        sandbox.refuses(line, 2, &["also an input or another output"]);
    }
    assert_eq!((names(&sandbox, "."), sandbox.read("n.csv")), (before, STAR.to_owned()));
}

#[test]
fn an_unwritable_output_is_found_before_any_work() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.write("file", "").path("folder")).unwrap();
    // The input is missing too, so the complaint shows which came first.
    for line in [
        "schedule no.csv -o file/r.json",
        "schedule no.csv --csv folder",
        "rss no.csv -o file/s.csv",
        "generate --nodes 0 -o file",
    ] {
        sandbox.refuses(line, 1, &["cannot write"]);
    }
}

#[test]
fn running_again_replaces_only_the_earlier_output() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", STAR).write("s.toml", TINY).write("empty", "");
    let lines = [
        "schedule n.csv -o empty --report r.html --csv s.csv --geojson n.json --metis g --frame-slots 2 --frame f.csv",
        "rss n.csv -o rss.csv",
        "generate --nodes 40 --propagation shadowing -o net",
        "generate --nodes 20 --propagation urban --downtown-km2 0.05 -o net",
        "sweep s.toml --out sweep",
        "figures sweep/jobs.csv",
        "regress s.toml baseline.json --bless",
    ];
    for line in lines.repeat(2) {
        assert!(!sandbox.run(line, 0).1.contains("something else"), "{line}");
    }
    assert!(names(&sandbox, ".").iter().all(|name| !name.contains('~')));
}

#[test]
fn a_named_output_that_held_something_else_is_kept() {
    let sandbox = Sandbox::new();
    let survey = "from,to,rss_dbm\na,b,-61\na,c,-70.5\n";
    sandbox.write("n.csv", STAR).write("out", survey);
    assert!(sandbox.run("rss n.csv -o out", 0).1.contains("out.~1~"));
    let signals = sandbox.read("out");
    sandbox.run("schedule n.csv -o out", 0);
    assert_eq!([sandbox.read("out.~1~"), sandbox.read("out.~2~")], [survey, &signals]);
}

#[test]
fn a_folder_keeps_the_users_own_files() {
    for (name, text, line) in [
        ("nodes.csv", STAR, "generate --nodes 20 -o ."),
        ("nodes.csv", "id,x,y,z,gateway\nn0,0,0,2,1\n", "generate --nodes 20 -o ."),
        (
            "rss.csv",
            "from,to,rss_dbm\nn0,n1,-60\n",
            "generate --nodes 20 --propagation shadowing -o .",
        ),
        ("jobs.csv", "job,salary\n", "sweep s.toml --out ."),
        ("report.html", "<html>", "sweep s.toml --out ."),
        ("figure-1.svg", "<svg/>", "figures data/radios.csv --out ."),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(name, text).write("s.toml", TINY).refuses(line, 2, &[name, "in the way"]);
        assert_eq!((sandbox.read(name).as_str(), names(&sandbox, ".").len()), (text, 2));
    }
}

#[cfg(unix)]
#[test]
fn links_stay_links() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", STAR);
    std::os::unix::fs::symlink("later/r.json", sandbox.path("dangling")).unwrap();
    std::os::unix::fs::symlink(".", sandbox.path("here")).unwrap();
    sandbox.refuses("schedule n.csv -o here/here/n.csv", 2, &["also an input"]);
    sandbox.refuses("schedule n.csv -o dangling --csv later/r.json", 2, &["another output"]);
    sandbox.run("schedule n.csv -o dangling", 0);
    assert!(
        sandbox.path("dangling").is_symlink() && sandbox.read("later/r.json").contains("optimal")
    );
}

#[cfg(unix)]
#[test]
fn a_redirected_stream_is_added_to() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", STAR).write("log", "earlier\n");
    let into = |name: &str, flags: &str| {
        let file = std::fs::File::options().append(true).open(sandbox.path(name)).unwrap();
        sandbox
            .command(&format!("schedule n.csv {flags}"))
            .stdout(file)
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!([into("log", "--csv log"), into("n.csv", "--csv /dev/stdout")], [Some(2); 2]);
    assert_eq!(into("log", "--csv /dev/stdout"), Some(0));
    let log = sandbox.read("log");
    assert!(log.starts_with("earlier\nslot,start,") && log.contains("Throughput"), "{log}");
    assert!(
        sandbox
            .run("schedule n.csv --csv /dev/stdout -o /dev/null --metis /dev/null", 0)
            .0
            .starts_with("slot,")
    );
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_temporary_file() {
    // All pairs of so many nodes would take many gigabytes.
    let sandbox = Sandbox::new();
    let node = |node: u32| format!("n{node},{node},0\n");
    sandbox.write("n.csv", "id,x,y\n".to_owned() + &(0..30_000).map(node).collect::<String>());
    let mut child = sandbox.command("rss n.csv -o rss.csv").spawn().unwrap();
    while names(&sandbox, ".").len() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(names(&sandbox, "."), ["n.csv"]);
}
