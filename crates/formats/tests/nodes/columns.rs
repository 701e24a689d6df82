//! Ids, gateways, and the columns that the caller names.

use crate::*;

#[test]
fn the_id_is_the_column_that_tells_nodes_apart() {
    for (header, rows, expected) in [
        ("OBJECTID,Pole No.", ["1,P7", "2,P9"], ["P7", "P9"]),
        ("Ward ID,Asset_ID", ["4,17", "4,18"], ["17", "18"]),
        ("Site Name,Site ID", ["Silo,s1", "Barn,s2"], ["s1", "s2"]),
        ("id,name", [",Silo", ",Barn"], ["Silo", "Barn"]),
        ("Stadt,Standort", ["Ulm,Turm", "Ulm,Dach"], ["Turm", "Dach"]),
        ("Watts,Ward", ["70,North", "70,North"], ["1", "2"]),
        ("id,Ward", ["a,North", ",North"], ["a", "2"]),
        ("id,Ward", ["a,North", "a,North"], ["a", "a (2)"]),
    ] {
        let text = format!("{header},x,y\n{},0,0\n{},90,0\n", rows[0], rows[1]);
        assert_eq!(ids(&nodes(&text)), expected, "{text}");
    }
    assert_eq!(
        nodes(TWIN.replace("id,lat,lon", "Survey\n\nPole No,Pole Lat,Pole Lon")),
        nodes(TWIN)
    );
    assert_eq!(nodes(TWIN.split_once('\n').unwrap().1), nodes(TWIN));
    assert_eq!(ids(&nodes_with(TWIN, &choosing(&["id=none"]))), ["1", "2", "3"]);
    assert_eq!(nodes(format!("{TWIN}Silo,44.5,-101.25\n")), nodes(TWIN));
}

#[test]
fn gateways_are_found_however_they_are_marked() {
    for (header, rows) in [
        ("gateway", ["nein", "Ja", ""]),
        ("gateway,is_gateway", ["Barn,False", ",True", "Barn,False"]),
        ("gateway,is_gateway", ["1,0", ",1", "1,0"]),
        ("gateway,Has uplink?", ["10.0.0.1,no", "10.0.0.1,yes", "10.0.0.1,no"]),
        ("gateway", ["Barn", "", "Barn"]),
        ("gateway", ["0.00", "1E+00", "0"]),
        ("status", ["planned", "Gateway", "live"]),
        ("gw_flag", ["0", "1", "0"]),
        ("Site Type", ["DN", "Fiber PoP", "CN"]),
        ("role", ["non-gateway", "Internet Gateway", "relay"]),
        ("Knotentyp", ["Hub", "Supernode", "Client"]),
        ("kind", ["node", "hub", "node"]),
    ] {
        assert_eq!(gateways(&nodes(with_columns(header, rows))), ["Barn"], "{header}");
    }
    for (header, rows) in [("hops to gateway", ["1", "0", "1"]), ("type", ["poplar", "oak", "oak"])]
    {
        assert!(nodes(with_columns(header, rows)).gateways().is_empty(), "{header}");
    }
    check_error(with_columns("gateway", ["1", "0", "yse"]), "line 4: gateway is \"yse\"");
}

#[test]
fn a_type_marks_no_gateways_if_they_are_to_be_chosen() {
    let mut options = NodeOptions::default();
    options.guesses_gateways = false;
    assert!(nodes_with(with_columns("type", ["POP", "DN", "DN"]), &options).gateways().is_empty());
}

#[test]
fn a_choice_beats_the_guess() {
    let text = with_columns(
        "Tag,Class,gateway,z,Top,Wired",
        ["a,A,1,3,7,no", "b,B,0,3,8,yes", "c,B,0,3,9,x"],
    );
    let mut options = choosing(&["id=tag", "gateway=Class=B", "height=Top"]);
    options.candidates = Some("wired".to_owned());
    let table = read_with(&text, &options).unwrap();
    assert_eq!(gateways(&table.nodes), ["b", "c"]);
    assert_eq!(levels(&table.nodes), [(7.0, None), (8.0, None), (9.0, None)]);
    assert_eq!(table.candidates, Some(vec![NodeId(1), NodeId(2)]));
    assert_eq!(nodes_with(&text, &choosing(&["gateway=none", "height=none"])), nodes(TWIN));
    let error = read_with(&text, &choosing(&["lat=Breite"])).unwrap_err();
    assert!(error.cause.contains("no Breite column"), "{error}");
    assert!("colour=red".parse::<airtime_formats::ColumnChoice>().is_err());
}

#[test]
fn demands_stay_with_their_nodes_when_rows_are_left_out() {
    let mut options = NodeOptions::default();
    options.demands = Some("load".to_owned());
    let table = read_with("id,x,y,load\na,0,0,2\nb,,,oops\na,0,0,2\nc,90,0,5 Mbps\n", &options);
    assert_eq!(table.unwrap().demands, [2.0, 5.0]);
}
