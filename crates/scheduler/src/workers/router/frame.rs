//! Annealing a frame of equal slots, in which any link may send that runs uphill.
//!
//! Each node of each stream is a row, which must gain its flow's rate. A transmission adds to the row of its far
//! end and takes from that of its near one, so it earns the fall in half the square of what the one lacks, and
//! pays the rise in that of the other. A node's potential counts as lacking too, and after each sweep rises by
//! what is still lacking. Amounts are in slots at the rate of [`Open::unit`].

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::lane::{Haul, Lane};
use super::stage::Stage;
use crate::Deadline;
use crate::core::best::Best;
use crate::core::demand::Open;
use crate::core::frame::Member;
use crate::model::choices::Choices;
use crate::model::menu::{Choice, Mode};
use crate::price::moves::{Effort, Mover};
use crate::price::working_slot::WorkingSlot;
use crate::workers::steering::{Pressure, steer};

/// The share of what a node lacks by which its potential moves after a sweep.
const STEP: f32 = 0.35;
/// The typical worth of the transmissions that hold the frame back.
const LEVEL: f64 = 10.0;
/// It stays warm, as the pool needs varied slots.
const EFFORT: Effort = Effort { passes: 1, first: 0.1, last: 0.1 };
/// The means of traffic and potentials are over about so many sweeps.
const MEMORY: f32 = 8.0;

pub(super) struct RoutedFrame<'a> {
    open: &'a Open,
    pub(super) slots: Vec<Vec<Haul>>,
    /// By row.
    potentials: Vec<f32>,
    pub(super) mean_potentials: Vec<f64>,
    /// By stream and then link.
    pub(super) mean_traffic: Vec<f32>,
    /// The same: the share of its worth that counts, where 0 closes it.
    pub(super) favours: Vec<f32>,
    pub(super) aims: Vec<f64>,
    pub(super) sweeps: usize,
    seed: u64,
}

impl<'a> RoutedFrame<'a> {
    /// From the potentials of the shortest paths.
    pub(super) fn new(open: &'a Open, slots: Vec<Vec<Mode>>, aims: Vec<f64>, seed: u64) -> Self {
        let Open { roads, unit, .. } = open;
        let weight = |is_wired: bool| if is_wired { 0.0 } else { LEVEL * unit };
        let weights: Vec<f64> = roads.links().iter().map(|link| weight(link.is_wired())).collect();
        let potentials = roads.potentials(&weights);
        let haul = |mode: Mode| {
            let (stream, _) = roads.steepest(mode.link(), &potentials)?;
            let rows = roads.way(stream, mode.link())?.map(|node| roads.row(stream, node) as u32);
            let link = roads.links()[mode.link()];
            let amount = if link.is_wired() { 0.0 } else { mode.airtime() * link.rate.0 / unit };
            Some(Haul { mode, stream: stream as u32, rows, amount: amount as f32 })
        };
        let ways = roads.streams.len() * roads.links().len();
        Self {
            open,
            slots: slots
                .into_iter()
                .map(|slot| slot.into_iter().filter_map(haul).collect())
                .collect(),
            potentials: potentials.iter().map(|&potential| potential as f32).collect(),
            mean_potentials: potentials,
            mean_traffic: vec![0.0; ways],
            favours: vec![1.0; ways],
            aims,
            sweeps: 0,
            seed,
        }
    }

