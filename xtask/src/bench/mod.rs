//! The figures in `docs/performance.md`, as Markdown tables. Times are of the whole process, and the
//! two sides of a ratio are measured in turns, as machines are noisy.

mod agreement;
mod built;
mod capacity;
mod context;
mod draws;
mod earlier;
mod freedom;
mod fresh;
mod gateways;
mod hard;
mod mwis;
mod plans;
mod python;
mod radios;
mod results;
mod schedule;
mod shannon;
mod simulate;
mod terrain;
mod urban;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use self::context::{Bench, NO_GOAL};
use self::earlier::Earlier;
use crate::workspace::Workspace;

type Group = fn(&mut Bench) -> Result<()>;
const GROUPS: [(&str, Group); 26] = [
    ("schedule", schedule::run),
    ("hard", hard::run),
    ("fresh", fresh::run),
    ("open", fresh::open),
    ("frames", hard::frames),
    ("radios", radios::run),
    ("routing", hard::routing),
    ("capacity", capacity::joint),
    ("capacity-auto", capacity::auto),
    ("capacity-fresh", capacity::fresh),
    ("scale", hard::scale),
    ("freedom", freedom::run),
    ("built", built::run),
    ("simulate", simulate::run),
    ("agreement", agreement::plain),
    ("agreement-rts", agreement::with_rts),
    ("agreement-n", agreement::with_aggregates),
    ("plans", plans::wifi),
    ("plans-fresh", plans::fresh),
    ("plans-polled", plans::polled),
    ("mwis", mwis::run),
    ("urban", urban::run),
    ("terrain", terrain::run),
    ("gateways", gateways::run),
    ("python", python::run),
    ("shannon", shannon::run),
];

pub(crate) fn run(mut arguments: &[&str]) -> Result<()> {
    let mut chosen = Vec::new();
    let mut reference = None;
    let mut peers = Vec::new();
    let mut earlier = None;
    loop {
        arguments = match arguments {
            [] => break,
            ["--reference", folder, rest @ ..] => {
                reference = Some(PathBuf::from(folder));
                rest
            }
            ["--earlier", binary, rest @ ..] => {
                earlier = Some(
                    Earlier::new(binary.as_ref())
                        .with_context(|| format!("cannot find {binary}"))?,
                );
                rest
            }
            ["--peer", peer, rest @ ..] => {
                let (name, command) = peer.split_once('=').context("a peer is NAME=COMMAND")?;
                peers.push((name.to_owned(), command.to_owned()));
                rest
            }
            [name, rest @ ..] if GROUPS.iter().any(|(group, _)| group == name) => {
                chosen.push(*name);
                rest
            }
            [other, ..] => bail!(
                "{other:?} is no option, and the groups are {:?}",
                GROUPS.map(|(name, _)| name)
            ),
        };
    }
    let workspace = Workspace::prepare()?;
    let mut bench =
        Bench { airtime: workspace.build()?, workspace, reference, peers, earlier, missed: 0 };
    for (name, group) in
        GROUPS.iter().filter(|(name, _)| chosen.is_empty() || chosen.contains(name))
    {
        println!("\n## {name}");
        group(&mut bench)?;
        bench.compare_with_earlier();
    }
    ensure!(bench.missed == 0, "{} requirements were missed", bench.missed);
    Ok(())
}
