//! Routes as CSV with no header: one flow per line, as the node ids along its path.

use std::path::Path;

use airtime_radio::{NodeId, Radio, Signals};

use crate::table::Table;
use crate::{InputError, Nodes};

/// Reads paths, and checks that each hop is a link.
///
/// # Errors
/// If a node is unknown, a path has one node or visits one twice, or a hop has no rate.
pub fn read_routes(
    path: &Path,
    nodes: &Nodes,
    radio: &Radio,
    signals: &Signals,
) -> Result<Vec<Vec<NodeId>>, InputError> {
    let table = Table::open(path)?;
    let (mut rows, mut routes) = (table.rows(), Vec::new());
    let mut visited_on_line = vec![0; nodes.len()];
    while let Some(row) = rows.next()? {
        let visit = |id: &str| match nodes.find(id) {
            None => Err(row.error(format_args!(
                "{id:?} is not one of the nodes; a route lists node ids, and the file has no header"
            ))),
            Some(node)
                if std::mem::replace(&mut visited_on_line[node.index()], row.line) == row.line =>
            {
                Err(row.error(format_args!("this route visits {id:?} twice; cut out the loop")))
            }
            Some(node) => Ok(node),
        };
        let route: Vec<NodeId> = row.cells().map(visit).collect::<Result<_, _>>()?;
        if route.len() < 2 {
            return Err(row.error("a route needs at least two nodes, separated by commas"));
        }
        for &[from, to] in route.array_windows() {
            let signal = signals.signal(from, to);
            if radio.rate_for(signal).is_none() {
                let heard = if signal.0.is_finite() {
                    format!("{signal:.1}")
                } else {
                    "not given".to_owned()
                };
                return Err(row.error(format_args!(
                    "there is no link from {:?} to {:?}: the signal is {heard}, and a link needs more than {:.1}; route through another node",
                    nodes.id(from),
                    nodes.id(to),
                    radio.link_threshold()
                )));
            }
        }
        routes.push(route);
    }
    if routes.is_empty() { Err(InputError::new(path, "has no routes")) } else { Ok(routes) }
}
