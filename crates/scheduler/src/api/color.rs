//! Weighted fractional colouring: max-min scheduling on a conflict graph.

use airtime_mwis::Graph;

use crate::core::best::{Answer, Scope};
use crate::core::demand::Demand;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::race::search::search;
use crate::verify::decoding::first_clash;
use crate::verify::schedule::check_sets;
use crate::workers::worker::Course;
use crate::{Fault, ScheduleError, Settings, Slot, Status, Stop};

/// Independent sets with lengths, which between them give each vertex its demand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coloring {
    /// Why the search ended. The gap is `value / bound - 1`.
    pub status: Status,
    /// What ended the search, if the gap is wider than was asked for.
    pub stopped_by: Option<Stop>,
    /// The sets.
    pub sets: Vec<ColorClass>,
    /// The sum of their lengths.
    pub value: f64,
    /// No colouring is shorter.
    pub bound: f64,
    /// The proof: no independent set's prices add up to more than 1, and the sum of price times demand
    /// is the bound.
    pub prices: Vec<f64>,
}

/// An independent set, and how long it runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColorClass {
    /// In the unit of the demands.
    pub length: f64,
    /// Ascending.
    pub vertices: Vec<u32>,
}

/// The shortest fractional colouring that can be found by the deadline, verified, with a true bound.
/// A demand of zero or less needs no time. The settings' objective is not used.
///
/// ```
/// # use airtime_scheduler::mwis::Graph;
/// # use airtime_scheduler::{Settings, color};
/// let five_cycle = Graph::from_edges(5, (0..5).map(|v| (v, (v + 1) % 5)))?;
/// let coloring = color(&five_cycle, &[1.0; 5], &Settings::default())?;
/// assert!((coloring.value - 2.5).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If there is not one finite demand per vertex, or the graph is too large for the method.
pub fn color(
    graph: &Graph,
    demands: &[f64],
    settings: &Settings,
) -> Result<Coloring, ScheduleError> {
    if demands.len() != graph.vertex_count()
        || !demands.iter().map(|demand| demand.abs()).sum::<f64>().is_finite()
    {
        return Err(ScheduleError::BadDemands);
    }
    let settings = &settings.restarted();
    let vertices: Vec<u32> =
        (0..).zip(demands).filter(|(_, demand)| **demand > 0.0).map(|(v, _)| v).collect();
    let mut prices = vec![0.0; demands.len()];
    if vertices.is_empty() {
        return Ok(Coloring {
            status: Status::Optimal,
            stopped_by: None,
            sets: Vec::new(),
            value: 0.0,
            bound: 0.0,
            prices,
        });
    }
    let largest = demands.iter().copied().fold(0.0, f64::max);
    let needs: Vec<f64> =
        vertices.iter().map(|&v| (demands[v as usize] / largest).max(SMALLEST_NEED)).collect();
    let model = &TopRates::of_graph(graph.subgraph(&vertices));
    let demand = Demand::single(&needs);
    let best = model.best(&demand, settings.aim()?, Scope::Whole);
    search(Course { model, best: &best, settings }, &mut |_| {})?;
    let Answer { frame, weights, bound, has_settled, .. } = best.into_answer();
    let heaviest = bound * demand.spend(&weights);
    for (&vertex, weight) in vertices.iter().zip(weights) {
        prices[vertex as usize] = weight / heaviest;
    }

    let slots = model.slots_of(frame);
    let value = largest * checked_length(&graph.subgraph(&vertices), &needs, &slots)?;
    let bound =
        prices.iter().zip(demands).map(|(price, demand)| price * demand).sum::<f64>().min(value);
    let class = |slot: &Slot| ColorClass {
        length: slot.share * value,
        vertices: slot.links.iter().map(|link| vertices[link.index()]).collect(),
    };
    let (status, stopped_by) = Status::judge(value / bound - 1.0, settings.gap, &settings.deadline);
    Ok(Coloring {
        status,
        stopped_by: stopped_by.map(|stop| stop.or_settled(has_settled)),
        sets: slots.iter().map(class).collect(),
        value,
        bound,
        prices,
    })
}

/// Smaller demands, as a share of the largest, are rounded up so that the LP does not lose them.
const SMALLEST_NEED: f64 = 1e-10;

/// Checks that the slots are independent, and returns the length at which they meet every need.
fn checked_length(graph: &Graph, needs: &[f64], slots: &[Slot]) -> Result<f64, Fault> {
    let sets: Vec<_> = slots.iter().map(|slot| &slot.links[..]).collect();
    check_sets(&sets, needs.len())?;
    first_clash(&sets, needs.len(), |vertex| graph.neighbors(vertex).iter().copied())?;
    let mut airtimes = vec![0.0; needs.len()];
    for slot in slots {
        for vertex in &slot.links {
            airtimes[vertex.index()] += slot.share;
        }
    }
    Ok(needs.iter().zip(airtimes).map(|(need, airtime)| need / airtime).fold(0.0, f64::max))
}
