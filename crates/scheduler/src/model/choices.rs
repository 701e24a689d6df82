//! Slots of radios that have a choice of rate, power, channel and antenna.
//!
//! A link still has one price. A search chooses its beams, with a channel and a step of power for each,
//! and the rates follow from their SINRs.

use std::borrow::Cow;
use std::collections::BTreeMap;

use airtime_conflict::{Airspace, Interference, LinkId};
use airtime_mwis::Graph;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::instance::Instance;
use super::levels::Levels;
use super::menu::{Beam, Choice, Menu, Mode, are_plain_channels};
use super::rated::Rated;
use super::shortlist::Shortlist;
use super::shortlisting::draw_up;
use super::slot_model::{Rivals, SlotModel};
use super::table::Table;
use crate::core::frame::Member;
use crate::core::lazy::Lazy;
use crate::core::policy::{MOST_TO_ANNEAL, OPENING_SHARE, Pace, WITH_CHOICES, shortest_cooling};
use crate::{Deadline, ScheduleError, Slot};

pub(crate) struct Choices {
    pub(crate) menu: Menu,
    /// The same links between plain radios.
    plain: Interference,
    /// Each link on its best beam, at its top rate and full power, all on one channel.
    crowded: Lazy<Instance>,
    list: Lazy<Shortlist<Mode>>,
    table: Lazy<Table>,
}

impl Choices {
    pub(crate) fn new(airspace: &Airspace, links: &Interference) -> Result<Self, ScheduleError> {
        match Levels::new(airspace).rate_count() {
            rates if rates >= usize::from(u8::MAX) => Err(ScheduleError::TooManyRates { rates }),
            _ => Ok(Self::of(Menu::new(airspace, links.links()), links.clone())),
        }
    }

    /// The annealer's. `None` if there are too many beams, or the deadline comes first.
    pub(crate) fn table(&self, deadline: &Deadline) -> Option<&Table> {
        self.table.get_or_try(|| Table::new(&self.menu, deadline))
    }

    pub(crate) fn can_anneal(&self) -> bool {
        self.beam_count() <= MOST_TO_ANNEAL
    }

    /// Whether the annealer is the main search, as only it tries every rate and power.
    pub(crate) fn is_annealed(&self) -> bool {
        self.menu.is_adaptive() && self.can_anneal()
    }

    /// The interference on each channel, if each is a network with no choices at all.
    pub(crate) fn plain_channel(&self) -> Option<&Interference> {
        (!self.menu.is_adaptive() && are_plain_channels(&self.menu.airspace)).then_some(&self.plain)
    }

    fn of(menu: Menu, plain: Interference) -> Self {
        Self { menu, plain, crowded: Lazy::new(), list: Lazy::new(), table: Lazy::new() }
    }

    fn crowded(&self, deadline: &Deadline) -> Option<&Instance> {
        let menu = &self.menu;
        self.crowded.get_or_try(|| {
            if menu.airspace.is_plain() {
                return Instance::until(&self.plain, deadline);
            }
            let mode = |link| {
                let best = menu.beams[menu.best_beam(link) as usize].pair;
                airtime_conflict::Mode::new(best.untuned(), 0)
            };
            let modes = (0..menu.links.len() as u32).map(mode).collect();
            Instance::until(&Interference::among_modes(&menu.airspace, modes).ok()?, deadline)
        })
    }
}

impl SlotModel for Choices {
    type Member = Mode;

    fn pace(&self) -> Pace {
        if !self.is_annealed() {
            return WITH_CHOICES;
        }
        let first_turn = shortest_cooling(self.beam_count());
        Pace { first_turn, turn_growth: 2.0, packer_yields: true, ..WITH_CHOICES }
    }

    fn beam_count(&self) -> usize {
        self.menu.beams.len()
    }

    fn is_summed(&self) -> bool {
        self.menu.is_summed
    }

    fn alone(&self) -> Vec<Mode> {
        let links = 0..self.menu.links.len() as u32;
        links.map(|link| self.menu.at_top(self.menu.best_beam(link), 0)).collect()
    }

    fn repeats(&self) -> f64 {
        self.menu.repeats()
    }

    fn among(&self, links: &[LinkId]) -> Self {
        Self::of(self.menu.among(links), self.plain.among(links))
    }

    fn on_one_channel(&self) -> Option<(Self, f64)> {
        let channels = self.menu.channels.len() as f64;
        (channels > 1.0)
            .then(|| (Self::of(self.menu.on_one_channel(), self.plain.clone()), channels))
    }

