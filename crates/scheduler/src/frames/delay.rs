//! How long packets take to cross a frame, and an order of its slots that keeps that short.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{Deadline, Problem};

/// The search ends after so many swaps for each pair of slots, or so many steps of packets.
const SWAPS_PER_PAIR: usize = 10;
const MOST_STEPS: usize = 40_000_000;

/// The slots from the moment that a packet is ready until its last hop ends. It is ready at the start of
/// any slot, makes one hop in a slot, crosses wires at once, and meets no queue.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Delay {
    /// Over the flows and those moments.
    pub mean: f64,
    /// The same.
    pub worst: u64,
}

/// The delay of the flows that have a rate, when `slots` repeat in this order. `None` if no flow that
/// goes over the air has a rate, or some link of theirs has no slot.
pub fn frame_delay(problem: &Problem, rates: &[Mbps], slots: &[Vec<LinkId>]) -> Option<Delay> {
    let timetable = Timetable::new(problem, rates, slots.iter())?;
    let delays: Vec<Delay> = timetable.flows.iter().map(|path| timetable.delay(path)).collect();
    let worst = delays.iter().map(|delay| delay.worst).max()?;
    Some(Delay {
        mean: delays.iter().map(|delay| delay.mean).sum::<f64>() / delays.len() as f64,
        worst,
    })
}

/// Places in `slots`. Equal slots are first spread evenly, and then pairs swap while that does no harm.
pub(super) fn quick_order(
    problem: &Problem,
    rates: &[Mbps],
    slots: &[Vec<LinkId>],
    deadline: &Deadline,
) -> Vec<usize> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut order = spread(slots, &mut rng);
    let Some(mut timetable) =
        Timetable::new(problem, rates, order.iter().map(|&place| &slots[place]))
    else {
        return order;
    };
    let mut users = vec![Vec::new(); timetable.turns.len()];
    for (flow, path) in timetable.flows.iter().enumerate() {
        for link in path {
            users[link.index()].push(flow);
        }
    }
    // The square of the worst delay counts, so that no flow is given up for the others.
    let cost = |timetable: &Timetable, flow: usize| {
        let Delay { mean, worst } = timetable.delay(&timetable.flows[flow]);
        mean + (worst * worst) as f64 / (2 * slots.len()) as f64
    };
    let mut costs: Vec<f64> =
        (0..timetable.flows.len()).map(|flow| cost(&timetable, flow)).collect();
    let (mut steps, mut touched) = (0, Vec::new());
    for _ in 0..SWAPS_PER_PAIR * slots.len() * slots.len() / 2 {
        if steps > MOST_STEPS || deadline.has_passed() {
            break;
        }
        let [early, late] = [(); 2].map(|()| rng.random_range(0..slots.len()));
        let (one, other) = (&slots[order[early]], &slots[order[late]]);
        touched.clear();
        touched.extend(
            only_in(one, other)
                .chain(only_in(other, one))
                .flat_map(|link| &users[link.index()])
                .copied(),
        );
        touched.sort_unstable();
        touched.dedup();
        timetable.swap((one, early), (other, late));
        let changed: Vec<f64> = touched.iter().map(|&flow| cost(&timetable, flow)).collect();
        if changed.iter().sum::<f64>() <= touched.iter().map(|&flow| costs[flow]).sum() {
            for (&flow, cost) in touched.iter().zip(changed) {
                costs[flow] = cost;
            }
            order.swap(early, late);
        } else {
            timetable.swap((one, late), (other, early));
        }
        let paths = touched.iter().map(|&flow| &timetable.flows[flow]);
        steps += 10
            + one.len()
            + paths.map(|path| path.len() * timetable.turns[path[0].index()].len()).sum::<usize>();
    }
    order
}

fn spread(slots: &[Vec<LinkId>], rng: &mut Xoshiro256PlusPlus) -> Vec<usize> {
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&place| &slots[place]);
    let mut moments = vec![0.0; slots.len()];
    for same in order.chunk_by(|&a, &b| slots[a] == slots[b]) {
        let phase: f64 = rng.random();
        same.iter().zip(0..).for_each(|(&place, turn)| {
            moments[place] = (f64::from(turn) + phase) / same.len() as f64
        });
    }
    order.sort_by(|&a, &b| moments[a].total_cmp(&moments[b]));
    order
}

/// Both are ascending.
fn only_in<'a>(one: &'a [LinkId], other: &'a [LinkId]) -> impl Iterator<Item = &'a LinkId> {
    one.chunk_by(|a, b| a == b)
        .map(|same| &same[0])
        .filter(|link| other.binary_search(link).is_err())
}

struct Timetable {
    /// Their wireless hops.
    flows: Vec<Vec<LinkId>>,
    /// For each link, its slots, ascending.
    turns: Vec<Vec<u64>>,
    length: u64,
}

impl Timetable {
    fn new<'s>(
        problem: &Problem,
        rates: &[Mbps],
        slots: impl ExactSizeIterator<Item = &'s Vec<LinkId>>,
    ) -> Option<Self> {
        let (mut turns, length) =
            (vec![Vec::new(); problem.interference().links().len()], slots.len() as u64);
        for (slot, links) in (0..).zip(slots) {
            for link in links {
                let turns = turns.get_mut(link.index())?;
                turns.extend((turns.last() != Some(&slot)).then_some(slot));
            }
        }
        let carried = problem.flows().iter().zip(rates).filter(|(_, rate)| rate.0 > 0.0);
        let is_wireless = |link: &LinkId| !problem.interference().links()[link.index()].is_wired();
        let wireless = carried.map(|(path, _)| path.iter().copied().filter(is_wireless).collect());
        let flows: Vec<Vec<LinkId>> = wireless.filter(|path: &Vec<_>| !path.is_empty()).collect();
        let is_served = flows.iter().flatten().all(|link| !turns[link.index()].is_empty());
        is_served.then_some(Self { flows, turns, length })
    }

    fn delay(&self, path: &[LinkId]) -> Delay {
        let first = &self.turns[path[0].index()];
        let (mut total, mut worst) = (0, 0);
        let mut previous = first[first.len() - 1];
        for &start in first {
            let (mut slot, mut crossing) = (start, 1);
            for link in &path[1..] {
                let turns = &self.turns[link.index()];
                let later = turns.get(turns.partition_point(|&turn| turn <= slot));
                crossing += later.map_or(turns[0] + self.length, |&turn| turn) - slot;
                slot = *later.unwrap_or(&turns[0]);
            }
            // The packets of so many moments wait for this start.
            let moments =
                if start > previous { start - previous } else { start + self.length - previous };
            total += moments * crossing + moments * (moments - 1) / 2;
            worst = worst.max(crossing + moments - 1);
            previous = start;
        }
        Delay { mean: total as f64 / self.length as f64, worst }
    }

    /// Each is a slot's links and its present place.
    fn swap(&mut self, one: (&[LinkId], usize), other: (&[LinkId], usize)) {
        for ((links, from), (staying, to)) in [(one, other), (other, one)] {
            for link in only_in(links, staying) {
                let turns = &mut self.turns[link.index()];
                turns.retain(|&turn| turn != from as u64);
                turns.insert(turns.partition_point(|&turn| turn < to as u64), to as u64);
            }
        }
    }
}
