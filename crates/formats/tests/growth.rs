//! What a later version adds to a result does not keep this one from reading it.

use airtime_formats::{read_radio, read_result};

#[test]
fn unknown_radio_keys_are_mistakes_only_in_toml() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let released = include_str!("fixtures/result-1.json");
    let later = released
        .replace("\"power_dbm\"", "\"novel\":1,\"power_dbm\"")
        .replace("\"sensitivity_dbm\"", "\"mcs\":3,\"sensitivity_dbm\"");
    assert_ne!(later, released);
    assert_eq!(
        read_result(&write("later.json", &later)).unwrap(),
        read_result(&write("released.json", released)).unwrap()
    );
    for text in ["\nnovel = 1", "\nrates = [{ mbps = 6, sensitivity_dbm = -90, mcs = 3 }]"] {
        assert_eq!(read_radio(&write("radio.toml", text)).unwrap_err().line, Some(2));
    }
}
