//! Branching on [ranges] of power.
//!
//! To raise all powers alike raises every SINR, so some link is at full power in an optimum. The first such
//! link is the *anchor*, and the search takes each link in turn for it.

mod ascent;
mod ranges;

use airtime_deadline::Deadline;

use self::ascent::ascend;
use self::ranges::Ranges;
use crate::annealing::Annealer;
use crate::incumbent::Incumbent;
use crate::lanes::Row;
use crate::links::Links;
use crate::search::{Bounded, Branching};

/// A node is bounded again while narrowing takes this much of a range off it, in all.
const WORTH_REPEATING: f64 = 0.5;
const MOST_REPEATS: usize = 20;
/// An ascent starts silent links from this power, as it cannot raise one from zero.
const WHISPER: f64 = 1e-3;

pub(crate) enum Node {
    /// The slots whose anchor is this link or a later one.
    Unanchored(usize),
    Anchored(Anchored),
}

pub(crate) struct Anchored {
    anchor: usize,
    /// By link, its lowest and highest power.
    ranges: Box<[(f64, f64)]>,
    /// The link whose range is cut next, and where.
    cut: (usize, f64),
}

pub(crate) struct Continuous<'a> {
    links: &'a Links,
    deadline: &'a Deadline,
    annealer: Annealer<'a>,
    /// Those of the node at hand.
    ranges: Ranges<'a>,
    heard: Row,
}

impl<'a> Continuous<'a> {
    pub(crate) fn new(links: &'a Links, deadline: &'a Deadline) -> Self {
        let (annealer, ranges) = (Annealer::new(links), Ranges::new(links));
        Self { links, deadline, annealer, ranges, heard: Row::default() }
    }

    /// Its bound is that of links that do not hear each other.
    fn unanchored(&self, first: usize) -> Bounded<Node> {
        let ones = Row::filled(self.links.len(), 1.0);
        (first < self.links.len())
            .then(|| (self.links.worth(&ones, &ones), Node::Unanchored(first)))
    }

    /// Bounds and narrows the ranges at hand.
    #[inline(always)]
    fn bounded(&mut self, anchor: usize, best: &mut Incumbent) -> Bounded<Node> {
        let Self { links, ranges, heard, .. } = self;
        let mut bound = f64::INFINITY;
        for _ in 0..MOST_REPEATS {
            bound = ranges.bound();
            if best.dismisses(bound) {
                return None;
            }
            // What narrowing drops may be worth as much as the cutoff.
            best.leave_out(best.cutoff());
            let lost = ranges.narrow(bound - best.cutoff())?;
            if (0..anchor).any(|link| ranges.low[link] == 1.0) {
                return None;
            }
            if lost < WORTH_REPEATING {
                break;
            }
        }
        links.hear(&ranges.powers, heard);
        if best.offer(&ranges.powers, links.worth(&ranges.powers, heard)) {
            ascend(links, ranges.powers.clone(), best, self.deadline);
        }
        let cut = ranges.cut(heard);
        let ranges = (0..links.len()).map(|link| (ranges.low[link], ranges.high[link])).collect();
        Some((bound, Node::Anchored(Anchored { anchor, ranges, cut })))
    }

    #[inline(always)]
    fn set_ranges(&mut self, range: impl Fn(usize) -> (f64, f64)) {
        for link in 0..self.links.len() {
            (self.ranges.low[link], self.ranges.high[link]) = range(link);
        }
    }
}

impl Branching for Continuous<'_> {
    type Node = Node;

    fn node_bytes(&self) -> usize {
        size_of::<(f64, f64)>() * self.links.len()
    }

    fn root(&mut self, _: &mut Incumbent) -> Bounded<Node> {
        self.unanchored(0)
    }

    #[inline(always)]
    fn part(&mut self, node: &Node, is_louder: bool, best: &mut Incumbent) -> Bounded<Node> {
        let anchor = match *node {
            Node::Unanchored(first) if !is_louder => return self.unanchored(first + 1),
            Node::Unanchored(anchor) => {
                self.set_ranges(|link| (f64::from(link == anchor), 1.0));
                anchor
            }
            Node::Anchored(ref node) => {
                self.set_ranges(|link| node.ranges[link]);
                let (link, power) = node.cut;
                let ends = if is_louder { &mut self.ranges.low } else { &mut self.ranges.high };
                ends[link] = power;
                node.anchor
            }
        };
        self.bounded(anchor, best)
    }

    #[inline(always)]
    fn improve(&mut self, sweeps: u64, best: &mut Incumbent) {
        let deadline = &self.deadline.fraction(0.5);
        // A node is cheaper here than under on-off, and annealing finds only part of the answer.
        self.annealer.run(sweeps / 4, best, deadline);
        let raised = (0..self.links.len()).map(|link| self.annealer.powers[link].max(WHISPER));
        let mut start = Row::of(raised);
        self.links.keep_apart(&mut start);
        ascend(self.links, start, best, deadline);
    }
}
