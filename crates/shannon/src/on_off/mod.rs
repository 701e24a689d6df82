//! Branching on whether a link sends.
//!
//! The links that are on are the *members*. An undecided link's *profit* is its worth beside the members alone,
//! less its [charge](victims) for their losses. No slot is worth more than the members and all positive profits,
//! less what [pairs] of undecided links cost each other.

mod pairs;
mod victims;

use airtime_deadline::Deadline;

use self::pairs::Pairs;
use self::victims::Victims;
use crate::annealing::Annealer;
use crate::incumbent::Incumbent;
use crate::lanes::Row;
use crate::links::Links;
use crate::search::{Bounded, Branching};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Off,
    On,
    Undecided,
}

pub(crate) struct Node {
    states: Box<[State]>,
    /// The link to decide next.
    pivot: usize,
}

/// The node at hand, and space to work in. Rows are by link.
pub(crate) struct OnOff<'a> {
    links: &'a Links,
    deadline: &'a Deadline,
    annealer: Annealer<'a>,
    states: Vec<State>,
    members: Vec<usize>,
    undecided: Vec<usize>,
    /// The undecided links whose profit is positive before pairs are settled.
    rivals: Vec<usize>,
    /// The members' powers, and what each link hears from them.
    powers: Row,
    heard: Row,
    profits: Row,
    /// The profits before pairs are settled.
    stakes: Row,
    /// What the others would lose, if just this link joined the members.
    harms: Row,
    /// By undecided link, what the members hear from it.
    at_members: Vec<Row>,
    victims: Victims,
    pairs: Pairs,
}

impl<'a> OnOff<'a> {
    pub(crate) fn new(links: &'a Links, deadline: &'a Deadline) -> Self {
        let row = || Row::filled(links.len(), 0.0);
        Self {
            links,
            deadline,
            annealer: Annealer::new(links),
            states: vec![State::Undecided; links.len()],
            members: Vec::new(),
            undecided: Vec::new(),
            rivals: Vec::new(),
            powers: row(),
            heard: row(),
            profits: row(),
            stakes: row(),
            harms: row(),
            at_members: vec![Row::default(); links.len()],
            victims: Victims::default(),
            pairs: Pairs::default(),
        }
    }

    /// Bounds the node at hand, and decides the links that it can, until none is left or time is up.
    #[inline(always)]
    fn bounded(&mut self, best: &mut Incumbent) -> Bounded<Node> {
        loop {
            let worth = self.take_stock();
            best.offer(&self.powers, worth);
            let mut bound = worth + self.charge_undecided();
            if self.rivals.is_empty() || best.dismisses(bound) {
                return None;
            }
            let Self { links, heard, rivals, profits, harms, .. } = self;
            bound -= self.pairs.settle(links, heard, rivals, profits, harms);
            if best.dismisses(bound) {
                return None;
            }
            if self.deadline.has_passed() || !self.decide_by_profits(bound, best) {
                // A link that has much to gain and does much harm lowers the bound on both sides.
                let score = |&link: &usize| self.stakes[link] * self.harms[link];
                let pivot = *self.rivals.iter().max_by(|a, b| score(a).total_cmp(&score(b)))?;
                return Some((bound, Node { states: self.states[..].into(), pivot }));
            }
        }
    }

    /// Lists the links by their states, and returns the members' worth.
    #[inline(always)]
    fn take_stock(&mut self) -> f64 {
        self.members.clear();
        self.undecided.clear();
        for (link, &state) in self.states.iter().enumerate() {
            self.powers[link] = f64::from(state == State::On);
            match state {
                State::On => self.members.push(link),
                State::Undecided => self.undecided.push(link),
                State::Off => {}
            }
        }
        self.links.hear(&self.powers, &mut self.heard);
        self.links.worth(&self.powers, &self.heard)
    }

    /// Finds the profits and the rivals, and returns the sum of theirs.
    #[inline(always)]
    fn charge_undecided(&mut self) -> f64 {
        let Self { links, heard, profits, harms, undecided, rivals, victims, .. } = self;
        for block in 0..profits.len() {
            let rate = (links.signals.at(block) / heard.at(block)).ln_1p();
            profits.set(block, links.weights.at(block) * rate);
        }
        victims.pick(links, heard, &self.members);
        for &link in &*undecided {
            self.at_members[link].pick(&links.from[link], &self.members, 0.0);
            harms[link] = victims.harm(&self.at_members[link]);
        }
        // The first are charged most, and a charge beyond a link's worth is wasted.
        let burden = |&link: &usize| harms[link] / profits[link];
        undecided.sort_unstable_by(|a, b| burden(a).total_cmp(&burden(b)));
        for &link in &*undecided {
            profits[link] -= victims.charge(&mut self.at_members[link]);
        }
        rivals.clear();
        rivals.extend(undecided.iter().filter(|&&link| profits[link] > 0.0));
        rivals.sort_unstable_by(|&a, &b| profits[b].total_cmp(&profits[a]));
        self.stakes.copy_from_slice(profits);
        rivals.iter().map(|&link| profits[link]).sum()
    }

    /// To go against the sign of a link's profit takes that much off the bound. Says whether that decided any.
    #[inline(always)]
    fn decide_by_profits(&mut self, bound: f64, best: &mut Incumbent) -> bool {
        let mut has_decided = false;
        for &link in &self.undecided {
            if best.dismisses(bound - self.profits[link].abs()) {
                self.states[link] = if self.profits[link] > 0.0 { State::On } else { State::Off };
                has_decided = true;
            }
        }
        has_decided
    }
}

impl Branching for OnOff<'_> {
    type Node = Node;

    fn node_bytes(&self) -> usize {
        self.links.len()
    }

    #[inline(always)]
    fn root(&mut self, best: &mut Incumbent) -> Bounded<Node> {
        self.states.fill(State::Undecided);
        self.bounded(best)
    }

    #[inline(always)]
    fn part(&mut self, node: &Node, is_louder: bool, best: &mut Incumbent) -> Bounded<Node> {
        self.states.copy_from_slice(&node.states);
        self.states[node.pivot] = if is_louder { State::On } else { State::Off };
        self.bounded(best)
    }

    #[inline(always)]
    fn improve(&mut self, sweeps: u64, best: &mut Incumbent) {
        self.annealer.run(sweeps, best, &self.deadline.fraction(0.5));
    }
}
