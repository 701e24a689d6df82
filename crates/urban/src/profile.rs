//! The vertical plane between two sites: the direct ray through whatever is in its way, and the ray
//! over the roofs by Deygout's method with up to three knife edges.

use crate::Scene;
use crate::diffraction::knife_edge;
use crate::grid::Crossing;
use crate::path::{End, Physics};
use crate::vector::Vector;

/// A building thinner than this is one knife edge, and two that overlap by more are one building.
const THIN: f64 = 1.0;
/// A ray that has lost this much is followed no further.
const LOST: f64 = 1e-14;

/// A stretch of the line that lies within one footprint.
#[derive(Clone, Copy)]
struct Stretch {
    start: f64,
    end: f64,
    /// Of the angles from the normals of the walls at its ends.
    cosines: [f64; 2],
    base: f64,
    top: f64,
    building: u32,
}

/// What lies between two places. It is reused from one pair to the next.
#[derive(Default)]
pub(crate) struct Profile {
    length: f64,
    crossings: Vec<Crossing>,
    /// In the order of their starts.
    stretches: Vec<Stretch>,
    /// The distance and the height of each roof edge, in order.
    edges: Vec<(f64, f64)>,
}

impl Profile {
    /// `covering` lists the buildings whose footprints hold `from`.
    pub(crate) fn survey(&mut self, scene: &Scene, from: Vector, covering: &[u32], to: Vector) {
        self.length = (to - from).length();
        scene.grid.crossings(from, to, &mut self.crossings);
        let stretch = |building: u32, start: f64, cosine: f64| {
            let shape = &scene.buildings()[building as usize];
            Stretch {
                start,
                end: f64::INFINITY,
                cosines: [cosine, 1.0],
                base: shape.base,
                top: shape.top,
                building,
            }
        };
        self.stretches.clear();
        self.stretches
            .extend(covering.iter().map(|&building| stretch(building, f64::NEG_INFINITY, 1.0)));
        self.edges.clear();
        for crossing in &self.crossings {
            let open = self
                .stretches
                .iter_mut()
                .rev()
                .find(|stretch| stretch.building == crossing.building);
            let (is_edge, Stretch { top, .. }) =
                match open.filter(|stretch| stretch.end.is_infinite()) {
                    Some(open) => {
                        (open.end, open.cosines[1]) = (crossing.at, crossing.cosine);
                        (open.end - open.start > THIN, *open)
                    }
                    None => (
                        true,
                        *self.stretches.push_mut(stretch(
                            crossing.building,
                            crossing.at,
                            crossing.cosine,
                        )),
                    ),
                };
            match self.edges.last_mut() {
                _ if !is_edge || scene.buildings()[crossing.building as usize].is_raised() => {}
                Some(last) if crossing.at - last.0 < THIN => last.1 = last.1.max(top),
                _ => self.edges.push((crossing.at, top)),
            }
        }
    }

    /// The power between two heights, as a share of that in free space at one metre.
    pub(crate) fn power(
        &self,
        physics: &Physics,
        source: End,
        target: End,
        over_roofs: bool,
    ) -> f64 {
        if self.edges.is_empty() && source.is_in_the_street && target.is_in_the_street {
            let through = self.through(physics, source.height, target.height, 0.0, self.length);
            return through * physics.with_ground(self.length, source.height, target.height);
        }
        let squared_distance =
            (self.length.powi(2) + (target.height - source.height).powi(2)).max(1.0);
        let through = self.through(physics, source.height, target.height, 0.0, self.length);
        if !over_roofs {
            return through / squared_distance;
        }
        // From indoors, the ray over the roofs first leaves by a wall, on the level.
        let holds = |stretch: &&Stretch, end: End| {
            end.is_indoors && (stretch.base..stretch.top).contains(&end.height)
        };
        let around_source = self
            .stretches
            .iter()
            .take_while(|s| s.start.is_infinite())
            .filter(|s| holds(s, source));
        let around_target =
            self.stretches.iter().filter(|s| s.end.is_infinite()).filter(|s| holds(s, target));
        let leaves = around_source.map(|stretch| stretch.end).fold(0.0, f64::max);
        let enters = around_target.map(|stretch| stretch.start).fold(self.length, f64::min);
        let margin = |end: End| if end.is_indoors { THIN } else { 0.0 };
        let first = self.edges.partition_point(|edge| edge.0 <= leaves + margin(source));
        let last = self.edges.partition_point(|edge| edge.0 < enters - margin(target));
        let (from, to) = ((0.0, source.height), (self.length, target.height));
        let edges = self.edges.get(first..last).unwrap_or_default();
        let Some((main, detour)) = highest(edges, from, to) else {
            return through / squared_distance;
        };
        let mut bent = knife_edge(detour, physics.wavelength);
        if detour <= 0.0 {
            return through * bent / squared_distance;
        }
        for (side, from, to) in
            [(&edges[..main], from, edges[main]), (&edges[main + 1..], edges[main], to)]
        {
            // Side edges count in full only in deep shadow, so that the loss has no step at its border.
            let factor = highest(side, from, to)
                .map_or(1.0, |(_, detour)| knife_edge(detour, physics.wavelength));
            bent *= factor + (1.0 - factor) / (1.0 + detour / physics.wavelength);
        }
        for (end, start, stop) in
            [(source, 0.0, leaves + 1e-6), (target, enters - 1e-6, self.length)]
        {
            bent *= if end.is_indoors {
                self.through(physics, end.height, end.height, start, stop)
            } else {
                1.0
            };
        }
        (through + bent) / squared_distance
    }