    fn renamed(&self, other: &Self, member: Mode, link: LinkId) -> Option<Mode> {
        let offset = member.choice.beam - other.menu.beams_of(member.link() as u32).start;
        let choice = Choice { beam: self.menu.beams_of(link.0).start + offset, ..member.choice };
        let has_channel = usize::from(choice.channel) < self.menu.channels.len();
        has_channel.then(|| self.menu.at_level(choice, member.level))
    }

    fn rerated(&self, members: Vec<Mode>) -> Vec<Mode> {
        let choices: Vec<Choice> = members.iter().map(|mode| mode.choice).collect();
        match self.table.get() {
            Some(table) => table.rated(&self.menu, &choices),
            None => self.menu.rated(&choices, |victim, source| self.menu.load(victim, source)),
        }
    }

    fn shortlist(&self, needs: &[f64], deadline: &Deadline) -> Option<&Shortlist<Mode>> {
        let has_slower = !self.is_annealed();
        self.list.get_or_try(|| {
            draw_up(&self.menu, self.crowded(deadline)?, needs, has_slower, deadline)
        })
    }

    /// Links that can never share a channel conflict on their best beams too, so only those pairs are tried.
    fn rivals(&self, deadline: &Deadline) -> Option<Rivals<'_>> {
        let graph = &self.crowded(deadline)?.graph;
        let channels = self.menu.channels.len() as f64;
        if self.plain_channel().is_some() {
            return Some(Rivals::new(Cow::Borrowed(graph), channels));
        }
        let (menu, channels) = match self.menu.has_fixed_channels() {
            true => (Cow::Borrowed(&self.menu), 1.0),
            false => (Cow::Owned(self.menu.on_one_channel()), channels),
        };
        let are_rivals = |one: u32, other: u32| {
            menu.beams_of(one).all(|a| menu.beams_of(other).all(|b| menu.are_exclusive(a, b)))
        };
        let repeats = |link: u32| match are_rivals(link, link) {
            true => 1.0,
            false => menu.repeats_of(&menu.links[link as usize]).into(),
        };
        let links = || (0..menu.links.len() as u32).into_par_iter();
        let repeats: Vec<f64> = links().map(repeats).collect();
        let deadline = deadline.fraction(OPENING_SHARE);
        // Any of the edges will do, so those that there is no time for are left out.
        let edges_of = |link: u32| {
            let lower = graph.neighbors(link).iter().take_while(|&&other| other < link);
            let rivals = lower.filter(|&&other| !deadline.has_passed() && are_rivals(link, other));
            rivals.map(|&other| (link, other)).collect::<Vec<_>>()
        };
        let edges: Vec<_> = links().map(edges_of).collect();
        let graph = Graph::from_edges(menu.links.len(), edges.into_iter().flatten()).ok()?;
        Some(Rivals { graph: Cow::Owned(graph), channels, repeats })
    }

    fn rated(&self) -> Option<Rated> {
        Rated::in_airspace(&self.menu.airspace, &self.menu.links)
    }

    fn islands(&self, needs: &[f64]) -> Vec<Vec<LinkId>> {
        let menu = &self.menu;
        let mut joined = UnionFind::new(needs.len());
        let mut users = vec![None; menu.capacities.len()];
        // One beam stands for all that have its place on the air.
        let mut airs: Vec<&Beam> = Vec::new();
        let needy = menu.beams.iter().filter(|beam| needs[beam.link as usize] > 0.0);
        let beams: Vec<&Beam> = needy.filter(|beam| !beam.pair.is_wired()).collect();
        for &beam in &beams {
            for radio in beam.radios {
                joined.union(beam.link, *users[radio as usize].get_or_insert(beam.link));
            }
            for air in airs.iter().filter(|air| air.may_meet(beam)) {
                joined.union(beam.link, air.link);
            }
            let place = |beam: &Beam| (beam.channel, beam.pair.tuning);
            if !airs.iter().any(|air| place(air) == place(beam) && air.may_meet(beam)) {
                airs.push(beam);
            }
        }
        let mut islands: BTreeMap<u32, Vec<LinkId>> = BTreeMap::new();
        for link in beams.chunk_by(|a, b| a.link == b.link).map(|beams| beams[0].link) {
            islands.entry(joined.find_mut(link)).or_default().push(LinkId(link));
        }
        islands.into_values().collect()
    }

    fn slot(&self, share: f64, members: &[Mode]) -> Slot {
        self.menu.slot(share, members)
    }

    fn members(&self, slot: &Slot) -> Vec<Mode> {
        self.menu.modes_of(slot)
    }
}
