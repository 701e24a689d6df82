use airtime_conflict::{Interference, LinkId};

use crate::ScheduleError;

/// Links, how they interfere, and the flows that cross them.
#[derive(Clone, Debug)]
pub struct Problem {
    interference: Interference,
    flows: Vec<Vec<LinkId>>,
    demands: Vec<f64>,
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
        Ok(Self { interference, demands: vec![1.0; flows.len()], flows })
    }

    /// Lets flows weigh differently. The objective is then of each flow's rate over its demand, and
    /// the geometric mean is weighted by the demands, so a flow of demand 2 counts as two flows of 1.
    ///
    /// # Errors
    /// Unless there is one demand per flow, from 1e-9 to 1e9.
    pub fn with_demands(self, demands: Vec<f64>) -> Result<Self, ScheduleError> {
        if demands.len() != self.flows.len()
            || !demands.iter().all(|demand| (1e-9..=1e9).contains(demand))
        {
            return Err(ScheduleError::BadDemands);
        }
        Ok(Self { demands, ..self })
    }

    /// Each flow's demand, which is 1 unless it was set.
    pub fn demands(&self) -> &[f64] {
        &self.demands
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
