//! The time and memory of a whole process.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::describe;

pub(crate) struct Run {
    pub(crate) seconds: f64,
    /// Peak resident memory. Not a number where the system does not say. On Linux it is never below
    /// this process's own peak, which a child inherits.
    pub(crate) megabytes: f64,
    pub(crate) output: Vec<u8>,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Result<Self> {
        let started = Instant::now();
        let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.with_context(|| format!("cannot run {}", describe(command)))?;
        let mut output = Vec::new();
        child.stdout.take().context("no output")?.read_to_end(&mut output)?;
        let (succeeded, megabytes) = wait(child)?;
        ensure!(succeeded, "{} failed", describe(command));
        Ok(Self { seconds: started.elapsed().as_secs_f64(), megabytes, output })
    }

    /// The run of median time.
    pub(crate) fn median(mut runs: Vec<Self>) -> Self {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }

    pub(crate) fn json(&self) -> Result<Value> {
        serde_json::from_slice(&self.output).context("the output is not JSON")
    }
}

/// A number in a result. A missing one is not a number, and so fails every comparison.
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub(crate) fn gap(result: &Value) -> f64 {
    number(&result["bound"]) / number(&result["value"]) - 1.0
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn wait(child: Child) -> Result<(bool, f64)> {
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, both pointers are live, and the child is ours to reap.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    ensure!(reaped > 0, std::io::Error::last_os_error());
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok((status == 0, usage.ru_maxrss as f64 * unit / 1e6))
}

#[cfg(not(unix))]
fn wait(mut child: Child) -> Result<(bool, f64)> {
    Ok((child.wait()?.success(), f64::NAN))
}
