//! A stored file: 8 magic bytes, the version and the payload's CRC-32 as little-endian `u32`s, then
//! the payload in bincode's standard encoding.

use std::io::Read;
use std::path::Path;

use airtime_formats::{InputError, OutputError, write_atomically};
use serde::Serialize;
use serde::de::DeserializeOwned;

const MAGIC: &[u8; 8] = b"AIRSWEEP";
const VERSION: u32 = 4;
const LARGEST_PAYLOAD: usize = 1 << 28;

pub(crate) fn write(path: &Path, payload: &impl Serialize) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let bytes = bincode::serde::encode_to_vec(payload, bincode::config::standard());
        let bytes = bytes.map_err(std::io::Error::other)?;
        let version = VERSION.to_le_bytes();
        let checksum = crc32fast::hash(&bytes).to_le_bytes();
        file.write_all(&[&MAGIC[..], &version, &checksum, &bytes].concat())
    })
}

/// `None` if the file is missing or damaged. A newer version is an error, so it is never overwritten.
/// `First`, `Second` and `Third` are the payload's types in the earlier versions.
pub(crate) fn read<T, First, Second, Third>(path: &Path) -> Result<Option<T>, InputError>
where
    T: DeserializeOwned,
    First: DeserializeOwned + Into<T>,
    Second: DeserializeOwned + Into<T>,
    Third: DeserializeOwned + Into<T>,
{
    let bytes = match std::fs::read(path) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        other => {
            other.map_err(|cause| InputError::new(path, format_args!("cannot be read: {cause}")))?
        }
    };
    let Some((version, payload)) = open(&bytes) else { return Ok(None) };
    if version > VERSION {
        let cause = format_args!(
            "has format {version}, and this version reads up to {VERSION}; upgrade Airtime"
        );
        return Err(InputError::new(path, cause));
    }
    Ok(match version {
        VERSION => decode(payload),
        3 => decode::<Third>(payload).map(Into::into),
        2 => decode::<Second>(payload).map(Into::into),
        _ => decode::<First>(payload).map(Into::into),
    })
}

/// Whether there is a file that does not start as ours do. One of ours may be cut to any length.
pub(crate) fn is_foreign(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start));
    path.exists() && !(read.is_ok() && MAGIC.starts_with(&start))
}

fn open(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (version, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (checksum, payload) = rest.split_first_chunk()?;
    let intact = u32::from_le_bytes(*checksum) == crc32fast::hash(payload);
    intact.then_some((u32::from_le_bytes(*version), payload))
}

fn decode<T: DeserializeOwned>(payload: &[u8]) -> Option<T> {
    let config = bincode::config::standard().with_limit::<LARGEST_PAYLOAD>();
    bincode::serde::decode_from_slice(payload, config).ok().map(|(payload, _)| payload)
}
