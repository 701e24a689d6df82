//! From the many samples of a survey to one signal for each direction of a pair.

use std::path::Path;

use airtime_radio::{Dbm, NodeId, Radio, Reading};

use super::level::Level;
use super::sample::{Form, Sample};
use crate::Nodes;
use crate::error::warn;

/// A direction that delivers a smaller share of its packets is no link.
pub(super) const LEAST_DELIVERY: f64 = 0.5;
/// No receiver measures so little, so beside real readings -200 or -999 stands for none.
const PLACEHOLDER_DBM: f64 = -200.0;

/// Sorted by sender and receiver. `samples` have nodes as their ends.
pub(super) fn readings(
    path: &Path,
    mut samples: Vec<Sample>,
    form: Form,
    nodes: &Nodes,
) -> Vec<Reading> {
    samples.sort_by_key(|sample| sample.ends);
    let presets = Radio::PRESETS.iter().filter_map(|name| Radio::preset(name));
    let weakest_link = presets.map(|radio| radio.link_threshold().0).fold(0.0, f64::min);
    let mut readings = Vec::new();
    let mut repeated = Cases::default();
    let mut lossy = Cases::default();
    let mut silenced = 0;
    let mut dead = Vec::new();
    for samples in samples.chunk_by(|a, b| a.ends == b.ends) {
        let ends = samples[0].ends.map(NodeId);
        let Some(mut dbm) = signal(samples) else { continue };
        if form != Form::Trace && samples.iter().filter(|it| it.level != Level::Unknown).count() > 1
        {
            repeated.add(ends);
        }
        let delivery = mean(samples.iter().filter_map(|sample| sample.delivery.map(f64::from)));
        if dbm.is_finite() && delivery.is_some_and(|share| share < LEAST_DELIVERY) {
            lossy.add(ends);
            // A weak signal makes no link anyway, and it still interferes.
            if dbm > weakest_link {
                dbm = f64::NEG_INFINITY;
                silenced += 1;
            }
        }
        if samples.iter().all(|sample| sample.level == Level::Missed) {
            dead.push(ends);
        }
        readings.push(Reading::new(ends[0], ends[1], Dbm(dbm)));
    }
    let say = |cases: Cases, what: &str| cases.warn(path, nodes, what);
    say(repeated, "directions with repeated readings get their mean");
    say(
        lossy,
        &format!(
            "directions that deliver under half of their packets are silenced if above {weakest_link} dBm ({silenced}), and else kept"
        ),
    );
    let is_heard_back = |&[from, to]: &[NodeId; 2]| find(&readings, to, from).is_some_and(is_heard);
    say(
        dead.into_iter().filter(is_heard_back).collect(),
        "directions that were tried and never heard are silent, though the reverse is heard",
    );
    say(
        unexpectedly_one_way(&readings, form),
        "directions that are not given take the signal of the reverse; write -inf for one that is silent",
    );
    // A pair that is silent both ways needs no reading, and a matrix may have millions of them.
    let matters = |it: &&Reading| is_heard(it) || is_heard_back(&[it.from, it.to]);
    readings.iter().filter(matters).copied().collect()
}

pub(super) fn is_heard(reading: &Reading) -> bool {
    reading.signal.0.is_finite()
}

/// The mean in dBm. A direction is silent only if it was never heard.
fn signal(samples: &[Sample]) -> Option<f64> {
    let heard = samples.iter().filter_map(|sample| sample.level.dbm());
    let is_silent = samples.iter().any(|it| it.level.is_silent());
    mean(heard.clone().filter(|&dbm| dbm > PLACEHOLDER_DBM))
        .or_else(|| heard.reduce(f64::max))
        .or(is_silent.then_some(f64::NEG_INFINITY))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn find(readings: &[Reading], from: NodeId, to: NodeId) -> Option<&Reading> {
    let place = readings.binary_search_by_key(&(from, to), |reading| (reading.from, reading.to));
    place.ok().map(|place| &readings[place])
}

/// The missing directions of a file that otherwise gives both.
fn unexpectedly_one_way(readings: &[Reading], form: Form) -> Cases {
    let mut missing = Cases::default();
    if readings.iter().all(|it| it.from < it.to) || readings.iter().all(|it| it.from > it.to) {
        return missing;
    }
    let mut with_reverse = 0;
    for reading in readings.iter().filter(|reading| is_heard(reading)) {
        match find(readings, reading.to, reading.from) {
            Some(_) => with_reverse += 1,
            None => missing.add([reading.to, reading.from]),
        }
    }
    let gives_both = with_reverse > missing.count || form == Form::Matrix;
    if gives_both { missing } else { Cases::default() }
}

/// The directions that a warning is about.
#[derive(Default)]
struct Cases {
    first: Option<[NodeId; 2]>,
    count: usize,
}

impl Cases {
    fn add(&mut self, ends: [NodeId; 2]) {
        self.first.get_or_insert(ends);
        self.count += 1;
    }

    fn warn(self, path: &Path, nodes: &Nodes, what: &str) {
        if let Some([from, to]) = self.first.map(|ends| ends.map(|node| nodes.id(node))) {
            warn(path, format_args!("{what} ({} in all, such as {from:?} to {to:?})", self.count));
        }
    }
}

impl FromIterator<[NodeId; 2]> for Cases {
    fn from_iter<I: IntoIterator<Item = [NodeId; 2]>>(all: I) -> Self {
        let mut cases = Self::default();
        for ends in all {
            cases.add(ends);
        }
        cases
    }
}
