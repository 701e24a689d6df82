//! From the slots of many annealed frames to one schedule with its traffic.

use std::borrow::Cow;

use airtime_radio::Mbps;

use super::frame::RoutedFrame;
use super::lane::{Haul, Lane};
use super::stage::Stage;
use super::ways::Ways;
use crate::core::demand::Open;
use crate::core::frame::{Member, Span};
use crate::core::roads::Roads;
use crate::master::descent::{Pool, Tuning};
use crate::model::choices::Choices;
use crate::model::menu::Mode;
use crate::model::slot_model::SlotModel;
use crate::price::moves::Mover;
use crate::price::working_slot::WorkingSlot;
use crate::workers::annealer::top_up::top_up;
use crate::workers::improver::breeder::{Breeder, Child};
use crate::{Carriage, Deadline};

const PASSES_PER_ROUND: usize = 2;

/// What a slot brings one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Gain {
    row: u32,
    amount: ordered_float::OrderedFloat<f32>,
}

impl Member for Gain {
    fn link(self) -> usize {
        self.row as usize
    }

    fn airtime(self) -> f64 {
        self.amount.0.into()
    }
}

pub(super) struct Harvest<'a> {
    open: &'a Open,
    pool: Pool<'a, Gain, Vec<Haul>>,
}

impl<'a> Harvest<'a> {
    pub(super) fn new(open: &'a Open, frame: &RoutedFrame<'_>) -> Self {
        let tuning =
            Tuning { stiffness: 0.05, step: 0.3, most_slots: 600 + 2 * open.roads.flows.len() };
        let mut pool = Pool::new(&open.at_nodes, &frame.aims, tuning);
        pool.resume(&frame.mean_potentials);
        Self { open, pool }
    }

    /// Adds the slots as they stand.
    pub(super) fn gather(&mut self, frame: &RoutedFrame<'_>, passes: usize, deadline: &Deadline) {
        let share = if self.pool.len() == 0 { (frame.slots.len() as f64).recip() } else { 0.0 };
        for hauls in &frame.slots {
            self.pool.add(gains(&self.open.roads, hauls), hauls.clone(), share);
        }
        self.pool.aim_at(frame.aims.clone());
        self.settle(passes, deadline);
    }

    /// One round of the improver, at the weights that the pool's potentials give the links of the stage.
    pub(super) fn breed(
        &mut self,
        whole: &Choices,
        stage: &Stage,
        lanes: &[Lane],
        breeder: &mut Breeder,
    ) {
        let (roads, pool) = (&self.open.roads, &mut self.pool);
        let Some(list) = stage.shortlist(&Deadline::never()) else { return };
        for _ in 0..PASSES_PER_ROUND {
            pool.pass();
            pool.approach_fairness();
        }
        pool.prune();
        let potentials: Vec<f32> = pool.weights().iter().map(|at| at.max(0.0)).collect();
        let weights: Vec<f32> =
            lanes.iter().map(|lane| lane.rise(&potentials) * lane.most).collect();
        let slot = |breeder: &Breeder, slot: usize| {
            let modes = pool.extra(slot).iter().filter_map(|haul| stage.own(whole, haul.mode));
            Cow::Owned(breeder.placed(list, &modes.collect::<Vec<_>>()))
        };
        for Child { parent, members, differing, .. } in
            breeder.children(list, &weights, pool.len(), slot)
        {
            let haul = |mode: Mode| {
                lanes[mode.link()].haul(stage.in_whole(whole, mode)?, &potentials, false)
            };
            let hauls: Vec<Haul> = members.into_iter().filter_map(haul).collect();
            pool.adopt(parent, gains(roads, &hauls), hauls, 2 * differing);
        }
    }

    /// By row, on any scale.
    pub(super) fn potentials(&self) -> impl Iterator<Item = f64> {
        self.pool.multipliers().iter().map(|&potential| potential.into())
    }

    pub(super) fn settle(&mut self, passes: usize, deadline: &Deadline) {
        self.pool.settle(passes, deadline);
    }

    pub(super) fn links(&self) -> impl Iterator<Item = usize> {
        self.pool.running().flat_map(|(_, hauls)| hauls).map(|haul| haul.mode.link())
    }

    /// A frame of about so many `slots`, and traffic that it all but carries.
    pub(super) fn reap(
        &self,
        whole: &Choices,
        stage: &Stage,
        slots: usize,
        deadline: &Deadline,
    ) -> Option<(Vec<Span<Mode>>, Carriage)> {
        let stretch = slots as f64 / self.pool.running().map(|(length, _)| length).sum::<f64>();
        let carriage = self.carriage(stretch)?;
        let needs = carriage.needs(self.open.roads.links());
        let needs: Vec<f64> = stage.links.iter().map(|link| needs[link.index()]).collect();
        let span = |(length, hauls): (f64, &Vec<Haul>)| {
            let modes = hauls.iter().filter_map(|haul| stage.own(whole, haul.mode));
            let members = stage.model.rerated(modes.filter(|at| needs[at.link()] > 0.0).collect());
            Span { length: length * stretch, members }
        };
        let mut frame: Vec<Span<Mode>> = self.pool.running().map(span).collect();
        let mut mover = Mover::new(WorkingSlot::new(&stage.model.menu, stage.table(), true), 0);
        top_up(&mut mover, &mut frame, &needs, deadline);
        let in_whole = |span: &Span<Mode>| span.map(|&mode| stage.in_whole(whole, mode));
        Some((frame.iter().map(in_whole).collect(), carriage))
    }

    /// In Mbps times the lengths of the pool, times `stretch`.
    fn carriage(&self, stretch: f64) -> Option<Carriage> {
        let Open { roads, at_nodes, .. } = self.open;
        let count = roads.links().len();
        let mut traffic = vec![0.0; roads.streams.len() * count];
        for (length, hauls) in self.pool.running() {
            for haul in hauls {
                traffic[haul.stream as usize * count + haul.mode.link()] +=
                    length as f32 * haul.amount;
            }
        }
        let wishes = self.pool.wishes();
        let scale =
            self.pool.needs().iter().sum::<f64>() / at_nodes.needs(wishes).iter().sum::<f64>();
        let rates = roads.flows.iter().zip(wishes.iter().cycle());
        let rates = rates.map(|(flow, wish)| Mbps(stretch * scale * wish * flow.demand)).collect();
        let mut carriage = Carriage { on_links: Vec::new(), rates };
        for (stream, traffic) in traffic.chunks(count).enumerate() {
            Ways::new(roads, stream, traffic, roads.freedom.may_split).load(
                roads,
                stream,
                &mut carriage,
            )?;
        }
        Some(carriage)
    }
}

/// A root has no row to lose.
fn gains(roads: &Roads, hauls: &[Haul]) -> Vec<Gain> {
    let gains = |&Haul { rows: [near, far], amount, .. }: &Haul| [(near, -amount), (far, amount)];
    let gains = hauls.iter().flat_map(gains).filter(|&(row, _)| !roads.is_root_row(row as usize));
    gains.map(|(row, amount)| Gain { row, amount: amount.into() }).collect()
}
