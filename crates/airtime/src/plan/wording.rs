//! Why a router is not served, or there is no plan, with the nodes' ids.

use airtime_blueprint::{BlueprintError, Bystander, Lack, Unserved};
use airtime_formats::{Nodes, UnservedRecord};
use airtime_radio::NodeId;

/// A warning names so many routers.
const NAMED: usize = 5;

pub(super) fn unserved_record(unserved: &Unserved, nodes: &Nodes) -> UnservedRecord {
    let id = |node: NodeId| nodes.id(node);
    let mut record = UnservedRecord::default();
    let (lacks, via, reason) = match unserved.lack {
        Lack::Signal { via, signal } => {
            record.signal_db = Some(signal.0);
            (
                "signal",
                Some(via),
                format!("needs {:.1} dB more signal with {}", signal.0.max(0.1), id(via)),
            )
        }
        Lack::Room { via } => (
            "room",
            Some(via),
            format!("reaches {}, but no radio or channel is free for it there", id(via)),
        ),
        Lack::Clarity { via } => (
            "clarity",
            Some(via),
            format!(
                "reaches {}, but an antenna that faces elsewhere, or interference, is in the way",
                id(via)
            ),
        ),
        Lack::Route => ("route", None, "has a demand and no route".to_owned()),
        _ => ("link", None, "has no link, or none as fast as the least rate, with a node that is served and can relay".to_owned()),
    };
    let bystander = match unserved.bystander {
        Some(Bystander::OnePeer(node)) => {
            format!("; {} could relay, but its one radio takes one peer", id(node))
        }
        Some(Bystander::NoRelay(node)) => {
            format!("; {} could relay, but is none of the relays", id(node))
        }
        _ => String::new(),
    };
    record.id = id(unserved.node).to_owned();
    record.lacks = lacks.to_owned();
    record.via = via.map(|via| id(via).to_owned());
    record.reason = reason + &bystander;
    record
}

pub(super) fn warn_of_unserved(unserved: &[UnservedRecord]) {
    let mut named: Vec<&str> = unserved.iter().take(NAMED).map(|it| &*it.id).collect();
    named.extend((unserved.len() > NAMED).then_some("..."));
    if !named.is_empty() {
        tracing::warn!("{} of the routers cannot be served: {}", unserved.len(), named.join(", "));
    }
}

pub(crate) fn in_words(error: &BlueprintError, nodes: &Nodes) -> String {
    let id = |node: &NodeId| nodes.id(*node);
    match error {
        BlueprintError::NoLink { from, to } => format!(
            "there is no link from {:?} to {:?}: their radios share no channel, or one has a single peer and is aimed elsewhere",
            id(from),
            id(to)
        ),
        BlueprintError::NoChannel { node } => format!(
            "none of the listed channels is in the band of a radio at {:?}; list one, or leave such radios out",
            id(node)
        ),
        BlueprintError::NoRelay { node } => {
            format!("a route passes through {:?}, which is no relay", id(node))
        }
        BlueprintError::TooManyPeers { node, peers, most } => {
            let names: Vec<&str> = peers.iter().take(NAMED).map(id).collect();
            let more = if peers.len() > NAMED { ", ..." } else { "" };
            format!(
                "the routes give {:?} {} peers ({}{more}), but on these channels its radios take only {most}; give it another radio or channel, or route past it",
                id(node),
                peers.len(),
                names.join(", ")
            )
        }
        BlueprintError::Unbuildable { from, to } => format!(
            "no way was found to build the link from {:?} to {:?} beside the routes' others: a node's radios need channels that do not overlap, an antenna must face its peers, and a polled cell must be a star; add radios or channels",
            id(from),
            id(to)
        ),
        BlueprintError::NothingServed(unserved) => {
            let UnservedRecord { id, reason, .. } = unserved_record(unserved, nodes);
            format!("no router can be served; the nearest to it, {id}, {reason}")
        }
        other => other.to_string(),
    }
}
