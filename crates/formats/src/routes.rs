//! Routes as CSV with no header: one flow per line, as the node ids along its path. A last cell
//! such as `demand=2.5` makes that flow weigh differently.

use std::path::Path;

use airtime_radio::{NodeId, Radio, Signals};

use crate::table::Table;
use crate::{InputError, Nodes, Route};

/// Reads paths, and checks that each hop is a link.
///
/// # Errors
/// If a node is unknown, a path has one node or visits one twice, or a hop has no rate.
pub fn read_routes(
    path: &Path,
    nodes: &Nodes,
    radio: &Radio,
    signals: &Signals,
) -> Result<Vec<Route>, InputError> {
    let table = Table::open(path, &[])?;
    let (mut rows, mut routes) = (table.rows()?, Vec::new());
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
        let mut cells: Vec<&str> = row.cells().collect();
        let is_demand = |cell: &mut &str| {
            nodes.find(cell).is_none()
                && cell
                    .split_once('=')
                    .is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("demand"))
        };
        let demand = match cells.pop_if(is_demand).and_then(|cell| cell.split_once('=')) {
            Some((_, number)) => {
                table.number(number).filter(|demand| (1e-9..=1e9).contains(demand))
            }
            None => Some(1.0),
        };
        let demand =
            demand.ok_or_else(|| row.error("a demand is a number above zero, as in demand=2.5"))?;
        let route: Vec<NodeId> = cells.into_iter().map(visit).collect::<Result<_, _>>()?;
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
        routes.push(Route::new(route, demand));
    }
    if routes.is_empty() { Err(InputError::new(path, "has no routes")) } else { Ok(routes) }
}
