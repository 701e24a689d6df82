//! The commands as calls, for a host program. They take the command line's flags, so the two cannot drift
//! apart, but they print nothing, catch no signal, and run on the current rayon pool.

use std::ffi::OsString;
use std::path::Path;

use airtime::formats::{GuardError, OutputError, ScheduleRecord};
use airtime::topology::Topology;
use airtime::{Audit, Deadline, Interrupt};
use clap::{Args, Command, FromArgMatches};

pub use super::given::{Given, Pick};
pub use super::options::radio_named;
use super::verify::{EvidenceOptions, unchecked};
use super::{exports, failure, generate, schedule};

/// What errors call a result that came from no file.
const RESULT: &str = "result";

/// Who can mend an error.
#[derive(Debug)]
pub enum Fault<'a> {
    /// The flags or the input are bad.
    Input,
    /// A file cannot be written.
    Output(&'a OutputError),
    /// Anything else.
    Other,
}

/// `airtime schedule`. After an interrupt it writes no files.
pub fn schedule(
    flags: &[OsString],
    given: &Given,
    interrupt: &Interrupt,
) -> anyhow::Result<ScheduleRecord> {
    let arguments = parse(flags)?;
    let solved = schedule::solve(&arguments, given, interrupt)?;
    anyhow::ensure!(!interrupt.is_raised(), "it was interrupted");
    let (result, written) = solved.write(&arguments);
    written.map(|()| result)
}

/// `airtime verify`. The flags are those that name the evidence.
pub fn audit(
    result: &ScheduleRecord,
    flags: &[OsString],
    given: &Given,
    interrupt: &Interrupt,
    deadline: &Deadline,
) -> anyhow::Result<Audit> {
    let evidence =
        parse::<EvidenceOptions>(flags)?.read(Path::new(RESULT), result, given, interrupt)?;
    airtime::audit(result, &evidence, deadline).map_err(|cause| unchecked(Path::new(RESULT), cause))
}

/// The report of a result. The flags are those of [`audit`].
pub fn page(
    result: &ScheduleRecord,
    flags: &[OsString],
    given: &Given,
    interrupt: &Interrupt,
) -> anyhow::Result<String> {
    let evidence =
        parse::<EvidenceOptions>(flags)?.read(Path::new(RESULT), result, given, interrupt)?;
    let network = airtime::network_of(result, &evidence)
        .map_err(|cause| failure::about(Path::new(RESULT), &cause))?;
    exports::page(&network, result)
}

/// `airtime generate`, which here writes nothing.
pub fn generate(flags: &[OsString]) -> anyhow::Result<Topology> {
    generate::grow(&parse(&[flags, &["--output=.".into()]].concat())?)
}

/// The long flags of `airtime schedule`, without their dashes.
pub fn schedule_flags() -> Vec<String> {
    let command = schedule::Arguments::augment_args(Command::new("schedule"));
    command.get_arguments().filter_map(|flag| flag.get_long()).map(str::to_owned).collect()
}

/// What kind of error a call gave.
pub fn fault(error: &anyhow::Error) -> Fault<'_> {
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(output), _) | (_, Some(GuardError::Unwritable(output))) => Fault::Output(output),
        _ if error.is::<BadFlags>() || failure::exit_status(error) == 2 => Fault::Input,
        _ => Fault::Other,
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct BadFlags(String);

fn parse<T: Args + FromArgMatches>(flags: &[OsString]) -> Result<T, BadFlags> {
    let command = T::augment_args(Command::new("airtime")).no_binary_name(true);
    let parsed =
        command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches));
    parsed.map_err(|error| {
        // Its first paragraph is the cause, and the rest is about the command line.
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        BadFlags(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}
