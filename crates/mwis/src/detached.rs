//! An integer program that its caller need not wait for.
//!
//! On a large program, the presolve and the cuts of HiGHS can go for minutes without a look at the
//! time limit or the interrupt. So such a solve runs on a thread of its own, which is left behind if
//! it overruns, and ends as soon as HiGHS does look. The hand-over slows a quick solve by a third, so
//! one that follows a quick solve stays on the caller's thread.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use airtime_lp::{LpError, Program, Solution, Status};

use crate::Deadline;

const POLL: Duration = Duration::from_millis(10);
/// HiGHS gets this many polls past the deadline to hand over its best point.
const SPARE_POLLS: u32 = 15;
const QUICK: Duration = Duration::from_millis(150);
const LOST: LpError = LpError::Refused { action: "run on a thread of its own" };

type Solved = (Program, Result<Solution, LpError>);

pub(crate) struct Detached {
    /// Absent while a solve has it.
    program: Option<Program>,
    running: Option<Receiver<Solved>>,
    /// Whether the last solve reached its optimum quickly.
    was_quick: bool,
}

impl Detached {
    pub(crate) fn new(program: Program) -> Self {
        Self { program: Some(program), running: None, was_quick: false }
    }

    /// The program, once any solve that was left behind has ended. `None` if the deadline comes first.
    pub(crate) fn program(&mut self, deadline: &Deadline) -> Result<Option<&mut Program>, LpError> {
        if self.program.is_none() {
            self.wait(deadline)?;
        }
        Ok(self.program.as_mut())
    }

    /// `None` if HiGHS overruns the deadline.
    pub(crate) fn solve(&mut self, deadline: &Deadline) -> Result<Option<Solution>, LpError> {
        let started = Instant::now();
        let solution = match &mut self.program {
            Some(program) if self.was_quick => Some(program.solve(deadline)?),
            _ => self.solve_apart(deadline)?,
        };
        let is_solved =
            solution.as_ref().is_some_and(|solution| solution.status == Status::Optimal);
        self.was_quick = is_solved && started.elapsed() < QUICK;
        Ok(solution)
    }

    fn solve_apart(&mut self, deadline: &Deadline) -> Result<Option<Solution>, LpError> {
        let Some(mut program) = self.program.take() else { return Ok(None) };
        let (sender, receiver) = channel();
        let limit = deadline.clone();
        let work = move || {
            let solution = program.solve(&limit);
            drop(sender.send((program, solution)));
        };
        std::thread::Builder::new().stack_size(8 << 20).spawn(work).map_err(|_| LOST)?;
        self.running = Some(receiver);
        self.wait(deadline)?.transpose()
    }

    fn wait(&mut self, deadline: &Deadline) -> Result<Option<Result<Solution, LpError>>, LpError> {
        let running = self.running.as_ref().ok_or(LOST)?;
        let mut late_polls = 0;
        while late_polls < SPARE_POLLS {
            match running.recv_timeout(POLL) {
                Ok((program, solution)) => {
                    self.program = Some(program);
                    return Ok(Some(solution));
                }
                Err(RecvTimeoutError::Timeout) => late_polls += u32::from(deadline.has_passed()),
                Err(RecvTimeoutError::Disconnected) => return Err(LOST),
            }
        }
        Ok(None)
    }
}
