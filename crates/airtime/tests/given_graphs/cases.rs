//! Small random graphs, and their optimum by a linear program over every path and every independent set.

use std::collections::BTreeMap;

use airtime::radio::{BuiltLink, Mbps, NodeId};
use airtime::scheduler::Objective;
use airtime::scheduler::lp::{Column, Program, Row, Sense};
use airtime::{Deadline, Input, Request};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A transmitter and a receiver.
pub(crate) type Ends = [u32; 2];

pub(crate) struct Case {
    /// Of each direction of each wireless link.
    pub(crate) rates: BTreeMap<Ends, f64>,
    wire: Option<(Ends, f64)>,
    hops: u32,
    listed: Vec<[Ends; 2]>,
    pub(crate) flows: Vec<(Ends, f64)>,
}

impl Case {
    /// A ring with chords, so that every flow has a choice of paths.
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let nodes = rng.random_range(5..=8u32);
        let mut chords: Vec<Ends> =
            (0..nodes - 1).flat_map(|to| (2..=to).map(move |span| [to - span, to])).collect();
        chords.shuffle(&mut rng);
        let wire = chords.pop().filter(|_| rng.random_bool(0.3)).map(|ends| (ends, 7.0));
        chords.truncate(rng.random_range(0..=3));
        let links: Vec<Ends> = (0..nodes).map(|at| [at, (at + 1) % nodes]).chain(chords).collect();
        let mut rates = BTreeMap::new();
        for &[from, to] in &links {
            let rate = rng.random_range(1.0..60.0);
            rates.insert([from, to], rate);
            rates.insert([to, from], if rng.random_bool(0.3) { rate / 3.0 } else { rate });
        }
        let hops = rng.random_range(1..=3);
        let ways: Vec<Ends> = rates.keys().copied().collect();
        let count = if hops == 1 { rng.random_range(0..12) } else { 0 };
        let listed = (0..count).map(|_| [0; 2].map(|_| ways[rng.random_range(0..ways.len())]));
        let listed = listed.collect();
        let flow =
            |from| ([from, (from + rng.random_range(1..nodes)) % nodes], 1.0 + f64::from(from));
        Self { rates, wire, hops, listed, flows: (0..3).map(flow).collect() }
    }

    pub(crate) fn request(&self) -> Request {
        let rated = |(&[from, to], &rate): (&Ends, &f64)| {
            BuiltLink::rated(NodeId(from), NodeId(to), Mbps(rate))
        };
        let wired = |([from, to], capacity): (Ends, f64)| {
            BuiltLink::wired(NodeId(from), NodeId(to), Some(Mbps(capacity)))
        };
        let links = self.rates.iter().map(rated).chain(self.wire.map(wired));
        let pairs = self.listed.iter().map(|pair| pair.map(|ends| ends.map(NodeId)));
        let flows =
            self.flows.iter().map(|&([from, to], demand)| (NodeId(from), NodeId(to), demand));
        let mut request = Request::default();
        request.links = Some(Input::Value(links.collect()));
        request.conflicts = (self.hops == 1).then(|| Input::Value(pairs.collect()));
        request.conflict_hops = (self.hops > 1).then_some(self.hops);
        request.flows = Some(Input::Value(flows.collect()));
        request.gap = 0.0;
        request
    }

    pub(crate) fn are_in_conflict(&self, one: Ends, other: Ends) -> bool {
        let mut reached = one.to_vec();
        for _ in 1..self.hops {
            let next = self.rates.keys().filter(|[from, _]| reached.contains(from));
            reached = [&reached[..], &next.map(|&[_, to]| to).collect::<Vec<_>>()].concat();
        }
        let is = |[from, to]: Ends, link: Ends| link == [from, to] || link == [to, from];
        let is_listed =
            |&[a, b]: &[Ends; 2]| is(a, one) && is(b, other) || is(b, one) && is(a, other);
        other.iter().any(|end| reached.contains(end)) || self.listed.iter().any(is_listed)
    }

    /// Every way on from `start` to `goal` that meets no node twice.
    pub(crate) fn paths(&self, start: Vec<u32>, goal: u32) -> Vec<Vec<u32>> {
        let last = start[start.len() - 1];
        if last == goal {
            return vec![start];
        }
        let onward =
            self.ways().into_iter().filter(|&[from, to]| from == last && !start.contains(&to));
        onward.flat_map(|[_, to]| self.paths([&start[..], &[to]].concat(), goal)).collect()
    }

    /// The greatest least rate or sum, if each flow may split over its `paths`.
    pub(crate) fn optimum(&self, objective: Objective, paths: &[Vec<Vec<u32>>]) -> f64 {
        let ways = self.ways();
        let row_of = |ends: &Ends| ways.iter().position(|way| way == ends).unwrap();
        let (time, first_flow) = (ways.len(), ways.len() + 1);
        let spare = |way| if self.rates.contains_key(way) { 0.0 } else { self.wire.unwrap().1 };
        let mut rows: Vec<Row> =
            ways.iter().map(|way| Row::at_most(spare(way), Vec::new())).collect();
        rows.push(Row::at_most(1.0, Vec::new()));
        rows.extend(paths.iter().map(|_| Row::at_least(0.0, Vec::new())));
        let is_sum = f64::from(objective == Objective::Sum);
        let demands = self.flows.iter().zip(first_flow..).map(|(flow, row)| (row, -flow.1));
        let mut columns = vec![Column::new(1.0 - is_sum).in_rows(demands.collect())];
        for (own, row) in paths.iter().zip(first_flow..) {
            for path in own {
                let rows = path.array_windows().map(row_of).chain([row]);
                columns.push(Column::new(is_sum).in_rows(rows.map(|row| (row, 1.0)).collect()));
            }
        }
        for set in self.independent_sets() {
            let served = set.iter().map(|way| (row_of(way), -self.rates[way]));
            columns.push(Column::new(0.0).in_rows(served.chain([(time, 1.0)]).collect()));
        }
        let mut program = Program::new(Sense::Maximize).unwrap();
        program.add_rows(&rows).unwrap();
        program.add_columns(&columns).unwrap();
        program.solve(&Deadline::never()).unwrap().bound.unwrap()
    }

    fn ways(&self) -> Vec<Ends> {
        let wired = self.wire.iter().flat_map(|&([from, to], _)| [[from, to], [to, from]]);
        self.rates.keys().copied().chain(wired).collect()
    }

    fn independent_sets(&self) -> Vec<Vec<Ends>> {
        let mut sets = vec![Vec::new()];
        for &way in self.rates.keys() {
            let fits = |set: &&Vec<Ends>| set.iter().all(|&own| !self.are_in_conflict(own, way));
            let grown: Vec<_> =
                sets.iter().filter(fits).map(|set| [set, &[way][..]].concat()).collect();
            sets.extend(grown);
        }
        sets
    }
}
