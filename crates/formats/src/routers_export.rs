//! What each router gets, and by which way.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use airtime_conflict::Airspace;
use airtime_radio::NodeId;

use crate::export::as_text;
use crate::{FlowRecord, OutputError, RouteSource, ScheduleRecord, write_atomically};

/// The header of [`write_routers`].
pub const ROUTER_COLUMNS: &str =
    "id,served,gateway,parent,hops,signal_dbm,margin_db,down_mbps,up_mbps,limiting_link";

/// Writes one row of [`ROUTER_COLUMNS`] for each node that is no gateway. `airspace` has the result's nodes, in
/// their order.
///
/// The rates are those of all flows that end and start at the router. The other cells describe its fullest path,
/// or for a relay the fullest that it forwards, and are empty if it has none. `served` is empty for a router that
/// asks for nothing. Ids are escaped as by [`write_slots`](crate::write_slots).
///
/// # Errors
/// If the file cannot be written.
pub fn write_routers(
    path: &Path,
    result: &ScheduleRecord,
    airspace: &Airspace,
) -> Result<(), OutputError> {
    let places: HashMap<&str, NodeId> =
        result.nodes.iter().map(|node| &*node.id).zip((0..).map(NodeId)).collect();
    let is_gateway =
        |id: &str| places.get(id).is_some_and(|node| result.nodes[node.index()].gateway);
    let services = services(result, is_gateway);
    let askers = askers(result);
    let limits = Limits::of(result);
    let nothing = Service::default();
    write_atomically(path, |file| {
        writeln!(file, "{ROUTER_COLUMNS}")?;
        let mut csv = csv::Writer::from_writer(file);
        for id in result.nodes.iter().filter(|node| !node.gateway).map(|node| &*node.id) {
            let service = services.get(id).unwrap_or(&nothing);
            let is_served = service.mbps.iter().any(|&mbps| mbps > 0.0);
            let served = (is_served || askers.contains(id)).then_some(u8::from(is_served));
            let way = service.main_way(is_gateway);
            let gateway = way.map(Way::far_end).filter(|id| is_gateway(id));
            let reception = way
                .map(Way::last_hop)
                .and_then(|[from, to]| reception(airspace, *places.get(from)?, *places.get(to)?));
            let limit = limits.tightest(service.fullest.into_iter().flatten());
            csv.serialize((
                (as_text(id), served, gateway.map(as_text)),
                (way.map(|way| as_text(way.parent())), way.map(|way| way.path.len() - 1)),
                reception.map_or([None, None], |both| both.map(|db| Some(format!("{db:.1}")))),
                service.mbps.map(without_noise),
                limit.map(as_text),
            ))?;
        }
        csv.flush()
    })
}

/// Each pair is down and then up.
#[derive(Default)]
struct Service<'a> {
    mbps: [f64; 2],
    fullest: [Option<Way<'a>>; 2],
    /// The fullest between it and a gateway, of the flows that it forwards.
    forwarded: Option<Way<'a>>,
}

/// A path of at least one hop, which ends at a router or starts there.
#[derive(Clone, Copy)]
struct Way<'a> {
    path: &'a [String],
    is_down: bool,
    mbps: f64,
}

impl<'a> Service<'a> {
    /// One to or from a gateway goes before one between routers, then the fuller, and then down.
    fn main_way(&self, is_gateway: impl Fn(&str) -> bool) -> Option<Way<'a>> {
        // Rates that are meant to be equal differ by rounding.
        let rank = |way: Way, weight: f64| (is_gateway(way.far_end()), weight * way.mbps);
        let own = self.fullest.into_iter().flatten();
        own.reduce(|down, up| if rank(up, 1.0) > rank(down, 1.001) { up } else { down })
            .or(self.forwarded)
    }
}

impl<'a> Way<'a> {
    fn far_end(self) -> &'a str {
        &self.path[if self.is_down { 0 } else { self.path.len() - 1 }]
    }

    /// The transmitter and the receiver of the hop at the router.
    fn last_hop(self) -> [&'a str; 2] {
        let first = if self.is_down { self.path.len() - 2 } else { 0 };
        [&self.path[first], &self.path[first + 1]]
    }

    fn parent(self) -> &'a str {
        self.last_hop()[usize::from(!self.is_down)]
    }

    fn offer_to(self, fullest: &mut Option<Self>) {
        if fullest.is_none_or(|known| self.mbps > known.mbps) {
            *fullest = Some(self);
        }
    }
}

