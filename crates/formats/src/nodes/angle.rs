//! Latitudes and longitudes: `-101.25`, `101,25 W`, `W101°15.0'`, `101:15:00W`, `10115.000W`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    North,
    South,
    East,
    West,
    /// `O`, which is *Ost* in German and Dutch, and *Ouest* or *Oeste* further south and west.
    EastOrWest,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Angle {
    /// With the sign that is written, if any.
    degrees: f64,
    pub(super) side: Option<Side>,
}

impl Side {
    pub(super) fn of(word: &str) -> Option<Self> {
        Some(match word.to_lowercase().as_str() {
            "n" | "north" | "nord" | "norte" | "сш" | "с" => Self::North,
            "s" | "south" | "sud" | "süd" | "sur" | "sul" | "z" | "юш" | "ю" => Self::South,
            "e" | "east" | "est" | "este" | "ost" | "leste" | "l" | "ø" | "ö" | "вд" | "в" => {
                Self::East
            }
            "w" | "west" | "ouest" | "oeste" | "ovest" | "v" | "зд" | "з" => Self::West,
            "o" => Self::EastOrWest,
            _ => return None,
        })
    }

    pub(super) fn is_of_latitude(self) -> bool {
        matches!(self, Self::North | Self::South)
    }
}

impl Angle {
    pub(super) fn size(self) -> f64 {
        self.degrees.abs()
    }

    /// North and east are positive. The node's `latitude` settles a longitude's `O`.
    pub(super) fn signed(self, latitude: f64) -> f64 {
        let is_in_central_europe =
            latitude > 45.5 && self.size() < 32.0 && (self.size() > 5.2 || latitude > 49.8);
        match self.side {
            Some(Side::South | Side::West) => -self.size(),
            Some(Side::EastOrWest) if !is_in_central_europe => -self.size(),
            _ => self.degrees,
        }
    }
}

pub(super) fn parse(text: &str) -> Option<Angle> {
    if let Ok(degrees) = text.parse::<f64>() {
        return degrees.is_finite().then_some(Angle { degrees, side: None });
    }
    if text.len() > 80 {
        return None;
    }
    let mut numbers = Vec::new();
    let mut side = None;
    let mut is_negative = false;
    let mut last_mark = String::new();
    let mut rest = text.trim();
    while let Some(first) = rest.chars().next() {
        let run = |is_in: fn(char) -> bool| {
            rest.split_at(rest.find(|at| !is_in(at)).unwrap_or(rest.len()))
        };
        if first.is_ascii_digit() {
            // A side in the middle starts a second angle.
            if side.is_some_and(|(_, place)| place > 0) {
                return None;
            }
            let (number, after) = run(|at| at.is_ascii_digit() || at == '.' || at == ',');
            numbers.push(number.trim_end_matches(',').replace(',', "."));
            rest = after;
        } else if first.is_alphabetic() && first != 'º' {
            let (word, after) = run(|at| at.is_alphabetic() || at == '.');
            let word = word.replace('.', "");
            // In 44d30m11s the last letter is for seconds.
            let has_seconds = last_mark == "m" && numbers.len() == 3;
            let word = word
                .strip_prefix('s')
                .filter(|rest| has_seconds && rest.len() <= 1)
                .unwrap_or(&word);
            let is_mark = ["", "d", "deg", "degrees", "m", "min", "sec"]
                .contains(&&*word.to_lowercase())
                // A sign of degrees that was typed as a letter, or read in the wrong code page.
                || ((word == "o" || (!word.is_ascii() && Side::of(word).is_none()))
                    && word.chars().count() <= 2
                    && numbers.len() == 1
                    && after.contains(|at: char| at.is_ascii_digit()));
            if is_mark && !numbers.is_empty() && !(word == "m" && numbers.len() != 2) {
                last_mark = word.to_lowercase().replace("min", "'");
            } else if side.replace((Side::of(word)?, numbers.len())).is_some() {
                return None;
            }
            rest = after;
        } else {
            match first {
                '-' | '\u{2212}' | '\u{2013}' if numbers.is_empty() && !is_negative => {
                    is_negative = true
                }
                '-' if rest[1..].starts_with(|at: char| at.is_ascii_alphanumeric())
                    && !text.contains(" -") => {}
                '+' if numbers.is_empty() => {}
                _ if first.is_whitespace() || "°º˚¡*:'\"′″’”‘“´`".contains(first) =>
                    {}
                _ => return None,
            }
            rest = &rest[first.len_utf8()..];
        }
    }
    let side = side.map(|(side, _)| side);
    if is_negative && matches!(side, Some(Side::North | Side::East)) {
        return None;
    }
    let size = match &numbers[..] {
        [packed] if side.is_some() => size_of(&unpacked(packed)),
        parts => size_of(&parts.iter().map(String::as_str).collect::<Vec<_>>()),
    }?;
    Some(Angle { degrees: if is_negative { -size } else { size }, side })
}

/// Receivers write `ddmm.mm` and charts `ddmmss`, each with one more digit for a longitude.
fn unpacked(number: &str) -> Vec<&str> {
    match number.find('.').unwrap_or(number.len()) {
        digits @ (4 | 5) => vec![&number[..digits - 2], &number[digits - 2..]],
        digits @ (6 | 7) => {
            vec![&number[..digits - 4], &number[digits - 4..digits - 2], &number[digits - 2..]]
        }
        _ => vec![number],
    }
}

/// Degrees, minutes and seconds, of which only the last may have decimals.
fn size_of(parts: &[&str]) -> Option<f64> {
    let (_, whole) = parts.split_last().filter(|_| parts.len() <= 3)?;
    if whole.iter().any(|part| part.contains('.')) {
        return None;
    }
    let part = |(part, per_degree): (&&str, f64)| {
        // Rounding can leave 60 seconds.
        part.parse::<f64>()
            .ok()
            .filter(|&part| per_degree == 1.0 || part <= 60.0)
            .map(|part| part / per_degree)
    };
    parts.iter().zip([1.0, 60.0, 3600.0]).map(part).sum()
}
