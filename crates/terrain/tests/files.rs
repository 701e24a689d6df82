//! Every kind of file holds the same tilted plane, on which bilinear heights are exact.

use std::io::{Cursor, Write};
use std::sync::Arc;

use airtime_crs::System;
use airtime_radio::Position;
use airtime_terrain::{Degrees, Ground, Missing, Projection, Raster, Terrain};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tiff::encoder::{Compression, TiffEncoder, colortype};
use tiff::tags::Tag;

fn plane(latitude: f64, longitude: f64) -> f64 {
    3000.0 + 1200.0 * (latitude + 34.0) + 600.0 * (longitude - 18.0)
}

fn hgt(south: f64, west: f64) -> Vec<u8> {
    let height = |place: u32| {
        plane(south + 1.0 - f64::from(place / 121) / 120.0, west + f64::from(place % 121) / 120.0)
    };
    (0..121 * 121).flat_map(|place| (height(place).round() as i16).to_be_bytes()).collect()
}

/// 50 x 50 cells of 0.01 degrees, whose outer corner is at 33.5 S and `west`.
struct Tiff {
    west: f64,
    keys: Vec<[u16; 2]>,
    meters_per_unit: f64,
    from_the_south: bool,
    void: Option<(u32, f32)>,
}

impl Tiff {
    fn new() -> Self {
        Self {
            west: 18.0,
            keys: vec![[1024, 2]],
            meters_per_unit: 1.0,
            from_the_south: false,
            void: None,
        }
    }

    fn bytes(&self) -> Vec<u8> {
        let (first, step) = if self.from_the_south { (-34.0, 0.01) } else { (-33.5, -0.01) };
        let inset = if self.keys.contains(&[1025, 2]) { 0.0 } else { 0.5 };
        let height = |place: u32| match self.void {
            Some((void, mark)) if void == place => mark,
            _ => {
                let [row, column] = [place / 50, place % 50].map(|cell| f64::from(cell) + inset);
                (plane(first + step * row, self.west + 0.01 * column) / self.meters_per_unit) as f32
            }
        };
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut bytes).unwrap().with_compression(Compression::Lzw);
        let mut image = encoder.new_image::<colortype::Gray32Float>(50, 50).unwrap();
        let keys = self.keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
        let keys: Vec<u16> = [1, 1, 0, self.keys.len() as u16].into_iter().chain(keys).collect();
        let tags = image.encoder();
        tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
        tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, self.west, first, 0.0][..]).unwrap();
        tags.write_tag(Tag::ModelPixelScaleTag, &[0.01, -step, 0.0][..]).unwrap();
        if let Some((_, mark)) = self.void {
            tags.write_tag(Tag::GdalNodata, mark.to_string().as_str()).unwrap();
        }
        image.write_data(&(0..2500).map(height).collect::<Vec<_>>()).unwrap();
        bytes.into_inner()
    }
}

