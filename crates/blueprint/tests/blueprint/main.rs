//! Plans against enumeration, and against the rules.

mod cases;
mod enumeration;

use airtime_blueprint::radio::{Mbps, NodeId};
use airtime_blueprint::{
    Access, BlueprintError, Channels, Ending, Flaw, Lack, Plan, Route, design,
};

use self::cases::Case;

const GATEWAY: [NodeId; 1] = [NodeId(0)];

#[test]
fn small_polled_plans_match_enumeration() {
    let (mut relayed, mut short) = (0, 0);
    for seed in 0..40 {
        let case = Case::random(seed);
        let (served, value) = enumeration::best(&case);
        let (world, settings) = (case.world(), case.settings());
        let Ok(outcome) = design(&world, &GATEWAY, &settings) else {
            assert_eq!(served, 0.0, "seed {seed}");
            continue;
        };
        assert_eq!(outcome.plan.demand(), served, "seed {seed}");
        assert!(
            (outcome.value.0 / value - 1.0).abs() < 1e-9,
            "seed {seed}: {} for {value}",
            outcome.value
        );
        assert!(outcome.bound.0 >= value * (1.0 - 1e-12), "seed {seed}");
        assert_eq!(outcome.plan.check_against(&world, &settings), Ok(outcome.bound));
        relayed += usize::from(outcome.plan.routes.iter().any(|route| route.path.len() > 2));
        short += usize::from(!outcome.unserved.is_empty());
    }
    assert!(relayed >= 8 && short >= 3, "{relayed} relay, and {short} leave a router out");
}

#[test]
fn a_plan_that_starts_from_the_best_changes_nothing() {
    for seed in 0..20 {
        let case = Case::random(seed);
        let (world, mut settings) = (case.world(), case.settings());
        let Ok(first) = design(&world, &GATEWAY, &settings) else { continue };
        settings.start = Some(first.plan.clone());
        settings.seed = 1;
        let again = design(&world, &GATEWAY, &settings).unwrap();
        assert_eq!((again.changes, again.value), (vec![], first.value), "seed {seed}");
    }
}

#[test]
fn one_link_sustains_its_closed_form_and_no_more_than_the_ceiling() {
    let case = Case::chain(2, 90.0);
    let mut settings = case.settings();
    settings.access = Access::Csma;
    settings.routes = Some(vec![Route::new(vec![NodeId(0), NodeId(1)], 1.0)]);
    settings.channels = Channels::Count(1);
    let outcome = design(&case.world(), &GATEWAY, &settings).unwrap();
    assert_eq!(outcome.ending, Ending::NothingOpen);
    // A packet of 12,000 bits takes 393.5 µs, and 5% may be lost.
    assert!((outcome.value.0 / (12_000.0 / 393.5 / 0.95) - 1.0).abs() < 0.05, "{}", outcome.value);
    assert!(outcome.value < outcome.bound && outcome.bound < Mbps(54.0));
}

#[test]
fn a_polled_cell_is_a_star_so_one_radio_relays_one_hop_only() {
    let case = Case::chain(4, 600.0);
    let mut settings = case.settings();
    let outcome = design(&case.world(), &GATEWAY, &settings).unwrap();
    assert_eq!(outcome.plan.routes.len(), 2);
    assert_eq!(outcome.unserved[0].lack, Lack::Room { via: NodeId(2) });

    settings.routes = Some(vec![Route::new((0..4).map(NodeId).collect(), 1.0)]);
    let refusal = design(&case.world(), &GATEWAY, &settings).unwrap_err();
    assert!(matches!(refusal, BlueprintError::Unbuildable { .. }), "{refusal}");
    settings.equipment.radios = 2;
    assert_eq!(design(&case.world(), &GATEWAY, &settings).unwrap().plan.links.len(), 3);
}

#[test]
fn each_rule_is_checked() {
    let case = Case::chain(4, 600.0);
    let (world, mut settings) = (case.world(), case.settings());
    (settings.equipment.radios, settings.channels) = (2, Channels::Count(3));
    let sound = design(&world, &GATEWAY, &settings).unwrap().plan;
    let flaw = |change: &dyn Fn(&mut Plan)| {
        let mut plan = sound.clone();
        change(&mut plan);
        plan.check(&sound.airspace(&world).unwrap(), settings.access).unwrap_err()
    };
    assert_eq!(sound.radios[1].antenna.node, sound.radios[2].antenna.node);
    let channel = sound.radios[1].antenna.channel;
    assert_eq!(
        flaw(&|plan| plan.radios[2].antenna.channel = channel),
        Flaw::Overlap { one: 1, other: 2 }
    );
    assert_eq!(flaw(&|plan| plan.radios[0].antenna.channel = None), Flaw::Unsettled { radio: 0 });
    assert!(matches!(flaw(&|plan| _ = plan.links.pop()), Flaw::Idle { .. }));
    assert_eq!(
        flaw(&|plan| plan.routes[0].path = vec![NodeId(0), NodeId(3)]),
        Flaw::BadRoute { route: 0 }
    );
    let misaim = |plan: &mut Plan| {
        (plan.radios[0].antenna.peers, plan.radios[0].antenna.aim) = (Some(1), Some(NodeId(3)));
    };
    assert_eq!(flaw(&misaim), Flaw::Misaimed { radio: 0 });

    settings.equipment.radios = 1;
    assert_eq!(sound.check_against(&world, &settings), Err(Flaw::NotAtHand { radio: 2 }.into()));
}
