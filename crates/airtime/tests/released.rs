//! The flags and JSON fields of the last release, as kept in `data/released`. Each line there is
//! one fact, and more may be true today. `cargo xtask released --renew` writes the lists.

mod common;

use std::collections::BTreeSet;
use std::path::Path;

use common::Sandbox;
use serde_json::Value;

type Facts = BTreeSet<String>;

/// Returns the released facts, all of which are among `present`.
#[track_caller]
fn check(list: &str, present: &Facts) -> Facts {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/released").join(list);
    if std::env::var_os("AIRTIME_RENEW").is_some() {
        std::fs::write(&path, present.iter().map(|fact| fact.clone() + "\n").collect::<String>())
            .unwrap();
    }
    let released: Facts =
        std::fs::read_to_string(path).unwrap().lines().map(str::to_owned).collect();
    assert!(!released.is_empty());
    let broken: Vec<_> = released.difference(present).collect();
    assert!(broken.is_empty(), "released, but gone or changed: {broken:#?}");
    released
}

#[test]
fn released_flags_are_kept() {
    let sandbox = Sandbox::new();
    let overview = sandbox.run("--help", 0).0;
    let mut facts = flag_facts("airtime", &overview);
    let listing = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    for command in listing.map_while(|line| line.split_whitespace().next()) {
        facts.extend(flag_facts(command, &sandbox.run(&format!("help {command}"), 0).0));
    }
    let released = check("flags.txt", &facts);
    let is_new_demand = |fact: &&String| {
        let command = fact.split(' ').next();
        fact.ends_with("is required") && released.iter().any(|old| old.split(' ').next() == command)
    };
    let demands: Vec<_> = facts.difference(&released).filter(is_new_demand).collect();
    assert!(demands.is_empty(), "released commands now need more: {demands:#?}");
}

fn flag_facts(command: &str, help: &str) -> Facts {
    let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
    let mut facts = Facts::new();
    let mut arguments = 0;
    for entry in entries(help) {
        let heading = entry.trim_start().split("  ").next().unwrap().lines().next().unwrap();
        let words: Vec<&str> = heading.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let long = words.iter().find(|word| word.starts_with("--"));
        arguments += usize::from(long.is_none());
        let name = long.map_or(format!("argument {arguments}"), |long| (*long).to_owned());
        let mut said: Vec<String> = words.iter().filter_map(|word| form_of(word)).collect();
        if words.iter().all(|word| word.starts_with('-')) {
            said.push("takes no value".to_owned());
        }
        if usage.split(' ').any(|word| !word.starts_with('[') && word == *long.unwrap_or(&heading))
        {
            said.push("is required".to_owned());
        }
        // A default of several words is a description, and may be reworded.
        let default = bracketed(&entry, "[default: ").filter(|value| !value.contains(' '));
        said.extend(default.map(|value| format!("defaults to {value}")));
        said.extend(possible_values(&entry).map(|value| format!("may be {value}")));
        facts.extend(said.iter().map(|fact| format!("{command} {name} {fact}")));
    }
    facts
}

/// The text on each argument and flag.
fn entries(help: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines() {
        let indent = line.len() - line.trim_start().len();
        if (2..=6).contains(&indent) && line.trim_start().starts_with(['-', '<', '[']) {
            entries.push(line.to_owned());
        } else if let Some(entry) = entries.last_mut().filter(|_| indent > 6) {
            *entry += &format!("\n{line}");
        }
    }
    entries
}

/// What a word of an entry's heading, such as `-o, --output <FILE>`, says.
fn form_of(word: &str) -> Option<String> {
    Some(match word {
        _ if word.starts_with("--") => return None,
        _ if word.starts_with('-') => format!("is also {word}"),
        _ if word.ends_with("...") => "takes values".to_owned(),
        _ if word.starts_with('[') => "may take a value".to_owned(),
        _ => "takes a value".to_owned(),
    })
}

fn bracketed<'a>(entry: &'a str, opening: &str) -> Option<&'a str> {
    Some(entry.split_once(opening)?.1.split_once(']')?.0)
}

fn possible_values(entry: &str) -> impl Iterator<Item = &str> {
    let inline =
        bracketed(entry, "[possible values: ").into_iter().flat_map(|list| list.split(", "));
    let explained =
        entry.lines().filter_map(|line| line.trim().strip_prefix("- ")?.split(':').next());
    inline.chain(explained)
}

#[test]
fn released_fields_are_kept() {
    let sandbox = Sandbox::new();
    sandbox
        .write("meters.csv", "id,x,y,gateway\na,0,0,1\nb,90,0,0\nfar,9000,0,0\n")
        .write("degrees.csv", "id,lat,lon,gateway\na,41.88,-87.63,1\nb,41.8801,-87.63,0\n")
        .write("rss.csv", "from,to,rss_dbm\na,b,-60\n")
        .write("routes.csv", "a,b,demand=2\n")
        .write("flows.csv", "from,to,demand\nb,a,2\n")
        .write("whole.clq", "p edge 3 1\ne 1 2\n")
        .write("real.clq", "p edge 3 1\nn 1 1.5\ne 1 2\n")
        .write(
            "house.geojson",
            r#"{"properties": {"height": 9}, "geometry": {"type": "Polygon", "coordinates":
            [[[-87.631, 41.88], [-87.631, 41.881], [-87.632, 41.88], [-87.631, 41.88]]]}}"#,
        );
    let mut facts = Facts::new();
    for line in [
        "schedule meters.csv --routing max-flow --frame-slots 4",
        "schedule --rss rss.csv --routes routes.csv",
        "schedule degrees.csv --propagation urban --buildings house.geojson",
        "schedule data/networks/small-28/nodes.csv --routing shortest --propagation urban --downtown-km2 0.05",
        "schedule meters.csv --rates adaptive --backoff 0,3 --channels 2 --radios 2 --frame-slots 4",
        "schedule meters.csv --traffic both --demands x",
        "schedule meters.csv --flows flows.csv",
        "schedule meters.csv --add-gateways 1",
        "schedule data/hills/sites.kml --propagation terrain --terrain data/hills/terrain.tif --antennas data/hills/antennas.csv --routing shortest",
        "mwis whole.clq",
        "mwis real.clq",
        "color whole.clq",
    ] {
        let command = line.split(' ').next().unwrap();
        add_field_facts(&format!("{command} "), &sandbox.json(line), &mut facts);
    }
    let released = check("fields.txt", &facts);
    let field = |fact: &str| fact.rsplit_once(' ').unwrap().0.to_owned();
    let fields: Facts = released.iter().map(|fact| field(fact)).collect();
    let retyped: Vec<_> =
        facts.difference(&released).filter(|fact| fields.contains(&field(fact))).collect();
    assert!(retyped.is_empty(), "released fields have new types: {retyped:#?}");
}

fn add_field_facts(path: &str, value: &Value, facts: &mut Facts) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "real",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| add_field_facts(&format!("{path}[]"), item, facts));
            "array"
        }
        Value::Object(fields) => {
            fields
                .iter()
                .for_each(|(name, field)| add_field_facts(&format!("{path}.{name}"), field, facts));
            "object"
        }
    };
    facts.insert(format!("{} {kind}", path.trim_end()));
}
