//! The one place where bytes are unpacked and become text.

use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use serde::de::DeserializeOwned;

use crate::kind::refuse_binary;
use crate::limits::{expands_too_far, expansion_limit};
use crate::{InputError, Source};

const LARGEST_TOML: usize = 1 << 20;
const GZIP_MARK: &[u8] = &[0x1f, 0x8b];

/// Reads text, gzipped or not, and turns every line ending into `\n`. Text that is neither UTF-8
/// nor UTF-16 is read in its likeliest code page, with a warning.
///
/// # Errors
/// If the file cannot be read, is over 2 GiB, expands too far, or is not text.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    text_of(&path.into())
}

/// Parses `text`, which came from `path`, as TOML.
///
/// # Errors
/// With the line of the first mistake, or if it is over 1 MiB.
pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, InputError> {
    if text.len() > LARGEST_TOML {
        return Err(InputError::new(path, "is larger than the limit of 1 MiB for TOML"));
    }
    toml::from_str(text).map_err(|error| InputError {
        line: error.span().map(|span| line_at(text.as_bytes(), span.start)),
        ..InputError::new(path, error.message())
    })
}

pub(crate) fn text_of(source: &Source) -> Result<String, InputError> {
    decode(source.name(), bytes_of(source)?)
}

/// Unpacked, if they are gzipped.
pub(crate) fn bytes_of(source: &Source) -> Result<Vec<u8>, InputError> {
    let path = source.name();
    let bytes = source.load()?;
    if !bytes.starts_with(GZIP_MARK) {
        return Ok(bytes);
    }
    let limit = expansion_limit(bytes.len());
    let mut expanded = Vec::new();
    MultiGzDecoder::new(&bytes[..])
        .take(limit + 1)
        .read_to_end(&mut expanded)
        .map_err(|cause| InputError::new(path, format_args!("is damaged gzip: {cause}")))?;
    if expanded.len() as u64 > limit { Err(expands_too_far(path, limit)) } else { Ok(expanded) }
}

pub(crate) fn decode(path: &Path, mut bytes: Vec<u8>) -> Result<String, InputError> {
    refuse_binary(path, &bytes)?;
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_encoding(path, &bytes)?, 0)));
    if let Some((encoding, mark)) = marked {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        let damaged = || InputError::new(path, format_args!("is damaged {}", encoding.name()));
        bytes = text.ok_or_else(damaged)?.into_owned().into_bytes();
    }
    let text_ends = Encoding::utf8_valid_up_to(&bytes);
    let text_ends = bytes[..text_ends].iter().position(|&byte| byte == 0).unwrap_or(text_ends);
    let line = line_at(&bytes, text_ends);
    match String::from_utf8(bytes).ok().filter(|text| text.len() == text_ends) {
        Some(text) if text.contains('\r') => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        Some(text) => Ok(text),
        None => Err(InputError::at(path, line, "this is not UTF-8 text; save the file as UTF-8")),
    }
}

/// None for UTF-8, whole or damaged, and for what is no text at all.
pub(crate) fn unmarked_encoding(path: &Path, bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => return Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => return Some(UTF_16BE),
        _ if Encoding::utf8_valid_up_to(bytes) == bytes.len() || bytes.contains(&0) => return None,
        _ => {}
    }
    if let Some(declared) = declared_encoding(bytes) {
        return Some(declared);
    }
    let mut whole = 0;
    let mut broken = 0;
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if whole > 2 * broken {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    detector.feed(&bytes[start..bytes.len().min(start + (1 << 20))], false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    tracing::warn!(
        "{} is not UTF-8, and is read as {}; if names look wrong, save it as UTF-8",
        path.display(),
        encoding.name()
    );
    Some(encoding).filter(|&encoding| encoding != UTF_8)
}

/// The code page that XML names in its first line.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label =
        start.strip_prefix("<?xml")?.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

fn line_at(bytes: &[u8], offset: usize) -> u64 {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count() as u64
}