    /// Anneals each slot once, and moves the potentials and the aims.
    pub(super) fn sweep<M: Member>(
        &mut self,
        whole: &Choices,
        stage: &Stage,
        best: &Best<'_, M>,
        deadline: &Deadline,
    ) {
        let lanes = self.lanes(stage);
        let scales: Vec<f32> = lanes.iter().map(|lane| lane.most * lane.softness).collect();
        let needs = self.needs();
        let mut wants: Vec<f32> = self.lacks(&needs);
        wants.iter_mut().zip(&self.potentials).for_each(|(want, potential)| *want += potential);
        let is_root: Vec<bool> =
            (0..wants.len()).map(|row| self.open.roads.is_root_row(row)).collect();
        let wants = Mutex::new(wants);
        let lock = || wants.lock().unwrap_or_else(PoisonError::into_inner);
        let per_thread = self.slots.len().div_ceil(rayon::current_num_threads()).max(16);
        let seed = self.seed.wrapping_add((self.sweeps as u64) << 20);
        self.slots.par_chunks_mut(per_thread).enumerate().for_each(|(thread, slots)| {
            let mut slot = WorkingSlot::new(&stage.model.menu, stage.table(), true);
            slot.scale_airtimes(&scales);
            let mut mover = Mover::new(slot, seed.wrapping_add((thread as u64) << 48));
            let mut own = Vec::new();
            for hauls in slots.iter_mut().take_while(|_| !deadline.has_passed()) {
                own.clone_from(&lock());
                carry(&mut own, hauls, -1.0);
                own.iter_mut().zip(&is_root).for_each(|(want, &is_root)| {
                    *want = if is_root { 0.0 } else { want.max(0.0) };
                });
                let start = hauls.iter().filter_map(|haul| stage.own(whole, haul.mode));
                let start: Vec<Choice> = start.map(|mode| mode.choice).collect();
                mover.anneal(&start, EFFORT, |slot| {
                    for (weight, lane) in slot.weights.iter_mut().zip(&lanes) {
                        *weight = lane.rise(&own) / lane.softness;
                    }
                });
                let haul = |mode: Mode| {
                    let haul = lanes[mode.link()].haul(stage.in_whole(whole, mode)?, &own, true)?;
                    let Haul { rows, amount, .. } = haul;
                    // Another radio of the same link finds less to do.
                    own[rows[1] as usize] -= amount;
                    own[rows[0] as usize] += amount * f32::from(!is_root[rows[0] as usize]);
                    Some(haul)
                };
                let after: Vec<Haul> = mover.slot.modes().filter_map(haul).collect();
                let mut wants = lock();
                carry(&mut wants, hauls, -1.0);
                carry(&mut wants, &after, 1.0);
                *hauls = after;
            }
        });
        self.learn(&needs, best);
    }

    pub(super) fn lanes(&self, stage: &Stage) -> Vec<Lane> {
        stage.links.iter().map(|link| Lane::new(self.open, link.index(), &self.favours)).collect()
    }

    fn learn<M: Member>(&mut self, needs: &[f64], best: &Best<'_, M>) {
        self.sweeps += 1;
        let lacks = self.lacks(needs);
        let step = 1.0 / MEMORY.min(self.sweeps as f32);
        for (row, lack) in lacks.iter().enumerate() {
            let potential = if self.open.roads.is_root_row(row) {
                0.0
            } else {
                self.potentials[row] + STEP * lack
            };
            self.potentials[row] = potential.max(0.0);
            let mean = &mut self.mean_potentials[row];
            *mean += f64::from(step) * (f64::from(self.potentials[row]) - *mean);
        }
        self.mean_traffic
            .iter_mut()
            .for_each(|mean| *mean *= if *mean > 1e-6 { 1.0 - step } else { 0.0 });
        let (mut total, mut squares) = (f64::MIN_POSITIVE, 0.0);
        for haul in self.slots.iter().flatten() {
            let way = haul.stream as usize * self.open.roads.links().len() + haul.mode.link();
            self.mean_traffic[way] += step * haul.amount;
            let [near, far] = haul.rows.map(|row| self.potentials[row as usize]);
            let worth = f64::from(haul.amount * (far - near).max(0.0));
            (total, squares) = (total + worth, squares + worth * worth);
        }
        let prices: Vec<f64> = self.potentials.iter().map(|&potential| potential.into()).collect();
        let got: Vec<f64> =
            needs.iter().zip(lacks).map(|(need, lack)| need - f64::from(lack)).collect();
        let level = squares / total / LEVEL;
        let pressure = Pressure { prices: &prices, needs, got: &got, level, sweeps: self.sweeps };
        steer(&mut self.aims, &self.open.at_nodes, &pressure, [best.value(), best.bound()]);
    }

    fn needs(&self) -> Vec<f64> {
        let slots = self.slots.len() as f64;
        self.open.at_nodes.needs(&self.aims).into_iter().map(|need| need * slots).collect()
    }

    fn lacks(&self, needs: &[f64]) -> Vec<f32> {
        let mut lacks: Vec<f32> = needs.iter().map(|&need| need as f32).collect();
        self.slots.iter().for_each(|hauls| carry(&mut lacks, hauls, 1.0));
        lacks
    }
}

/// Takes `times` what the hauls bring each row off what it lacks.
fn carry(lacks: &mut [f32], hauls: &[Haul], times: f32) {
    for &Haul { rows: [near, far], amount, .. } in hauls {
        lacks[near as usize] += times * amount;
        lacks[far as usize] -= times * amount;
    }
}
