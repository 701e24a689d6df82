//! From a plan's record back to working types.

use airtime_blueprint::{Access, Channels, Mounted, Plan, Settings};
use airtime_formats::{BuildRecord, HardwareRecord, Nodes, PlanRecord, Route};
use airtime_radio::{Medium, NodeId};

use crate::stated::{Checked, named};

/// More radios at hand than this are no network, but a fault of the file.
const MOST_AT_HAND: usize = 10_000_000;

fn stated_access(record: &PlanRecord) -> Checked<Access> {
    let access = match (named(Access::ALL, Access::name, &record.mac)?, record.efficiency) {
        (Access::Polled { .. }, Some(efficiency)) => Access::Polled { efficiency },
        (Access::Polled { .. }, None) => return Err("it is polled, and has no efficiency".into()),
        (access, _) => access,
    };
    Ok(access.validate().map(|()| access)?)
}

/// `nodes` has all those that it names.
pub(crate) fn stated_plan(record: &PlanRecord, nodes: &Nodes) -> Checked<Plan> {
    let node =
        |id: &String| nodes.find(id).ok_or_else(|| format!("{id:?} is not one of the nodes"));
    let mut plan = Plan::default();
    let gateways = record.nodes.iter().filter(|node| node.gateway);
    plan.gateways = gateways.map(|gateway| node(&gateway.id)).collect::<Result<_, _>>()?;
    plan.gateways.sort_unstable();
    let antennas = record.antennas_on(record.radios.iter().map(|radio| &radio.antenna), nodes)?;
    for (mut antenna, label) in antennas.into_iter().zip(record.labels()) {
        let kind = antenna.name.replace(label);
        plan.radios.push(Mounted::new(antenna, kind));
    }
    let mut build = BuildRecord::default();
    build.links = Some(record.built_links());
    plan.links = build.among(nodes)?.links.unwrap_or_default();
    for flow in &record.flows {
        let path = flow.path.iter().map(node).collect::<Result<_, _>>()?;
        plan.routes.push(Route::new(path, flow.demand.unwrap_or(1.0)));
    }
    Ok(plan)
}

/// What it was made from. Without a record of that, there are no limits on links.
pub(crate) fn stated_settings(record: &PlanRecord, nodes: &Nodes) -> Checked<Settings> {
    let mut settings = Settings::default();
    (settings.access, settings.seed) = (stated_access(record)?, record.seed);
    let Some(hardware) = &record.hardware else { return Ok(settings) };
    let HardwareRecord { radios, channels, channel_list, antennas: stock, build, .. } = hardware;
    if stock.iter().map(|it| usize::from(it.count)).sum::<usize>() > MOST_AT_HAND {
        return Err(format!("its hardware has more than {MOST_AT_HAND} radios").into());
    }
    let antennas = record.antennas_on(stock.iter().map(|it| &it.antenna), nodes)?;
    for (mut antenna, stock) in antennas.into_iter().zip(stock) {
        antenna.is_aim_open = stock.open_aim;
        settings.equipment.antennas.extend(std::iter::repeat_n(antenna, stock.count.into()));
    }
    settings.equipment.radios = *radios;
    settings.channels = match channels {
        Some(count) => Channels::Count(*count),
        None if channel_list.is_empty() => Channels::Named,
        None => Channels::List(channel_list.clone()),
    };
    settings.build = build.among(nodes)?;
    Ok(settings)
}

/// The part of a plan that is among `nodes`, some of which may be new.
pub(super) fn start_among(record: &PlanRecord, nodes: &Nodes) -> Checked<Plan> {
    let mut own = Nodes::new();
    for node in &record.nodes {
        own.push(&node.id, None, node.gateway)?;
    }
    let earlier = stated_plan(record, &own)?;
    let now = |node: NodeId| nodes.find(own.id(node));
    let mut plan = Plan::default();
    plan.gateways = earlier.gateways.iter().filter_map(|&node| now(node)).collect();
    plan.gateways.sort_unstable();
    let mut places = Vec::new();
    for mut radio in earlier.radios {
        let node = now(radio.antenna.node);
        places.push(node.map(|_| plan.radios.len() as u32));
        radio.antenna.aim = radio.antenna.aim.and_then(now);
        plan.radios.extend(node.map(|node| {
            radio.antenna.node = node;
            radio
        }));
    }
    for mut link in earlier.links {
        let Some(ends) = now(link.from).zip(now(link.to)) else { continue };
        (link.from, link.to) = ends;
        if let Medium::Wireless { radios, .. } = &mut link.medium {
            *radios = radios.map(|radio| *places.get(radio? as usize)?);
        }
        plan.links.push(link);
    }
    let route = |route: &Route| {
        Some(Route::new(route.path.iter().map(|&it| now(it)).collect::<Option<_>>()?, route.demand))
    };
    plan.routes = earlier.routes.iter().filter_map(route).collect();
    if plan.radios.is_empty() && plan.links.is_empty() {
        return Err(
            "has no radio or link at any of these nodes; is it a plan of another network?".into()
        );
    }
    Ok(plan)
}
