//! What a link runs over, by the words that people use for it.

use crate::heading::Heading;
use crate::vocabulary::Words;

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
    pub(super) fn named(cell: &str) -> Option<Self> {
        let words = Heading::of_cell(cell);
        // Meshviewer's word for a cable between two routers.
        let is_other = words.is(&["other"]).then_some(Self::Wired);
        KINDS.iter().find(|(_, names)| words.has(names)).map(|&(kind, _)| kind).or(is_other)
    }
}
