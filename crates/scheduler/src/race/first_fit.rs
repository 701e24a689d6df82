//! A frame in one pass over the conflict graph, for when the packer has run out of time.

use airtime_mwis::Graph;

use crate::core::frame::Span;

/// Puts each link, neediest first, in the first span that has none of its neighbours.
pub(crate) fn first_fit(graph: &Graph, needs: &[f64]) -> Vec<Span<u32>> {
    let mut order: Vec<u32> = (0..needs.len() as u32).collect();
    order.sort_by(|&a, &b| needs[b as usize].total_cmp(&needs[a as usize]));
    let mut frame: Vec<Span<u32>> = Vec::new();
    let mut span_of = vec![None; needs.len()];
    // For each span, the last link that found a neighbour in it.
    let mut barred = vec![None; needs.len()];
    for link in order {
        for span in graph.neighbors(link).iter().filter_map(|&other| span_of[other as usize]) {
            barred[span as usize] = Some(link);
        }
        let span = barred.iter().take_while(|&&last| last == Some(link)).count();
        if span == frame.len() {
            frame.push(Span { length: needs[link as usize], members: Vec::new() });
        }
        frame[span].members.push(link);
        span_of[link as usize] = Some(span as u32);
    }
    frame
}
