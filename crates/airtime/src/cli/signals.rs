//! Ctrl-C and SIGTERM. A command calls one of these once, before its work.

use airtime::Interrupt;
use airtime::formats::abandon_writes;

/// For a command with a best answer so far: the first signal raises the interrupt, and the second
/// ends the process.
pub(super) fn answer_early() -> anyhow::Result<Interrupt> {
    let interrupt = Interrupt::new();
    let raised = interrupt.clone();
    on_signal(move |number| if raised.is_raised() { quit(number) } else { raised.raise() })?;
    Ok(interrupt)
}

/// For a command with nothing to show until it is done: a signal ends the process at once.
pub(super) fn quit_cleanly() -> anyhow::Result<()> {
    on_signal(|number| quit(number))
}

fn quit(signal: i32) -> ! {
    abandon_writes();
    std::process::exit(128 + signal)
}

/// A hang-up is left alone, so that `nohup` works.
#[cfg(unix)]
fn on_signal(handle: impl Fn(i32) + Send + 'static) -> anyhow::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            handle(signal);
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn on_signal(handle: impl Fn(i32) + Send + 'static) -> anyhow::Result<()> {
    const SIGINT: i32 = 2;
    Ok(ctrlc::set_handler(move || handle(SIGINT))?)
}
