//! Which columns of a list hold the sender, the receiver and the signal: those that the caller
//! chose, those with the usual names, or else a guess from names and content.

use std::collections::HashSet;

use super::SignalOptions;
use super::level::Level;
use super::scale::is_ratio;
use crate::heading::Heading;
use crate::label::bare;
use crate::table::{Ids, Row, Table, Vocabulary, is_among, key};
use crate::vocabulary::*;
use crate::{InputError, Nodes};

const FROM: &[&str] = &["from", "src", "source", "tx", "transmitter", "sender"];
const TO: &[&str] = &["to", "dst", "dest", "destination", "target", "rx", "receiver"];
const SIGNAL: &[&str] =
    &["rss_dbm", "rss", "rssi", "rssi_dbm", "mean_rssi", "signal", "signal_dbm", "dbm"];
const LOSS: &[&str] = &["loss", "loss_db", "path_loss", "path_loss_db", "attenuation"];
pub(super) const NAMES: Vocabulary<'static> = &[FROM, TO, SIGNAL, LOSS];

/// A table of neighbours says how well its own node hears each.
const NEIGHBOR: &[&str] = &["neighbor", "neighbour", "peer", "remote"];
const OWNER: &[&str] = &["node", "local", "host", "observer"];
const IN_MEANS: &[&str] = &["mean", "avg", "average", "median"];
/// What sets the names of a pair's two signals apart, as in `rssi_ab` and `rssi_ba`.
#[rustfmt::skip]
const THERE_AND_BACK: &[[&str; 2]] = &[
    ["ab", "ba"], ["atob", "btoa"], ["a2b", "b2a"], ["12", "21"], ["fwd", "rev"], ["fwd", "bwd"],
    ["forward", "reverse"], ["forward", "backward"], ["forward", "back"],
];

/// A guess from content looks at so many rows and columns.
pub(super) const SAMPLE_ROWS: usize = 200;
const SAMPLE_COLUMNS: usize = 16;

/// Places in a row.
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) signal: usize,
    /// The signal from the second end to the first.
    pub(super) back: Option<usize>,
    pub(super) has_header: bool,
}

/// The first rows of a list.
pub(super) struct Top<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) first: &'a Row<'a>,
    pub(super) rest: &'a [Row<'a>],
}

