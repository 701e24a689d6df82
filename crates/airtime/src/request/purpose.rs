/// What a request is read for. A plan takes antennas whose channel and aim are open, and keeps to their peers itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Schedule,
    Plan,
}
