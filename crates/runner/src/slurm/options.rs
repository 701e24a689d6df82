//! A user's options for `sbatch`, sorted so that they do not collide with ours.

/// What becomes of an option.
#[derive(Clone, Copy)]
enum Use {
    /// The merge job has its own value.
    ArrayOnly,
    /// It may only limit how many shards run at once.
    Throttle,
    Refused,
}

/// Each with the shortest abbreviation that `sbatch` can tell from its other options.
const OURS: [(&str, &str, Option<char>, Use); 6] = [
    ("--dependency", "--dep", Some('d'), Use::ArrayOnly),
    ("--job-name", "--j", Some('J'), Use::ArrayOnly),
    ("--output", "--ou", Some('o'), Use::ArrayOnly),
    ("--error", "--er", Some('e'), Use::ArrayOnly),
    ("--array", "--ar", Some('a'), Use::Throttle),
    ("--wrap", "--wr", None, Use::Refused),
];

#[derive(Default)]
pub(super) struct Options {
    pub(super) for_both: Vec<String>,
    pub(super) for_array: Vec<String>,
    /// Such as `%4`, or empty.
    pub(super) throttle: String,
}

impl Options {
    pub(super) fn sort(words: &[String], shards: usize) -> Result<Self, String> {
        let mut options = Self::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let Some((name, usage, attached)) = recognise(word) else {
                options.for_both.extend(without_quiet(word));
                continue;
            };
            let value = attached.or_else(|| words.next().map(String::as_str));
            let value = value.ok_or_else(|| format!("the option {name} needs a value"))?;
            match usage {
                Use::ArrayOnly => options.for_array.push(format!("{name}={value}")),
                Use::Throttle => options.throttle = throttle(value, shards)?,
                Use::Refused => {
                    return Err(format!("{name} would replace the sweep; leave it out"));
                }
            }
        }
        Ok(options)
    }
}

/// `--quiet` would keep `sbatch` from giving the job's id, which is all that it says here anyway.
fn without_quiet(word: &str) -> Option<String> {
    if word.starts_with("--qu") && "--quiet".starts_with(word) {
        return None;
    }
    let Some(letters) = word.strip_prefix('-') else { return Some(word.to_owned()) };
    // Letters that take no value may be run together, as in `-HQ`.
    let rest = letters.trim_start_matches(['H', 'O', 'Q', 's', 'v', 'W']);
    let kept = letters[..letters.len() - rest.len()].replace('Q', "") + rest;
    (!kept.is_empty()).then(|| format!("-{kept}"))
}

/// One of our options, with its value if that is in the same word.
fn recognise(word: &str) -> Option<(&'static str, Use, Option<&str>)> {
    let (given, value) =
        word.split_once('=').map_or((word, None), |(given, value)| (given, Some(value)));
    OURS.into_iter().find_map(|(name, shortest, letter, usage)| {
        if name.starts_with(given) && given.starts_with(shortest) {
            return Some((name, usage, value));
        }
        let rest = word.strip_prefix('-')?.strip_prefix(letter?)?;
        Some((name, usage, Some(rest).filter(|rest| !rest.is_empty())))
    })
}

fn throttle(array: &str, shards: usize) -> Result<String, String> {
    let limit = array.strip_prefix(&format!("1-{shards}")).unwrap_or(array);
    if limit.is_empty() || limit.strip_prefix('%').is_some_and(|most| most.parse::<u32>().is_ok()) {
        return Ok(limit.to_owned());
    }
    Err(format!(
        "--array={array} would change which shards run; to run at most 4 at once, give --array=%4"
    ))
}
