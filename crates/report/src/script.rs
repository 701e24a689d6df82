//! Links the page's JavaScript modules into one script, as a page that may load nothing cannot import.
//!
//! It knows the two forms that `eslint.config.js` allows: `import { a, b } from "./c.js";` on one line,
//! and `export` before a declaration.

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../assets/", $name, ".js")))),*]
    };
}

/// Each may import those before it.
const MODULES: &[(&str, &str)] =
    modules!["common", "relief", "sectors", "map", "profile", "slot_order", "chart", "table"];
/// It runs at the top level, where a console or a test can reach its names.
const MAIN: &str = include_str!("../assets/schedule.js");

pub(crate) fn script() -> String {
    let mut script = "\"use strict\";\nconst modules = {};\n".to_owned();
    for (name, source) in MODULES {
        let body = without_module_syntax(source);
        let exports = exports(source).collect::<Vec<_>>().join(", ");
        script += &format!("modules.{name} = (() => {{\n{body}return {{ {exports} }};\n}})();\n");
    }
    script + &without_module_syntax(MAIN)
}

fn without_module_syntax(source: &str) -> String {
    let plain = |line: &str| match import(line) {
        Some((names, module)) => format!("const {{ {names} }} = modules.{module};\n"),
        None => format!("{}\n", line.strip_prefix("export ").unwrap_or(line)),
    };
    source.lines().map(plain).collect()
}

/// The names, and the module that they come from.
fn import(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("import { ")?.strip_suffix(".js\";")?.split_once(" } from \"./")
}

fn exports(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter_map(|line| line.strip_prefix("export ")?.split([' ', '(']).nth(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_import_is_an_export_of_an_earlier_module() {
        let sources = MODULES.iter().map(|(_, source)| *source).chain([MAIN]);
        for (place, source) in sources.enumerate() {
            for line in source.lines().filter(|line| line.starts_with("import")) {
                let (names, module) = import(line).expect(line);
                let earlier =
                    MODULES[..place].iter().find(|(name, _)| *name == module).expect(line);
                let is_exported = |name| exports(earlier.1).any(|export| export == name);
                assert!(names.split(", ").all(is_exported), "{line}");
            }
        }
        assert!(!script().contains("\nimport") && !script().contains("\nexport"));
    }
}
