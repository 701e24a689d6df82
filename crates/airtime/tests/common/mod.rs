//! Runs the binary in a folder of its own.
#![allow(dead_code, reason = "each test file uses a part")]

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A word that starts with `data/` is a path in the repository.
    pub(crate) fn command(&self, line: &str) -> Command {
        let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..");
        let word =
            |word: &str| if word.starts_with("data/") { root.join(word) } else { word.into() };
        let mut command = Command::new(env!("CARGO_BIN_EXE_airtime"));
        command.env("AIRTIME_CACHE", self.path("cache"));
        command.current_dir(self.0.path()).args(line.split_whitespace().map(word));
        command
    }

    /// Standard output and standard error of a command that must end with `code`.
    #[track_caller]
    pub(crate) fn run(&self, line: &str, code: i32) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let (stdout, stderr) =
            (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(status.code(), Some(code), "{line}\n{stdout:.500}{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), 0).0).unwrap()
    }

    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, code: i32, words: &[&str]) {
        let (stdout, stderr) = self.run(line, code);
        assert!(
            stdout.is_empty() && words.iter().all(|word| stderr.contains(word)),
            "{line}\n{stderr}"
        );
    }
}

/// Writes `sound`, with a change, as `r.json`.
pub(crate) fn changed<'a>(
    sandbox: &'a Sandbox,
    sound: &Value,
    change: impl Fn(&mut Value),
) -> &'a Sandbox {
    let mut result = sound.clone();
    change(&mut result);
    sandbox.write("r.json", result.to_string())
}

pub(crate) fn on_routes(network: &str) -> String {
    format!(
        "schedule data/networks/{network}/nodes.csv --routes data/networks/{network}/routes.csv"
    )
}

#[track_caller]
pub(crate) fn assert_close(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() / expected - 1.0).abs() < 1e-5, "{value} is not {expected}");
}
