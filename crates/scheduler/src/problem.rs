use airtime_conflict::{Interference, LinkId};

use crate::ScheduleError;

/// Links, how they interfere, and the flows that cross them.
#[derive(Clone, Debug)]
pub struct Problem {
    interference: Interference,
    flows: Vec<Vec<LinkId>>,
}

impl Problem {
    /// Each flow is the list of links on its path.
    ///
    /// # Errors
    /// If there is no flow, or a flow is empty or names a link that does not exist.
    pub fn new(interference: Interference, flows: Vec<Vec<LinkId>>) -> Result<Self, ScheduleError> {
        if flows.is_empty() {
            return Err(ScheduleError::NoFlows);
        }
        let links = interference.links().len();
        for (flow, path) in flows.iter().enumerate() {
            let &link = path.iter().max().ok_or(ScheduleError::EmptyFlow { flow })?;
            if link.index() >= links {
                return Err(ScheduleError::UnknownLink { flow, link, links });
            }
        }
        Ok(Self { interference, flows })
    }

    /// The links and their interference.
    pub fn interference(&self) -> &Interference {
        &self.interference
    }

    /// Each flow's links.
    pub fn flows(&self) -> &[Vec<LinkId>] {
        &self.flows
    }
}
