//! The command lines that repeat a job.

use airtime_planner::Routing;
use airtime_radio::Propagation;

use crate::{Choices, Job, Setup};

/// From nothing to the job's row, in a folder of the job's name. `None` if `schedule` would take other routes:
/// its LP (7) counts channels and radios, and a job's does not.
pub(crate) fn from_seed(job: &Job) -> Option<String> {
    let point = &job.point;
    let setup = point.setup_in_force();
    let has_several = |choices: &Choices| choices.channels > 1 || choices.radios > 1;
    if point.choices.as_ref().is_some_and(has_several) && setup.routing() == Ok(Routing::MaxFlow) {
        return None;
    }
    let radio = quoted(&setup.radio);
    let downtown = match point.propagation == Propagation::Urban.name() {
        true => format!(" --downtown-km2 {}", job.settings.downtown_km2),
        false => String::new(),
    };
    Some(format!(
        "airtime generate --nodes {} --max-neighbors {} --rate {} --gateways {} --propagation {}{downtown} --radio {radio} --seed {} -o {} && {}",
        point.nodes,
        point.max_neighbors,
        point.rate_mbps,
        point.gateways,
        point.propagation,
        job.seed,
        job.name(),
        schedule(job, &radio, &format!("--routing {}", setup.routing)),
    ))
}

/// The same from the files of an export, in the folder that holds its index.
pub(crate) fn from_export(job: &Job) -> String {
    let (folder, setup) = (job.name(), job.point.setup_in_force());
    let radio = job.radio_file.as_ref().map(|_| format!("{folder}/radio.toml"));
    let routes = match setup.routing() {
        Ok(Routing::Joint) => "--routing joint".to_owned(),
        _ => format!("--routes {folder}/routes.csv"),
    };
    schedule(job, radio.as_ref().unwrap_or(&setup.radio), &routes)
}

/// One word of a shell.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "./-_".contains(letter);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// The seed matters here too, as Algorithm 3 takes the flows in a random order.
fn schedule(job: &Job, radio: &str, routes: &str) -> String {
    let Job { point, seed, settings, .. } = job;
    let (folder, setup) = (job.name(), point.setup_in_force());
    let Setup { objective, interference, .. } = &setup;
    let rss = point.needs_signals().then(|| format!("--rss {folder}/rss.csv"));
    let mut words = vec![format!("airtime schedule {folder}/nodes.csv")];
    words.extend(rss.clone());
    words.push(format!(
        "--radio {radio} {routes} --objective {objective} --interference {interference}"
    ));
    words.extend(point.choices.iter().flat_map(flags_of));
    words.push(format!("--seed {seed} --gap {}", settings.gap));
    if point.times_the_paper() {
        words.push(format!("--method paper --time-limit {}", settings.time_limit_s));
    } else if setup.searches_routes() {
        words.push(format!("--threads 1 --time-limit {}", settings.auto_time_limit_s));
    }
    if let Some(mac) = &point.mac {
        let result = format!("{folder}/result.json");
        words.push(format!("-o {result} && airtime simulate {result} --mac {mac} --seed {seed}"));
        words.extend(rss);
    }
    words.join(" ")
}

fn flags_of(choices: &Choices) -> impl Iterator<Item = String> {
    let Choices { rates, backoff_db, channels, radios } = choices;
    let flags = [
        Some(format!("--rates {rates}")),
        (backoff_db.len() > 1).then(|| format!("--backoff {}", choices.steps_joined_by(","))),
        (*channels > 1).then(|| format!("--channels {channels}")),
        (*radios > 1).then(|| format!("--radios {radios}")),
    ];
    flags.into_iter().flatten()
}
