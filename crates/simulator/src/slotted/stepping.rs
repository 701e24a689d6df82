//! One run, slot by slot.

use airtime_conflict::LinkId;
use airtime_deadline::Deadline;
use airtime_radio::Mbps;
use rand::RngExt;

use super::backlog::Backlog;
use super::heaviest::Chooser;
use super::reception::{Reception, Spoilt};
use super::slots::{Rule, Send, Slots};
use super::timetable::Turns;
use crate::engine::{Access, Engine, Rng, Slotting};
use crate::error::SimulationError;
use crate::ledger::Ledger;
use crate::settings::Policy;

struct SlotRun<'a> {
    slots: &'a Slots<'a>,
    now: u64,
    backlog: Backlog<'a>,
    /// By wire, the part of a packet that it has sent.
    credits: Vec<f64>,
    turns: Option<Turns>,
    chooser: Option<Chooser<'a>>,
    ledger: Ledger<'a>,
    rng: Rng,
}

impl Access for Slots<'_> {
    fn start(&self, load: Mbps, mut rng: Rng) -> Box<dyn Engine<'_> + '_> {
        let packet_rate = load.0 / self.packet_bits;
        let (turns, chooser) = match &self.rule {
            Rule::Frame(timetable) => (Some(timetable.turns()), None),
            Rule::Pressure { rules, .. } => (None, Some(Chooser::new(rules))),
            Rule::Custom(_) => (None, None),
        };
        Box::new(SlotRun {
            slots: self,
            now: 0,
            backlog: Backlog::new(self, packet_rate, &mut rng),
            credits: vec![0.0; self.wires.len()],
            turns,
            chooser,
            ledger: Ledger::new(self.scenario),
            rng,
        })
    }

    fn capacity(&self) -> Mbps {
        self.most_load()
    }

    fn slot(&self) -> Option<Slotting> {
        let lag = if let Rule::Frame(timetable) = &self.rule { timetable.lag } else { 0.0 };
        Some(Slotting { us: self.slot_us.into(), batch: self.most_packets(), lag })
    }
}

impl<'a> Engine<'a> for SlotRun<'a> {
    fn run_until(&mut self, time: u64, deadline: &Deadline) -> Result<u64, SimulationError> {
        while self.now < time && !deadline.has_passed() {
            self.now += u64::from(self.slots.slot_us);
            self.send_by_air()?;
            // What arose or landed in this slot may cross wires before the next.
            self.backlog.land(self.now as f64, &mut self.ledger);
            self.backlog.admit(self.now as f64, &mut self.rng, &mut self.ledger);
            self.send_by_wire();
        }
        Ok(self.now)
    }

    fn ledger(&mut self) -> &mut Ledger<'a> {
        self.ledger.waiting.clone_from(&self.backlog.queued);
        &mut self.ledger
    }
}

impl SlotRun<'_> {
    fn send_by_air(&mut self) -> Result<(), SimulationError> {
        let Slots { scenario, sends, rule, .. } = self.slots;
        match (rule, &mut self.turns) {
            (Rule::Frame(timetable), Some(turns)) => {
                if let Some(slot) = timetable.next(&scenario.order, turns) {
                    self.send_judged(&scenario.slots[slot].ways, &timetable.receptions[slot]);
                }
            }
            _ if self.backlog.total == 0 => {}
            (Rule::Custom(policy), _) => {
                let links = self.ask(policy)?;
                let modes = links.iter().flat_map(|&link| &sends[link as usize]).map(|at| at.mode);
                self.send_judged(&links, &Reception::new(&scenario.airspace, modes)?);
            }
            _ => self.send_by_pressure(matches!(rule, Rule::Pressure { is_greedy: true, .. })),
        }
        Ok(())
    }

    /// The wireless links that the policy chooses.
    fn ask(&self, policy: &Policy) -> Result<Vec<u32>, SimulationError> {
        let sends = &self.slots.sends;
        let queues: Vec<u64> = (0..sends.len()).map(|link| self.backlog.waiting(link)).collect();
        let mut links = (policy.0)(&queues).map_err(|reason| SimulationError::Policy { reason })?;
        links.sort_unstable();
        links.dedup();
        if let Some(&link) = links.last().filter(|link| link.index() >= sends.len()) {
            return Err(SimulationError::StrayChoice { link });
        }
        Ok(links.iter().filter(|link| sends[link.index()].is_some()).map(|link| link.0).collect())
    }

    fn send_by_pressure(&mut self, is_greedy: bool) {
        let Some(mut chooser) = self.chooser.take() else { return };
        for send in self.slots.sends.iter().flatten() {
            chooser.weights[send.link] = self.backlog.weight(send.link, send.packets);
        }
        let first = self.rng.random_range(0..chooser.weights.len() as u32);
        let is_proved =
            pulp::Arch::new().dispatch(Choice { chooser: &mut chooser, is_greedy, first });
        self.ledger.searched += u64::from(!is_greedy);
        self.ledger.proved += u64::from(is_proved);
        for send in chooser.chosen().iter().flat_map(|&link| &self.slots.sends[link as usize]) {
            self.send(send, Ok(()));
        }
        self.chooser = Some(chooser);
    }

    /// Those of `places` among the sends that have a packet all transmit.
    fn send_judged(&mut self, places: &[u32], reception: &Reception) {
        let all = &self.slots.sends;
        let sends = (0..).map(LinkId).zip(places.iter().flat_map(|&at| &all[at as usize]));
        let (sending, sends): (Vec<LinkId>, Vec<&Send>) =
            sends.filter(|(_, send)| self.backlog.waiting(send.link) > 0).unzip();
        for (&own, send) in sending.iter().zip(sends) {
            self.send(send, reception.judge(own, &sending));
        }
    }

    /// A packet that fails stays in its queue.
    fn send(&mut self, &Send { link, packets: most, .. }: &Send, outcome: Result<(), Spoilt>) {
        let packets = match outcome {
            Ok(()) => self.backlog.send(link, most),
            Err(Spoilt(culprit)) => {
                let packets = self.backlog.waiting(link).min(most);
                self.ledger.fail(link, packets, culprit, || false);
                packets
            }
        };
        self.count(link, packets, most as f64);
    }

    fn send_by_wire(&mut self) {
        for (place, &wire) in self.slots.wires.iter().enumerate() {
            let most = self.slots.raw_packets(wire);
            let credit = self.credits[place] + most;
            let packets = self.backlog.send(wire, credit as u64);
            self.credits[place] = credit.fract();
            self.backlog.land(self.now as f64, &mut self.ledger);
            self.count(wire, packets, most);
        }
    }

    fn count(&mut self, link: usize, packets: u64, most: f64) {
        let count = &mut self.ledger.links[link];
        count.attempts += packets;
        count.busy += f64::from(self.slots.slot_us) * packets as f64 / most;
    }
}

struct Choice<'c, 'a> {
    chooser: &'c mut Chooser<'a>,
    is_greedy: bool,
    first: u32,
}

impl pulp::WithSimd for Choice<'_, '_> {
    /// Whether the set is proved heaviest.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> bool {
        if self.is_greedy {
            self.chooser.choose_greedily(self.first);
        }
        !self.is_greedy && self.chooser.choose_heaviest(self.first)
    }
}
