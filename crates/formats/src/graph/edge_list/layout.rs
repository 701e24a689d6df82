//! Where the edges of a list start, and which of its columns hold their ends.

use super::cells::{Delimiter, is_number};
use crate::graph::line::Line;
use crate::label::{bare, beside, whole_number};
use crate::table::is_among;

const TITLE_LINES: usize = 50;
/// How many lines show what the names of vertices look like.
const SAMPLE: usize = 1000;

/// What the two ends are called. Either may follow or precede a word of `THINGS`.
const ENDS: [[&str; 2]; 14] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "sink"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["from", "to"],
    ["start", "end"],
    ["tail", "head"],
    ["first", "second"],
    ["left", "right"],
    ["origin", "destination"],
    ["row", "col"],
];
/// These need a word of `THINGS`, as vertices have such names too.
const MARKS: [[&str; 2]; 5] = [["1", "2"], ["a", "b"], ["u", "v"], ["i", "j"], ["x", "y"]];
const THINGS: [&str; 7] = ["node", "vertex", "link", "id", "name", "end", "nodeid"];
/// These stand alone only after a column of `INDEXES`. pandas numbers columns that have no name.
const LETTERS: [[&str; 2]; 6] =
    [["u", "v"], ["i", "j"], ["a", "b"], ["v1", "v2"], ["n1", "n2"], ["0", "1"]];
const INDEXES: &[&str] = &["", "id", "index", "idx", "no", "edge", "edge id", "eid", "unnamed 0"];
const WEIGHTS: &[&str] = &["weight", "w", "value", "cost", "distance", "length"];

pub(super) struct Layout {
    pub(super) delimiter: Delimiter,
    /// How many lines stand above the first edge.
    pub(super) skipped: usize,
    pub(super) ends: [usize; 2],
    /// The number of cells in the header, or else in the first edge.
    pub(super) width: usize,
    pub(super) header: Header,
    /// From a first line such as `VERTICES EDGES`.
    pub(super) vertex_count: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    None,
    Guessed,
    Known,
}

impl Layout {
    /// None if the first line is neither an edge nor a header.
    pub(super) fn of<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Option<Self> {
        let lines = lines.map(|line| line.text);
        if let Some(layout) = Self::under_known_header(lines.clone()) {
            return Some(layout);
        }
        let first = lines.clone().next()?;
        let rest = lines.skip(1);
        let is_count = whole_number(first).is_some();
        let delimiter = Delimiter::of(rest.clone().next().filter(|_| is_count).unwrap_or(first));
        let first = delimiter.cells(first);
        let rest = rest.map(|line| delimiter.cells(line));
        let plain = Self {
            delimiter,
            skipped: 0,
            ends: [0, 1],
            width: first.len(),
            header: Header::None,
            vertex_count: None,
        };
        if let Some(count) = vertex_count(&first, rest.clone()) {
            let width = rest.clone().next()?.len();
            return Some(Self { skipped: 1, width, vertex_count: Some(count), ..plain });
        }
        if is_indexed(&first, rest.clone()) {
            return Some(Self { skipped: 1, ends: [1, 2], header: Header::Guessed, ..plain });
        }
        match first[..] {
            [] | [_] | ["", ..] => None,
            [_, _, ref more @ ..] if more.iter().all(|cell| is_among(cell, WEIGHTS)) => {
                let is_header = !more.is_empty() || is_unlike_the_rest(&first, rest);
                Some(if is_header {
                    Self { skipped: 1, header: Header::Guessed, ..plain }
                } else {
                    plain
                })
            }
            [_, _, ref more @ ..] => more.iter().all(|cell| is_number(cell)).then_some(plain),
        }
    }

    fn under_known_header<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        for (place, line) in lines.clone().take(TITLE_LINES).enumerate() {
            for delimiter in Delimiter::ALL {
                let cells = delimiter.cells(line);
                let Some(ends) = named_ends(&cells) else { continue };
                let below = lines.clone().skip(place + 1).take(SAMPLE);
                let mut below =
                    below.filter(|other| *other != line).map(|line| delimiter.cells(line));
                // Vertices may be called node1 and node2, and a title may say "from" and "to".
                let is_like = |row: Vec<&str>| {
                    ends.iter()
                        .any(|&end| row.get(end).is_none_or(|it| stem(it) == stem(cells[end])))
                };
                let is_among_edges = place > 0
                    && lines
                        .clone()
                        .take(place)
                        .all(|line| delimiter.cells(line).len() == cells.len());
                if !is_among_edges && !below.next().is_some_and(is_like) {
                    return Some(Self {
                        delimiter,
                        skipped: place + 1,
                        ends,
                        width: cells.len(),
                        header: Header::Known,
                        vertex_count: None,
                    });
                }
            }
        }
        None
    }
}

