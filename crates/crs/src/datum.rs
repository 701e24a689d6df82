//! The shifts from older datums to WGS 84, which ESRI's text leaves out.

use crate::definition::Definition;

/// EPSG's transformation 1173, the mean over the contiguous United States. It is good to 10 m.
const NAD27_SHIFT: &str = "-8,160,176";

/// The EPSG code of a system in degrees, and how its datum's names start, in lower case and with
/// only letters, digits and plus signs. A longer name comes before one that it starts with.
#[rustfmt::skip]
const NAMES: &[(u32, &[&str])] = &[
    (4121, &["ggrs1987", "greekgeodeticreferencesystem1987"]),
    (4123, &["kkj", "kartastokoordinaatti"]),
    (4124, &["rt1990", "riketskoordinatsystem1990"]),
    (4135, &["oldhawaiian"]), (4139, &["puertorico"]), (4141, &["israel"]),
    (4146, &["kalianpur1975"]), (4147, &["hanoi1972"]),
    (4150, &["ch1903+"]), (4149, &["ch1903"]),
    (4156, &["sjtsk", "systemoftheunifiedtrig", "systemjednotne"]),
    (4168, &["accra"]),
    (4178, &["pulkovo1942adj1983", "pulkovo194283"]),
    (4179, &["pulkovo1942adj1958", "pulkovo194258"]),
    (4284, &["pulkovo1942"]),
    (4181, &["luxembourg"]),
    (4202, &["australian1966", "australiangeodeticdatum1966"]),
    (4203, &["australian1984", "australiangeodeticdatum1984"]),
    (4204, &["ainelabd"]), (4207, &["lisbon1937"]), (4209, &["arc1950"]), (4210, &["arc1960"]),
    (4211, &["batavia"]), (4214, &["beijing1954"]), (4218, &["bogota"]),
    (4221, &["campoinchauspe"]), (4223, &["carthage"]), (4225, &["corregoalegre"]),
    (4229, &["egypt1907"]),
    (4230, &["european1950", "europeandatum1950"]),
    (4236, &["hutzushan"]),
    (4237, &["hungarian1972", "hungariandatum1972"]),
    (4240, &["indian1975"]), (4245, &["kertau"]),
    (4248, &["provisionalsamerican1956", "provisionalsouthamericandatum1956"]),
    (4253, &["luzon1911"]), (4261, &["merchich"]), (4263, &["minna"]), (4265, &["montemario"]),
    (4267, &["northamerican1927", "northamericandatum1927"]),
    (4272, &["newzealand1949", "newzealandgeodeticdatum1949"]),
    (4273, &["ngo1948"]), (4274, &["datum73"]),
    (4275, &["ntf", "nouvelletriangulationfrancaise"]),
    (4277, &["osgb", "ordnancesurveyofgreatbritain1936"]),
    (4289, &["amersfoort"]), (4299, &["tm65"]),
    (4300, &["tm75", "geodeticdatumof1965"]),
    (4301, &["tokyo"]), (4307, &["nordsahara1959"]),
    (3906, &["mgi1901"]), (4312, &["mgi", "militargeographische"]),
    (4313, &["belge1972", "reseaunationalbelge1972"]),
    (4314, &["deutscheshauptdreiecksnetz"]),
    (4316, &["dealulpiscului193"]), (4611, &["hongkong1980"]),
    (4756, &["vietnam2000"]),
    (4618, &["southamerican1969", "southamericandatum1969"]),
];

/// Gives `definition` the shift of the datum called `name`, if it has none and that is known.
pub(crate) fn shift_by_name(definition: &mut Definition, name: &str) {
    let name = name.strip_prefix("D_").unwrap_or(name).to_lowercase();
    let name = name.replace(|letter: char| !letter.is_alphanumeric() && letter != '+', "");
    let known = NAMES.iter().find(|(_, starts)| starts.iter().any(|start| name.starts_with(start)));
    let Some(known) = known.and_then(|&(code, _)| Definition::of_epsg(code)) else { return };
    // Any datum on a modern ellipsoid comes from the text with a shift of zeros.
    let is_zero = |shift: &str| shift.split(',').all(|part| part == "0");
    if !has_shift(definition) || definition.get("towgs84").is_some_and(is_zero) {
        let meridian = definition.get("pm").unwrap_or("0").to_owned();
        definition.take_datum(known);
        definition.set("pm", meridian);
    }
}

/// Takes out whatever would need a file of shifts.
pub(crate) fn avoid_grids(definition: &mut Definition) {
    definition.remove("nadgrids");
    if definition.get("datum") == Some("NAD27") && definition.get("towgs84").is_none() {
        definition.set("towgs84", NAD27_SHIFT);
    }
}

pub(crate) fn has_shift(definition: &Definition) -> bool {
    definition.get("towgs84").or(definition.get("datum")).is_some()
}
