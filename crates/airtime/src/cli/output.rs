use std::io::{self, Write};

/// What a command prints, and the failure that it reports afterwards, if any.
pub(super) struct Output {
    pub(super) text: Vec<u8>,
    pub(super) failure: Option<anyhow::Error>,
}

impl From<String> for Output {
    fn from(text: String) -> Self {
        Self { text: text.into_bytes(), failure: None }
    }
}

impl Output {
    pub(super) fn json(record: &impl serde::Serialize) -> anyhow::Result<Self> {
        Ok((serde_json::to_string(record)? + "\n").into())
    }

    pub(super) fn print(self) -> anyhow::Result<()> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&self.text).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => self.failure.map_or(Ok(()), Err),
        }
    }
}
