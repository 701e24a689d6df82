//! An earlier result, as a start for the routes.

use airtime_formats::{FlowRecord, InputError, LinkRecord, Nodes, ScheduleRecord, result_from};
use airtime_planner::Start;
use airtime_radio::Mbps;

use super::input::Input;
use crate::stated::stated_slots;

/// The part of it that is among `nodes`.
pub(super) fn start_among(
    input: &Input<ScheduleRecord>,
    nodes: &Nodes,
) -> Result<Start, InputError> {
    let result = match input {
        Input::Read(source) => &result_from(source)?,
        Input::Value(result) => result,
    };
    let path = |flow: &FlowRecord| {
        Some((
            flow.path.iter().map(|id| nodes.find(id)).collect::<Option<_>>()?,
            Mbps(flow.rate_mbps),
        ))
    };
    let ends = |link: &LinkRecord| Some([nodes.find(&link.from)?, nodes.find(&link.to)?]);
    let mut start = Start::default();
    start.paths = result.flows.iter().filter_map(path).collect();
    start.links = result.links.iter().map(ends).collect();
    start.slots = stated_slots(&result.slots);
    if start.links.iter().all(Option::is_none) {
        let cause = "has no link between any of these nodes; is it a result for another network?";
        return Err(InputError::new(input.name("start"), cause));
    }
    Ok(start)
}