/// 200 x 200 cells of the plane in the system whose code is the second key.
fn mapped(keys: [[u16; 2]; 2], corner: [f64; 2], [per_row, per_column]: [[f64; 2]; 2]) -> Vec<u8> {
    let system = System::from_epsg(keys[1][1].into()).unwrap();
    let height = |place: u32| {
        let [row, column] = [place / 200, place % 200].map(|cell| f64::from(cell) + 0.5);
        let point =
            [0, 1].map(|axis| corner[axis] + row * per_row[axis] + column * per_column[axis]);
        let [longitude, latitude] = system.to_degrees(point).unwrap();
        plane(latitude, longitude) as f32
    };
    let mut matrix = [0.0; 16];
    matrix[..8]
        .copy_from_slice(&[0, 1].map(|at| [per_column[at], per_row[at], 0.0, corner[at]]).concat());
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(200, 200).unwrap();
    let keys = [[1, 1, 0, 2], [keys[0][0], 0, 1, keys[0][1]], [keys[1][0], 0, 1, keys[1][1]]];
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, keys.as_flattened()).unwrap();
    image.encoder().write_tag(Tag::ModelTransformationTag, &matrix[..]).unwrap();
    image.write_data(&(0..40_000).map(height).collect::<Vec<_>>()).unwrap();
    bytes.into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zipped(entries: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn read(files: &[(&str, Vec<u8>)]) -> Result<Terrain, String> {
    let folder = tempfile::tempdir().unwrap();
    let write = |(name, bytes): &(&str, Vec<u8>)| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    Terrain::read(&files.iter().map(write).collect::<Vec<_>>()).map_err(|error| error.to_string())
}

#[test]
fn every_kind_of_file_gives_the_same_heights() {
    let tile = || hgt(-34.0, 18.0);
    let with = |key| Tiff { keys: vec![[1024, 2], key], ..Tiff::new() };
    let files = [
        ("S34E018.hgt", tile()),
        ("s34e018.HGT.gz", gzipped(&tile())),
        (
            "S34E018.SRTMGL3.hgt.zip",
            zipped(&[("__MACOSX/._S34E018.hgt", vec![0]), ("SI34/S34E018.hgt", tile())]),
        ),
        ("cells.tif", Tiff::new().bytes()),
        ("cells.tif.gz", gzipped(&Tiff::new().bytes())),
        (
            "download.zip",
            zipped(&[
                ("readme.txt", vec![]),
                ("a_num.tif", Tiff { meters_per_unit: 9.0, ..Tiff::new() }.bytes()),
                ("dem.TIF", Tiff::new().bytes()),
            ]),
        ),
        ("points.tif", with([1025, 2]).bytes()),
        ("feet.tif", Tiff { meters_per_unit: 0.3048, ..with([4099, 9002]) }.bytes()),
        ("navd88.tif", Tiff { meters_per_unit: 0.3048, ..with([4096, 8228]) }.bytes()),
        ("upside-down.tif", Tiff { from_the_south: true, ..Tiff::new() }.bytes()),
    ];
    for file in files {
        let terrain = read(std::slice::from_ref(&file)).unwrap();
        assert_eq!(terrain.file_names(), [file.0]);
        for (latitude, longitude) in [(-33.7123, 18.2345), (-33.98, 18.011), (-33.52, 18.48)] {
            let height = terrain.height(Degrees::new(latitude, longitude)).unwrap();
            assert!((height - plane(latitude, longitude)).abs() < 0.01, "{}: {height}", file.0);
        }
    }
}

#[test]
fn tiles_join_up_without_a_step() {
    let shared_edge = [("S34E018.hgt", hgt(-34.0, 18.0)), ("S34E017.hgt", hgt(-34.0, 17.0))];
    let abutting = [
        ("east.tif", Tiff::new().bytes()),
        ("west.tif", Tiff { west: 17.5, ..Tiff::new() }.bytes()),
    ];
    let utm = |zone: u16, corner, steps| mapped([[1024, 1], [3072, 32700 + zone]], corner, steps);
    let upright = [[0.0, -100.0], [100.0, 0.0]];
    let projected = vec![
        ("west.tif", utm(34, [202e3, 6271e3], upright)),
        ("east.tif", utm(34, [222e3, 6271e3], upright)),
    ];
    let two_zones = vec![("33.tif", utm(33, [760e3, 6271e3], upright)), projected[1].clone()];
    let rotated = vec![("turned.tif", utm(34, [180e3, 6267e3], [[180.0, -240.0], [240.0, 180.0]]))];
    let on_the_cape_datum = vec![(
        "cape.tif",
        mapped([[1024, 2], [2048, 4222]], [17.7, -33.5], [[0.0, -0.003], [0.003, 0.0]]),
    )];
    for files in
        [shared_edge.into(), abutting.into(), projected, two_zones, rotated, on_the_cape_datum]
    {
        let files: Vec<_> = files;
        // Where two zones meet, the last half cell of one takes the other's nearest sample.
        let tolerance = if files[0].0 == "33.tif" { 0.5 } else { 0.02 };
        let projection = Projection::new(-33.75, 18.0);
        let ground = Ground::new(Arc::new(read(&files).unwrap()), projection);
        let profile =
            ground.profile(Position::new(-15e3, -3e3, 0.0), Position::new(15e3, 3e3, 0.0)).unwrap();
        let steps = (profile.heights().len() - 1) as f64;
        for (place, height) in profile.heights().iter().enumerate() {
            let along = 2.0 * place as f64 / steps - 1.0;
            let (latitude, longitude) = projection.to_degrees(15e3 * along, 3e3 * along).unwrap();
            let error = (height - plane(latitude, longitude)).abs();
            assert!(error < tolerance, "{}, point {place}: {error}", files[0].0);
        }
    }
}

#[test]
fn the_tile_that_is_asked_for_is_one_that_is_missing() {
    // As in Copernicus, the samples on the south and east edges belong to the next tiles.
    let tile =
        Raster::new(Degrees::new(36.0, -106.0), Degrees::new(0.01, 0.01), 100, vec![5.0; 10_000]);
    let terrain = Terrain::new(vec![tile.unwrap()]);
    for (latitude, longitude, name) in [
        (35.002, -105.5, "next tile, N34W106"),
        (35.0, -105.5, "next tile, N34W106"),
        (35.5, -105.002, "next tile, N35W105"),
        (35.002, -105.002, "next tile, N34W105"),
        (36.007, -105.5, "such as N36W106"),
        (34.5, -105.5, "such as N34W106"),
    ] {
        let error = terrain.height(Degrees::new(latitude, longitude)).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn a_coarser_file_fills_a_void() {
    let holed = ("holed.tif", Tiff { void: Some((510, 0.0)), ..Tiff::new() }.bytes());
    let place = Degrees::new(-33.605, 18.105);
    assert_eq!(
        read(std::slice::from_ref(&holed)).unwrap().height(place),
        Err(Missing::Void(place))
    );
    let coarse =
        [4200_i16, 4800, 3000, 3600].iter().flat_map(|height| height.to_be_bytes()).collect();
    let height = read(&[("S34E018.hgt", coarse), holed]).unwrap().height(place).unwrap();
    assert!((height - plane(place.latitude, place.longitude)).abs() < 0.01);
}

#[test]
fn what_cannot_be_read_is_named_with_its_cause() {
    let projected = Tiff { keys: vec![[1024, 1], [3072, 1234]], ..Tiff::new() };
    let in_meters = Tiff { keys: vec![], west: 260_000.0, ..Tiff::new() };
    let cases = [
        ("odd.tif", projected.bytes(), "EPSG:1234, which is not known"),
        ("bare.tif", in_meters.bytes(), "is not in degrees"),
        ("huge.tif", huge_tiff(), "is too large: it has 60000 x 60000 samples"),
        ("half.tif", Tiff::new().bytes()[..900].to_vec(), "is a damaged TIFF"),
        ("tile.hgt", hgt(0.0, 0.0), "does not say where it lies"),
        ("S34E018.hgt", hgt(0.0, 0.0)[..1000].to_vec(), "may be cut short"),
        ("S34E018.hgt.gz", gzipped(&hgt(-34.0, 18.0))[..300].to_vec(), "damaged or cut short"),
        ("notes.zip", zipped(&[("notes.txt", vec![])]), "no .hgt or .tif file"),
        ("dem.asc", b"ncols 4\nnrows 4\n".to_vec(), "an Esri ASCII grid"),
        ("empty.tif", vec![], "is empty"),
    ];
    for (name, bytes, cause) in cases {
        let error = read(&[(name, bytes)]).unwrap_err();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

/// A header that promises one strip of 60,000 x 60,000 samples.
fn huge_tiff() -> Vec<u8> {
    let tags: [(u16, u32); 8] = [
        (256, 60_000),
        (257, 60_000),
        (258, 16),
        (259, 8),
        (262, 1),
        (273, 8),
        (278, 60_000),
        (279, 10),
    ];
    let mut bytes = b"II*\0\x08\0\0\0\x08\0".to_vec();
    for (tag, value) in tags {
        bytes.extend([&tag.to_le_bytes()[..], &[4, 0, 1, 0, 0, 0], &value.to_le_bytes()].concat());
    }
    bytes.extend([0; 4]);
    bytes
}

#[test]
fn damaged_files_give_an_error_or_earthly_heights() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let files =
        [("a.tif", Tiff::new().bytes()), ("a.zip", zipped(&[("S34E018.hgt", hgt(-34.0, 18.0))]))];
    for round in 0..600 {
        let (name, mut bytes) = files[round % 2].clone();
        for _ in 0..rng.random_range(1..4) {
            // Both kinds keep their directory at the end.
            let place = bytes.len() - 1 - rng.random_range(0..300.min(bytes.len()));
            bytes[place] = rng.random();
        }
        match read(&[(name, bytes)]) {
            Ok(terrain) => assert!(
                terrain
                    .height(Degrees::new(-33.7, 18.2))
                    .ok()
                    .is_none_or(|height| height.abs() <= 9000.0)
            ),
            Err(error) => assert!(error.contains(name), "{error}"),
        }
    }
}
