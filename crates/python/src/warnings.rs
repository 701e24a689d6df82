//! Collects the libraries' warnings, each for the call whose threads gave it.

use std::cell::OnceCell;
use std::fmt::Debug;
use std::sync::Once;
use std::sync::mpsc::Sender;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

thread_local! {
    static SINK: OnceCell<Sender<String>> = const { OnceCell::new() };
}

/// Not done at import, since the `airtime` command has a subscriber of its own.
pub(crate) fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let subscriber = tracing_subscriber::registry().with(LevelFilter::WARN).with(Forward);
        let _ = tracing::subscriber::set_global_default(subscriber);
    });
}

/// Sends this thread's warnings to `sink`, for as long as it lives.
pub(crate) fn send_to(sink: Sender<String>) {
    SINK.with(|own| _ = own.set(sink));
}

struct Forward;

impl<S: Subscriber> Layer<S> for Forward {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |field: &Field, value: &dyn Debug| {
            if field.name() == "message" {
                SINK.with(|sink| _ = sink.get().map(|sink| sink.send(format!("{value:?}"))));
            }
        });
    }
}
