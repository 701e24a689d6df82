//! From a layout to a plan.

use airtime_network::{Flow, Route};
use airtime_radio::{Build, BuiltLink, Medium};

use super::earlier::Earlier;
use super::state::Layout;
use super::wiring::{Pose, Wiring};
use crate::plan::{Mounted, Plan};
use crate::site::{Kit, Pair, Steering};

impl Layout<'_> {
    /// Radios that are alike are numbered without gaps, unless their names are to stay those of a start.
    pub(crate) fn plan(&self, earlier: Option<&Earlier>) -> Plan {
        let (wiring, site) = (&self.wiring, self.wiring.site);
        let mut plan = Plan { gateways: site.demand.gateways.clone(), ..Plan::default() };
        let mut places = vec![None; site.stock.radio_count()];
        for node in site.nodes() {
            let (labels, first) = (site.stock.labels_at(node), site.stock.radios_at(node).start);
            for kit in site.stock.kits_at(node) {
                let used =
                    kit.radios.clone().filter_map(|radio| Some((radio, wiring.pose(radio)?)));
                for ((radio, pose), next) in used.zip(kit.radios.clone()) {
                    let label =
                        &labels[(if earlier.is_some() { radio } else { next } - first) as usize];
                    places[radio as usize] = Some(plan.radios.len() as u32);
                    plan.radios.push(mounted(wiring, kit, radio, pose, label));
                }
            }
        }
        for (pair, place) in site.pairs.list.iter().zip(0..) {
            if wiring.loads[place as usize].flows > 0 && !pair.is_uplink() {
                plan.links.extend(rows(wiring, pair, place, &places));
            }
        }
        let flows = site.demand.flows.iter().enumerate();
        let route =
            |(place, flow): (usize, &Flow)| Some(Route::new(self.path_of(place)?, flow.demand));
        plan.routes = flows.filter_map(route).collect();
        plan.order_links();
        plan
    }
}

fn mounted(wiring: &Wiring, kit: &Kit, radio: u32, pose: Pose, label: &str) -> Mounted {
    let stock = &wiring.site.stock;
    let mut antenna = kit.antenna.clone();
    let kind = antenna.name.replace(label.to_owned());
    antenna.is_aim_open = false;
    stock.dials.tune(&mut antenna, pose.dial);
    let tenths = |degrees: f32| (f64::from(degrees) * 10.0).round();
    match kit.steering {
        Steering::Fixed => {}
        Steering::Free => {
            antenna.azimuth = tenths(pose.axis.bearing).rem_euclid(3600.0) / 10.0;
            if kit.is_tilt_open() {
                antenna.tilt = 0.0 - tenths(pose.axis.elevation) / 10.0;
            }
        }
        Steering::AtPeer => {
            let peer = stock.node_of(wiring.receiver(wiring.hops(radio)[0]));
            let positions = stock.best.positions();
            antenna.aim = Some(peer);
            antenna.point(positions[antenna.node.index()], positions[peer.index()]);
        }
    }
    Mounted { antenna, kind }
}

/// One, or two if each direction has a measured signal of its own.
fn rows(wiring: &Wiring, pair: &Pair, place: u32, places: &[Option<u32>]) -> Vec<BuiltLink> {
    let [from, to] = pair.nodes;
    let Some(joint) = wiring.joint(place) else {
        return vec![BuiltLink::wired(from, to, pair.wire.filter(|&it| it < Build::UNLIMITED))];
    };
    let best = &wiring.site.stock.best;
    let ends = joint.radios.map(|radio| wiring.site.stock.kit(radio).end);
    let row = |side: usize| {
        let radios = [side, 1 - side].map(|side| places[joint.radios[side] as usize]);
        let signal = best.measured_signal(ends[side], ends[1 - side]);
        (
            signal,
            BuiltLink::new(
                pair.nodes[side],
                pair.nodes[1 - side],
                Medium::Wireless { radios, signal },
            ),
        )
    };
    let [(there, forth), (back, reverse)] = [0, 1].map(row);
    if there == back { vec![forth] } else { vec![forth, reverse] }
}
