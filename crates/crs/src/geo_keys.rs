//! The keys by which a GeoTIFF (OGC 19-008r4) gives its coordinate system.

use crate::definition::Definition;
use crate::system::quoted;
use crate::{System, UnknownSystem, units};

const MODEL: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const RASTER_KIND: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const CITATIONS: [u16; 2] = [1026, 3073];
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const DEGREE: [u16; 2] = [9102, 9122];
const ELLIPSOID: u16 = 2056;
const SHIFT: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
/// Codes from here up are the file's own, which its other keys define.
const USER_DEFINED: u16 = 32767;
/// The tags in which a key's values may be.
const IN_REALS: u16 = 34736;
const IN_TEXT: u16 = 34737;

#[rustfmt::skip]
const METHODS: [(u16, &str); 18] = [
    (1, "tmerc"), (3, "omerc +no_uoff"), (7, "merc"), (8, "lcc"), (9, "lcc"), (10, "laea"), (11, "aea"),
    (12, "aeqd"), (13, "eqdc"), (14, "stere"), (15, "stere"), (16, "sterea"), (17, "eqc"), (18, "cass"),
    (22, "poly"), (24, "sinu"), (26, "nzmg"), (9815, "omerc"),
];
#[rustfmt::skip]
const ELLIPSOIDS: [(u16, &str); 7] = [
    (7001, "airy"), (7004, "bessel"), (7008, "clrk66"), (7019, "GRS80"), (7022, "intl"), (7024, "krass"),
    (7030, "WGS84"),
];
/// A parameter's key depends on the method, and on the program that wrote it.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_0", &[3085, 3081, 3089]),
    ("lon_0", &[3095, 3084, 3080, 3088]),
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("k_0", &[3092, 3093]),
    ("alpha", &[3094]),
    ("gamma", &[3096]),
];
const OFFSETS: [(&str, &[u16]); 2] = [("x_0", &[3086, 3082, 3090]), ("y_0", &[3087, 3083, 3091])];
const OF_THE_EARTH: [(&str, &[u16]); 4] =
    [("a", &[2057]), ("b", &[2058]), ("rf", &[2059]), ("pm", &[2061])];

/// What the three tags of keys hold.
#[derive(Clone, Debug, Default)]
pub struct GeoKeys {
    /// A header, and then four numbers for each key.
    directory: Vec<u16>,
    reals: Vec<f64>,
    text: String,
}

impl GeoKeys {
    /// From `GeoKeyDirectoryTag`, `GeoDoubleParamsTag` and `GeoAsciiParamsTag`.
    pub fn new(directory: Vec<u16>, reals: Vec<f64>, text: String) -> Self {
        Self { directory, reals, text }
    }

    /// Whether a tie point is at a sample, and not at the corner of its cell.
    pub fn is_pixel_a_point(&self) -> bool {
        self.code(RASTER_KIND) == Some(PIXEL_IS_POINT)
    }

    /// Whether the keys name a system of heights.
    pub fn has_vertical_system(&self) -> bool {
        self.code(VERTICAL_SYSTEM).is_some()
    }

    /// The metres in the unit of heights, if the keys give one.
    ///
    /// # Errors
    /// The EPSG code of a unit that is not known.
    pub fn vertical_unit(&self) -> Result<Option<f64>, u16> {
        let implied = self.registered(VERTICAL_SYSTEM).map(units::unit_of_heights);
        let unit = self.code(VERTICAL_UNIT).or(implied);
        unit.map(|unit| units::meters_in(unit).ok_or(unit)).transpose()
    }

    /// The horizontal system. With no keys, it is WGS 84 in degrees.
    ///
    /// # Errors
    /// If it is not known, or the keys do not define it.
    pub fn system(&self) -> Result<System, UnknownSystem> {
        let unknown = |reason: &str| UnknownSystem::new(&self.name(), reason);
        let is_projected = self.code(PROJECTED_SYSTEM).is_some();
        let is_projected = self.code(MODEL).map_or(is_projected, |model| model != GEOGRAPHIC);
        let by_code = self.registered(PROJECTED_SYSTEM).filter(|_| is_projected);
        let unit = self.code(LINEAR_UNIT).and_then(units::meters_in);
        let unit = unit.or_else(|| self.real(&[LINEAR_UNIT_SIZE])).filter(|_| is_projected);
        let mut definition = match by_code.and_then(|code| Definition::of_epsg(code.into())) {
            Some(definition) => definition,
            None => {
                // ArcGIS writes its own systems out in full.
                let mut citations = CITATIONS.into_iter().filter_map(|key| self.citation(key));
                if let Some(text) = citations.find(|text| is_projected && text.contains("PROJCS["))
                {
                    return System::from_wkt(text);
                }
                if self.code(ANGULAR_UNIT).is_some_and(|unit| !DEGREE.contains(&unit)) {
                    return Err(unknown("whose angles are not degrees"));
                }
                if is_projected && unit.is_none() && self.code(LINEAR_UNIT).is_some() {
                    return Err(unknown("whose unit of length is not known"));
                }
                let mut definition = match is_projected {
                    true => self.projection(unit.unwrap_or(1.0)).map_err(|why| unknown(&why))?,
                    false => Definition::parse("+proj=longlat"),
                };
                definition.take_datum(self.datum());
                definition
            }
        };
        // Lidar often has the code of a state plane in metres, and says apart that it is in feet.
        if let Some(meters) = unit {
            definition.remove("units");
            definition.set("to_meter", meters);
        }
        // Degrees on an ellipsoid that makes no sense are still degrees.
        let system = System::new(self.name(), definition);
        system.or_else(|unknown| if is_projected { Err(unknown) } else { System::from_epsg(4326) })
    }

