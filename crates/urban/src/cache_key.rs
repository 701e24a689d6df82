//! The hash of everything that traced signals depend on.
//!
//! The hashed text is a stored format: any change to it orphans every user's cache. A new input
//! is appended, and only where it differs from its default.

use airtime_radio::{Position, Radio};
use xxhash_rust::xxh3::xxh3_128;

use crate::{Building, Material, Scene, Settings};

/// Raise this with any change to the signals that the tracer gives.
const MODEL_VERSION: u32 = 1;

pub(crate) fn key(scene: &Scene, radio: &Radio, sites: &[Position], settings: &Settings) -> u128 {
    let text = format!(
        "{MODEL_VERSION} {} dBm {} m {}{} {}",
        radio.power.0,
        radio.wavelength.0,
        settings_text(settings),
        list(scene.buildings(), building_text),
        list(sites, site_text),
    );
    xxh3_128(text.as_bytes())
}

// Each pattern names every field, so that a new one does not compile until it is dealt with here.
// Floats print with every digit, so equal text means equal input.

fn settings_text(settings: &Settings) -> String {
    let Settings {
        reflections,
        ground,
        corner_diffraction,
        roof_diffraction,
        penetration,
        wall,
        wall_thickness,
        floor,
        floor_thickness,
        indoor_db_per_meter,
        cache: _,
        interrupt: _,
    } = settings;
    format!(
        "Settings {{ reflections: {reflections}, ground: {}, \
         corner_diffraction: {corner_diffraction}, roof_diffraction: {roof_diffraction}, \
         penetration: {penetration}, wall: {}, wall_thickness: Meters({:?}), \
         floor: {}, floor_thickness: Meters({:?}), indoor_db_per_meter: {indoor_db_per_meter:?}, \
         cache: None, interrupt: Interrupt(false) }}",
        ground.map_or("None".to_owned(), |ground| format!("Some({})", material_text(ground))),
        material_text(*wall),
        wall_thickness.0,
        material_text(*floor),
        floor_thickness.0,
    )
}

fn material_text(Material { permittivity, c, d }: Material) -> String {
    format!("Material {{ permittivity: {permittivity:?}, c: {c:?}, d: {d:?} }}")
}

fn building_text(Building { rings, base, top }: &Building) -> String {
    let rings = list(rings, |ring| list(ring, |[x, y]| format!("[{x:?}, {y:?}]")));
    format!("Building {{ rings: {rings}, base: {base:?}, top: {top:?} }}")
}

fn site_text(Position { x, y, z }: &Position) -> String {
    format!("Position {{ x: {x:?}, y: {y:?}, z: {z:?} }}")
}

fn list<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    format!("[{}]", items.iter().map(text).collect::<Vec<_>>().join(", "))
}
