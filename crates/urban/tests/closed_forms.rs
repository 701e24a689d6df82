//! The tracer against formulas written out a second time, and against its own promises.

use std::f64::consts::PI;

use airtime_radio::*;
use airtime_urban::*;
use num_complex::Complex64;

const WAVELENGTH: f64 = 0.125;
const WAVENUMBER: f64 = 2.0 * PI / WAVELENGTH;
type Site = (f64, f64, f64);

fn block(x: (f64, f64), y: (f64, f64), top: f64) -> Building {
    Building::new(vec![vec![[x.0, y.0], [x.1, y.0], [x.1, y.1], [x.0, y.1]]], 0.0, top)
}

/// Only the direct ray and reflections, for `change` to add to.
fn bare(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    (
        settings.ground,
        settings.corner_diffraction,
        settings.roof_diffraction,
        settings.penetration,
    ) = (None, false, false, false);
    change(&mut settings);
    settings
}

fn signal(buildings: &[Building], settings: &Settings, ends: [Site; 2]) -> f64 {
    let (scene, sites) =
        (Scene::new(buildings.to_vec()).unwrap(), ends.map(|(x, y, z)| Position::new(x, y, z)));
    trace(&scene, &Radio::default(), &sites, settings).unwrap().signal(NodeId(0), NodeId(1)).0
}

/// dBm for a power given as a share of that at one metre.
fn dbm(share: f64) -> f64 {
    18.0 + 20.0 * (WAVELENGTH / (4.0 * PI)).log10() + 10.0 * share.log10()
}

fn permittivity(real: f64, c: f64, d: f64) -> Complex64 {
    Complex64::new(real, -59.96 * WAVELENGTH * c * (0.299_792_458 / WAVELENGTH).powf(d))
}

fn brick() -> Complex64 {
    permittivity(3.91, 0.0238, 0.16)
}

fn concrete() -> Complex64 {
    permittivity(5.24, 0.0462, 0.7822)
}

fn off_brick(grazing: f64) -> f64 {
    let root = (brick() - grazing.cos().powi(2)).sqrt();
    ((grazing.sin() - root) / (grazing.sin() + root)).norm_sqr()
}

/// Head on, through a slab.
fn through(permittivity: Complex64, thickness: f64) -> f64 {
    let index = permittivity.sqrt();
    (4.0 * index / ((1.0 + index) * (1.0 + index))).norm_sqr()
        * (2.0 * WAVENUMBER * thickness * index.im).exp()
}

#[track_caller]
fn assert_near(signal: f64, expected: f64, tolerance: f64) {
    assert!((signal - expected).abs() <= tolerance, "{signal} is not {expected}");
}

#[test]
fn free_space_follows_friis() {
    assert_near(
        signal(&[], &bare(|_| {}), [(0.0, 0.0, 2.0), (300.0, 400.0, 122.0)]),
        dbm(1.0 / 264_400.0),
        0.006,
    );
    assert_near(signal(&[], &Settings::default(), [(5.0, 5.0, 2.0); 2]), dbm(1.0), 0.006);
}

#[test]
fn flat_ground_gives_two_rays_and_then_the_fourth_power() {
    let over_ground =
        |distance| signal(&[], &Settings::default(), [(0.0, 0.0, 5.0), (distance, 0.0, 1.5)]);
    for distance in [10.0f64, 47.0, 200.0, 900.0] {
        let (direct, bounced, grazing) =
            (distance.hypot(3.5), distance.hypot(6.5), (6.5 / distance).atan());
        let root = (concrete() - grazing.cos().powi(2)).sqrt();
        let reflection = (concrete() * grazing.sin() - root) / (concrete() * grazing.sin() + root);
        let field = Complex64::cis(-WAVENUMBER * direct) / direct
            + reflection * Complex64::cis(-WAVENUMBER * bounced) / bounced;
        assert_near(over_ground(distance), dbm(field.norm_sqr()), 0.02);
    }
    assert_near(over_ground(10_000.0), 18.0 + 20.0 * (5.0 * 1.5 / 1e8f64).log10(), 0.1);
}

#[test]
fn one_wall_adds_its_image() {
    let (wall, ends) =
        (|top| [block((-500.0, 500.0), (-20.0, 0.0), top)], [(0.0, 10.0, 8.0), (120.0, 25.0, 8.0)]);
    let direct = 1.0 / (120f64.powi(2) + 15f64.powi(2));
    let image = off_brick((35.0f64 / 120.0).atan()) / (120f64.powi(2) + 35f64.powi(2));
    assert_near(signal(&wall(30.0), &bare(|_| {}), ends), dbm(direct + image), 0.01);
    assert_near(signal(&wall(7.0), &bare(|_| {}), ends), dbm(direct), 0.01);
}

