//! What the table of sites holds for the sake of the others.

use airtime_formats::antennas_from;
use airtime_radio::{Mbps, NodeId};

use super::*;

fn read(text: &str) -> Result<Nodes, InputError> {
    node_table_from(&source(text), &NodeOptions::default()).map(|table| table.nodes)
}

#[test]
fn relays_and_uplinks_follow_their_nodes() {
    let text = source(
        "id,lat,lon,gateway,relay,Wire (Gbps),homes\n\
        a,44.5,8,1,,1,\nb,44.51,8,0,yes,0,2\nc,44.52,8,1,x,200 Mbps,\nd,44.53,8,1,no,,\n",
    );
    let mut options = NodeOptions::default();
    options.relays = Some("relay".into());
    options.uplinks = Some("Wire (Gbps)".into());
    options.demands = Some("homes".into());
    let whole = node_table_from(&text, &options).unwrap();
    assert_eq!(whole.uplinks, [(NodeId(0), Mbps(1000.0)), (NodeId(2), Mbps(200.0))]);
    let rest = less(whole.clone(), &["a"]).unwrap();
    assert_eq!(rest.nodes.positions().unwrap(), &whole.nodes.positions().unwrap()[1..]);
    assert_eq!(rest.nodes.gateways(), [NodeId(1), NodeId(2)]);
    assert_eq!(rest.relays.unwrap(), [NodeId(0), NodeId(1)]);
    assert_eq!((rest.uplinks, rest.demands), (vec![(NodeId(1), Mbps(200.0))], vec![2.0, 0.0, 0.0]));
    check_error(|| less(whole.clone(), &["e", "a", "f"]), &["[\"e\", \"f\"]"]);
}

#[test]
fn the_sectors_of_a_site_are_one_node() {
    let twin = "id,x,y,z\nSilo,0,0,30\nRidge,900,0,24\n";
    for text in [
        "site,x,y,height,azimuth\nSilo,0,0,30,90\nRidge,900,0,24,270\nRidge,900,0,27,90\n",
        "Site Name,Sector ID,x,y,z,Az\nSilo,1,0,0,30,90\nRidge,2,900,0,24,270\nRidge,3,904,3,24,90\nRidge,4,899,2,9,0\n",
    ] {
        check_twin(read, text, twin, "further antennas");
    }
    let mut options = NodeOptions::default();
    options.lists_antennas = true;
    for text in [
        "id,site,x,y,z,gain\ns1,Silo,0,0,30,9\nr1,Ridge,900,0,24,9\nr2,Ridge,900,0,24,9\n",
        "site,x,y,z,gain\nSilo,0,0,30,9\nRidge,900,0,24,9\n,,,,9\n",
    ] {
        let nodes = heard(|| node_table_from(&source(text), &options)).0.unwrap().nodes;
        let antennas = heard(|| antennas_from(&source(text), &nodes)).0.unwrap().antennas;
        assert_eq!(nodes, read(twin).unwrap());
        assert_eq!(antennas.iter().map(|it| it.node.0).collect::<Vec<_>>(), [0, 1, 1]);
    }
}

#[test]
fn headings_may_run_their_words_together() {
    let twin = "id,lon,lat,z\nSilo,8,44.5,30.48\nBarn,8,44.51,3.048\n";
    for header in [
        "Name,Lon,Lat,Antennaht",
        "POLENO,LONGDEC,LATDEC,ANTHGTM",
        "sitecode,sitelon,sitelat,towerhtagl",
    ] {
        check_twin(read, &twin.replace("id,lon,lat,z", header), twin, "is the height");
    }
    check_twin(
        read,
        "id,lon,lat,mastheightft\nSilo,8,44.5,100\nBarn,8,44.51,10\n",
        twin,
        "is the height",
    );
    let idle = "id,lon,lat,latest,treeht\nSilo,8,44.5,3,20\nBarn,8,44.51,4,25\n";
    check_twin(read, idle, "id,lon,lat\nSilo,8,44.5\nBarn,8,44.51\n", "");
}
