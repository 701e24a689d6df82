//! The main loop.

use airtime_deadline::Deadline;
use airtime_radio::Mbps;

use super::cells::Cells;
use super::medium::Backoff;
use super::state::{Contention, Event, What};
use crate::engine::{Access, Engine, Rng, Slotting};
use crate::error::SimulationError;
use crate::ledger::Ledger;

/// The events between two looks at the clock.
const STRETCH: usize = 1 << 14;

impl Access for Cells<'_> {
    fn start(&self, load: Mbps, rng: Rng) -> Box<dyn Engine<'_> + '_> {
        let mut run = Contention::new(self, load, rng);
        for (place, outlet) in self.outlets.iter().enumerate() {
            if !outlet.flows.is_empty() {
                run.open(place);
            }
        }
        Box::new(run)
    }

    fn capacity(&self) -> Mbps {
        self.busiest()
    }

    fn slot(&self) -> Option<Slotting> {
        None
    }
}

impl<'a> Engine<'a> for Contention<'a> {
    fn run_until(&mut self, time: u64, deadline: &Deadline) -> Result<u64, SimulationError> {
        let vectors = pulp::Arch::new();
        while self.agenda.now() < time && !deadline.has_passed() {
            vectors.dispatch(Stretch { run: self, end: time });
        }
        Ok(self.agenda.now())
    }

    fn ledger(&mut self) -> &mut Ledger<'a> {
        self.count_turned_away();
        self.medium.advance_to(self.agenda.now());
        for (station, outlet) in
            self.cells.outlets[..self.cells.stations.list.len()].iter().enumerate()
        {
            let busy_us = self.medium.busy_us(station);
            let more = busy_us - std::mem::replace(&mut self.outlets[station].busy_us, busy_us);
            outlet.links.iter().for_each(|&link| self.ledger.links[link].busy += more);
        }
        &mut self.ledger
    }
}

struct Stretch<'r, 'a> {
    run: &'r mut Contention<'a>,
    end: u64,
}

impl pulp::WithSimd for Stretch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        for _ in 0..STRETCH {
            let Some(event) = self.run.agenda.next_before(self.end) else { break };
            self.run.handle(event);
        }
    }
}

impl Contention<'_> {
    #[inline(always)]
    fn handle(&mut self, Event { what, frame, place }: Event) {
        let place = place as usize;
        self.medium.advance_to(self.agenda.now());
        let (frame, link) = match what {
            What::Arrival => return self.arrive(place),
            What::WireSent => return self.wire_sent(place),
            What::Lapse => return self.lapse(place),
            What::End => return self.end_frame(frame, place),
            What::Start => (frame, place),
            What::Alarm => match self.medium.ring(place) {
                Backoff::Over => self.seize(place),
                Backoff::RunsFor(delay) => return self.plan(delay, What::Alarm, place),
                Backoff::Unchanged => return,
            },
        };
        self.start_frame(frame, link);
    }
}