#[test]
fn a_street_guides_by_every_image_up_to_the_depth() {
    // One side is several buildings, which touch and overlap.
    let mut street = vec![block((-900.0, 900.0), (20.0, 40.0), 30.0)];
    street.extend(
        [(-900.0, 100.0), (100.0, 260.0), (200.0, 900.0)].map(|x| block(x, (-20.0, 0.0), 30.0)),
    );
    for depth in 0..=6 {
        let image = |order: i32| {
            let across =
                (f64::from(order) * 20.0 + if order % 2 == 0 { 5.0 } else { 15.0 } - 12.0).abs();
            off_brick((across / 400.0).atan()).powi(order.abs())
                / (400f64.powi(2) + across * across)
        };
        let traced = signal(
            &street,
            &bare(|s| s.reflections = depth as usize),
            [(0.0, 5.0, 3.0), (400.0, 12.0, 3.0)],
        );
        assert_near(traced, dbm((-depth..=depth).map(image).sum()), 0.02);
    }
}

/// The usual approximation of a knife edge's loss in dB, good to about 0.1 dB.
fn knife_edge_loss(height: f64, legs: (f64, f64)) -> f64 {
    let v = height * (2.0 / WAVELENGTH * (1.0 / legs.0 + 1.0 / legs.1)).sqrt() - 0.1;
    6.9 + 20.0 * ((v * v + 1.0).sqrt() + v).log10()
}

#[test]
fn a_thin_wall_is_a_knife_edge() {
    for above in [-1.0, 0.0, 1.0, 4.0, 12.0] {
        let wall = [block((200.0, 200.1), (-5000.0, 5000.0), 20.0 + above)];
        let traced = signal(
            &wall,
            &bare(|s| s.roof_diffraction = true),
            [(0.0, 0.0, 20.0), (500.0, 0.0, 20.0)],
        );
        assert_near(traced, dbm(1.0 / 250_000.0) - knife_edge_loss(above, (200.0, 300.0)), 0.2);
    }
}

#[test]
fn a_sharp_corner_is_a_knife_edge_on_its_side() {
    for beyond in [0.3, 2.0, 6.0] {
        let blade = [Building::new(
            vec![vec![[200.0, beyond], [190.0, -5000.0], [210.0, -5000.0]]],
            0.0,
            99.0,
        )];
        let traced = signal(
            &blade,
            &bare(|s| s.corner_diffraction = true),
            [(0.0, 0.0, 20.0), (500.0, 0.0, 20.0)],
        );
        assert_near(traced, dbm(1.0 / 250_000.0) - knife_edge_loss(beyond, (200.0, 300.0)), 0.3);
    }
}

#[test]
fn walls_floors_and_rooms_each_take_their_share() {
    let settings = bare(|s| (s.penetration, s.reflections) = (true, 0));
    let (wall, floor) = (through(brick(), 0.3), through(concrete(), 0.2));
    // A podium and the tower within it are one building.
    let house = [block((0.0, 20.0), (-50.0, 50.0), 7.0), block((4.0, 16.0), (-40.0, 40.0), 35.0)];
    let check = |ends, share: f64, indoors: f64| {
        assert_near(signal(&house, &settings, ends), dbm(share) - 0.5 * indoors, 0.03)
    };
    check([(-30.0, 0.0, 1.5), (10.0, 0.0, 1.5)], wall / 1600.0, 10.0);
    check([(-30.0, 0.0, 1.5), (50.0, 0.0, 1.5)], wall * wall / 6400.0, 20.0);
    check([(10.0, -5.0, 1.5), (10.0, 5.0, 1.5)], 1.0 / 100.0, 10.0);
    check([(10.0, 0.0, 1.5), (10.0, 0.0, 12.0)], floor.powi(3) / 10.5f64.powi(2), 0.0);
    check([(10.0, 0.0, 33.0), (10.0, 0.0, 37.0)], floor / 16.0, 0.0);
    check([(10.0, 0.0, 37.0), (110.0, 0.0, 37.0)], 1e-4, 0.0);
}

fn small_town() -> (Scene, Vec<Position>) {
    let scene = Scene::downtown(0.15, 3).unwrap();
    let sites = scene.sites().into_iter().step_by(3).collect();
    (scene, sites)
}

