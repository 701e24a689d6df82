//! A request's links against its radios: those that cannot exist, and what users would not expect.

use std::collections::BTreeSet;

use airtime_conflict::{Airspace, ConflictError, LinkFault};
use airtime_formats::{InputError, LinkTable, Nodes};
use airtime_radio::{Antenna, BuiltLink, Equipment, Medium, NodeId};

use super::fields::Request;
use super::purpose::Purpose;
use super::sites::about;
use crate::error::Error;
use crate::network::Network;

/// Gives the links of [`ConflictError::BadLinks`] their ids, and their lines if they came from `table`.
pub(super) fn explain_links(
    error: Error,
    links: &[BuiltLink],
    table: Option<&LinkTable>,
    antennas: &[Antenna],
    nodes: &Nodes,
) -> Error {
    let Error::Conflict(ConflictError::BadLinks { faults }) = &error else { return error };
    let cause = |(place, fault): &(usize, LinkFault)| {
        let [from, to] = [links[*place].from, links[*place].to].map(|node| nodes.id(node));
        let reason = match fault {
            LinkFault::TooManyPeers { antenna, peers } => {
                let peers: Vec<&str> = peers.iter().map(|&peer| nodes.id(peer)).collect();
                let radio = name_of(&antennas[*antenna as usize], nodes);
                format!("{radio} may have no more peers than {}", peers.join(", "))
            }
            other => other.to_string(),
        };
        (*place, format!("there can be no link between {from:?} and {to:?}: {reason}"))
    };
    let causes = faults.iter().map(cause);
    let refusal: Option<InputError> = match table {
        Some(table) => table.refuse(causes).err(),
        None => Some(about("links", causes.map(|(_, cause)| cause).collect::<Vec<_>>().join("; "))),
    };
    refusal.map_or(error, Error::Input)
}

impl Request {
    pub(super) fn warn_of_radios(
        &self,
        network: &Network,
        equipment: &Equipment,
        purpose: Purpose,
    ) {
        let (radio, is_schedule) = (network.radio(), purpose == Purpose::Schedule);
        let antennas = &equipment.antennas;
        let is_tuned =
            |antenna: &Antenna| antenna.channel.is_some() || antenna.frequency_mhz.is_some();
        if is_schedule && self.channels.is_some() && antennas.iter().any(is_tuned) {
            let named = equipment.channel_numbers();
            let field = self.spelling.of("`channels`");
            tracing::warn!("the antennas name the channels {named:?}, so {field} is not used");
        }
        if let Some([one, other]) = equipment.doubtful_channels(radio) {
            tracing::warn!(
                "channels {one} and {other} count as orthogonal, though in Wi-Fi they overlap; give the antennas a width_mhz to count that"
            );
        }
        let is_narrowed = |antenna: &&Antenna| {
            let own = antenna.radio.as_deref().unwrap_or(radio).width_mhz;
            own.zip(antenna.width_mhz).is_some_and(|(own, given)| own != given)
        };
        if let Some(antenna) = antennas.iter().find(is_narrowed) {
            tracing::warn!(
                "{} has another width_mhz than its radio, which changes its overlap but not its rates; name a radio of that width",
                name_of(antenna, network.nodes())
            );
        }
        if is_schedule
            && self.links.is_none()
            && antennas.iter().any(|antenna| antenna.peers.is_some())
        {
            let field = self.spelling.of("`links`");
            tracing::warn!("the antennas' limits on peers are not kept without {field}");
        }
        if network.model.is_none() && !equipment.other_bands(radio).is_empty() {
            tracing::warn!(
                "the radios are in several bands, and the measured signals hold for them all"
            );
        }
    }
}

/// Of the listed links that carry nothing.
pub(super) fn warn_of_links(airspace: &Airspace, nodes: &Nodes) {
    let rows = airspace.build().links.iter().flatten();
    let wireless = rows.filter(|row| matches!(row.medium, Medium::Wireless { .. }));
    let pairs: BTreeSet<[NodeId; 2]> =
        wireless.map(|row| [row.from.min(row.to), row.from.max(row.to)]).collect();
    let mut weak = Vec::new();
    let mut wired = Vec::new();
    for [one, other] in pairs {
        let [from, to] = [one, other].map(|node| nodes.id(node));
        match [airspace.shortfall(one, other), airspace.shortfall(other, one)] {
            [None, None] if airspace.link(one, other).is_some_and(|link| link.is_wired()) => {
                wired.push(format!("{from} - {to}"));
            }
            [None, None] => {}
            [Some(forth), Some(back)] => {
                weak.push(format!("{from} - {to} {}", lack(forth.0.max(back.0))))
            }
            [Some(forth), None] => weak.push(format!("{from} -> {to} {}", lack(forth.0))),
            [None, Some(back)] => weak.push(format!("{to} -> {from} {}", lack(back.0))),
        }
    }
    if !weak.is_empty() {
        tracing::warn!(
            "{} of the links are too weak for any rate, and are left out: {}",
            weak.len(),
            weak.join(", ")
        );
    }
    if !wired.is_empty() {
        tracing::warn!(
            "where a wire and a wireless link join the same nodes, only the wire is used: {}",
            wired.join(", ")
        );
    }
}

fn lack(decibels: f64) -> String {
    if decibels.is_finite() {
        format!("lacks {decibels:.1} dB")
    } else {
        "has no signal".to_owned()
    }
}

fn name_of(antenna: &Antenna, nodes: &Nodes) -> String {
    let node = nodes.id(antenna.node);
    antenna
        .name
        .as_ref()
        .map_or(format!("an antenna at {node:?}"), |name| format!("the radio {name:?} at {node:?}"))
}
