//! Antenna patterns: MSI Planet and Radio Mobile `.ant` files, told apart by content.

use std::path::Path;
use std::sync::Arc;

use airtime_radio::{Cuts, Decibels, RadioError};

use crate::error::warn;
use crate::table::DIPOLE;
use crate::text::text_of;
use crate::{InputError, Source};

/// After 360 for azimuth, an `.ant` file has none for elevation, those in front, or a whole turn.
const ANT_VALUES: [usize; 4] = [360, 540, 541, 720];
const PLANES: [&str; 2] = ["HORIZONTAL", "VERTICAL"];
/// Ten times those of a pattern in tenths of a degree.
const MOST_LINES: usize = 72_000;
const DEEPEST_LOSS: f64 = 1e4;

#[derive(Clone)]
pub(crate) struct PatternFile {
    pub(crate) cuts: Arc<Cuts>,
    /// In dBi, if the file says.
    pub(crate) gain: Option<Decibels>,
}

/// Degrees and decibels of loss.
type Cut = Vec<[f64; 2]>;

pub(crate) fn read_pattern(source: &Source, name: &str) -> Result<PatternFile, InputError> {
    let path = source.name();
    let text = text_of(source)?;
    let lines =
        text.lines().zip(1..).map(|(text, number)| Line { path, text: text.trim(), number });
    let lines: Vec<Line<'_>> =
        lines.filter(|line| !line.text.is_empty()).take(MOST_LINES + 1).collect();
    if let Some(extra) = lines.get(MOST_LINES) {
        return Err(extra.error(format_args!("the limit for a pattern is {MOST_LINES} lines")));
    }
    let first = lines.first().ok_or_else(|| InputError::new(path, "is empty"))?;
    // A Planet file may start with a bare name, and that may be a number.
    let is_planet = number(first.text).is_none() || lines.iter().any(|line| line.plane().is_some());
    let ([horizontal, vertical], gain) =
        if is_planet { planet(&lines)? } else { (radio_mobile(&lines)?, None) };
    let cuts = Cuts::new(horizontal, vertical).and_then(with_tilt_once);
    let cuts = cuts.map_err(|cause| InputError::new(path, cause))?;
    Ok(PatternFile { cuts: Arc::new(cuts.named(name)), gain })
}

/// The two losses are added. A horizontal cut that was taken level, above a tilted lobe, holds the
/// vertical one's loss at the horizon too, so that is taken out of it.
fn with_tilt_once(cuts: Cuts) -> Result<Cuts, RadioError> {
    let losses = || cuts.horizontal().iter().map(|&[_, loss]| loss);
    let nearest = cuts.vertical().iter().min_by_key(|[angle, _]| angle.min(360.0 - angle) as u32);
    let at_horizon = nearest.map_or(0.0, |&[_, loss]| loss);
    let shared = losses().fold(at_horizon, f64::min);
    if shared == 0.0 {
        return Ok(cuts);
    }
    let horizontal = cuts.horizontal().iter().map(|&[angle, loss]| [angle, loss - shared]);
    // The sum is capped at the deepest loss. Straight behind, where the vertical cut is not looked
    // up, it keeps that of the level cut.
    let mut vertical = cuts.vertical().to_vec();
    let behind = vertical.iter().position(|&[angle, _]| angle == 180.0);
    let deepest = losses().fold(behind.map_or(0.0, |place| vertical.remove(place)[1]), f64::max);
    vertical.push([180.0, deepest]);
    Cuts::new(horizontal.collect(), vertical)
}

struct Line<'a> {
    path: &'a Path,
    text: &'a str,
    number: u64,
}

