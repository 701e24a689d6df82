//! From split flows to one path each. The busiest nodes choose first, so that the others can make up for that.

use super::ways::Ways;
use crate::core::roads::Roads;

/// The share of the closing in which one node goes from all its ways to one. None closes in the first half.
const WIDTH: f64 = 0.25;
/// By then a way that carries nothing has lost this share of its favour.
const BIAS: f64 = 0.3;

/// By row, how far into the closing the node begins to choose.
pub(super) struct Closing(Vec<f64>);

impl Closing {
    /// `traffic` is by stream and then link, as the favours are.
    pub(super) fn new(roads: &Roads, traffic: &[f32]) -> Self {
        let mut inflows = vec![0.0; roads.row_count()];
        far_rows(roads).for_each(|(way, row)| inflows[row] += traffic[way]);
        let mut rows: Vec<usize> = (0..inflows.len()).collect();
        rows.sort_by(|&a, &b| inflows[b].total_cmp(&inflows[a]));
        let busy = inflows.iter().filter(|&&inflow| inflow > 0.0).count().max(1);
        let mut starts = vec![0.0; rows.len()];
        for (rank, row) in rows.into_iter().enumerate() {
            starts[row] = (rank as f64 / busy as f64).min(1.0).sqrt() * (1.0 - WIDTH);
        }
        Self(starts)
    }

    /// Favours each node's fullest way, and closes those that have fallen behind it. At a `progress` of 1, only
    /// a tree stays open.
    pub(super) fn advance(
        &self,
        roads: &Roads,
        traffic: &[f32],
        progress: f64,
        favours: &mut [f32],
    ) {
        if progress >= 1.0 {
            let count = roads.links().len();
            for (stream, (traffic, favours)) in
                traffic.chunks(count).zip(favours.chunks_mut(count)).enumerate()
            {
                favours.fill(0.0);
                Ways::new(roads, stream, traffic, false)
                    .links()
                    .for_each(|link| favours[link] = 1.0);
            }
            return;
        }
        let mut fullest = vec![0.0_f32; roads.row_count()];
        for (way, row) in far_rows(roads).filter(|&(way, _)| favours[way] > 0.0) {
            fullest[row] = fullest[row].max(traffic[way]);
        }
        for (way, row) in far_rows(roads).filter(|&(_, row)| fullest[row] > 0.0) {
            let own = ((progress - self.0[row]) / WIDTH).clamp(0.0, 1.0);
            let share = f64::from(traffic[way] / fullest[row]);
            let is_open = favours[way] > 0.0 && share >= 2.0 * own - 1.0;
            favours[way] = if is_open { (1.0 - BIAS * own * (1.0 - share)) as f32 } else { 0.0 };
        }
    }
}

/// Each link that a stream may take, by its place among those of all streams, with the row of its far end.
fn far_rows(roads: &Roads) -> impl Iterator<Item = (usize, usize)> {
    let count = roads.links().len();
    (0..roads.streams.len() * count).filter_map(move |way| {
        let [_, far] = roads.way(way / count, way % count)?;
        Some((way, roads.row(way / count, far)))
    })
}