    /// The factor on the power of the straight ray between these heights, over a part of the plan.
    fn through(&self, physics: &Physics, from: f64, to: f64, start: f64, stop: f64) -> f64 {
        // Sites one above the other get a ray that is all but vertical.
        let length = self.length.max(1e-6);
        let slope = (to - from) / length;
        let stop = stop.max(start + 1e-6);
        let distance = (length * length + (to - from).powi(2)).sqrt();
        let cosine = length / distance;
        let sine = (to - from).abs() / distance;
        let inset = 1e-9 * length;
        let height_at = |at: f64| from + slope * at;
        let clip = |stretch: &Stretch| {
            let (at_base, at_top) = ((stretch.base - from) / slope, (stretch.top - from) / slope);
            let (low, high) = match slope {
                0.0 if (stretch.base..stretch.top).contains(&from) => {
                    (f64::NEG_INFINITY, f64::INFINITY)
                }
                0.0 => return None,
                _ => (at_base.min(at_top), at_base.max(at_top)),
            };
            let (enter, leave) =
                (stretch.start.max(low).max(start), stretch.end.min(high).min(stop));
            (enter < leave).then_some((enter, leave))
        };
        let boundary = |at: f64, wall: f64, end: f64, wall_cosine: f64| match at {
            _ if at == end => 1.0,
            _ if at == wall => physics.wall.transmission(wall_cosine * cosine),
            _ => physics.floors(0.0, 0.0, 1, sine),
        };
        let mut gain = 1.0;
        let mut indoors = 0.0;
        let mut rest = &self.stretches[..];
        while let Some(first) = rest.first() {
            // Footprints that overlap, such as a podium and its tower, are parts of one building.
            let mut end = first.end;
            let overlaps = |other: &&Stretch| {
                (other.start < end - THIN).then(|| end = end.max(other.end)).is_some()
            };
            let parts;
            (parts, rest) = rest.split_at(1 + rest[1..].iter().take_while(overlaps).count());
            let mut outside_from = f64::NEG_INFINITY;
            let inside = || parts.iter().filter_map(|part| Some((clip(part)?, part)));
            while let Some(((enter, mut leave), entry)) = inside()
                .filter(|((enter, _), _)| *enter > outside_from)
                .min_by(|a, b| a.0.0.total_cmp(&b.0.0))
            {
                if !physics.penetrates || gain < LOST {
                    return 0.0;
                }
                let mut exit = entry;
                while let Some(((_, later), part)) =
                    inside().find(|((from, to), _)| *from <= leave + inset && *to > leave)
                {
                    (leave, exit) = (later, part);
                }
                gain *= boundary(enter, entry.start, start, entry.cosines[0])
                    * boundary(leave, exit.end, stop, exit.cosines[1]);
                gain *= physics.floors(height_at(enter + inset), height_at(leave - inset), 0, sine);
                (indoors, outside_from) = (indoors + leave - enter, leave);
            }
        }
        if indoors > 0.0 { gain * physics.clutter(indoors) } else { 1.0 }
    }
}

/// The edge that reaches farthest into the Fresnel zones, and the detour by it: negative if it is clear.
fn highest(edges: &[(f64, f64)], from: (f64, f64), to: (f64, f64)) -> Option<(usize, f64)> {
    let slope = (to.1 - from.1) / (to.0 - from.0);
    let mut best = None;
    let mut deepest = f64::NEG_INFINITY;
    for (place, &(at, top)) in edges.iter().enumerate() {
        let above = top - from.1 - slope * (at - from.0);
        let depth = above * above.abs() / ((at - from.0) * (to.0 - at));
        if depth > deepest {
            (best, deepest) = (Some(place), depth);
        }
    }
    let distance =
        |a: (f64, f64), b: (f64, f64)| ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt();
    best.map(|place| {
        (
            place,
            (distance(from, edges[place]) + distance(edges[place], to) - distance(from, to))
                .copysign(deepest),
        )
    })
}
