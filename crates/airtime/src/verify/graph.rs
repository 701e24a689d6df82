//! The faults of a schedule on a graph, where nothing is decoded and links can only conflict.

use airtime_conflict::LinkId;
use airtime_formats::ScheduleRecord;
use airtime_scheduler::{Fault, Problem};

/// In words. A slot of a graph that cannot run gets the two links that it breaks on.
pub(super) fn explain(fault: &Fault, result: &ScheduleRecord, problem: &Problem) -> String {
    let clash = || {
        let (&Fault::Undecodable { slot, link, .. }, Some(_)) = (fault, &result.graph) else {
            return None;
        };
        let mut members = result.slots.get(slot)?.links.iter().copied().map(LinkId);
        let rival = members.find(|&other| problem.interference().are_in_conflict(link, other))?;
        let name = |link: LinkId| {
            result
                .links
                .get(link.index())
                .map(|link| format!("from {:?} to {:?}", link.from, link.to))
        };
        Some(format!("in slot {slot}, the links {} and {} conflict", name(link)?, name(rival)?))
    };
    clash().unwrap_or_else(|| fault.to_string())
}
