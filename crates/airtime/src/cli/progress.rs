//! Shows the libraries' `tracing` events. The latest `info` event is the progress: a spinner on a
//! terminal, and a line now and then in a log.

use std::fmt::{self, Write as _};
use std::io::{self, IsTerminal, Write as _};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use airtime_report::printable;
use indicatif::ProgressBar;
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// Work that ends sooner than this shows no progress at all.
const SPINNER_PERIOD: Duration = Duration::from_millis(250);
const LOG_PERIOD: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

#[derive(Clone)]
pub(super) struct Progress {
    verbosity: Verbosity,
    started: Instant,
    spinner: ProgressBar,
    latest: Arc<Mutex<Option<String>>>,
    /// Once an event has a `progress` field, those without one are details and are not shown.
    has_overall: Arc<AtomicBool>,
}

impl Progress {
    pub(super) fn start(verbosity: Verbosity) -> Self {
        let spinner = ProgressBar::new_spinner();
        let progress = Self {
            verbosity,
            started: Instant::now(),
            spinner,
            latest: Arc::default(),
            has_overall: Arc::default(),
        };
        let level = match verbosity {
            Verbosity::Quiet => LevelFilter::WARN,
            Verbosity::Normal => LevelFilter::INFO,
            Verbosity::Verbose => LevelFilter::DEBUG,
        };
        let subscriber = tracing_subscriber::registry().with(level).with(progress.clone());
        if tracing::subscriber::set_global_default(subscriber).is_ok()
            && verbosity == Verbosity::Normal
        {
            let ticker = progress.clone();
            std::thread::spawn(move || ticker.tick_for_ever());
        }
        progress
    }

    pub(super) fn finish(&self) {
        *self.latest() = None;
        self.spinner.finish_and_clear();
    }

    fn tick_for_ever(&self) {
        let on_terminal = io::stderr().is_terminal();
        loop {
            std::thread::sleep(if on_terminal { SPINNER_PERIOD } else { LOG_PERIOD });
            if let Some(latest) = &*self.latest() {
                let line = format!("[{:.0} s] {latest}", self.started.elapsed().as_secs_f64());
                if on_terminal { self.spinner.set_message(line) } else { self.print(&line) }
            }
        }
    }

    fn print(&self, line: &str) {
        let _ = self.spinner.suspend(|| writeln!(io::stderr(), "{}", printable(line)));
    }

    fn latest(&self) -> MutexGuard<'_, Option<String>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Subscriber> Layer<S> for Progress {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = Line::default();
        event.record(&mut line);
        if *event.metadata().level() <= Level::WARN {
            self.print(&format!("warning: {}", line.0));
        } else if self.verbosity == Verbosity::Verbose {
            self.print(&format!("[{:.4} s] {}", self.started.elapsed().as_secs_f64(), line.0));
        } else {
            let is_overall = event.fields().any(|field| field.name() == "progress");
            if is_overall || !self.has_overall.load(Ordering::Relaxed) {
                self.has_overall.fetch_or(is_overall, Ordering::Relaxed);
                *self.latest() = Some(line.0);
            }
        }
    }
}

/// An event's message, then its fields.
#[derive(Default)]
struct Line(String);

impl Visit for Line {
    fn record_f64(&mut self, field: &Field, value: f64) {
        let _ = write!(self.0, ", {field} {value:.6}");
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let _ = match field.name() {
            "message" => write!(self.0, "{value:?}"),
            "progress" => Ok(()),
            name => write!(self.0, ", {name} {value:?}"),
        };
    }
}