impl Line<'_> {
    fn error(&self, cause: impl std::fmt::Display) -> InputError {
        InputError::at(self.path, self.number, cause)
    }

    /// The first word in capitals, and the rest.
    fn keyword(&self) -> (String, &str) {
        let ends_word = |at: char| at.is_whitespace() || ":=;([".contains(at);
        let (word, rest) = self.text.split_once(ends_word).unwrap_or((self.text, ""));
        (word.to_ascii_uppercase(), rest.trim_start_matches(ends_word))
    }

    /// Which of the planes it starts a block for. `HORIZONTAL BEAMWIDTH 65` starts none.
    fn plane(&self) -> Option<usize> {
        let (word, rest) = self.keyword();
        PLANES.iter().position(|plane| *plane == word && !rest.starts_with(char::is_alphabetic))
    }

    fn angle_and_loss(&self) -> Option<(f64, f64)> {
        let (angle, loss) = self.keyword();
        number(&angle).zip(number(loss))
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

fn radio_mobile(lines: &[Line<'_>]) -> Result<[Cut; 2], InputError> {
    let loss = |line: &Line<'_>| {
        let gain = number(line.text).filter(|gain| (-DEEPEST_LOSS..=0.0).contains(gain));
        gain.map(f64::abs).ok_or_else(|| {
            line.error(format_args!("{:.40} is not a gain of 0 dB or less", line.text))
        })
    };
    let losses: Vec<f64> = lines.iter().map(loss).collect::<Result<_, _>>()?;
    let count = losses.len();
    if !ANT_VALUES.contains(&count) {
        return Err(lines[ANT_VALUES[3].min(count - 1)].error(format_args!(
            "there are {count} values, and an .ant file has 360 for azimuth, then none, 180, 181 or 360 for elevation"
        )));
    }
    let (azimuth, elevation) = losses.split_at(360);
    let elevation = if elevation.is_empty() { &[0.0] } else { elevation };
    let cut = |losses: &[f64], first: i32| {
        (first..).zip(losses).map(|(angle, &loss)| [angle.into(), loss]).collect()
    };
    // The vertical cut starts at the zenith, which is 90 degrees above the axis.
    Ok([cut(azimuth, 0), cut(elevation, -90)])
}

fn planet(lines: &[Line<'_>]) -> Result<([Cut; 2], Option<Decibels>), InputError> {
    let mut cuts = [None, None];
    let mut gain = None;
    let mut rest = lines;
    while let Some((line, after)) = rest.split_first() {
        rest = after;
        let (word, value) = line.keyword();
        if let Some(plane) = line.plane() {
            let cut = block(line, rest)?;
            rest = &rest[cut.len()..];
            if cuts[plane].replace(cut).is_some() {
                return Err(line.error(format_args!("this is a second {word} block")));
            }
        } else if word == "GAIN" {
            gain = Some(gain_in_dbi(line, value)?);
        } else if number(&word).is_some() && line.number > lines[0].number {
            return Err(line
                .error("these numbers are outside the count of any HORIZONTAL or VERTICAL block"));
        }
    }
    let last = &lines[lines.len() - 1];
    match cuts {
        [Some(horizontal), Some(vertical)] => Ok(([horizontal, vertical], gain)),
        [None, _] => Err(last
            .error("the file ends with no HORIZONTAL block; is it an MSI Planet or .ant pattern?")),
        [_, None] => Err(last.error("the file ends with no VERTICAL block")),
    }
}

fn block(heading: &Line<'_>, after: &[Line<'_>]) -> Result<Cut, InputError> {
    let (word, count) = heading.keyword();
    let count = match count.split_whitespace().next() {
        Some(count) => count.parse().ok(),
        None => Some(after.iter().map_while(Line::angle_and_loss).count()),
    };
    let count = count.filter(|&count| count > 0);
    let count = count.ok_or_else(|| {
        heading.error(format_args!("write the number of angles, as in {word} 360"))
    })?;
    let mut cut: Cut = Vec::new();
    for line in after.iter().take(count) {
        let Some((angle, loss)) = line.angle_and_loss() else {
            let so_far = cut.len();
            return Err(line.error(format_args!(
                "expected an angle and a loss: the {word} block has {so_far} of its {count}"
            )));
        };
        if angle.abs() > 360.0 || cut.last().is_some_and(|[last, _]| angle <= *last) {
            return Err(
                line.error(format_args!("the angle is {angle}; angles rise through one turn"))
            );
        }
        if !(0.0..=DEEPEST_LOSS).contains(&loss) {
            return Err(line.error(format_args!(
                "the loss is {loss}; it is decibels below the peak, 0 or more"
            )));
        }
        cut.push([angle, loss]);
    }
    if cut.len() < count {
        return Err(after.last().unwrap_or(heading).error(format_args!(
            "the file ends after {} of the {count} angles of the {word} block",
            cut.len()
        )));
    }
    Ok(cut)
}

/// The unit may stand before the number, as in `GAIN (dBi) 10`. The format's own is dBd.
fn gain_in_dbi(line: &Line<'_>, value: &str) -> Result<Decibels, InputError> {
    let value = value.to_ascii_lowercase();
    let unit = ["dbi", "dbd", "db"].into_iter().find(|unit| value.contains(unit));
    let digits = value.replacen(unit.unwrap_or_default(), "", 1);
    let gain = number(digits.trim_matches(|at: char| at.is_whitespace() || ":=()[]".contains(at)));
    let gain = gain.ok_or_else(|| line.error("GAIN takes a number, then dBi or dBd"))?;
    if unit == Some("db") {
        let dbi = gain + DIPOLE;
        warn(
            line.path,
            format_args!(
                "a GAIN of {gain} dB is taken as dBd, or {dbi:.2} dBi; if it is dBi, say so"
            ),
        );
    }
    Ok(Decibels(if unit == Some("dbi") { gain } else { gain + DIPOLE }))
}
