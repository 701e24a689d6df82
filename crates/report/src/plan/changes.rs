//! A plan's changes to its start, in words.

use std::collections::BTreeSet;

use airtime_records::{ChangeRecord, TuningRecord};

use crate::wording::counted;

pub(super) fn change_counts(changes: &[ChangeRecord]) -> String {
    if changes.is_empty() {
        return "none, as no change pays".to_owned();
    }
    let radios: Vec<&String> =
        changes.iter().filter(|it| it.peer.is_none()).map(|it| &it.node).collect();
    let sites = BTreeSet::from_iter(&radios).len();
    let links = counted(changes.len() - radios.len(), "link");
    format!("{} at {}, and {links}", counted(radios.len(), "radio"), counted(sites, "site"))
}

/// What to do at the change's node.
pub(super) fn change_in_words(change: &ChangeRecord) -> String {
    let radio = &change.radio;
    match (&change.peer, &change.before, &change.after) {
        (Some([node, theirs]), ..) => match change.action.as_str() {
            "unlink" => format!("end the link of {radio} with {node} ({theirs})"),
            "relink" => format!("move the link with {node} to {radio}, and to {theirs} there"),
            _ => format!("link {radio} with {node} ({theirs})"),
        },
        (None, Some(before), Some(after)) => {
            let retuning = (before.channel != after.channel)
                .then(|| format!("from channel {} to {}", before.channel, after.channel));
            let turn = direction(before).zip(direction(after)).filter(|(was, is)| was != is);
            let turn = turn.map(|(was, is)| format!("from {was} to {is}"));
            match (retuning, turn) {
                (Some(retuning), Some(turn)) => {
                    format!("retune {radio} {retuning}, and turn it {turn}")
                }
                (None, Some(turn)) => format!("turn {radio} {turn}"),
                (retuning, None) => format!("retune {radio} {}", retuning.unwrap_or_default()),
            }
        }
        (None, None, Some(after)) => {
            let facing = direction(after).map(|it| format!(", facing {it}")).unwrap_or_default();
            format!("put up {radio} on channel {}{facing}", after.channel)
        }
        (None, _, None) => format!("take down {radio}"),
    }
}

fn direction(tuning: &TuningRecord) -> Option<String> {
    let [azimuth, tilt] = tuning.direction_deg?.map(degrees);
    Some(match &tuning.aim {
        Some(aim) => format!("{aim} at {azimuth}"),
        None if tuning.direction_deg?[1] == 0.0 => azimuth,
        None => format!("{azimuth} with a tilt of {tilt}"),
    })
}

/// To a tenth.
pub(super) fn degrees(angle: f64) -> String {
    format!("{}\u{b0}", (angle * 10.0).round() / 10.0 + 0.0)
}
