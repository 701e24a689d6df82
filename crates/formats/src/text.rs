//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;
use serde::de::DeserializeOwned;

use crate::InputError;

const LARGEST_FILE: u64 = 2 << 30;

/// Reads UTF-8, or whatever a byte-order mark says, and turns every line ending into `\n`.
///
/// # Errors
/// If the file cannot be read, is over 2 GiB, or is not text.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    let unreadable = |cause| InputError::new(path, format_args!("cannot be read: {cause}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    let declared = file.metadata().map_err(unreadable)?.len();
    if declared <= LARGEST_FILE {
        file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if declared.max(bytes.len() as u64) > LARGEST_FILE {
        return Err(InputError::new(path, "is larger than the limit of 2 GiB"));
    }
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes) {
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

/// Parses `text`, which came from `path`, as TOML.
///
/// # Errors
/// With the line of the first mistake.
pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, InputError> {
    toml::from_str(text).map_err(|error| InputError {
        line: error.span().map(|span| line_at(text.as_bytes(), span.start)),
        ..InputError::new(path, error.message())
    })
}

fn line_at(bytes: &[u8], offset: usize) -> u64 {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count() as u64
}
