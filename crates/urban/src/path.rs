//! A path on the ground plan, and the power that it carries between two heights.
//!
//! Walls and corners are vertical, so once a path is unfolded into a straight line its height changes
//! at a steady rate. One plan path then serves every pair of floors.

use num_complex::Complex64;

use crate::building::STOREY;
use crate::material::{Orientation, Surface};
use crate::settings::MOST_REFLECTIONS;
use crate::{Settings, UrbanError};

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Touch {
    #[default]
    Reflection,
    Corner,
    /// Out of the block that the source is in, or on.
    SourceWall,
    /// Into the block of the target.
    TargetWall,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Event {
    pub(crate) touch: Touch,
    /// Metres from the source.
    pub(crate) at: f32,
    /// Of the angle on the plan from the wall's normal.
    pub(crate) cosine: f32,
    /// Of the wall or the corner.
    pub(crate) height: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub(crate) length: f64,
    /// The factor on the power for a corner.
    pub(crate) diffraction: f32,
    count: u8,
    events: [Event; MOST_REFLECTIONS + 2],
}

impl Route {
    pub(crate) fn new(length: f64) -> Self {
        Self { length, diffraction: 1.0, count: 0, events: Default::default() }
    }

    pub(crate) fn push(&mut self, event: Event) {
        self.events[usize::from(self.count)] = event;
        self.count += 1;
    }

    pub(crate) fn events(&self) -> &[Event] {
        &self.events[..usize::from(self.count)]
    }
}

/// One end of a path.
#[derive(Clone, Copy)]
pub(crate) struct End {
    pub(crate) height: f64,
    /// Inside a building, and not on it or under it.
    pub(crate) is_indoors: bool,
    /// Over the open ground.
    pub(crate) is_in_the_street: bool,
}

/// The wave and the materials.
pub(crate) struct Physics {
    pub(crate) wavelength: f64,
    pub(crate) wall: Surface,
    floor: Surface,
    ground: Option<Surface>,
    pub(crate) penetrates: bool,
    indoor_nepers_per_meter: f64,
}

impl Physics {
    pub(crate) fn new(settings: &Settings, wavelength: f64) -> Result<Self, UrbanError> {
        let level =
            |material, thickness| Surface::new(material, Orientation::Level, thickness, wavelength);
        Ok(Self {
            wavelength,
            wall: Surface::new(
                settings.wall,
                Orientation::Upright,
                settings.wall_thickness.0,
                wavelength,
            )?,
            floor: level(settings.floor, settings.floor_thickness.0)?,
            ground: settings.ground.map(|material| level(material, 0.0)).transpose()?,
            penetrates: settings.penetration,
            indoor_nepers_per_meter: settings.indoor_db_per_meter * std::f64::consts::LN_10 / 10.0,
        })
    }

    /// The factor on the power along `length` metres of the plan indoors.
    pub(crate) fn clutter(&self, length: f64) -> f64 {
        (-self.indoor_nepers_per_meter * length).exp()
    }

    /// The factor on the power through the floors between two heights, and through `more` slabs.
    /// `sine` is that of the ray's slope.
    pub(crate) fn floors(&self, one: f64, other: f64, more: u32, sine: f64) -> f64 {
        match ((one / STOREY) as i32).abs_diff((other / STOREY) as i32) + more {
            0 => 1.0,
            slabs => self.floor.transmission(sine).powi(slabs as i32),
        }
    }

    /// The factor of a route's events for level rays, with its ends taken to be indoors if they are
    /// in a block. It serves to rank routes.
    pub(crate) fn level_gain(&self, route: &Route) -> f64 {
        let factor = |event: &Event| match event.touch {
            Touch::Reflection => self.wall.reflection(event.cosine.into()).norm_sqr(),
            Touch::Corner => 1.0,
            Touch::SourceWall | Touch::TargetWall => self.wall.transmission(event.cosine.into()),
        };
        route.events().iter().map(factor).product::<f64>()
            * f64::from(route.diffraction)
            * self.clutter(indoor_length(route))
    }

    /// The power along `route`, as a share of that in free space at one metre.
    pub(crate) fn power(&self, route: &Route, source: End, target: End) -> f64 {
        let rise = target.height - source.height;
        let distance = (route.length * route.length + rise * rise).sqrt().max(1.0);
        let slope = rise / route.length;
        let cosine = route.length / distance;
        let sine = rise.abs() / distance;
        let mut gain = f64::from(route.diffraction);
        let mut indoors = 0.0;
        for event in route.events() {
            let height = source.height + slope * f64::from(event.at);
            let incidence = f64::from(event.cosine) * cosine;
            let is_below_top = height <= f64::from(event.height);
            let (end, inside) = match event.touch {
                Touch::Reflection | Touch::Corner if !is_below_top => return 0.0,
                Touch::Reflection => {
                    gain *= self.wall.reflection(incidence).norm_sqr();
                    continue;
                }
                Touch::Corner => {
                    gain /= cosine;
                    continue;
                }
                Touch::SourceWall => (source, f64::from(event.at)),
                Touch::TargetWall => (target, route.length - f64::from(event.at)),
            };
            match (end.is_indoors, is_below_top) {
                (true, true) if self.penetrates => {
                    gain *= self.wall.transmission(incidence)
                        * self.floors(end.height, height, 0, sine);
                    indoors += inside;
                }
                (false, false) => {}
                _ => return 0.0,
            }
        }
        if source.is_in_the_street && target.is_in_the_street {
            gain * self.with_ground(route.length, source.height, target.height)
        } else {
            gain * self.clutter(indoors) / (distance * distance)
        }
    }

    /// A ray and its twin off the ground, summed in phase.
    pub(crate) fn with_ground(&self, length: f64, one: f64, other: f64) -> f64 {
        let [direct, bounced] =
            [one - other, one + other].map(|rise| (length * length + rise * rise).sqrt());
        let Some(ground) = self.ground.as_ref().filter(|_| direct >= 1.0) else {
            return direct.max(1.0).powi(-2);
        };
        let lag = Complex64::cis(std::f64::consts::TAU / self.wavelength * (direct - bounced));
        (ground.reflection((one + other) / bounced) * lag / bounced + 1.0 / direct).norm_sqr()
    }
}

fn indoor_length(route: &Route) -> f64 {
    let inside = |event: &Event| match event.touch {
        Touch::SourceWall => f64::from(event.at),
        Touch::TargetWall => route.length - f64::from(event.at),
        Touch::Reflection | Touch::Corner => 0.0,
    };
    route.events().iter().map(inside).sum()
}
