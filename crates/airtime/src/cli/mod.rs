//! The command line. Results go to standard output, and progress and logs to standard error.
//!
//! It is public only so that the Python package can hold it too, and is no part of the stable API.

mod built;
mod city;
mod color;
mod equipment;
mod evidence;
mod figures;
mod gateways;
mod generate;
mod graph;
mod mwis;
mod network;
mod nodes;
mod options;
mod output;
mod plan;
mod progress;
mod regress;
mod rss;
mod schedule;
mod signals;
mod simulate;
mod sweep;
mod terrain;
mod verify;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use airtime_report::printable;
use clap::{CommandFactory, Parser, Subcommand};

use self::output::Output;
use self::progress::{Progress, Verbosity};
use crate::callers::{Fault, fault};

/// Provably optimal transmission schedules for wireless mesh networks.
#[derive(Parser)]
#[command(name = "airtime", version, after_help = examples(&["schedule nodes.csv --gateways 3 --report report.html", "help schedule"]))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Show no progress; warnings and errors still appear
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Log each step of the solvers
    #[arg(short, long, global = true, display_order = 100)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Route and schedule a network, and prove how good the schedule is
    #[command(after_help = examples(&["schedule rooftops.xlsx --gateways 3 --report report.html", "schedule nodes.csv --routes routes.csv --gap 0 -o result.json", "schedule --rss trace.k7.gz --radio 802.15.4 --gateways 2"]))]
    Schedule(Box<schedule::Arguments>),
    /// Choose the links, channels and aims of a network that an installer can build
    #[command(after_help = examples(&["plan rooftops.csv --channel-list 1,6,11 --radios 2 -o plan", "plan sites.csv --antennas hardware.csv --channels 8 --mac polled -o plan", "plan rooftops.csv --channel-list 1,6,11 --radios 2 --start plan/plan.json -o next"]))]
    Plan(Box<plan::Arguments>),
    /// Find what a result's network delivers, packet by packet, under 802.11 or in slots
    #[command(after_help = examples(&["simulate result.json --report wifi.html", "simulate result.json --load 0.3 --rts --ns3 check", "simulate result.json --mac max-weight"]))]
    Simulate(Box<simulate::Arguments>),
    /// Grow a random network as the paper does
    #[command(after_help = examples(&["generate --nodes 512 --seed 7 -o network"]))]
    Generate(generate::Arguments),
    /// Write the signal strength between every pair of nodes
    #[command(after_help = examples(&["rss poles.csv --propagation urban --buildings city.geojson -o rss.csv"]))]
    Rss(rss::Arguments),
    /// Check a result's schedule and its bound, or a plan
    #[command(after_help = examples(&["verify result.json", "verify result.json --rss rss.csv"]))]
    Verify(verify::Arguments),
    /// Find a graph's heaviest independent set, or clique
    #[command(after_help = examples(&["mwis conflicts.graph --json", "mwis keller4.clq --clique"]))]
    Mwis(mwis::Arguments),
    /// Schedule a conflict graph of your own: weighted fractional colouring
    #[command(after_help = examples(&["color conflicts.graph --gap 0"]))]
    Color(color::Arguments),
    /// Time the paper's algorithm on random networks, and draw the figures
    #[command(after_help = examples(&["sweep quick", "sweep paper --dry-run", "sweep mine.toml --slurm 32"]))]
    Sweep(sweep::Arguments),
    /// Redraw the figures of a sweep from its stored results
    #[command(after_help = examples(&["figures sweeps/quick", "figures jobs.csv --out figures"]))]
    Figures(figures::Arguments),
    /// Compare timing curves with a baseline
    #[command(after_help = examples(&["regress regress.toml regress.json --bless"]))]
    Regress(regress::Arguments),
    /// Print the script that completes commands and flags in a shell
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/airtime"]))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| text + "\n  airtime " + line)
}

/// Runs a command line, and returns its exit status. `program` is what runs the command again on a cluster,
/// if that is not this process's own executable.
pub fn main(words: impl IntoIterator<Item = OsString>, program: Option<&Path>) -> u8 {
    let arguments = Arguments::parse_from(words);
    let progress = Progress::start(match (arguments.quiet, arguments.verbose) {
        (true, _) => Verbosity::Quiet,
        (_, true) => Verbosity::Verbose,
        _ => Verbosity::Normal,
    });
    let output = match arguments.command {
        Command::Schedule(arguments) => schedule::run(&arguments),
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Rss(arguments) => rss::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Mwis(arguments) => mwis::run(&arguments),
        Command::Color(arguments) => color::run(&arguments),
        Command::Regress(arguments) => regress::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments, program),
        Command::Figures(arguments) => figures::run(&arguments),
        Command::Completions { shell } => {
            let mut text = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "airtime", &mut text);
            Ok(Output { text, failure: None })
        }
    };
    progress.finish();
    match output.and_then(|output| output.print()) {
        Ok(()) => 0,
        Err(error) => {
            let lines: Vec<String> = format!("{error:#}").lines().map(printable).collect();
            let _ = writeln!(io::stderr(), "error: {}", lines.join("\n  "));
            if matches!(fault(&error), Fault::Input) { 2 } else { 1 }
        }
    }
}

/// The long flags in the help of a command, without their dashes.
pub fn flags_of(command: &str) -> Vec<String> {
    let all = Arguments::command();
    let flags = all.find_subcommand(command).into_iter().flat_map(|own| own.get_arguments());
    flags
        .filter(|flag| !flag.is_hide_set())
        .filter_map(|flag| flag.get_long())
        .map(str::to_owned)
        .collect()
}
