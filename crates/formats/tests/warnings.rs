//! A guess or a doubt gets a warning, and a sound file gets none.

use airtime_formats::{NodeOptions, Nodes, read_node_table, read_signals};
use tempfile::NamedTempFile;

/// A file is one of signals if it starts with `from`.
fn warnings(text: &str) -> String {
    let [file, log] = [(); 2].map(|()| NamedTempFile::new().unwrap());
    std::fs::write(&file, text).unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(log.reopen().unwrap()).finish();
    tracing::subscriber::with_default(subscriber, || match text.starts_with("from") {
        true => drop(read_signals(file.path(), &mut Nodes::new()).unwrap()),
        false => drop(read_node_table(file.path(), &NodeOptions::default()).unwrap()),
    });
    std::fs::read_to_string(&log).unwrap()
}

#[test]
fn only_guesses_and_doubts_are_warned_of() {
    for (text, words) in [
        ("from,to,rssi\na,b,-60\nb,c,1\n", "line 3: 1 dBm is stronger"),
        ("from,to,rssi,lq\na,b,-60,255\nb,c,-70,12\n", "\"lq\" may say"),
        ("from,to,rssi,rx_packets\na,b,-60,9000\nb,c,-70,12\n", "\"rx_packets\" may say"),
        ("from,to,rssi,status\na,b,-60,up\nb,c,-70,down\n", "\"status\" is taken"),
        ("from,to,rssi_fwd,rssi_rev\na,b,-60,-61\n", "\"rssi_rev\" as the signal back"),
        ("id,x,y,antenna\na,0,0,8\nb,90,0,14\n", "\"antenna\" is no height"),
        ("id,x,y,mast\na,0,0,8\nb,90,0,14\n", "\"mast\" is the height"),
        ("id,x,y,z,height\na,0,0,420,8\nb,90,0,425,14\n", "\"z\", being high, is above sea level"),
        ("x1,y1,x2,y2\n0,0,90,0\n", "list of links with a site at each end"),
        ("id,x,y,x2,y2\na,0,0,90,0\n", "\"x2\" is not the other end"),
        ("2\n1 0 0\n2 0 278\n", "line 1: this is taken as the number of nodes"),
        ("id;x;y\na;0;0\nb;850;40\nc;1.700;520\n", "\"1.700\" sets off decimals"),
        ("id,x,y\na,-11271098,5543147\nb,-11271098,5543638\n", "are Web Mercator (EPSG:3857)"),
        ("id,x,y\na,1491681,6891042\nb,1491981,6891042\n", "Mercator at lat 52.50, lon 13.40"),
    ] {
        let said = warnings(text);
        assert!(said.contains(words), "{text}{said}");
    }
    for text in [
        "from,to,rssi,loss\na,b,-60,80\nb,c,-70,90\n",
        "from,to,rssi,status\na,b,-60,up\nb,c,-70,up\n",
        "id,x,y,pole\na,0,0,1\nb,90,0,0\n",
        "id;x;y\na;0;0\nb;850.5;40\nc;1.700;520\n",
        "id,x,y\na,321140,4929880\nb,321440,4929880\n",
        "id,lat,lon\na,47,8\nb,47.3,8\n",
        "id,lat,lon\na,47.3,8\nb,47,8\n",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}
