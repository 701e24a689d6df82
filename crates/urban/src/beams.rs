//! Beam tracing on the ground plan. A beam is a wedge of rays from the transmitter, or from its image
//! in the walls. It splits at each vertex, so it finds every path exactly, with no sampling.

use crate::mesh::{Mesh, NONE, next};
use crate::path::{Event, Route, Touch};
use crate::vector::Vector;

/// Where the receivers are.
pub(crate) struct Targets {
    /// For each triangle, the places in it with their numbers.
    pub(crate) in_triangle: Vec<Vec<(Vector, u32)>>,
    /// For each block, by its number, whether any is in it.
    pub(crate) in_block: Vec<bool>,
}

/// What a beam came upon, with the route from there back to the source.
pub(crate) enum Hit<'a> {
    Receiver(u32, &'a Route),
    /// The direction is that in which the route leaves the corner.
    Corner(u32, Vector, &'a Route),
}

/// How far to trace.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) reflections: usize,
    /// Corners are reported up to this many reflections.
    pub(crate) corner_reflections: Option<usize>,
}

/// What all rays of a beam have done since the source.
#[derive(Clone, Copy)]
struct Leg {
    apex: Vector,
    /// The wall at which this leg began, and the leg before.
    from: Option<(u32, Touch, usize)>,
    reflections: usize,
    is_in_the_open: bool,
}

/// A wedge that is about to leave a triangle by `edge`.
struct Beam {
    edge: u32,
    right: Vector,
    left: Vector,
    leg: usize,
}

struct Walk<'a, F> {
    mesh: &'a Mesh,
    targets: &'a Targets,
    reach: Reach,
    legs: Vec<Leg>,
    beams: Vec<Beam>,
    report: F,
}

/// Reports every receiver and corner that can be reached from `source`, which is in `triangle`.
/// The order depends on the source and the buildings alone.
pub(crate) fn trace_beams(
    mesh: &Mesh,
    targets: &Targets,
    source: Vector,
    triangle: u32,
    reach: Reach,
    report: impl FnMut(Hit<'_>),
) {
    let first = Leg {
        apex: source,
        from: None,
        reflections: 0,
        is_in_the_open: mesh.block_of[triangle as usize] == NONE,
    };
    let mut walk = Walk { mesh, targets, reach, legs: vec![first], beams: Vec::new(), report };
    for edge in 3 * triangle..3 * triangle + 3 {
        let (start, end) = mesh.ends(edge);
        walk.beams.push(Beam { edge, right: start - source, left: end - source, leg: 0 });
        walk.report_corner(edge, 0);
    }
    while let Some(beam) = walk.beams.pop() {
        // Legs are made in the order of the stack, so those after this beam's are done with.
        walk.legs.truncate(beam.leg + 1);
        walk.meet_edge(beam);
    }
}

impl<F: FnMut(Hit<'_>)> Walk<'_, F> {
    fn meet_edge(&mut self, beam: Beam) {
        let edge = self.mesh.edges[beam.edge as usize];
        let leg = self.legs[beam.leg];
        if edge.twin == NONE {
            return;
        }
        if edge.wall_height == 0.0 {
            return self.cross_triangle(Beam { edge: edge.twin, ..beam });
        }
        let through = |touch| Leg {
            from: Some((beam.edge, touch, beam.leg)),
            is_in_the_open: !leg.is_in_the_open,
            ..leg
        };
        if !leg.is_in_the_open {
            if leg.from.is_none() {
                self.start_leg(through(Touch::SourceWall), edge.twin, beam.right, beam.left);
            }
            return;
        }
        let block = self.mesh.block_of[edge.twin as usize / 3];
        if leg.reflections > 0 && self.targets.in_block[block as usize] {
            self.start_leg(through(Touch::TargetWall), edge.twin, beam.right, beam.left);
        }
        if leg.reflections < self.reach.reflections {
            let (start, end) = self.mesh.ends(beam.edge);
            let wall = (end - start).unit();
            let apex = start + (leg.apex - start).mirrored(wall);
            let image = Leg {
                apex,
                from: Some((beam.edge, Touch::Reflection, beam.leg)),
                reflections: leg.reflections + 1,
                ..leg
            };
            self.start_leg(image, beam.edge, beam.left.mirrored(wall), beam.right.mirrored(wall));
        }
    }

    fn start_leg(&mut self, leg: Leg, edge: u32, right: Vector, left: Vector) {
        self.legs.push(leg);
        self.cross_triangle(Beam { edge, right, left, leg: self.legs.len() - 1 });
    }

    /// Here the beam's edge is the one by which it comes in. It goes on until it meets a wall.
    fn cross_triangle(&mut self, mut beam: Beam) {
        let Leg { apex, reflections, .. } = self.legs[beam.leg];
        loop {
            if reflections > 0 {
                for &(at, receiver) in &self.targets.in_triangle[beam.edge as usize / 3] {
                    // Closed on one side only, so that a ray between two beams is in one of them.
                    if beam.right.cross(at - apex) >= 0.0 && (at - apex).cross(beam.left) > 0.0 {
                        let (route, _) = self.route_from(at, beam.leg);
                        (self.report)(Hit::Receiver(receiver, &route));
                    }
                }
            }
            let right_edge = next(beam.edge);
            let left_edge = next(right_edge);
            let to_vertex = self.mesh.edges[left_edge as usize].start - apex;
            if beam.right.cross(to_vertex) <= 0.0 {
                beam.edge = left_edge;
            } else if to_vertex.cross(beam.left) <= 0.0 {
                beam.edge = right_edge;
            } else {
                self.report_corner(left_edge, beam.leg);
                self.beams.push(Beam { edge: left_edge, right: to_vertex, ..beam });
                (beam.edge, beam.left) = (right_edge, to_vertex);
            }
            let edge = &self.mesh.edges[beam.edge as usize];
            if edge.twin == NONE || edge.wall_height > 0.0 {
                return self.beams.push(beam);
            }
            beam.edge = edge.twin;
        }
    }

    fn report_corner(&mut self, edge: u32, leg: usize) {
        let edge = self.mesh.edges[edge as usize];
        let Leg { reflections, is_in_the_open, .. } = self.legs[leg];
        if edge.corner != NONE
            && is_in_the_open
            && self.reach.corner_reflections.is_some_and(|most| reflections <= most)
        {
            let (route, direction) = self.route_from(edge.start, leg);
            (self.report)(Hit::Corner(edge.corner, direction, &route));
        }
    }

    /// Follows the images back from `point`, and gives the direction in which that sets out.
    fn route_from(&self, mut point: Vector, leg: usize) -> (Route, Vector) {
        let mut leg = &self.legs[leg];
        let direction = leg.apex - point;
        let mut route = Route::new(direction.length());
        while let Some((edge, touch, before)) = leg.from {
            let (start, end) = self.mesh.ends(edge);
            let ray = point - leg.apex;
            let wall = end - start;
            let length = ray.length();
            let share = ((start - leg.apex).cross(wall) / ray.cross(wall)).clamp(0.0, 1.0);
            let cosine = (ray.cross(wall) / (length * wall.length())).abs() as f32;
            route.push(Event {
                touch,
                at: (share * length) as f32,
                cosine,
                height: self.mesh.edges[edge as usize].wall_height,
            });
            (point, leg) = (leg.apex + ray * share, &self.legs[before]);
        }
        (route, direction)
    }
}
