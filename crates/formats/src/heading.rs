//! What a column's name suggests. Names are compared word by word, in lower case and with no accents.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::vocabulary::*;

/// So many words may be run together, in so many bytes.
const MOST_PARTS: usize = 4;
const LONGEST_COMPOUND: usize = 32;

pub(super) struct Heading {
    /// As it is written.
    pub(super) name: String,
    words: Vec<String>,
    /// The words run together.
    bare: String,
}

/// Whether a cell is surely a column's name, which tells a header from a title and from data.
pub(super) fn is_known(cell: &str) -> bool {
    if cell.len() > 60 || !cell.contains(char::is_alphabetic) {
        return false;
    }
    let heading = Heading::new(cell);
    let is_one_of = |one: &[&str], other: &[&str]| {
        heading.has(one) != heading.has(other) && heading.is_only(&[one, other])
    };
    // Nodes have names such as `E1` and `North`.
    let is_telling =
        heading.bare.len() > 5 || (heading.words.len() > 1 && !cell.contains(char::is_numeric));
    let is_id = heading.words.len() == 2
        && heading.has(NODE_WORDS)
        && (heading.has(ID_WORDS) || heading.has(NAME_WORDS));
    let is_position = heading.has(&["gps", "coordinates", "location", "position"])
        && heading.is_only(&[])
        && !cell.contains(char::is_numeric);
    [ID, X, Y, HEIGHT, GATEWAY, POSITION_WORDS].iter().any(|names| heading.is(names))
        || (!cell.contains([',', ';', '\t', '|', ':', '='])
            && (is_id
                || is_position
                || is_one_of(LAT_WORDS, LON_WORDS)
                || (is_telling && is_one_of(X_WORDS, Y_WORDS))))
}

impl Heading {
    pub(super) fn new(name: &str) -> Self {
        let mut heading = Self::of_cell(name);
        let parted = |word: String| parts_of(&word, MOST_PARTS).unwrap_or_else(|| vec![word]);
        heading.words = heading.words.into_iter().flat_map(parted).collect();
        heading
    }

    /// The words of a cell, which are not taken apart as those of `antennaht` are in a header.
    pub(super) fn of_cell(text: &str) -> Self {
        let words = words_of(text);
        Self { name: text.to_owned(), bare: words.concat(), words }
    }

    /// What is left of it in front of `end`, with the words run together.
    pub(super) fn before(&self, end: &str) -> Option<&str> {
        self.bare.strip_suffix(end)
    }

    /// Whether it is one of `names`, which are written as one word each.
    pub(super) fn is(&self, names: &[&str]) -> bool {
        self.rank_in(names).is_some()
    }

    pub(super) fn rank_in(&self, names: &[&str]) -> Option<usize> {
        names.iter().position(|&name| name == self.bare)
    }

    /// Whether one of `words` is among its own, or is several of them run together.
    pub(super) fn has(&self, words: &[&str]) -> bool {
        self.place_of(words).is_some()
    }

    pub(super) fn place_of(&self, words: &[&str]) -> Option<usize> {
        let is_at = |place: usize, word: &str| {
            let mut rests = self.words[place..].iter().scan(word, |rest, next| {
                *rest = rest.strip_prefix(next.as_str())?;
                Some(*rest)
            });
            rests.any(str::is_empty)
        };
        (0..self.words.len()).find(|&place| words.iter().any(|word| is_at(place, word)))
    }

    /// Whether a word ends in one of `ends`, as compounds do.
    pub(super) fn has_ending(&self, ends: &[&str]) -> bool {
        self.words.iter().any(|word| ends.iter().any(|end| word.ends_with(end)))
    }

    /// Whether it has no words but `own` ones, units, and those that any coordinate may have.
    pub(super) fn is_only(&self, own: &[&[&str]]) -> bool {
        let is_allowed = |word: &String| {
            own.iter()
                .chain([&COORDINATE_WORDS, &NODE_WORDS])
                .any(|words| words.contains(&word.as_str()))
                || meters_in(word).is_some()
                || word.bytes().all(|byte| byte.is_ascii_digit())
        };
        self.words.iter().all(is_allowed)
    }

    pub(super) fn words(&self) -> &[String] {
        &self.words
    }

    /// Whether it has one of `words`, and besides only `others`. Any of them may be run together.
    pub(super) fn is_just(&self, words: &[&str], others: &[&[&str]]) -> bool {
        let is_allowed = |run: &[String]| {
            let word = run.concat();
            others.iter().chain([&words]).any(|words| words.contains(&word.as_str()))
        };
        if !self.has(words) {
            return false;
        }
        // Whether the words before each place are all allowed.
        let mut is_reached = vec![true];
        for end in 1..=self.words.len() {
            let mut starts = end.saturating_sub(MOST_PARTS)..end;
            let is_end = starts.any(|at| is_reached[at] && is_allowed(&self.words[at..end]));
            is_reached.push(is_end);
        }
        is_reached[self.words.len()]
    }

