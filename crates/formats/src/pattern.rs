//! Antenna patterns: MSI Planet and Radio Mobile `.ant` files, told apart by content.

use std::path::Path;
use std::sync::Arc;

use airtime_radio::{Cuts, Decibels};

use crate::text::text_of;
use crate::{InputError, Source};

/// What a half-wave dipole gains over an isotropic antenna.
const DIPOLE: f64 = 2.15;
const ANT_VALUES: usize = 720;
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
    let ([horizontal, vertical], gain) = match number(first.text) {
        Some(_) => (radio_mobile(&lines)?, None),
        None => planet(&lines)?,
    };
    let cuts = Cuts::new(horizontal, vertical).map_err(|cause| InputError::new(path, cause))?;
    Ok(PatternFile { cuts: Arc::new(cuts.named(name)), gain })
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
        let (word, rest) = self.text.split_once(char::is_whitespace).unwrap_or((self.text, ""));
        (word.to_ascii_uppercase(), rest.trim())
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
    if losses.len() != ANT_VALUES {
        let count = losses.len();
        return Err(lines[ANT_VALUES.min(count - 1)].error(format_args!(
            "there are {count} values, and an .ant file has {ANT_VALUES}: 360 for azimuth, then 360 for elevation"
        )));
    }
    let cut = |losses: &[f64], first: i32| {
        (first..).zip(losses).map(|(angle, &loss)| [angle.into(), loss]).collect()
    };
    // The vertical cut starts at the zenith, which is 90 degrees above the axis.
    Ok([cut(&losses[..360], 0), cut(&losses[360..], -90)])
}

fn planet(lines: &[Line<'_>]) -> Result<([Cut; 2], Option<Decibels>), InputError> {
    let mut cuts = [None, None];
    let mut gain = None;
    let mut rest = lines;
    while let Some((line, after)) = rest.split_first() {
        rest = after;
        let (word, value) = line.keyword();
        if let Some(plane) = ["HORIZONTAL", "VERTICAL"].iter().position(|plane| *plane == word) {
            let cut = block(line, rest)?;
            rest = &rest[cut.len()..];
            if cuts[plane].replace(cut).is_some() {
                return Err(line.error(format_args!("this is a second {word} block")));
            }
        } else if word == "GAIN" {
            gain = Some(
                gain_in_dbi(value)
                    .ok_or_else(|| line.error("GAIN takes a number, then dBi or dBd"))?,
            );
        } else if number(&word).is_some() {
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
    let count = count.parse().ok().filter(|&count: &usize| count > 0);
    let count = count.ok_or_else(|| {
        heading.error(format_args!("write the number of angles, as in {word} 360"))
    })?;
    let mut cut: Cut = Vec::new();
    for line in after.iter().take(count) {
        let (angle, loss) = line.keyword();
        let Some((angle, loss)) = number(&angle).zip(number(loss)) else {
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

fn gain_in_dbi(text: &str) -> Option<Decibels> {
    let text = text.to_ascii_lowercase();
    let gain = match text.strip_suffix("dbi") {
        Some(gain) => number(gain)?,
        None => number(text.strip_suffix("dbd").unwrap_or(&text))? + DIPOLE,
    };
    Some(Decibels(gain))
}
