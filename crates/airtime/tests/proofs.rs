//! Semidefinite proofs and the claims of frames, from the command to `verify`.

mod common;

use common::{Sandbox, changed, on_routes};
use serde_json::{Value, json};

fn scale(number: &mut Value, factor: f64) {
    *number = json!(number.as_f64().unwrap() * factor);
}

/// Cliques and regions leave wider gaps on these, so each run goes on until it has a proof.
#[test]
fn a_far_field_bound_carries_its_proof() {
    let sandbox = Sandbox::new();
    for (network, flags) in [
        ("dense-512", "--gap 0.09"),
        ("dense-512", "--gap 0.09 --channels 2 --radios 2"),
        ("dense-512", "--gap 0.27 --rates adaptive"),
        ("sparse-512", "--gap 0.13 --objective proportional"),
    ] {
        let sound = sandbox.json(&format!("{} {flags} --time-limit 1e6", on_routes(network)));
        let kind = if flags.contains("adaptive") { "semidefinite-rates" } else { "semidefinite" };
        assert_eq!(
            (&sound["status"], &sound["proof"]["kind"]),
            (&json!("within-gap"), &json!(kind))
        );
        changed(&sandbox, &sound, |_| {}).run("verify r.json --strict --time-limit inf", 0);
        let refused = |edit: &dyn Fn(&mut Value)| {
            changed(&sandbox, &sound, edit).refuses(
                "verify r.json --time-limit inf",
                1,
                &["do not prove the bound"],
            );
        };
        refused(&|result| scale(&mut result["bound"], 0.999));
        refused(&|result| {
            result["proof"]["centre"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|entry| scale(entry, 0.5))
        });
        refused(&|result| result["proof"]["multipliers"][3] = json!(-1.0));
        refused(&|result| result["proof"]["links"][0] = json!(9999));
        refused(&|result| result["proof"]["vectors"] = json!([]));
        let later = changed(&sandbox, &sound, |result| {
            result["proof"] = json!({"kind": "of a later version"})
        });
        assert!(later.run("verify r.json --time-limit 0", 0).0.contains("Not checked: the bound"));
    }
}

#[test]
fn a_frame_has_a_bound_and_delays_that_are_checked() {
    let sandbox = Sandbox::new();
    let line = "--rss data/networks/five-cycle/rss.csv --time-limit inf";
    let sound = sandbox.json(&format!("{} {line} --frame-slots 7", on_routes("five-cycle")));
    // Three slots for each of five links are more than seven slots of two hold.
    common::assert_close(&sound["frame"]["bound"], 54.0 * 2.0 / 7.0);
    assert_eq!(sound["frame"]["status"], "optimal");
    let verify = format!("verify r.json --strict {line}");
    changed(&sandbox, &sound, |_| {}).run(&verify, 0);
    let refused = |words: &str, edit: &dyn Fn(&mut Value)| {
        changed(&sandbox, &sound, |result| edit(&mut result["frame"])).refuses(
            &verify,
            1,
            &[words],
        );
    };
    let halve = |frame: &mut Value| {
        ["value", "bound"].iter().for_each(|&field| scale(&mut frame[field], 0.5))
    };
    refused("does not fit", &|frame| scale(&mut frame["value"], 0.9));
    refused("bound frames by", &halve);
    refused("weighs more than 1", &|frame| {
        halve(frame);
        frame["prices"] = json!(vec![1.0 / 54.0; 5]);
    });
    let huge_prices = changed(&sandbox, &sound, |result| {
        halve(&mut result["frame"]);
        result["links"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|link| link["price"] = json!(1e307));
    });
    huge_prices.refuses(&verify, 1, &["bound frames by"]);
    refused("delays", &|frame| scale(&mut frame["mean_delay_slots"], 0.99));
    refused("delays", &|frame| frame["worst_delay_slots"] = json!(1));
    refused("order", &|frame| frame["order"] = json!(vec![0; 7]));
    refused("order", &|frame| frame["order"][0] = json!(99));
}

#[test]
fn too_short_a_frame_says_what_would_do() {
    let line = format!(
        "{} --rss data/networks/five-cycle/rss.csv --frame-slots 2",
        on_routes("five-cycle")
    );
    for flags in ["", "--backoff 0,1"] {
        let (summary, warnings) = Sandbox::new().run(&format!("{line} {flags}"), 0);
        assert!(
            summary.contains("it serves 4 of 5 links; 3 slots would serve them all"),
            "{summary}"
        );
        assert!(warnings.contains("raise --frame-slots to 3"), "{warnings}");
    }
}

#[test]
fn a_search_with_no_deadline_ends_once_it_has_settled() {
    use airtime::formats::read_nodes;
    use airtime::radio::{Propagation, Radio};

    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../data/networks/dense-512/nodes.csv");
    let nodes = read_nodes(&path, Radio::default().antenna_height).unwrap();
    let network =
        airtime::Network::modelled(nodes, Radio::default(), Propagation::TwoRay, 0).unwrap();
    let mut settings = airtime::Settings::default();
    settings.routing = airtime::Routing::Shortest;
    settings.scheduler.deadline = airtime::Deadline::never();
    settings.scheduler.stops_when_settled = true;
    // Cliques cannot close this gap, so it ends the same way, with as cheap a proof, on any machine.
    settings.scheduler.tightens_bound = false;
    let result = airtime::schedule(&network, &settings).unwrap();
    assert_eq!((&*result.status, result.stopped_by.as_deref()), ("time-limit", Some("settled")));
    assert!(airtime_report::summary(&result).contains("neither end was moving"));
    let verdict =
        airtime::verify(&result, &Default::default(), &airtime::Deadline::never()).unwrap();
    assert_eq!(verdict, airtime::Verdict::Proved);
}
