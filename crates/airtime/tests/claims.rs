//! `verify` checks each claim of a result, or names it as unchecked.

mod common;

use airtime::formats::read_result;
use airtime::urban::UrbanError;
use airtime::{Deadline, Error, Evidence};
use common::{Sandbox, changed, on_routes};
use serde_json::{Value, json};

const SMALL: &str = "schedule data/networks/small-28/nodes.csv --gap 0 --time-limit 1e6";

#[test]
fn a_false_optimum_is_refuted_by_its_own_slots_with_no_time_at_all() {
    let sandbox = Sandbox::new();
    let sound = sandbox.json(&format!(
        "{} --objective proportional --gap 0.5 --time-limit inf",
        on_routes("sparse-512")
    ));
    let forged = changed(&sandbox, &sound, |result| {
        result["bound"] = result["value"].clone();
        result["status"] = json!("optimal");
    });
    forged.refuses("verify r.json --time-limit 0", 1, &["do not prove the bound"]);
}

#[test]
fn strict_fails_on_an_unchecked_bound() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SMALL} --routing shortest -o r.json"), 0);
    assert!(!sandbox.run("verify r.json --strict --time-limit inf", 0).0.contains("Not checked"));
    assert!(sandbox.run("verify r.json --time-limit 0", 0).0.contains("Not checked: the bound"));
    assert!(sandbox.run("verify r.json --time-limit 0 --strict", 1).1.contains("was not checked"));
}

#[test]
fn huge_prices_prove_nothing_false() {
    let line = "verify data/faults/ring-huge-prices.json --rss data/faults/ring-rss.csv";
    Sandbox::new().refuses(line, 1, &["do not prove the bound"]);
}

#[test]
fn a_frame_is_checked() {
    let sandbox = Sandbox::new();
    let sound = sandbox.json(&format!("{SMALL} --routing shortest --frame-slots 100"));
    let value = sound["frame"]["value"].as_f64().unwrap();
    assert!(
        value > 0.0
            && !changed(&sandbox, &sound, |_| {}).run("verify r.json", 0).0.contains("Not checked")
    );
    let refused = |words: &str, change: &dyn Fn(&mut Value)| {
        changed(&sandbox, &sound, |result| change(&mut result["frame"])).refuses(
            "verify r.json",
            1,
            &[words],
        );
    };
    refused("cannot give 1000", &|frame| *frame = json!({"slots": 20, "value": 1000.0}));
    refused("in the frame", &|frame| frame["value"] = json!(value * 1.0001));
    refused("whole slots", &|frame| frame["slots"] = json!(7));
    refused("cannot be decoded", &|frame| frame["sets"][0]["links"] = (0..20).collect());
    let released =
        changed(&sandbox, &sound, |result| result["frame"] = json!({"slots": 100, "value": value}));
    assert!(released.run("verify r.json", 0).0.contains("Not checked: the value of the frame"));
}

#[test]
fn the_routing_and_the_status_are_checked() {
    let sandbox = Sandbox::new();
    let sound = sandbox.json(&format!("{SMALL} --routing max-flow"));
    let (text, _) = changed(&sandbox, &sound, |_| {}).run("verify r.json --time-limit inf", 0);
    assert!(text.contains("Not checked: which search") && !text.contains("LP (7)"), "{text}");
    let refused = |words: &str, change: &dyn Fn(&mut Value)| {
        changed(&sandbox, &sound, change).refuses("verify r.json --time-limit inf", 1, &[words]);
    };
    refused("no way of routing", &|r| r["routing"]["method"] = json!("magic"));
    refused("LP (7) gives", &|r| r["routing"]["value"] = json!(99));
    refused("not from max-flow", &|r| r["routing"]["method"] = json!("balanced"));
    refused("not on a shortest path", &|r| {
        r["routing"] = json!({"method": "shortest", "value": null})
    });
    refused("has a demand", &|r| r["flows"][0]["demand"] = json!(2));
    refused("is not one of", &|r| r["method"] = json!("magic"));
    refused("stopped by", &|r| r["stopped_by"] = json!("stall"));
    let widen = |result: &mut Value| {
        result["status"] = json!("within-gap");
        result["bound"] = json!(50);
    };
    refused("status is within-gap", &widen);
    let released = changed(&sandbox, &sound, |result| {
        widen(result);
        result.as_object_mut().unwrap().remove("wanted_gap");
    });
    assert!(released.run("verify r.json", 0).0.contains("Not checked: that the gap is within"));
}

#[test]
fn a_failure_to_trace_is_not_a_verdict() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\na,0,0,1\nb,5,0,0\n");
    let sound =
        sandbox.json("schedule n.csv --propagation urban --downtown-km2 0.05 -o sound.json");
    let evidence = Evidence::default();
    evidence.city.tracing.interrupt.raise();
    let result = read_result(&sandbox.path("sound.json")).unwrap();
    assert_eq!(
        airtime::verify(&result, &evidence, &Deadline::never()),
        Err(Error::Urban(UrbanError::Interrupted))
    );
    let (_, error) = changed(&sandbox, &sound, |r| r["urban"]["reflections"] = json!(99))
        .run("verify r.json", 2);
    assert!(error.contains("could not be checked") && !error.contains("does not hold"), "{error}");
}
