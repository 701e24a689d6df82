use airtime_formats::{LinkTable, antennas_from, links_from};
use airtime_radio::{BuiltLink, Dbm, Mbps, Medium, NodeId};

use super::*;

const RADIOS: &str = "node,name,count\nSilo,east,2\nSilo,South,1\nDairy,dish,1\n";

fn table(text: &str, nodes: &Nodes) -> Result<LinkTable, InputError> {
    let antennas = antennas_from(&source(RADIOS), nodes)?.antennas;
    links_from(&source(text), nodes, &antennas, &TableOptions::default())
}

fn read(text: &str) -> Result<Vec<BuiltLink>, InputError> {
    table(text, &nodes()).map(|table| table.links)
}

fn wireless(from: u32, to: u32, radios: [Option<u32>; 2], dbm: Option<f64>) -> BuiltLink {
    BuiltLink::new(NodeId(from), NodeId(to), Medium::Wireless { radios, signal: dbm.map(Dbm) })
}

#[test]
fn rows_become_links() {
    let text = "from,to,from_radio,to_radio,kind,capacity_mbps,rss_dbm\n\
        Silo,Dairy,east,dish,,,-60\nDairy,Silo,dish,east\nDairy,Silo,dish,east,,,-62\nSilo,Dairy,south\n\
        Silo,Forge,,,fibre,1000\nForge,Silo,,,fibre,1000\nForge,Silo,,,60 GHz,0.5 Gbps\nForge,Kiln 7,,,vpn\n\
        Silo,Kiln 7,,,wireless,50\nKiln 7,Silo,,,,,-70\n";
    let (links, said) = heard(|| read(text).unwrap());
    let expected = [
        wireless(0, 1, [Some(0), Some(3)], Some(-60.0)),
        wireless(1, 0, [Some(3), Some(0)], Some(-62.0)),
        wireless(0, 1, [Some(2), None], None),
        BuiltLink::wired(NodeId(0), NodeId(2), Some(Mbps(1500.0))),
        BuiltLink::wired(NodeId(2), NodeId(3), None),
        wireless(3, 0, [None; 2], Some(-70.0)),
    ];
    assert_eq!(links, expected);
    assert!(
        said.contains("line 8: the capacities") && said.contains("line 10: a wireless"),
        "{said}"
    );
}

#[test]
fn other_forms_give_the_same_links() {
    let twin = "from,to,kind,capacity_mbps\nSilo,Dairy,,\nSilo,Forge,wired,1000\n";
    let graph = r#"{"type":"NetworkGraph","nodes":[{"id":"10.0.0.1","label":"Silo"},{"id":"10.0.0.2","label":"Dairy"},
        {"id":"10.0.0.3","label":"Forge"}],"links":[{"source":"10.0.0.1","target":"10.0.0.2","cost":1},
        {"source":"10.0.0.1","target":"10.0.0.3","cost":1,"properties":{"type":"ethernet","capacity_mbps":1000}}]}"#;
    for text in [
        "Link ID;A end;Z end;Type;Medium;Speed (Gbps)\n1;Silo;Dairy;PtP;Wi-Fi;\n2;Silo;Forge;PtP;Dark fiber;1\n",
        "node1,node2,technology,bandwidth\nSilo,Dairy,5 GHz,\nSilo,Forge,60GHz wireless,1G\n",
        graph,
    ] {
        check_twin(read, text, twin, "is `kind`");
    }
    check_twin(
        read,
        "Silo Dairy\nSilo Forge\n",
        "from,to\nSilo,Dairy\nSilo,Forge\n",
        "column 1 is `from`",
    );
    let map = r#"{"nodes":[{"node_id":"Silo"},{"node_id":"srv","is_gateway":true,"hostname":"Dairy"}],"links":[
        {"type":"vpn","source":"Silo","target":"srv"},{"type":"wifi","source":"Silo","target":"Dairy","source_tq":1},
        {"type":"other","source":"Silo","target":"Forge"}]}"#;
    check_twin(read, map, &twin.replace("1000", ""), "such as to \"srv\"");
    check_error(|| read(&map.replace("\"Forge", "\"Barn")), &["t: link 3: \"Barn\""]);
}

#[test]
fn bad_rows_are_named_together() {
    let text = "from,to,from_radio,kind,capacity_mbps,rss_dbm\nSilo,Barn\nSilo,silo\nSilo,Dairy,west\n\
        Silo,Dairy,,pigeon\nSilo,Dairy,east,fibre\nSilo,Dairy,,fibre,,-60\nSilo,Dairy,,fibre,0\nSilo,Dairy,,,,60\n";
    check_error(
        || read(text),
        &[
            "t, line 2: \"Barn\" is not one",
            "line 3: this link joins \"Silo\" to itself",
            "line 4: \"Silo\" has no radio named \"west\", but has [\"east\", \"South\"]",
            "line 5: the kind \"pigeon\"",
            "line 6: a wired link takes no radio",
            "line 7: a wired link has no signal",
            "line 8: capacity_mbps is \"0\"",
            "line 9: the signal is 60 dBm",
        ],
    );
}

#[test]
fn a_link_keeps_its_line_when_others_are_left_out() {
    let text = "from,to,to_radio\nSilo,Dairy,dish\nSilo,Forge\n\nSilo,Kiln 7\n";
    let rest = nodes_without(&["Dairy"]);
    let (links, said) = heard(|| table(text, &rest).unwrap());
    assert_eq!((links.links.len(), &*said), (2, ""));
    check_error(|| links.refuse([(0, "one"), (1, "two")]), &["t, line 3: one\n  t, line 5: two"]);
}