fn named_ends(cells: &[&str]) -> Option<[usize; 2]> {
    if cells.len() < 2 || cells.iter().all(|cell| is_number(cell)) {
        return None;
    }
    let names: Vec<String> = cells.iter().take(100).map(|cell| bare(cell)).collect();
    let place = |end: &str, may_be_bare: bool| {
        let is_thing = |rest: &str| THINGS.contains(&rest) || may_be_bare && rest.is_empty();
        names.iter().position(|name| beside(name, end).any(is_thing))
    };
    let pairs = ENDS.iter().map(|pair| (pair, true)).chain(MARKS.iter().map(|pair| (pair, false)));
    pairs.into_iter().find_map(|([a, b], alone)| Some([place(a, alone)?, place(b, alone)?]))
}

/// Whether the header is as `id,u,v`. An adjacency matrix may start so too, but has the names
/// along its top down its side.
fn is_indexed<'a>(first: &[&str], rest: impl Iterator<Item = Vec<&'a str>> + Clone) -> bool {
    let [index, one, other, ..] = first else { return false };
    let is_matrix = || {
        let side = rest.clone().map(|row| row.first().copied().unwrap_or_default());
        let is_binary = |row: Vec<&str>| row.iter().skip(1).all(|it| matches!(*it, "0" | "1"));
        side.eq(first[1..].iter().copied()) && (first.len() > 3 || rest.clone().all(is_binary))
    };
    is_among(index, INDEXES)
        && LETTERS.iter().any(|[a, b]| is_among(one, &[a]) && is_among(other, &[b]))
        && !is_matrix()
}

/// `VERTICES`, `VERTICES EDGES` or `VERTICES VERTICES EDGES`, if the edges below bear it out.
fn vertex_count<'a>(first: &[&str], rest: impl Iterator<Item = Vec<&'a str>>) -> Option<u64> {
    let counts: Vec<u64> = first.iter().map(|cell| whole_number(cell)).collect::<Option<_>>()?;
    let (vertices, edges) = match counts[..] {
        [vertices] => (vertices, None),
        [vertices, edges] => (vertices, Some(edges)),
        [vertices, columns, edges] if vertices == columns => (vertices, Some(edges)),
        _ => return None,
    };
    let mut listed = 0;
    let mut lowest = u64::MAX;
    let mut highest = 0;
    for row in rest {
        for end in row.get(..2)? {
            let end = whole_number(end).filter(|&end| end <= vertices)?;
            (lowest, highest) = (lowest.min(end), highest.max(end));
        }
        listed += 1;
    }
    let fits = listed > 0 && highest - lowest < vertices;
    (fits && edges.is_none_or(|edges| edges == listed)).then_some(vertices)
}

/// Whether the first two cells are no vertices: neither recurs, and all the others share a trait
/// that they lack.
fn is_unlike_the_rest<'a>(
    first: &[&str],
    rest: impl Iterator<Item = Vec<&'a str>> + Clone,
) -> bool {
    if first.iter().any(|cell| is_number(cell)) {
        return false;
    }
    let names = rest.flat_map(|row| row.into_iter().take(2));
    let sample: Vec<&str> = names.clone().take(2 * SAMPLE).collect();
    let Some(common_stem) = sample.first().map(|name| stem(name)) else { return false };
    let traits: [&dyn Fn(&str) -> bool; 3] = [
        &|name| stem(name) == common_stem,
        &|name| name.contains(|letter: char| letter.is_ascii_digit()),
        &|name| name.chars().count() > 1 || whole_number(name).is_some(),
    ];
    let sets_apart = |has: &&dyn Fn(&str) -> bool| {
        sample.iter().all(|name| has(name)) && !first.iter().any(|name| has(name))
    };
    traits.iter().any(sets_apart) && !names.clone().any(|name| first.contains(&name))
}

fn stem(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphabetic()).collect()
}
