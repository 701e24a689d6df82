//! Names and places that users count on.

use std::path::{Path, PathBuf};

use airtime_formats::InputError;
use airtime_radio::Radio;

use crate::request::{Input, Request};

/// A preset, or a file.
pub fn radio_named(name: &Path) -> Result<Input<Radio>, InputError> {
    match name.to_str().and_then(Radio::preset) {
        Some(preset) => Ok(Input::Value(preset)),
        None if name.exists() => Ok(Input::file(name)),
        None => Err(InputError::new(
            name,
            format_args!("is neither a file nor a radio preset ({})", Radio::PRESETS.join(", ")),
        )),
    }
}

/// The radio of a request.
pub fn read_radio(request: &Request) -> Result<Radio, InputError> {
    request.read_radio()
}

/// Where traced signals are kept: `$AIRTIME_CACHE`, or `airtime` in the user's cache folder.
pub fn user_cache() -> Option<PathBuf> {
    let folder = |variable: &str| {
        std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
    };
    let caches = || {
        folder("XDG_CACHE_HOME")
            .or_else(|| folder("LOCALAPPDATA"))
            .or_else(|| Some(std::env::home_dir()?.join(".cache")))
    };
    folder("AIRTIME_CACHE").or_else(|| Some(caches()?.join("airtime")))
}
