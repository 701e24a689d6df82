//! A plan's changes to its start, as the installer makes them.

use airtime_blueprint::{Change, Mounted, Plan};
use airtime_formats::{ChangeRecord, Nodes, TuningRecord};
use airtime_radio::Medium;

pub(super) fn change_record(
    change: &Change,
    [start, plan]: [&Plan; 2],
    nodes: &Nodes,
) -> Option<ChangeRecord> {
    let named = |Mounted { antenna, .. }: &Mounted| {
        [nodes.id(antenna.node).to_owned(), antenna.name.clone().unwrap_or_default()]
    };
    let action = |names: [&str; 3], before: Option<usize>, after: Option<usize>| {
        names[if before.is_none() { 0 } else { 1 + usize::from(after.is_some()) }].to_owned()
    };
    let mut record = ChangeRecord::default();
    match *change {
        Change::Radio { before, after } => {
            let [was, is] =
                [(start, before), (plan, after)].map(|(own, place)| own.radios.get(place?));
            record.action = action(["add", "remove", "adjust"], before, after);
            [record.node, record.radio] = named(is.or(was)?);
            [record.before, record.after] = [was, is].map(|radio| Some(tuning(radio?, nodes)));
        }
        Change::Link { before, after } => {
            let (own, place) =
                after.map(|place| (plan, place)).or(before.map(|place| (start, place)))?;
            let Medium::Wireless { radios: [from, to], .. } = own.links[place].medium else {
                return None;
            };
            record.action = action(["link", "unlink", "relink"], before, after);
            [record.node, record.radio] = named(own.radios.get(from? as usize)?);
            record.peer = Some(named(own.radios.get(to? as usize)?));
        }
        _ => return None,
    }
    Some(record)
}

fn tuning(Mounted { antenna, .. }: &Mounted, nodes: &Nodes) -> TuningRecord {
    let mut record = TuningRecord::default();
    record.channel = antenna.channel.unwrap_or_default();
    record.direction_deg =
        (!antenna.pattern.is_isotropic()).then_some([antenna.azimuth, antenna.tilt]);
    record.aim = antenna.aim.map(|aim| nodes.id(aim).to_owned());
    record
}
