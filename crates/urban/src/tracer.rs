//! The power from one stack of sites to all others.
//!
//! A pair's power is the sum of two parts. The end that comes first, by its coordinates, traces all
//! paths but those that reflect on the far side of a corner, and the other end traces those. Neither
//! part depends on any third site.

use airtime_radio::{Position, Radio};
use rayon::prelude::*;

use crate::beams::{Hit, Reach, Targets, trace_beams};
use crate::diffraction::Bearing;
use crate::mesh::{Mesh, NONE};
use crate::path::{End, Event, Physics, Route, Touch};
use crate::profile::Profile;
use crate::vector::Vector;
use crate::{Scene, Settings, UrbanError};

/// Moves sites off the walls and the lines through corners on which round coordinates put them.
const NUDGE: Vector = Vector { x: 1.234_567e-5, y: 2.718_281e-5 };
/// Routes this far below the strongest so far between two stacks are dropped: 30 dB.
const NEGLIGIBLE: f64 = 1e-3;
/// So are those this far below the power at one metre: about 45 dB under the default noise.
const SILENT: f64 = 1e-12;

/// The sites at one place on the plan.
pub(crate) struct Stack {
    at: Vector,
    triangle: Option<u32>,
    covering: Vec<u32>,
    /// Each site's number, from the lowest up.
    pub(crate) sites: Vec<(usize, End)>,
}

/// A straight line from a stack to a corner.
#[derive(Clone, Copy)]
struct Sight {
    stack: u32,
    length: f64,
    gain: f64,
    bearing: Bearing,
    /// Where it leaves the stack's block, measured from the stack.
    wall: Option<Event>,
}

/// The routes to one stack that matter, each with its level gain.
#[derive(Default)]
pub(crate) struct Routes {
    least: f64,
    list: Vec<(f64, Route)>,
}

impl Routes {
    fn clear(&mut self) {
        self.least = SILENT;
        self.list.clear();
    }

    #[inline]
    fn offer(&mut self, gain: f64, route: impl FnOnce() -> Route) {
        if gain >= self.least {
            self.least = self.least.max(NEGLIGIBLE * gain);
            if self.list.len() == self.list.capacity() {
                self.pruned();
            }
            self.list.push((gain, route()));
        }
    }

    fn pruned(&mut self) -> &[(f64, Route)] {
        self.list.retain(|(gain, _)| *gain >= self.least);
        &self.list
    }
}

