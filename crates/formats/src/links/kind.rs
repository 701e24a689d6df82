//! What a link runs over, by the words that people use for it.

use crate::InputError;
use crate::heading::Heading;
use crate::table::{Column, Field, Grid, Layout, Row};
use crate::vocabulary::Words;

pub(super) const KIND: Field = Field {
    name: "kind",
    plain: &["kind"],
    suggests: |it| {
        it.is_type() || it.has(&["medium", "media", "technology", "tech", "transport", "band"])
    },
    unit: None,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Wireless,
    /// Its beams are so narrow, and so far from the other bands, that it is as good as a wire.
    SixtyGigahertz,
    Fibre,
    Copper,
    Tunnel,
    /// A wire of no stated sort.
    Wired,
}

/// The first that a cell has is its kind: a `wireless ethernet bridge` is no cable.
#[rustfmt::skip]
const KINDS: &[(Kind, Words)] = &[
    (Kind::SixtyGigahertz, &["60ghz", "60g", "mmwave", "vband", "80211ad", "80211ay", "wigig"]),
    (Kind::Wireless, &["wireless", "wifi", "wlan", "radio", "rf", "microwave", "funk", "richtfunk", "80211"]),
    (Kind::Fibre, &["fibre", "fiber", "optical", "glasfaser", "fibra", "gpon", "sfp"]),
    (Kind::Copper, &["ethernet", "eth", "lan", "copper", "dsl", "coax", "utp"]),
    (Kind::Tunnel, &["vpn", "tunnel", "wireguard", "fastd", "vxlan"]),
    (Kind::Wired, &["wired", "wire", "cable", "cabled", "kabel"]),
    (Kind::Wireless, &["ghz", "mhz", "ptp", "ptmp", "p2p", "p2mp", "mesh", "air", "wds", "adhoc"]),
];

impl Kind {
    /// The column of kinds, if the table has one.
    pub(super) fn column(layout: &mut Layout<'_>) -> Result<Option<Column>, InputError> {
        let is_kind = |cell: &str| Self::named(cell).is_some();
        let has_wires = |grid: &Grid<'_>, at| {
            grid.filled(at).filter_map(Self::named).any(|kind| kind != Self::Wireless)
                && grid
                    .filled(at)
                    .any(|cell| is_kind(cell) && !Heading::of_cell(cell).is(&["other"]))
        };
        // Of a `type` that says PtP and a `medium` that says fibre, it is the second that matters.
        let mut kind = layout.certain(&KIND)?.or_else(|| layout.guess(&KIND, has_wires));
        kind = kind.or_else(|| layout.guess(&KIND, |grid, at| grid.is_mostly(at, is_kind)));
        kind = kind.or_else(|| {
            layout.guess_any(&KIND, |grid, at| has_wires(grid, at) && grid.filled(at).all(is_kind))
        });
        Ok(kind)
    }

    pub(super) fn in_row(row: &Row<'_>, column: Option<Column>) -> Result<Self, InputError> {
        let Some(column) = row.filled(column) else { return Ok(Self::Wireless) };
        let cell = row.cell(column)?;
        Self::named(cell).ok_or_else(|| {
            row.error(format_args!(
                "the kind {cell:?} is none of wireless, wired, fibre, ethernet, vpn and 60 GHz"
            ))
        })
    }

    fn named(cell: &str) -> Option<Self> {
        let words = Heading::of_cell(cell);
        // Meshviewer's word for a cable between two routers.
        let is_other = words.is(&["other"]).then_some(Self::Wired);
        KINDS.iter().find(|(_, names)| words.has(names)).map(|&(kind, _)| kind).or(is_other)
    }
}
