//! A request whose network is a graph: its links with their rates, and their conflicts.

use airtime_conflict::Model;
use airtime_formats::{InputError, Nodes, conflicts_from, rated_links_from};
use airtime_radio::{BuiltLink, LinkGraph, Medium, NodeId};

use super::error::RequestError;
use super::fields::Request;
use super::input::Input;
use super::sites::{about, number_nodes};

/// Nodes that are only numbers are made up to the highest that a link names.
const MOST_NUMBERED: usize = 1_000_000;

impl Request {
    /// Sets `interference` to what a user has asked for in so many words.
    ///
    /// # Errors
    /// If that is summed, and the request has conflicts. As a default, it gives way to them.
    pub fn insist_on(&mut self, interference: Model) -> Result<(), RequestError> {
        self.refuse(&[(
            self.is_graph() && interference != Model::Pairwise,
            "a graph has no signals to sum, so its `interference` is pairwise; leave that out",
        )])?;
        self.interference = interference;
        Ok(())
    }

    /// The graph and the wires beside it, if the network is one. If there are no nodes yet, those of the links
    /// become them.
    pub(super) fn read_graph(
        &self,
        nodes: &mut Nodes,
    ) -> Result<Option<(LinkGraph, Vec<BuiltLink>)>, InputError> {
        let Some(input) = self.links.as_ref().filter(|_| self.is_graph()) else { return Ok(None) };
        let links = match input {
            Input::Read(source) => {
                let options = self.table_options("links", &self.columns.links);
                rated_links_from(source, nodes, &options)?.links
            }
            Input::Value(links) => {
                let named = links.iter().map(|link| link.from.max(link.to).index() + 1);
                number_nodes(nodes, named.max().unwrap_or(0).min(MOST_NUMBERED), "links")?;
                links.clone()
            }
        };
        let (wires, wireless): (Vec<_>, Vec<_>) =
            links.into_iter().partition(|link| matches!(link.medium, Medium::Wired { .. }));
        let way = |&BuiltLink { from, to, rate, .. }: &BuiltLink| {
            let lack = || {
                about("links", format_args!("the link from node {from} to node {to} has no rate"))
            };
            Ok((from, to, rate.ok_or_else(lack)?))
        };
        let ways: Vec<_> = wireless.iter().map(way).collect::<Result<_, InputError>>()?;
        let graph = LinkGraph::new(nodes.len(), ways, self.conflict_hops.unwrap_or(1))
            .map_err(|cause| InputError::new(input.name("links"), cause))?;
        let pairs = self.read_conflicts(nodes, &graph)?;
        let graph = graph.with_conflicts(pairs).map_err(|cause| about("conflicts", cause))?;
        Ok(Some((graph, wires)))
    }

    fn read_conflicts(
        &self,
        nodes: &Nodes,
        graph: &LinkGraph,
    ) -> Result<Vec<[[NodeId; 2]; 2]>, InputError> {
        match &self.conflicts {
            None => Ok(Vec::new()),
            Some(Input::Value(pairs)) => Ok(pairs.clone()),
            Some(Input::Read(source)) => {
                let options = self.table_options("conflicts", &self.columns.conflicts);
                Ok(conflicts_from(source, nodes, graph, &options)?.pairs)
            }
        }
    }
}
