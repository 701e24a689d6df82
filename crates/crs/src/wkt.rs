//! Well-known text, in its two versions and as ESRI writes it in a `.prj` file.

use proj4wkt::builder::Node;
use proj4wkt::{Builder, wkt_to_projstring};

use crate::definition::Definition;
use crate::system::quoted;
use crate::{System, UnknownSystem, datum, web_mercator};

/// The parser recurses, and real text nests some eight deep.
const DEEPEST: usize = 20;
const LONGEST: usize = 1 << 16;
const HORIZONTAL: [&str; 5] = ["PROJCS[", "PROJCRS[", "GEOGCS[", "GEOGCRS[", "GEODCRS["];
const VERTICAL: [&str; 3] = ["VERTCS[", "VERT_CS[", "VERTCRS["];

impl System {
    /// The horizontal system in well-known text.
    ///
    /// # Errors
    /// If the text has none, or its projection is not known.
    pub fn from_wkt(text: &str) -> Result<Self, UnknownSystem> {
        let horizontal = section(text, &HORIZONTAL);
        let name = horizontal.unwrap_or(text).split('"').nth(1);
        let name = quoted(name.or(text.lines().next()).unwrap_or_default());
        let unknown = |reason: &str| UnknownSystem::new(&name, reason);
        let text = horizontal.ok_or_else(|| unknown("which is not placed on the earth"))?;
        let translated = || wkt_to_projstring(text).map(|text| Definition::parse(&text)).ok();
        let (definition, base) = match Builder::new().parse(text) {
            Ok(Node::PROJCRS(system)) => {
                // Only the first version of the notation gives the system's own code here.
                let code = system.projection.authority.filter(|_| text.starts_with(HORIZONTAL[0]));
                let code = code.filter(|code| code.name.eq_ignore_ascii_case("EPSG"));
                let code = match is_web_mercator(system.name) {
                    true => Some(web_mercator::CODES[0]),
                    false => code.and_then(|code| code.code.parse().ok()),
                };
                let method = quoted(system.projection.method.name);
                let definition = code.and_then(Definition::of_epsg).or_else(translated);
                let reason = format!("whose projection {method} is not known");
                (definition.ok_or(reason), system.geogcs)
            }
            Ok(Node::GEOGCRS(system)) => {
                (translated().ok_or_else(|| "whose ellipsoid cannot be read".to_owned()), system)
            }
            Ok(_) => return Err(unknown("which is not that of a map")),
            Err(cause) => return Err(unknown(&format!("whose text cannot be read ({cause})"))),
        };
        let mut definition = definition.map_err(|reason| unknown(&reason))?;
        datum::shift_by_name(&mut definition, base.datum.name);
        let system = Self::new(name, definition)?;
        // A degree is written to some 15 digits, and is best left exact.
        Ok(match base.unit.filter(|unit| (unit.factor.to_degrees() - 1.0).abs() > 1e-6) {
            Some(unit) => system.with_angles_in(unit.factor),
            None => system,
        })
    }
}

/// The metres in the unit of heights, if well-known text gives one.
pub fn vertical_unit_in_wkt(text: &str) -> Option<f64> {
    match Builder::new().parse(section(section(text, &VERTICAL)?, &["UNIT["])?) {
        Ok(Node::UNIT(unit)) => Some(unit.factor),
        _ => None,
    }
}

/// Older text gives it as a plain Mercator on the ellipsoid, which would be 20 km off.
fn is_web_mercator(name: &str) -> bool {
    let name = name.to_lowercase().replace([' ', '_', '-'], "");
    ["webmercator", "pseudomercator", "googlemaps", "popularvisuali"]
        .iter()
        .any(|words| name.contains(words))
}

/// From the first of `starts` to the bracket that closes it.
fn section<'a>(text: &'a str, starts: &[&str]) -> Option<&'a str> {
    let text = &text[starts.iter().filter_map(|start| text.find(start)).min()?..];
    let mut depth = 0;
    let mut is_quoted = false;
    for (place, byte) in text.bytes().enumerate().take(LONGEST) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'[' if depth == DEEPEST => return None,
            b'[' => depth += 1,
            b']' if depth == 1 => return Some(&text[..=place]),
            b']' => depth -= 1,
            _ => {}
        }
    }
    None
}