fn services(
    result: &ScheduleRecord,
    is_gateway: impl Fn(&str) -> bool,
) -> HashMap<&str, Service<'_>> {
    let mut services = HashMap::<&str, Service>::new();
    for FlowRecord { path, rate_mbps: mbps, .. } in
        result.flows.iter().filter(|flow| flow.rate_mbps > 0.0)
    {
        let [first, inner @ .., last] = &path[..] else { continue };
        for (side, router) in [last, first].into_iter().enumerate() {
            let service = services.entry(router).or_default();
            service.mbps[side] += mbps;
            Way { path, is_down: side == 0, mbps: *mbps }.offer_to(&mut service.fullest[side]);
        }
        let is_down = is_gateway(first) || !is_gateway(last);
        for (relay, place) in inner.iter().zip(1..) {
            let path = if is_down { &path[..=place] } else { &path[place..] };
            Way { path, is_down, mbps: *mbps }
                .offer_to(&mut services.entry(relay).or_default().forwarded);
        }
    }
    services
}

/// The nodes that have a demand.
fn askers(result: &ScheduleRecord) -> HashSet<&str> {
    let ends =
        result.flows.iter().flat_map(|flow| flow.path.first().into_iter().chain(flow.path.last()));
    let mut askers: HashSet<&str> = ends.chain(&result.unreachable).map(String::as_str).collect();
    // Under joint routing, a flow that gets nothing has no path.
    if result.routing.source() == Some(RouteSource::Joint) {
        let traffic = result.traffic.clone().unwrap_or_default();
        let paired: HashSet<&String> =
            traffic.pairs.iter().flat_map(|(from, to, _)| [from, to]).collect();
        let asks = |id: &&String| {
            traffic.demands.get(*id) != Some(&0.0) && (paired.is_empty() || paired.contains(id))
        };
        askers.extend(result.nodes.iter().map(|node| &node.id).filter(asks).map(String::as_str));
    }
    askers
}

/// The signal of a wireless hop, and what it could lose before there is no link.
fn reception(airspace: &Airspace, from: NodeId, to: NodeId) -> Option<[f64; 2]> {
    let is_known = from.max(to).index() < airspace.signals().node_count();
    let beam = is_known.then(|| airspace.best_beam(from, to))??;
    let radio = airspace.radio_of(&beam);
    let needed = radio.threshold_for(airspace.build().min_rate.unwrap_or_default())?;
    Some([(beam.signal + radio.both_gains()).0, (beam.signal - needed).0])
}

/// To nine significant digits, so that a solver's 179.99999999999957 reads as 180.
fn without_noise(mbps: f64) -> f64 {
    format!("{mbps:.8e}").parse().unwrap_or(mbps)
}

/// The links and uplinks that have a limit, by their ends. The outside is `None`.
struct Limits<'a>(HashMap<[Option<&'a str>; 2], Limit>);

struct Limit {
    name: String,
    /// Price times load, and then utilisation.
    tightness: (f64, f64),
}

impl<'a> Limits<'a> {
    fn of(result: &'a ScheduleRecord) -> Self {
        let usage = result.link_loads().into_iter().zip(result.link_utilisations());
        let links = result.links.iter().zip(usage).filter(|(link, _)| link.limit_mbps().is_some());
        let links = links.map(|(link, (load, utilisation))| {
            let name = format!("{} -> {}", link.from, link.to);
            (
                [Some(&*link.from), Some(&*link.to)],
                Limit { name, tightness: (link.price * load, utilisation) },
            )
        });
        let uplinks = result.uplink_uses().into_iter().map(|uplink| {
            let ends =
                if uplink.is_down { [None, Some(uplink.node)] } else { [Some(uplink.node), None] };
            let tightness = (uplink.price * uplink.load_mbps, uplink.utilisation());
            (ends, Limit { name: format!("uplink of {}", uplink.node), tightness })
        });
        Self(links.chain(uplinks).collect())
    }

    /// Along these ways, the one with the greatest part of the bottleneck, or if none has any the most utilised.
    fn tightest(&self, ways: impl Iterator<Item = Way<'a>>) -> Option<&str> {
        let hops = ways.flat_map(|way| {
            let nodes = way.path.iter().map(|id| Some(id.as_str()));
            [None].into_iter().chain(nodes.clone()).zip(nodes.chain([None]))
        });
        let limits = hops.filter_map(|(from, to)| self.0.get(&[from, to]));
        let tightest = limits
            .reduce(|known, next| if next.tightness > known.tightness { next } else { known });
        tightest.map(|limit| &*limit.name)
    }
}