pub(crate) struct Tracer<'a> {
    scene: &'a Scene,
    settings: &'a Settings,
    physics: Physics,
    mesh: Mesh,
    /// In the order of their coordinates.
    pub(crate) stacks: Vec<Stack>,
    targets: Targets,
    /// For each corner, in the order of the stacks.
    sights: Vec<Vec<Sight>>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(
        scene: &'a Scene,
        radio: &Radio,
        sites: &[Position],
        settings: &'a Settings,
    ) -> Result<Self, UrbanError> {
        let physics = Physics::new(settings, radio.wavelength.0)?;
        let mesh = Mesh::new(scene);
        let stacks = stacks_of(scene, &mesh, sites);
        let triangles = mesh.block_of.len();
        let mut targets =
            Targets { in_triangle: vec![Vec::new(); triangles], in_block: vec![false; triangles] };
        for (stack, number) in stacks.iter().zip(0..) {
            let Some(triangle) = stack.triangle else { continue };
            targets.in_triangle[triangle as usize].push((stack.at, number));
            if let Some(has) = targets.in_block.get_mut(mesh.block_of[triangle as usize] as usize) {
                *has = true;
            }
        }
        let sights = vec![Vec::new(); mesh.corners.len()];
        let mut tracer = Self { scene, settings, physics, mesh, stacks, targets, sights };
        if settings.corner_diffraction {
            let seen: Vec<_> = (0..tracer.stacks.len())
                .into_par_iter()
                .map(|stack| tracer.corners_in_sight(stack))
                .collect();
            for (corner, sight) in seen.into_iter().flatten() {
                tracer.sights[corner as usize].push(sight);
            }
        }
        Ok(tracer)
    }

    /// Calls `add` with two sites and this stack's part of the power between them, as a share of that in
    /// free space at one metre. With `alone`, it is all of the power that this end can trace, to every site.
    pub(crate) fn trace_stack(
        &self,
        source: usize,
        alone: bool,
        found: &mut Vec<Routes>,
        mut add: impl FnMut(usize, usize, f64),
    ) {
        let from = &self.stacks[source];
        let mut profile = Profile::default();
        self.find_routes(source, if alone { 0 } else { source }, found);
        for (target, (to, routes)) in self.stacks.iter().zip(found).enumerate() {
            let routes = routes.pruned();
            let is_first = alone || source <= target;
            if is_first {
                profile.survey(self.scene, from.at, &from.covering, to.at);
            } else if routes.is_empty() {
                continue;
            }
            for (place, &(one, source_end)) in from.sites.iter().enumerate() {
                let others = &to.sites[if source == target && !alone { place + 1 } else { 0 }..];
                for &(other, target_end) in others {
                    let in_plane = is_first.then(|| {
                        profile.power(
                            &self.physics,
                            source_end,
                            target_end,
                            self.settings.roof_diffraction,
                        )
                    });
                    let along_streets = routes
                        .iter()
                        .map(|(_, route)| self.physics.power(route, source_end, target_end));
                    add(one, other, in_plane.unwrap_or(0.0) + along_streets.sum::<f64>());
                }
            }
        }
    }

    /// Replaces `found` with the routes to each stack. Those before `first` get only the routes that
    /// reflect and then round a corner.
    fn find_routes(&self, source: usize, first: usize, found: &mut Vec<Routes>) {
        found.resize_with(self.stacks.len(), Routes::default);
        for routes in found.iter_mut() {
            routes.clear();
        }
        let reflections = self.settings.reflections;
        let corner_reflections = self.settings.corner_diffraction.then_some(1);
        self.beams(source, Reach { reflections, corner_reflections }, |hit| match hit {
            Hit::Receiver(target, route) if target as usize >= first => {
                found[target as usize]
                    .offer(self.physics.level_gain(route) / route.length.powi(2), || *route);
            }
            Hit::Receiver(..) => {}
            Hit::Corner(corner, direction, route) => {
                let near = self.sight(source, corner, direction, route);
                let sights = &self.sights[corner as usize];
                let reflects = route.events().iter().any(|event| event.touch == Touch::Reflection);
                let skipped = if reflects {
                    0
                } else {
                    sights.partition_point(|far| (far.stack as usize) < first)
                };
                let corner = &self.mesh.corners[corner as usize];
                for far in &sights[skipped..] {
                    let legs = [near.length, far.length];
                    let diffraction = corner.wedge.gain(
                        &near.bearing,
                        &far.bearing,
                        legs,
                        self.physics.wavelength,
                    );
                    let gain =
                        near.gain * far.gain * diffraction / (near.length + far.length).powi(2);
                    found[far.stack as usize]
                        .offer(gain, || round_corner(route, corner.height, diffraction, far));
                }
            }
        });
    }

    fn corners_in_sight(&self, stack: usize) -> Vec<(u32, Sight)> {
        let mut seen = Vec::new();
        self.beams(stack, Reach { reflections: 0, corner_reflections: Some(0) }, |hit| {
            if let Hit::Corner(corner, direction, route) = hit {
                seen.push((corner, self.sight(stack, corner, direction, route)));
            }
        });
        seen
    }

    fn sight(&self, stack: usize, corner: u32, direction: Vector, route: &Route) -> Sight {
        let corner = &self.mesh.corners[corner as usize];
        let bearing =
            corner.wedge.bearing(corner.first_face.angle_to(direction), &self.physics.wall);
        let length = route.length;
        let gain = self.physics.level_gain(route);
        Sight { stack: stack as u32, length, gain, bearing, wall: route.events().first().copied() }
    }

    fn beams(&self, stack: usize, reach: Reach, report: impl FnMut(Hit<'_>)) {
        let stack = &self.stacks[stack];
        if let Some(triangle) = stack.triangle {
            trace_beams(&self.mesh, &self.targets, stack.at, triangle, reach, report);
        }
    }
}

fn round_corner(near: &Route, height: f32, diffraction: f64, far: &Sight) -> Route {
    let mut route = *near;
    route.push(Event { touch: Touch::Corner, at: near.length as f32, cosine: 1.0, height });
    (route.length, route.diffraction) = (near.length + far.length, diffraction as f32);
    if let Some(wall) = far.wall {
        route.push(Event { touch: Touch::TargetWall, at: route.length as f32 - wall.at, ..wall });
    }
    route
}

fn stacks_of(scene: &Scene, mesh: &Mesh, sites: &[Position]) -> Vec<Stack> {
    let mut order: Vec<usize> = (0..sites.len()).collect();
    let coordinates = |site: &usize| [sites[*site].x, sites[*site].y, sites[*site].z];
    order.sort_by(|a, b| {
        coordinates(a).partial_cmp(&coordinates(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let stack = |members: &[usize]| {
        let at = Vector::new(sites[members[0]].x, sites[members[0]].y) + NUDGE;
        let triangle = mesh.locate(at);
        let covering = scene.covering(at).collect::<Vec<u32>>();
        let is_in_the_street =
            triangle.is_none_or(|triangle| mesh.block_of[triangle as usize] == NONE);
        let end = |height: f64| {
            let mut around = covering.iter().map(|&building| &scene.buildings()[building as usize]);
            let is_indoors = around.any(|building| (building.base..building.top).contains(&height));
            End { height, is_indoors, is_in_the_street: is_in_the_street && !is_indoors }
        };
        Stack {
            at,
            triangle,
            sites: members.iter().map(|&site| (site, end(sites[site].z))).collect(),
            covering,
        }
    };
    let groups: Vec<&[usize]> =
        order.chunk_by(|a, b| coordinates(a)[..2] == coordinates(b)[..2]).collect();
    groups.into_par_iter().map(stack).collect()
}
