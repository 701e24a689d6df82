//! The ways in which a column can say how many packets arrived.

use super::directions::LEAST_DELIVERY;
use crate::label::{bare, beside};
use crate::table::is_among;

#[rustfmt::skip]
const SHARE: &[&str] = &[
    "pdr", "prr", "mean pdr", "pdr pct", "pdr percent", "delivery", "delivery pct", "delivery ratio",
    "delivery rate", "packet delivery ratio", "packet reception ratio", "success rate", "psr",
    "success ratio", "packet success rate", "packet reception rate", "packet delivery rate",
];
#[rustfmt::skip]
const LOST_SHARE: &[&str] = &[
    "packet loss", "packet loss pct", "packet loss rate", "loss rate", "loss pct", "plr", "per",
    "pkt loss", "loss ratio", "loss percent", "packet error rate",
];
const STATUS: &[&str] = &["status", "state", "link status", "link state", "result"];
const UP: &[&str] = &["up", "ok", "online", "connected", "active", "alive", "success"];
const DOWN: &[&str] =
    &["down", "dead", "offline", "disconnected", "fail", "failed", "lost", "timeout"];

const SENT: &[&str] = &["tx", "sent", "transmitted", "probes", "pings", "requests", "attempts"];
const RECEIVED: &[&str] =
    &["rx", "received", "recv", "rcvd", "delivered", "replies", "responses", "acked"];
const LOST: &[&str] = &["lost", "missed"];
/// Any of these may come before or after the words above, as in `n_tx`.
const COUNTS: &[&str] =
    &["n", "num", "count", "cnt", "total", "packets", "pkts", "pkt", "frames", "probes"];

/// A path loses more decibels than this, and most links a smaller percentage of their packets.
const LEAST_PATH_LOSS: f32 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gauge {
    Share,
    LostShare,
    /// A count, and the place of the count that was sent.
    ReceivedOf(usize),
    LostOf(usize),
    /// A share of the packets, or decibels.
    Loss,
    Reliability,
    /// A share, or a score on some scale.
    Quality,
    /// The expected number of transmissions.
    Etx,
    /// A count, with none of what was sent.
    Received,
    Status,
}

/// What a whole column says.
pub(super) enum Verdict {
    Shares(Box<dyn Fn(f32) -> f32>),
    /// It may mark links as bad, but on no scale that is known.
    Doubtful,
    Unrelated,
}

impl Gauge {
    pub(super) fn named(name: &str, sent: Option<usize>) -> Option<Self> {
        let is = |names: &[&str]| is_among(name, names);
        Some(match () {
            () if is(SHARE) => Self::Share,
            () if is(LOST_SHARE) => Self::LostShare,
            () if counts(name, RECEIVED) => sent.map_or(Self::Received, Self::ReceivedOf),
            () if counts(name, LOST) => Self::LostOf(sent?),
            () if is(&["loss"]) => Self::Loss,
            () if is(&["reliability", "reliability pct"]) => Self::Reliability,
            () if is(&["lq", "link quality"]) => Self::Quality,
            () if is(&["etx"]) => Self::Etx,
            () if is(STATUS) => Self::Status,
            () => return None,
        })
    }

    /// Of two columns with one gauge, the lower is the likelier.
    pub(super) fn rank(name: &str) -> Option<usize> {
        SHARE.iter().chain(LOST_SHARE).position(|known| is_among(name, &[known]))
    }

    /// The value of a cell that is no number.
    pub(super) fn of_word(self, cell: &str) -> Option<f32> {
        match self {
            Self::Status if is_among(cell, UP) => Some(1.0),
            Self::Status if is_among(cell, DOWN) => Some(0.0),
            Self::Etx if is_among(cell, &["inf", "infinite", "infinity"]) => Some(f32::INFINITY),
            _ => None,
        }
    }

    /// `values` are the column's, and counts among them are already divided by those sent.
    pub(super) fn judge(self, values: &[f32], in_percent: bool) -> Verdict {
        let greatest = values.iter().copied().fold(0.0, f32::max);
        let count = |passes: &dyn Fn(f32) -> bool| values.iter().filter(|&&it| passes(it)).count();
        let out_of = |whole: f32| Verdict::Shares(Box::new(move |value| value / whole));
        let lost_of = |whole: f32| Verdict::Shares(Box::new(move |value| 1.0 - value / whole));
        let whole_above = |most: f32| if in_percent || greatest > most { 100.0 } else { 1.0 };
        let doubt_if = |is_odd: bool| if is_odd { Verdict::Doubtful } else { Verdict::Unrelated };
        let least = LEAST_DELIVERY as f32;
        match self {
            // Duplicated packets take a share a little over 1.
            Self::Share => out_of(whole_above(2.0)),
            Self::LostShare => lost_of(whole_above(1.0)),
            Self::ReceivedOf(_) | Self::Status => out_of(1.0),
            Self::LostOf(_) => lost_of(1.0),
            Self::Loss => match count(&|value| value < LEAST_PATH_LOSS) {
                low if in_percent || (2 * low > values.len() && greatest <= 100.0) => {
                    lost_of(whole_above(1.0))
                }
                low => doubt_if(low > 0),
            },
            // An export writes 0 throughout for what it does not measure.
            _ if greatest == 0.0 => Verdict::Unrelated,
            Self::Reliability if in_percent || (90.0..=100.0).contains(&greatest) => out_of(100.0),
            Self::Reliability | Self::Quality if greatest <= 1.0 && !in_percent => out_of(1.0),
            Self::Reliability | Self::Quality => {
                doubt_if(count(&|value| value < least * greatest) > 0)
            }
            // It is 1 over the product of both directions' shares, unless a protocol has scaled it.
            Self::Etx if count(&|value| (1.0..2.0).contains(&value)) > 0 => {
                Verdict::Shares(Box::new(|value| value.sqrt().recip()))
            }
            Self::Etx => {
                doubt_if(count(&|value| value > 0.0 && value < least * least * greatest) > 0)
            }
            // Probes are sent in equal numbers, but counters of traffic differ widely.
            Self::Received if 2 * count(&|it| it >= 0.8 * greatest) > count(&|it| it > 0.0) => {
                out_of(greatest)
            }
            Self::Received if values.contains(&0.0) => Verdict::Shares(Box::new(f32::ceil)),
            Self::Received => doubt_if(count(&|value| value < least * greatest) > 0),
        }
    }
}

pub(super) fn counts_sent(name: &str) -> bool {
    counts(name, SENT)
}

/// A bare `tx` or `rx` is a node.
fn counts(name: &str, words: &[&str]) -> bool {
    let name = bare(name);
    let is_count = |rest: &str| COUNTS.contains(&rest) || (rest.is_empty() && name.len() > 2);
    words.iter().flat_map(|word| beside(&name, word)).any(is_count)
}
