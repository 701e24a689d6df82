//! The nodes of a request, their marks, and the signals that were measured among them.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use airtime_formats::{
    ColumnChoice, InputError, NodeOptions, NodeTable, Nodes, Role, TableOptions, node_table_from,
    signals_from,
};
use airtime_radio::{Build, DEMANDS, Dbm, Mbps, Meters, NodeId, Position, Signals};

use super::fields::Request;
use super::input::{Demands, Input, Pick, Site, Uplinks};

const COLUMN_HINT: &str = "`column` ROLE=NAME chooses a column";

impl Request {
    /// Sites with no height of their own stand at `height`.
    pub(crate) fn node_table(
        &self,
        height: Meters,
        needs_gateways: bool,
    ) -> Result<NodeTable, InputError> {
        let source = match &self.sites {
            None => return Ok(NodeTable::default()),
            Some(Input::Value(sites)) => return table_of(sites, height),
            Some(Input::Read(source)) => source,
        };
        let mut options = NodeOptions::default();
        options.height = height;
        options.columns.clone_from(&self.columns.sites);
        if let Some(Pick::Column(column)) = &self.marked_gateways {
            options.columns.push(ColumnChoice::new(Role::Gateway, Some(column)));
        }
        if let Some(Demands::Column(column)) = &self.demands {
            options.demands = Some(column.clone());
        }
        if let Some(Pick::Column(column)) = &self.candidates {
            options.candidates = Some(column.clone());
        }
        if let Some(Pick::Column(column)) = &self.relays {
            options.relays = Some(column.clone());
        }
        if let Some(Uplinks::Column(column)) = &self.uplinks {
            options.uplinks = Some(column.clone());
        }
        options.has_terrain = self.terrain.is_some();
        options.has_signals = self.rss.is_some() || self.is_graph();
        options.lists_antennas = self.antennas.as_ref().and_then(Input::source) == Some(source);
        options.guesses_gateways = needs_gateways;
        options.hint = Some(self.spelling.of(COLUMN_HINT));
        node_table_from(source, &options)
    }

    /// The `chosen` columns of the table that a choice calls `table`.
    pub(super) fn table_options(&self, table: &str, chosen: &TableOptions) -> TableOptions {
        let mut options = chosen.clone();
        options.hint =
            Some(self.spelling.of(&COLUMN_HINT.replace("ROLE", &format!("{table}.ROLE"))));
        options
    }

    /// If there are no nodes yet, those of the signals become them. Ratios are over `noise`.
    pub(crate) fn measured_signals(
        &self,
        nodes: &mut Nodes,
        noise: Dbm,
    ) -> Result<Option<Signals>, InputError> {
        match &self.rss {
            None => Ok(None),
            Some(Input::Read(source)) => {
                let mut options = self.columns.signals.clone();
                options.hint = Some(self.spelling.of(COLUMN_HINT));
                options.noise = options.noise.or(Some(noise));
                signals_from(source, nodes, &options).map(Some)
            }
            Some(Input::Value(signals)) => {
                let rows = signals.node_count();
                number_nodes(nodes, rows, "rss")?;
                if rows != nodes.len() {
                    let cause = format!("has {rows} rows, but there are {} nodes", nodes.len());
                    return Err(about("rss", cause));
                }
                Ok(Some(signals.clone()))
            }
        }
    }

