//! Tables that name nodes, as people have them, give what their plain twins give.

mod antennas;
mod flows;
mod links;
mod sites;

use airtime_formats::{
    InputError, NodeOptions, NodeTable, Nodes, Source, TableOptions, node_table_from,
};
use tempfile::NamedTempFile;

const SITES: &str = "id,x,y,z,gateway,kind\nSilo,0,0,60,1,tower\nDairy,1000,0,5,0,home\n\
    Forge,0,-1000,5,0,home\nKiln 7,-1000,0,5,0,Shed\n";

fn source(text: &str) -> Source {
    Source::bytes("t", text)
}

fn nodes_without(left_out: &[&str]) -> Nodes {
    let table = node_table_from(&source(SITES), &NodeOptions::default()).unwrap();
    less(table, left_out).unwrap().nodes
}

fn less(mut table: NodeTable, left_out: &[&str]) -> Result<NodeTable, InputError> {
    let ids: Vec<String> = left_out.iter().map(|&id| id.to_owned()).collect();
    table.leave_out(&ids, "t".as_ref()).map(|()| table)
}

fn nodes() -> Nodes {
    nodes_without(&[])
}

fn choosing(choices: &[(&str, Option<&str>)]) -> TableOptions {
    let mut options = TableOptions::default();
    options.columns =
        choices.iter().map(|&(role, name)| (role.into(), name.map(Into::into))).collect();
    options
}

/// What `read` gives, and its warnings.
fn heard<T>(read: impl FnOnce() -> T) -> (T, String) {
    let log = NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(log.reopen().unwrap()).finish();
    let value = tracing::subscriber::with_default(subscriber, read);
    (value, std::fs::read_to_string(&log).unwrap())
}

/// `text` gives what `twin` does, and says `words`, or nothing if they are empty.
#[track_caller]
fn check_twin<T: PartialEq + std::fmt::Debug>(
    read: impl Fn(&str) -> Result<T, InputError>,
    text: &str,
    twin: &str,
    words: &str,
) {
    let (found, said) = heard(|| read(text));
    assert_eq!(found, Ok(heard(|| read(twin)).0.unwrap()), "{text}");
    assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{text}\n{said}");
}

#[track_caller]
fn check_error<T: std::fmt::Debug>(read: impl FnOnce() -> Result<T, InputError>, words: &[&str]) {
    let error = heard(read).0.unwrap_err().to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}