impl Top<'_> {
    /// Warns of a guess.
    pub(super) fn columns(
        &self,
        nodes: &Nodes,
        options: &SignalOptions,
    ) -> Result<Columns, InputError> {
        let first = self.first;
        let has_header = self.has_header();
        let hint = options.ending();
        let hinted = |error: InputError| InputError { cause: error.cause + &hint, ..error };
        let certain = |choice: &Option<String>, names| match choice {
            Some(name) => self.chosen(name, has_header).map(Some),
            None if has_header => self.usual(names).map_err(hinted),
            None => Ok(None),
        };
        let from = certain(&options.from, FROM)?;
        let to = certain(&options.to, TO)?;
        let signal =
            certain(if options.snr.is_some() { &options.snr } else { &options.signal }, SIGNAL)?;
        let is_guess = from.and(to).and(signal).is_none();

        let guessed = || if has_header { self.signal_by_name() } else { self.negative_column() };
        let both = self.there_and_back().filter(|_| has_header && signal.is_none());
        let back = both.map(|[_, back]| back);
        let Some(signal) = signal.or(both.map(|[there, _]| there)).or_else(guessed) else {
            return Err(hinted(match () {
                () if first.has(LOSS) => first.error("these are losses; give rss_dbm, the transmit power less the loss"),
                () if first.has(TO) || first.has(FROM) => first.missing(SIGNAL[0]),
                () => first.error("this is neither a list with from,to,rss_dbm, nor a square matrix with the same ids along the top and down the side"),
            }));
        };
        let named = |ends| self.end_by_name(ends).filter(|_| has_header);
        let named = match [from.or_else(|| named(FROM)), to.or_else(|| named(TO))] {
            [None, None] if named(NEIGHBOR).is_some() => [named(NEIGHBOR), named(OWNER)],
            [None, None] if back.is_some() => [named(&["a", "1"]), named(&["b", "2"])],
            [None, None] => named(FROM_WORDS)
                .zip(named(TO_WORDS))
                .map_or([None; 2], |(from, to)| [Some(from), Some(to)]),
            ends => ends,
        };
        let ends = named[0].zip(named[1]).map(<[usize; 2]>::from);
        let ends = ends.or_else(|| self.ends_by_content(named, signal, nodes));
        let ends = ends
            .ok_or_else(|| hinted(first.missing(if named[0].is_none() { "from" } else { "to" })))?;
        if is_guess {
            let [from, to, signal] = [ends[0], ends[1], signal].map(|place| match has_header {
                true => format!("{:?}", first.raw(place)),
                false => format!("column {}", place + 1),
            });
            let why = if has_header { "" } else { "there is no header, so " };
            let back =
                back.map(|place| format!(", with {:?} as the signal back", first.raw(place)));
            let back = back.unwrap_or_default();
            let guess = format_args!(
                "{why}{from} is taken as the sender, {to} as the receiver and {signal} as the signal{back}{hint}"
            );
            tracing::warn!("{}", first.error(guess));
        }
        Ok(Columns { ends, signal, back, has_header })
    }

    fn rows(&self) -> impl Iterator<Item = &Row<'_>> {
        self.rest.iter().chain([self.first])
    }

    /// A first row is data if it has a signal where the others do.
    fn has_header(&self) -> bool {
        let is_data = |place| Level::of(self.table, self.first.raw(place)).is_ok();
        self.table.known_columns >= 2 || !self.negative_column().is_some_and(is_data)
    }

    /// By its name, or by its number from 1.
    fn chosen(&self, name: &str, has_header: bool) -> Result<usize, InputError> {
        let header = || self.first.cells().filter(|_| has_header);
        let exact = header().position(|cell| cell == name);
        let alike = || header().position(|cell| is_among(cell, &[name]));
        let numbered =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.first.width());
        exact.or_else(alike).or_else(numbered).ok_or_else(|| self.first.missing(name))
    }

    /// The plain name wins, and two synonyms are an error.
    fn usual(&self, names: &[&'static str]) -> Result<Option<usize>, InputError> {
        self.first.find(names)?;
        let place = |names| self.first.cells().position(|cell| is_among(cell, names));
        Ok(place(&names[..1]).or_else(|| place(names)))
    }

    fn end_by_name(&self, ends: &[&str]) -> Option<usize> {
        self.first.cells().position(|cell| Heading::new(cell).is_end(ends, &[]))
    }

    /// The only column that is named like a signal, or the only mean among several. Beside nothing
    /// but its two ends, a column of negative numbers needs no such name.
    fn signal_by_name(&self) -> Option<usize> {
        let names: Vec<String> = self.first.cells().map(bare).collect();
        let says = |place: usize, words: &[&str]| words.iter().any(|it| names[place].contains(it));
        let may_be = |&place: &usize| !says(place, NOT_SIGNAL_WORDS) && self.is_negative(place);
        let named = (0..names.len()).filter(|&place| says(place, SIGNAL_WORDS)).filter(may_be);
        let is_third = |place: &usize| {
            names.len() == 3
                && may_be(place)
                && !says(*place, &["loss", "gain", "snr", "lon", "lat"])
                && names[*place].len() > 1
        };
        only(named.clone())
            .or_else(|| only(named.clone().filter(|&place| says(place, IN_MEANS))))
            .or_else(|| self.ratio().filter(|_| named.count() == 0))
            .or_else(|| Some(2).filter(is_third))
    }

    /// The only column of signal-to-noise ratios, or the only mean among several.
    fn ratio(&self) -> Option<usize> {
        let headings: Vec<Heading> = self.first.cells().map(Heading::new).collect();
        let ratios = (0..headings.len()).filter(|&place| is_ratio(&headings[place]));
        only(ratios.clone()).or_else(|| only(ratios.filter(|&at| headings[at].has(IN_MEANS))))
    }

    fn there_and_back(&self) -> Option<[usize; 2]> {
        let names: Vec<String> = self.first.cells().take(SAMPLE_COLUMNS).map(bare).collect();
        let says = |place: usize, words: &[&str]| words.iter().any(|it| names[place].contains(it));
        let is_signal = |place| says(place, SIGNAL_WORDS) && !says(place, NOT_SIGNAL_WORDS);
        let are_ratios = !(0..names.len()).any(is_signal);
        let signals = (0..names.len())
            .filter(|&place| if are_ratios { says(place, SNR_WORDS) } else { is_signal(place) });
        only(signals.filter_map(|place| {
            let mut marks = THERE_AND_BACK.iter().filter(|[there, _]| names[place].contains(there));
            let back = marks.find_map(|[there, back]| {
                names.iter().position(|name| *name == names[place].replace(there, back))
            })?;
            (are_ratios || self.is_negative(place)).then_some([place, back])
        }))
    }

    fn negative_column(&self) -> Option<usize> {
        (2..self.first.width().min(SAMPLE_COLUMNS)).find(|&place| self.is_negative(place))
    }

    /// Whether most of a column's signals are below 0 dBm.
    fn is_negative(&self, place: usize) -> bool {
        let levels =
            self.rows().filter_map(|row| Level::of(self.table, row.raw(place)).ok()?.dbm());
        levels.map(|dbm| if dbm < 0.0 { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// The only two columns left, or the first two that hold the most nodes. With no nodes to go
    /// by, those that share the most ids.
    fn ends_by_content(
        &self,
        named: [Option<usize>; 2],
        signal: usize,
        nodes: &Nodes,
    ) -> Option<[usize; 2]> {
        // With no header, the ends come before the signal.
        let width = if signal >= 2 && !self.has_header() { signal } else { self.first.width() };
        let places = || (0..width.min(SAMPLE_COLUMNS)).filter(move |&at| at != signal);
        let pairs = places().flat_map(|from| places().map(move |to| [from, to]));
        let pairs = pairs.filter(|&[from, to]| match named {
            [None, None] => from < to,
            [known_from, known_to] => {
                from != to && (known_from == Some(from) || known_to == Some(to))
            }
        });
        let ids = Ids::new(nodes);
        let known = |place| self.rows().map(|row| ids.knows(row.raw(place))).collect();
        let known: Vec<Vec<bool>> = (0..SAMPLE_COLUMNS).map(known).collect();
        let keys = |place| self.rows().map(|row| key(row.raw(place))).collect();
        let keys: Vec<Vec<String>> = (0..SAMPLE_COLUMNS).map(keys).collect();
        let score = |&[from, to]: &[usize; 2]| {
            let rows = keys[from].iter().zip(&keys[to]).filter(|(from, to)| from != to);
            if !nodes.is_empty() {
                let is_pair = |&row: &usize| {
                    known[from][row] && known[to][row] && keys[from][row] != keys[to][row]
                };
                return (0..keys[from].len()).filter(is_pair).count();
            }
            let (senders, receivers): (HashSet<_>, HashSet<_>) = rows.unzip();
            senders.intersection(&receivers).count()
        };
        let best = || pairs.clone().min_by_key(|pair| std::cmp::Reverse(score(pair)));
        only(pairs.clone()).or_else(|| best().filter(|pair| score(pair) > 0))
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