    /// Sets the gateways, candidates, relays, uplinks and demands that are given as values.
    pub(super) fn mark(&self, table: &mut NodeTable) -> Result<(), InputError> {
        if let Some(gateways) = picked(self.marked_gateways.as_ref(), &table.nodes, "gateways")? {
            table.nodes.set_gateways(&gateways);
        }
        if let Some(candidates) = picked(self.candidates.as_ref(), &table.nodes, "candidates")? {
            table.candidates = Some(candidates);
        }
        if let Some(relays) = picked(self.relays.as_ref(), &table.nodes, "relays")? {
            table.relays = Some(relays);
        }
        if let Some(Uplinks::Values(uplinks)) = &self.uplinks {
            let count = table.nodes.len();
            let is_sound = |uplink: &Mbps| Build::CAPACITIES.contains(&uplink.0);
            if uplinks.len() != count || !uplinks.iter().flatten().all(is_sound) {
                let cause = format!(
                    "each of the {count} nodes needs one: no limit, or from 1e-6 to 1e6 Mbps"
                );
                return Err(about("uplinks", cause));
            }
            let limits = (0..).map(NodeId).zip(uplinks);
            table.uplinks = limits.filter_map(|(node, uplink)| Some((node, (*uplink)?))).collect();
        }
        if let Some(Demands::Values(demands)) = &self.demands {
            let count = table.nodes.len();
            if demands.len() != count || !demands.iter().all(|&it| it == 0.0 || is_demand(it)) {
                let cause =
                    format!("each of the {count} nodes needs one, of 0 or from 1e-9 to 1e9");
                return Err(about("demands", cause));
            }
            table.demands.clone_from(demands);
        }
        Ok(())
    }

    /// What errors about the network as a whole are about.
    pub(crate) fn network_name(&self) -> &Path {
        match (&self.sites, &self.rss, &self.links) {
            (None, Some(rss), _) => rss.name("rss"),
            (None, _, Some(links)) if self.is_graph() => links.name("links"),
            (sites, ..) => sites.as_ref().map_or(Path::new("nodes"), |sites| sites.name("nodes")),
        }
    }
}

/// If there are no nodes, adds so many for the value in `field`, with their numbers as ids.
pub(super) fn number_nodes(nodes: &mut Nodes, count: usize, field: &str) -> Result<(), InputError> {
    if !nodes.is_empty() {
        return Ok(());
    }
    for number in 0..count {
        nodes.push(&number.to_string(), None, false).map_err(|cause| about(field, cause))?;
    }
    Ok(())
}

/// From the signals among the [whole](Nodes::whole) of `nodes`.
pub(super) fn of_those_kept(signals: Signals, nodes: &Nodes) -> Signals {
    if signals.node_count() == nodes.len() {
        return signals;
    }
    let before =
        (0..nodes.len() as u32).filter_map(|node| nodes.whole().find(nodes.id(NodeId(node))));
    signals.among(&before.collect::<Vec<_>>())
}

pub(super) fn is_demand(demand: f64) -> bool {
    DEMANDS.contains(&demand)
}

/// An error about a value, under the name of its field.
pub(super) fn about(field: &str, cause: impl Display) -> InputError {
    InputError::new(Path::new(field), cause)
}

fn table_of(sites: &[Site], default_height: Meters) -> Result<NodeTable, InputError> {
    let mut table = NodeTable::default();
    for Site { id, position: [x, y], height, is_gateway } in sites {
        let position = Position::new(*x, *y, height.unwrap_or(default_height).0);
        let pushed = table.nodes.push(id, Some(position), *is_gateway);
        let node = pushed.map_err(|cause| about("nodes", cause))?;
        if height.is_none() {
            table.nodes.mark_default_height(node);
        }
    }
    Ok(table)
}

/// `None` unless they are given as a value.
fn picked(
    pick: Option<&Pick>,
    nodes: &Nodes,
    field: &str,
) -> Result<Option<Vec<NodeId>>, InputError> {
    let picked = match pick {
        None | Some(Pick::Column(_)) => return Ok(None),
        Some(Pick::Mask(mask)) if mask.len() == nodes.len() => {
            Ok((0..).map(NodeId).take(mask.len()).filter(|node| mask[node.index()]).collect())
        }
        Some(Pick::Mask(mask)) => {
            Err(format!("has {} marks, but there are {} nodes", mask.len(), nodes.len()))
        }
        Some(Pick::Ids(ids)) => {
            let mut seen = HashSet::new();
            let node = |id: &String| match nodes.find(id) {
                Some(node) if seen.insert(node) => Ok(node),
                Some(_) => Err(format!("{id:?} is listed twice; a mask must hold booleans")),
                None => Err(format!("{id:?} is not one of the nodes")),
            };
            ids.iter().map(node).collect()
        }
    };
    picked.map(Some).map_err(|cause| about(field, cause))
}
