//! The standard that a radio follows, which sets the timing of its frames.

/// Oldest first. Two radios of different standards talk by the older.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[non_exhaustive]
pub enum Standard {
    /// 802.15.4 at 2.4 GHz.
    #[strum(serialize = "802.15.4")]
    LowRate,
    /// 802.11g, with the timing of 802.11a.
    #[default]
    #[strum(serialize = "802.11g")]
    G,
    /// 802.11n.
    #[strum(serialize = "802.11n")]
    N,
    /// 802.11ac.
    #[strum(serialize = "802.11ac")]
    Ac,
    /// 802.11ax.
    #[strum(serialize = "802.11ax")]
    Ax,
    /// 802.11be.
    #[strum(serialize = "802.11be")]
    Be,
}

impl Standard {
    /// Every standard.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// Its name, which is also that of a preset.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The standard of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|standard| standard.name() == name)
    }
}