    pub(super) fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The metres in the unit of length that it names.
    pub(super) fn unit(&self) -> Option<f64> {
        let unit = self.words.iter().rev().find_map(|word| meters_in(word));
        let is_survey_feet = unit == Some(METERS_PER_FOOT) && self.has(&["us", "survey"]);
        let run_together =
            || (self.bare.ends_with("ft") && self.is(HEIGHT_IN_FEET)).then_some(METERS_PER_FOOT);
        if is_survey_feet { meters_in("usft") } else { unit.or_else(run_together) }
    }

    pub(super) fn may_be_coordinate(&self) -> bool {
        [LAT_WORDS, LON_WORDS, X_WORDS, Y_WORDS, POSITION_WORDS].iter().any(|words| self.has(words))
    }

    pub(super) fn is_about_height(&self) -> bool {
        let is_vertical = [HEIGHT_WORDS, ALTITUDE_WORDS, GROUND_DATUM, SEA_DATUM]
            .iter()
            .any(|words| self.has(words))
            || self.has_ending(HEIGHT_ENDINGS)
            || self.is(&["h", "hm", "hft"])
            || (self.has(&["z"]) && self.is_only(&[&["z"]]))
            || (self.has(MAST_WORDS) && self.unit().is_some() && self.word_count() == 2);
        is_vertical && !self.has(NOT_HEIGHT_WORDS)
    }

    pub(super) fn is_about_gateways(&self) -> bool {
        self.has(GATEWAY_WORDS) || self.has(UPLINK_WORDS)
    }

    pub(super) fn is_type(&self) -> bool {
        self.has(TYPE_WORDS) || self.has_ending(TYPE_ENDINGS)
    }

    pub(super) fn may_be_id(&self) -> bool {
        self.is(ID) || self.has(ID_WORDS) || self.has(NAME_WORDS) || self.has_ending(ID_ENDINGS)
    }

    pub(super) fn may_have_role(&self) -> bool {
        self.may_be_id()
            || self.may_be_coordinate()
            || self.is_about_height()
            || self.is_about_gateways()
            || self.is_type()
    }
}

/// Words end at punctuation, between letters and digits, and where `camelCase` has a capital.
fn words_of(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    let is_accent = |letter: &char| ('\u{300}'..='\u{36f}').contains(letter);
    for letter in name.chars().filter(|letter| !is_accent(letter)).take(200) {
        if letter.is_alphanumeric() {
            let starts_word = !before.is_alphanumeric()
                || before.is_numeric() != letter.is_numeric()
                || (before.is_lowercase() && letter.is_uppercase());
            words.extend(starts_word.then(String::new));
            if let Some(word) = words.last_mut() {
                word.extend(letter.to_lowercase().map(without_accent));
            }
        }
        before = letter;
    }
    words
}

/// The known words, up to `most`, that make up all of `word`. The longest first part wins.
fn parts_of(word: &str, most: usize) -> Option<Vec<String>> {
    static PARTS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let words = COMPOUND_PARTS.iter().flat_map(|words| words.iter().copied());
        words.filter(|word| word.len() > 1 && !NOT_PARTS.contains(word)).collect()
    });
    if PARTS.contains(word) || (most < MOST_PARTS && LAST_PARTS.contains(&word)) {
        return Some(vec![word.to_owned()]);
    }
    if most == 1 || word.len() > LONGEST_COMPOUND {
        return None;
    }
    let mut cuts = (1..word.len()).rev().filter_map(|at| word.split_at_checked(at));
    cuts.find_map(|(first, rest)| {
        let is_part = PARTS.contains(first) || (most == MOST_PARTS && FIRST_PARTS.contains(&first));
        let rest = is_part.then(|| parts_of(rest, most - 1))??;
        Some([vec![first.to_owned()], rest].concat())
    })
}

fn without_accent(letter: char) -> char {
    let families = [
        "aàáâãäåą",
        "cçćč",
        "eèéêëęě",
        "iìíîïı",
        "lł",
        "nñńň",
        "oòóôõöøő",
        "rř",
        "sśšş",
        "uùúûüů",
        "yý",
        "zźżž",
    ];
    let family = families.iter().find(|family| !letter.is_ascii() && family.contains(letter));
    family.and_then(|family| family.chars().next()).unwrap_or(letter)
}
