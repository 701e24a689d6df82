//! The program over all routes. A link with no price is a free shortcut, so it must have every link that runs uphill.

use airtime_conflict::LinkId;
use airtime_semidefinite::{Flow, Hop, OpenRoutes};

use crate::core::demand::Open;
use crate::model::rated::Rated;

/// For each link that runs uphill, so many of the others may turn out to.
const DOWNHILL: f64 = 0.25;

/// The links that run uphill at the router's `weights`, and as many of the flattest of the others as make `most`
/// modes. `None` if there are too many of the first.
pub(super) fn candidates(
    Open { roads, .. }: &Open,
    modes: &Rated,
    weights: &[f64],
    most: usize,
) -> Option<Vec<LinkId>> {
    let potentials = roads.potentials(weights);
    let slope = |link: u32| {
        let (_, rise) = roads.steepest(link as usize, &potentials)?;
        Some((rise, LinkId(link)))
    };
    let mut ranked: Vec<(f64, LinkId)> = (0..weights.len() as u32).filter_map(slope).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let uphill = ranked.partition_point(|at| at.0 > 0.0);
    let wanted = uphill + (DOWNHILL * uphill as f64) as usize;
    let mut count = 0;
    let fits = |&&(_, link): &&(f64, LinkId)| {
        count += modes.of(link).count();
        count <= most
    };
    let links: Vec<LinkId> = ranked.iter().take(wanted).take_while(fits).map(|at| at.1).collect();
    (links.len() >= uphill.max(1)).then_some(links)
}

/// `places` has each link's place in the program, if it is in it.
pub(super) fn routes_and_flows(
    Open { roads, at_nodes, unit }: &Open,
    weights: &[f64],
    places: &[Option<u32>],
) -> (OpenRoutes, Vec<Flow>) {
    let potentials = roads.potentials(weights);
    let mut hops = Vec::new();
    for (link, &place) in places.iter().enumerate() {
        let Some((steepest, _)) = roads.steepest(link, &potentials) else { continue };
        let others = (0..roads.streams.len()).filter(|&stream| stream != steepest);
        for stream in [steepest].into_iter().chain(others) {
            let Some([near, far]) = roads.way(stream, link) else { continue };
            let from = (!roads.is_root(stream, near)).then(|| roads.row(stream, near) as u32);
            hops.push(Hop::new(
                place,
                from,
                roads.row(stream, far) as u32,
                roads.links()[link].rate.0 / unit,
            ));
        }
    }
    let flow =
        |(usage, &importance): (&Vec<(u32, f64)>, &f64)| Flow { importance, usage: usage.clone() };
    let flows = at_nodes.usages.iter().zip(&at_nodes.importance).map(flow).collect();
    (OpenRoutes::new(roads.row_count(), hops), flows)
}
