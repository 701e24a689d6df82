//! Writes the conflict graph of a generated network on shortest routes, in METIS format. Each link
//! weighs its rate times a queue length, as in back-pressure scheduling.
//!
//! Usage: `wireless_graph NODES FILE`.

use airtime::conflict::{Interference, LinkId, links_on_paths};
use airtime::radio::Radio;
use airtime::{formats, routing, topology};
use anyhow::{Result, bail};
use rand::{RngExt, SeedableRng};

fn main() -> Result<()> {
    let [nodes, path] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        bail!("usage: wireless_graph NODES FILE");
    };
    let radio = Radio::default();
    let network = topology::generate(&radio, &topology::Settings::new(nodes.parse()?))?;
    let shortest = routing::Settings::new(routing::Method::Shortest);
    let routes = routing::route(&radio, &network.signals, &network.gateways, &shortest)?;
    let (links, _) = links_on_paths(&radio, &network.signals, &routes.paths)?;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let weights: Vec<f64> =
        links.iter().map(|link| link.rate.0 * f64::from(rng.random_range(1..=100))).collect();
    let interference = Interference::new(&network.signals, links, Default::default())?;
    let conflicts =
        |link| interference.conflict_graph().conflicts(LinkId(link)).iter().map(|other| other.0);
    Ok(formats::write_metis(path.as_ref(), &weights, conflicts)?)
}
