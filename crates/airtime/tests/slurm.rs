//! `sweep --slurm`, against scripts that stand in for Slurm's commands.
#![cfg(unix)]

mod common;

use std::process::Command;

use common::Sandbox;

const SWEEP: &str = "topologies = 4\n[solver]\nauto_time_limit_s = 0.05\n[[grid]]\nnodes = [16]\n";
/// Keeps its arguments, one to a line, in `job-101` and then `job-102`.
const SBATCH: &str = r#"id=101; [ -e "$CLUSTER/job-101" ] && id=102
[ -e "$CLUSTER/refuse-$id" ] && { echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; }
printf '%s\n' "$@" > "$CLUSTER/job-$id"
for word; do case $word in --qu*|-Q*|-HQ) exit;; esac; done; echo "$id""#;

struct Cluster(Sandbox);

impl Cluster {
    fn new() -> Self {
        let cluster = Self(Sandbox::new());
        cluster.0.write("s.toml", SWEEP);
        cluster.install("sbatch", SBATCH);
        cluster.install("scontrol", "echo 'MaxArraySize            = 1001'");
        cluster.install("scancel", r#"echo "$@" > "$CLUSTER/cancelled""#);
        cluster
    }

    /// A child writes the script: a file that one thread has open cannot be run by another's child.
    fn install(&self, name: &str, script: &str) {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#]);
        assert!(shell.arg(self.0.path(name)).arg(script).status().unwrap().success());
    }

    /// Returns standard error.
    #[track_caller]
    fn submit(&self, options: &str, code: i32) -> String {
        let mut command = self.0.command("sweep s.toml --out out --slurm 4");
        command.args(options.split_whitespace().map(|option| format!("--sbatch={option}")));
        let output =
            command.env("PATH", self.0.path("")).env("CLUSTER", self.0.path("")).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{said}");
        said
    }

    /// Every value that a job was given for an option.
    fn values(&self, job: u32, option: &str) -> Vec<String> {
        let words = self.0.read(&format!("job-{job}"));
        words.lines().filter_map(|word| word.strip_prefix(option)).map(str::to_owned).collect()
    }

    fn run_job(&self, job: u32, task: u32, folder: &str) {
        let words = self.0.read(&format!("job-{job}"));
        let mut shell = Command::new("sh");
        shell.args(["-c", words.lines().last().unwrap()]).current_dir(self.0.path(folder));
        let output = shell.env("SLURM_ARRAY_TASK_ID", task.to_string()).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
}

#[test]
fn a_users_dependency_holds_the_array_and_ours_the_merge() {
    for option in [
        "--dependency=afterok:7",
        "--dependency afterok:7",
        "--depend=afterok:7",
        "-d afterok:7",
        "-dafterok:7",
    ] {
        let cluster = Cluster::new();
        cluster.submit(&format!("{option} --partition=long -o mine.log --array=%2"), 0);
        assert_eq!(cluster.values(101, "--dependency="), ["afterok:7"]);
        assert_eq!(cluster.values(101, "--array="), ["1-4%2"]);
        assert_eq!(cluster.values(101, "--output=").last().unwrap(), "mine.log");
        assert_eq!(cluster.values(102, "--dependency="), ["afterany:101"]);
        assert_eq!(cluster.values(102, "--partition="), ["long"]);
        let merge = cluster.0.read("job-102");
        assert!(
            ["afterok", "mine.log", "--array"].iter().all(|word| !merge.contains(word)),
            "{merge}"
        );
    }
}

#[test]
fn options_that_would_change_what_runs_are_refused() {
    for (option, words) in [
        ("--array=1-2", "which shards"),
        ("-a 1-40", "which shards"),
        ("--wrap=true", "replace"),
        ("-d", "needs a value"),
    ] {
        let cluster = Cluster::new();
        assert!(cluster.submit(option, 1).contains(words));
        assert!(!cluster.0.path("job-101").exists());
    }
}

#[test]
fn a_quiet_sbatch_still_gives_the_array_to_the_merge() {
    for option in ["--quiet", "--qui", "-Q", "-HQ"] {
        let cluster = Cluster::new();
        cluster.submit(&format!("{option} -pQueue"), 0);
        assert_eq!(cluster.values(102, "--dependency="), ["afterany:101"]);
        assert_eq!(cluster.values(101, "-p"), ["Queue"]);
        assert_eq!(cluster.values(101, "-H").len(), usize::from(option == "-HQ"));
    }
}

#[test]
fn a_small_array_that_runs_elsewhere_fills_the_store() {
    for config in [
        "MaxArraySize = 3",
        "MaxArraySize = 99\nSchedulerParameters = max_array_tasks=2,bf_continue",
    ] {
        let cluster = Cluster::new();
        cluster.install("scontrol", &format!("echo '{config}'"));
        cluster.submit("--chdir=../elsewhere", 0);
        assert_eq!(cluster.values(101, "--array="), ["1-2"]);
        assert!(cluster.values(102, "--output=/")[0].ends_with("/out/merge.log"));
        std::fs::create_dir(cluster.0.path("elsewhere")).unwrap();
        for (job, task) in [(101, 1), (101, 2), (102, 0)] {
            cluster.run_job(job, task, "elsewhere");
        }
        assert_eq!(cluster.0.read("out/jobs.csv").matches(",finished,").count(), 4);
        assert_eq!(std::fs::read_dir(cluster.0.path("elsewhere")).unwrap().count(), 0);
    }
}

#[test]
fn a_refused_merge_names_the_array_and_its_fate() {
    let cluster = Cluster::new();
    cluster.0.write("refuse-102", "");
    let said = cluster.submit("", 1);
    assert!(said.contains("QOSMaxSubmit") && said.contains("job 101, was cancelled"), "{said}");
    assert_eq!(cluster.0.read("cancelled"), "101\n");

    std::fs::remove_file(cluster.0.path("job-101")).unwrap();
    cluster.install("scancel", "exit 1");
    assert!(cluster.submit("", 1).contains("job 101, runs on"));
}

#[test]
fn a_sweep_file_in_the_folder_is_never_replaced() {
    let commented = format!("# Mine\n{SWEEP}");
    for (text, code) in [("[[grid]]\nnodes = [32]\n", 2), ("notes", 2), (&commented, 0)] {
        let cluster = Cluster::new();
        std::fs::create_dir(cluster.0.path("out")).unwrap();
        cluster.0.write("out/sweep.toml", text);
        cluster.submit("", code);
        assert_eq!(cluster.0.read("out/sweep.toml"), text);
        assert_eq!(cluster.0.path("job-101").exists(), code == 0);
    }
}

#[test]
fn shards_export_their_jobs_and_need_no_radio_file() {
    let cluster = Cluster::new();
    cluster.0.write("s.toml", format!("{SWEEP}radio = ['r.toml']")).write("r.toml", "guard_db = 2");
    let mut command = cluster.0.command("sweep s.toml --out out --export files --slurm 2");
    command.env("PATH", cluster.0.path("")).env("CLUSTER", cluster.0.path(""));
    assert!(command.output().unwrap().status.success());
    std::fs::remove_file(cluster.0.path("r.toml")).unwrap();
    for (task, jobs) in [(2, 2), (1, 4)] {
        cluster.run_job(101, task, "out");
        assert_eq!(cluster.0.read("files/index.csv").lines().count(), 1 + jobs);
    }
    cluster.run_job(102, 0, "out");
    assert_eq!(cluster.0.read("out/jobs.csv").matches(",finished,").count(), 4);
}