#[test]
fn signals_do_not_depend_on_the_other_sites_or_the_threads() {
    let (scene, sites) = small_town();
    let on = |threads, sites: &[Position]| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| trace(&scene, &Radio::default(), sites, &Settings::default()).unwrap())
    };
    let picked: Vec<usize> = (0..sites.len()).rev().step_by(4).collect();
    let (all, some) =
        (on(3, &sites), on(1, &picked.iter().map(|&site| sites[site]).collect::<Vec<_>>()));
    for ((&a, i), (&b, j)) in
        picked.iter().zip(0..).flat_map(|one| picked.iter().zip(0..).map(move |other| (one, other)))
    {
        assert_eq!(
            some.signal(NodeId(i), NodeId(j)),
            all.signal(NodeId(b as u32), NodeId(a as u32))
        );
    }
}

/// Turning the town round swaps the end from which each pair is traced.
#[test]
fn paths_are_reciprocal() {
    let (scene, sites) = small_town();
    let mut turned = scene.buildings().to_vec();
    turned
        .iter_mut()
        .flat_map(|building| &mut building.rings)
        .flatten()
        .flatten()
        .for_each(|axis| *axis = -*axis);
    let opposite: Vec<_> =
        sites.iter().map(|site| Position::new(-site.x, -site.y, site.z)).collect();
    let signals = |scene: &Scene, sites: &[Position]| {
        trace(scene, &Radio::default(), sites, &Settings::default()).unwrap()
    };
    let (there, back) = (signals(&scene, &sites), signals(&Scene::new(turned).unwrap(), &opposite));
    let pairs = (0..sites.len() as u32).flat_map(|a| (0..a).map(move |b| (NodeId(a), NodeId(b))));
    let audible = pairs.filter(|&(a, b)| there.signal(a, b) > Dbm(-105.0));
    let differences: Vec<f64> =
        audible.map(|(a, b)| (there.signal(a, b) - back.signal(a, b)).0.abs()).collect();
    let far_apart = differences.iter().filter(|&&difference| difference > 0.5).count();
    assert!(
        differences.len() > 500 && far_apart * 100 <= differences.len(),
        "{far_apart} of {}",
        differences.len()
    );
}

#[test]
fn the_default_downtown_has_the_papers_sites() {
    let sites = Scene::downtown(2.0, 0).unwrap().sites();
    assert!((7000..10_000).contains(&sites.len()), "{}", sites.len());
    assert!(
        sites.iter().any(|site| site.z > 150.0)
            && sites.iter().all(|site| site.x < 1415.0 && site.y < 1415.0)
    );
}

#[test]
fn a_damaged_or_stale_cache_is_rebuilt() {
    let (folder, (scene, sites)) = (tempfile::tempdir().unwrap(), small_town());
    let mut settings = Settings::default();
    settings.cache = Some(folder.path().to_owned());
    let signal = |settings: &Settings| {
        trace(&scene, &Radio::default(), &sites[..20], settings)
            .map(|s| SignalTable::among(&s, &(0..20).map(NodeId).collect::<Vec<_>>()))
    };
    let files = || {
        std::fs::read_dir(folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect::<Vec<_>>()
    };
    let traced = signal(&settings);
    let (path, sound) = (files().remove(0), std::fs::read(files().remove(0)).unwrap());

    // With tracing barred, an answer can only have come from the cache.
    let mut barred = settings.clone();
    barred.interrupt = Default::default();
    barred.interrupt.raise();
    assert_eq!(signal(&barred), traced);
    std::fs::write(&path, [&sound[..sound.len() - 1], &[!sound[sound.len() - 1]]].concat())
        .unwrap();
    assert_eq!(signal(&barred), Err(UrbanError::Interrupted));
    assert_eq!((signal(&settings), std::fs::read(&path).unwrap()), (traced.clone(), sound));
    settings.reflections = 0;
    assert!(signal(&settings) != traced && files().len() == 2);
}

#[test]
fn bad_input_is_an_error() {
    assert_eq!(
        Scene::new(vec![block((0.0, 1.0), (0.0, f64::NAN), 5.0)]).unwrap_err(),
        UrbanError::BadBuilding { building: 0 }
    );
    assert!(matches!(Scene::downtown(0.0, 0), Err(UrbanError::OutOfRange { .. })));
    let attempt = |sites: &[Position], settings| {
        trace(&Scene::new(vec![]).unwrap(), &Radio::default(), sites, &settings).unwrap_err()
    };
    assert_eq!(
        attempt(&[Position::new(0.0, 0.0, -1.0)], bare(|_| {})),
        UrbanError::BadSite { site: 0 }
    );
    assert!(matches!(attempt(&[], bare(|s| s.reflections = 7)), UrbanError::OutOfRange { .. }));
    assert!(matches!(
        attempt(&vec![Position::new(0.0, 0.0, 1.0); 24_001], bare(|_| {})),
        UrbanError::TooManySites { .. }
    ));
}
