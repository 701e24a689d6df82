//! Each run of `schedule` beside the same run of an earlier release, in turns.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::measure::{Run, gap, median, number};

/// What a run may lose: a share of the time and of the value, and points of the gap.
const SLOWER: f64 = 0.1;
const LOWER: f64 = 0.01;
const WIDER: f64 = 1.0;
/// Starting a process varies by this many seconds.
const JITTER: f64 = 0.005;

pub(super) struct Earlier {
    binary: PathBuf,
    /// For each work, the figures of our run and of theirs, for every time that it was run.
    works: RefCell<Vec<(String, Vec<[Figures; 2]>)>>,
}

#[derive(Clone, Copy)]
struct Figures {
    seconds: f64,
    /// The frame's, if there is one.
    value: f64,
    /// In percent.
    gap: f64,
}

/// One row of the table.
pub(super) struct Comparison {
    pub(super) work: String,
    pub(super) measured: String,
    pub(super) holds: bool,
}

impl Earlier {
    pub(super) const GOAL: &str = "time within 10%, value within 1%, gap within a point";

    pub(super) fn new(binary: &Path) -> Result<Self> {
        Ok(Self { binary: binary.canonicalize()?, works: RefCell::default() })
    }

    /// The same command, by the earlier release.
    pub(super) fn command(&self, ours: &Command) -> Command {
        let mut theirs = Command::new(&self.binary);
        theirs.args(ours.get_args()).current_dir(ours.get_current_dir().unwrap_or(Path::new(".")));
        theirs
    }

    /// Repeats a command that has just given `ours`.
    pub(super) fn repeat(&self, work: &str, command: &Command, ours: &Run) -> Result<()> {
        let pair = [Figures::of(ours)?, Figures::of(&Run::of(&mut self.command(command))?)?];
        let mut works = self.works.borrow_mut();
        match works.iter_mut().find(|(known, _)| known == work) {
            Some((_, pairs)) => pairs.push(pair),
            None => works.push((work.to_owned(), vec![pair])),
        }
        Ok(())
    }

    /// The works since the last call, each by the medians over its runs.
    pub(super) fn comparisons(&self) -> Vec<Comparison> {
        self.works.take().into_iter().map(|(work, pairs)| compare(work, &pairs)).collect()
    }
}

impl Figures {
    fn of(run: &Run) -> Result<Self> {
        let result = run.json()?;
        let answer = result.get("frame").unwrap_or(&result);
        Ok(Self { seconds: run.seconds, value: number(&answer["value"]), gap: 100.0 * gap(answer) })
    }
}

fn compare(work: String, pairs: &[[Figures; 2]]) -> Comparison {
    let over = |figure: fn(Figures, Figures) -> f64| {
        pairs.iter().map(|&[ours, theirs]| figure(ours, theirs)).collect::<Vec<_>>()
    };
    let time = median(over(|ours, theirs| ours.seconds / theirs.seconds));
    let is_quick = median(over(|ours, theirs| ours.seconds - theirs.seconds)) <= JITTER;
    let gains = over(|ours, theirs| ours.value / theirs.value - 1.0);
    let worst = gains.iter().copied().fold(f64::INFINITY, f64::min);
    let gain = median(gains);
    let wider = median(over(|ours, theirs| ours.gap - theirs.gap));
    let measured = format!(
        "{time:.2} times as long; value {:+.2}%, at worst {:+.2}% of {}; gap {wider:+.2} points",
        100.0 * gain,
        100.0 * worst,
        pairs.len()
    );
    let holds = (time <= 1.0 + SLOWER || is_quick) && gain >= -LOWER && wider <= WIDER;
    Comparison { work, measured, holds }
}
