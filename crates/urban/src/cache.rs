//! Traced signals on disk, under a key made of everything that they depend on.
//!
//! A file is 8 magic bytes, the key, and the payload's CRC-32, then the table in bincode.

use std::io::Write as _;
use std::path::PathBuf;

use airtime_radio::{Position, Radio, SignalTable};

use crate::cache_key::key;
use crate::{MOST_SITES, Scene, Settings};

const MAGIC: &[u8; 8] = b"AIRRAYS1";

pub(crate) struct Entry {
    folder: PathBuf,
    key: u128,
}

impl Entry {
    /// `None` if the settings have no cache.
    pub(crate) fn new(
        scene: &Scene,
        radio: &Radio,
        sites: &[Position],
        settings: &Settings,
    ) -> Option<Self> {
        let folder = settings.cache.clone()?;
        Some(Self { folder, key: key(scene, radio, sites, settings) })
    }

    pub(crate) fn load(&self, sites: usize) -> Option<SignalTable> {
        let bytes = std::fs::read(self.path()).ok()?;
        let table =
            self.decode(&bytes).and_then(|hundredths| SignalTable::new(sites, hundredths).ok());
        if table.is_none() {
            tracing::warn!(
                "{} is damaged, so its signals are being traced again",
                self.path().display()
            );
        }
        table
    }

    pub(crate) fn store(&self, table: &SignalTable) {
        if let Err(cause) = self.write(table) {
            tracing::warn!("the signals cannot be kept in {}: {cause}", self.folder.display());
        }
    }

    fn decode(&self, bytes: &[u8]) -> Option<Vec<i16>> {
        let (checksum, payload) = bytes
            .strip_prefix(MAGIC)?
            .strip_prefix(&self.key.to_le_bytes())?
            .split_first_chunk()?;
        (u32::from_le_bytes(*checksum) == crc32fast::hash(payload)).then_some(())?;
        let config = bincode::config::legacy().with_limit::<{ MOST_SITES * MOST_SITES + 8 }>();
        bincode::decode_from_slice(payload, config).ok().map(|(hundredths, _)| hundredths)
    }

    fn write(&self, table: &SignalTable) -> std::io::Result<()> {
        let payload = bincode::encode_to_vec(table.hundredths(), bincode::config::legacy())
            .map_err(std::io::Error::other)?;
        std::fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        for part in [
            &MAGIC[..],
            &self.key.to_le_bytes(),
            &crc32fast::hash(&payload).to_le_bytes(),
            &payload,
        ] {
            file.write_all(part)?;
        }
        file.persist(self.path()).map(drop).map_err(|failure| failure.error)
    }

    fn path(&self) -> PathBuf {
        self.folder.join(format!("signals-{:032x}.bin", self.key))
    }
}