    fn projection(&self, meters_per_unit: f64) -> Result<Definition, String> {
        let Some(method) = self.code(METHOD) else {
            let utm = match self.code(PROJECTION) {
                Some(code @ 16001..=16060) => format!("+zone={}", code - 16000),
                Some(code @ 16101..=16160) => format!("+zone={} +south", code - 16100),
                _ => return Err("which is not known".to_owned()),
            };
            return Ok(Definition::parse(&format!("+proj=utm {utm}")));
        };
        let (_, name) = (METHODS.iter().find(|&&(code, _)| code == method))
            .ok_or_else(|| format!("whose projection, GeoTIFF's method {method}, is not known"))?;
        let mut definition = Definition::parse(&format!("+proj={name}"));
        self.copy(&PARAMETERS, 1.0, &mut definition);
        self.copy(&OFFSETS, meters_per_unit, &mut definition);
        let mut repeat = |from: &str, to: &str| {
            if let Some(value) = definition.get(from).map(str::to_owned) {
                definition.set(to, value);
            }
        };
        match method {
            3 | 9815 => repeat("lon_0", "lonc"),
            7 | 17 => repeat("lat_1", "lat_ts"),
            9 => repeat("lat_0", "lat_1"),
            // Polar: the latitude of the origin is that of true scale, and its sign gives the pole.
            15 => {
                repeat("lat_0", "lat_ts");
                let is_south = definition.get("lat_0").is_some_and(|at| at.starts_with('-'));
                definition.set("lat_0", if is_south { -90 } else { 90 });
            }
            _ => {}
        }
        Ok(definition)
    }

    fn datum(&self) -> Definition {
        // EPSG numbers the older datums 2,000 above their systems in degrees.
        let of_datum = self.code(DATUM).filter(|code| (6120..7000).contains(code));
        let codes = [self.registered(GEOGRAPHIC_SYSTEM), of_datum.map(|code| code - 2000)];
        let known = codes.into_iter().flatten().find_map(|code| Definition::of_epsg(code.into()));
        let mut datum = known.unwrap_or_else(|| {
            let mut own = Definition::default();
            self.copy(&OF_THE_EARTH, 1.0, &mut own);
            let named = ELLIPSOIDS.iter().find(|&&(code, _)| Some(code) == self.code(ELLIPSOID));
            if let Some((_, name)) = named.filter(|_| own.get("a").is_none()) {
                own.set("ellps", name);
            }
            if own.get("b").is_some() || own.get("rf") == Some("0") {
                own.remove("rf");
            }
            own
        });
        if let Some(shift) = self.reals(SHIFT).filter(|shift| matches!(shift.len(), 3 | 7)) {
            datum.set("towgs84", shift.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
        }
        datum
    }

    fn copy(&self, parameters: &[(&str, &[u16])], scale: f64, definition: &mut Definition) {
        for (name, keys) in parameters {
            if let Some(value) = self.real(keys) {
                definition.set(name, value * scale);
            }
        }
    }

    fn name(&self) -> String {
        let code = match self.code(PROJECTED_SYSTEM) {
            Some(_) => self.registered(PROJECTED_SYSTEM),
            None => self.registered(GEOGRAPHIC_SYSTEM),
        };
        match (CITATIONS.into_iter().find_map(|key| self.citation(key)), code) {
            (Some(name), Some(code)) => format!("{} (EPSG:{code})", quoted(name)),
            (None, Some(code)) => format!("EPSG:{code}"),
            (name, None) => quoted(name.unwrap_or("unnamed")),
        }
    }

    /// The count and the value of a key whose values are in `tag`.
    fn entry(&self, wanted: u16, tag: u16) -> Option<(usize, u16)> {
        let mut entries = self.directory.as_chunks().0.iter().skip(1);
        entries.find_map(|&[key, place, count, value]| {
            (key == wanted && place == tag).then_some((count.into(), value))
        })
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.entry(key, 0).map(|(_, code)| code)
    }

    fn registered(&self, key: u16) -> Option<u16> {
        self.code(key).filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn reals(&self, key: u16) -> Option<&[f64]> {
        let (count, start) = self.entry(key, IN_REALS)?;
        self.reals.get(start.into()..)?.get(..count)
    }

    /// Of the first of `keys` that is there.
    fn real(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|&key| self.reals(key)?.first().copied())
    }

    fn citation(&self, key: u16) -> Option<&str> {
        let (count, start) = self.entry(key, IN_TEXT)?;
        let rest = self.text.get(start.into()..)?;
        Some(rest.get(..count).unwrap_or(rest).trim_end_matches('|'))
    }
}
