//! The model against closed forms, and against its own symmetries.

use std::sync::Arc;

use airtime_radio::{Meters, NodeId, Position, Radio};
use airtime_terrain::{
    Degrees, Ground, Interrupt, Missing, Profile, Projection, Raster, Terrain, TerrainError,
    diffraction_loss, signals,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn loss(length: f64, heights: &[f64], antennas: [f64; 2], wavelength: f64) -> f64 {
    let profile = Profile::new(Meters(length), heights.to_vec()).unwrap();
    diffraction_loss(&profile, antennas.map(Meters), Meters(wavelength)).0
}

/// The loss of a knife edge, from the Fresnel integrals.
fn exact_knife_edge(parameter: f64) -> f64 {
    let steps = 100_000;
    let step = parameter / f64::from(steps);
    let phases = (0..steps)
        .map(|place| 0.5 * std::f64::consts::PI * ((f64::from(place) + 0.5) * step).powi(2));
    let (cosine, sine) =
        phases.fold((0.0, 0.0), |(c, s), phase| (c + phase.cos() * step, s + phase.sin() * step));
    -10.0 * (0.5 * ((0.5 - cosine).powi(2) + (0.5 - sine).powi(2))).log10()
}

#[test]
fn a_thin_ridge_is_a_knife_edge_with_the_recommendations_correction() {
    let bulge = 600.0 * 1400.0 / (2.0 * 8_494_667.0);
    for above_the_line in [-2.0, 0.0, 3.0, 10.0, 25.0] {
        let mut heights = [0.0; 21];
        heights[6] = 100.0 + above_the_line - bulge;
        let knife = exact_knife_edge(
            above_the_line * (2.0 / 0.125 * (1.0 / 600.0 + 1.0 / 1400.0_f64)).sqrt(),
        );
        let expected = knife + (1.0 - (-knife / 6.0).exp()) * 10.04;
        let found = loss(2000.0, &heights, [100.0; 2], 0.125);
        assert!((found - expected).abs() < 0.3, "{above_the_line} m: {found} against {expected}");
    }
}

#[test]
fn low_antennas_on_a_smooth_earth_lose_as_over_a_mirror() {
    for (length, height) in [(2000.0, 1.5), (3000.0, 2.0), (5000.0, 3.0)] {
        let mirrored = -20.0
            * (2.0 * (2.0 * std::f64::consts::PI * height * height / (0.33 * length)).sin())
                .log10();
        let found = loss(length, &[0.0; 101], [height; 2], 0.33);
        assert!((found - mirrored).abs() < 2.0, "{length} m: {found} against {mirrored}");
    }
}

#[test]
fn a_clear_path_loses_nothing_and_the_horizon_loses_much() {
    assert_eq!(loss(5000.0, &[300.0; 101], [30.0; 2], 0.125), 0.0);
    // Masts of 10 m see each other up to 26 km. Beyond, the loss grows by 17.6 dB per unit of X.
    let [near, far] =
        [60e3, 70e3].map(|length| loss(length, &[0.0; 1001], [10.0; 2], 0.299_792_458));
    let per_kilometer = 17.6 * 21.88 / 8494.667_f64.powf(2.0 / 3.0);
    assert!((far - near - (10.0 * per_kilometer - 10.0 * (7.0_f64 / 6.0).log10())).abs() < 0.02);
}

#[test]
fn neither_the_direction_nor_the_sea_level_matters() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..500 {
        let roughness = rng.random_range(0.0..8.0);
        let walk = (0..rng.random_range(3..200)).scan(0.0, |height, _| {
            *height += roughness * rng.random_range(-1.0..1.0);
            Some(*height)
        });
        let heights: Vec<f64> = walk.collect();
        let length = 10_f64.powf(rng.random_range(0.0..5.0));
        let [one, other] = [0; 2].map(|_| rng.random_range(-5.0..40.0_f64).max(0.0));
        let there = loss(length, &heights, [one, other], 0.125);
        let raised: Vec<f64> = heights.iter().rev().map(|height| height + 1500.0).collect();
        let back = loss(length, &raised, [other, one], 0.125);
        assert!(there >= 0.0 && (there - back).abs() < 1e-4, "{there} against {back}");
    }
}

/// A plain at 100 m, around the origin at 10 N, 180 E, with a wall of `wall` metres along the date line.
fn walled(wall: f32) -> Ground {
    let heights =
        (0..101 * 101).map(|place| if place % 101 == 50 { wall } else { 100.0 }).collect();
    let raster = Raster::new(Degrees::new(10.05, 179.95), Degrees::new(0.001, 0.001), 101, heights);
    Ground::new(Arc::new(Terrain::new(vec![raster.unwrap()])), Projection::new(10.0, 180.0))
}

fn heard(ground: &Ground, sites: &[[f64; 2]]) -> Result<f64, TerrainError> {
    let sites: Vec<_> = sites.iter().map(|&[x, y]| Position::new(x, y, 20.0)).collect();
    let signals = signals(ground, &Radio::default(), &sites, &Interrupt::new())?;
    Ok(signals.signal(NodeId(0), NodeId(1)).0)
}

#[test]
fn a_hill_blocks_only_the_paths_that_cross_it() {
    let across = [[-1000.0, 0.0], [1000.0, 0.0]];
    let along = [[-1000.0, -1000.0], [-1000.0, 1000.0]];
    let free_space = 18.0 - 20.0 * (4.0 * std::f64::consts::PI * 2000.0 / 0.125).log10();
    assert!((heard(&walled(200.0), &along).unwrap() - free_space).abs() < 0.01);
    assert!(heard(&walled(200.0), &across).unwrap() < free_space - 35.0);
}

#[test]
fn a_void_is_bridged_on_the_way_and_refused_under_a_site() {
    let ground = walled(f32::NAN);
    let profile =
        ground.profile(Position::new(-1000.0, 0.0, 0.0), Position::new(1000.0, 0.0, 0.0)).unwrap();
    assert!(profile.heights().iter().all(|height| (height - 100.0).abs() < 1e-9));
    assert!((100.0..200.0).contains(&profile.longest_void().0));
    let error = heard(&ground, &[[-1000.0, 0.0], [0.0, 0.0]]).unwrap_err();
    assert!(matches!(error, TerrainError::Site { site: NodeId(1), missing: Missing::Void(_) }));
}

#[test]
fn the_sea_floor_is_under_water() {
    let profile =
        walled(-80.0).profile(Position::new(-1000.0, 0.0, 0.0), Position::new(1000.0, 0.0, 0.0));
    assert_eq!(profile.unwrap().heights().iter().copied().fold(f64::INFINITY, f64::min), 0.0);
}

#[test]
fn a_site_off_the_tiles_is_told_its_tile() {
    let error = heard(&walled(0.0), &[[0.0, 0.0], [9000.0, -500.0]]).unwrap_err().to_string();
    assert!(
        error.contains("node 1 is off the terrain tiles") && error.contains("N09W180.hgt"),
        "{error}"
    );
}

#[test]
fn sites_that_coincide_are_a_metre_apart() {
    assert_eq!(heard(&Ground::smooth(), &[[5.0, 5.0]; 2]), Ok(-22.05));
}

#[test]
fn an_interrupt_ends_the_work() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let sites = [Position::new(0.0, 0.0, 1.0); 2];
    let error = signals(&Ground::smooth(), &Radio::default(), &sites, &interrupt).unwrap_err();
    assert_eq!(error, TerrainError::Interrupted);
}
