//! What would help most, in words. [`crate::prices`] has the arithmetic.

use airtime_network::RouteSource;
use airtime_radio::Dbm;

use crate::Surroundings;
use crate::html::escaped;
use crate::numbered::Numbered;
use crate::prices::{
    BusiestRadio, Catchment, Upgrade, busiest_radio, catchments, needs, needs_with_gateway, rise,
    shares, upgrades,
};
use crate::wording::counted;

/// The most links, gateways or routers that one piece of advice names.
const MOST_NAMED: usize = 4;
/// The most pairs that are tried in search of the nearest miss of an unreachable router.
const MOST_PAIRS: usize = 2_000_000;
/// A radio that is this busy is the limit, and not interference.
const SATURATED: f64 = 0.9;
/// A rise that is not worth a figure.
const NEGLIGIBLE: f64 = 1e-3;
/// Beyond this gap, the reader is told that the prices may not describe the schedule.
const WIDE_GAP: f64 = 0.05;

/// The section as HTML. Unreachable routers come first, and then the remedies by their promise.
pub(crate) fn advice(numbered: &Numbered, surroundings: &Surroundings) -> String {
    let shares = shares(numbered);
    let (gateways, sites) = catchments(numbered, &shares)
        .into_iter()
        .partition(|catchment| numbered.is_gateway(catchment.node));
    let adviser = Adviser { numbered, surroundings, shares, gateways, sites };
    let remedies = [adviser.faster_links(), adviser.another_gateway(), adviser.another_channel()];
    let mut remedies: Vec<Remedy> = remedies.into_iter().flatten().collect();
    remedies.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    let items = adviser.unreachable().into_iter().chain(remedies.into_iter().map(|own| own.html));
    format!(
        "<h2>What would help most</h2>\n<p>{}</p>\n<ul id=\"advice\">\n{}</ul>\n<p class=\"note\">{}</p>\n",
        adviser.bottleneck(),
        items.map(|item| format!("<li>{item}</li>\n")).collect::<String>(),
        adviser.caveat(),
    )
}

struct Adviser<'a> {
    numbered: &'a Numbered<'a>,
    surroundings: &'a Surroundings<'a>,
    shares: Vec<f64>,
    gateways: Vec<Catchment>,
    /// The routers, as sites for a gateway.
    sites: Vec<Catchment>,
}

struct Remedy {
    /// The estimated rise of the bound.
    promise: f64,
    html: String,
}

impl Adviser<'_> {
    fn bottleneck(&self) -> String {
        let priced = self.shares.iter().filter(|share| **share > 0.0).count();
        let links = format!(
            "The bottleneck is {priced} of the {} in use: those that have a price in the proof of the bound.",
            counted(self.numbered.loads.iter().filter(|load| **load > 0.0).count(), "link")
        );
        let all = self.numbered.result.nodes.iter().filter(|node| node.gateway).count();
        if all < 2 || self.gateways.is_empty() {
            return links;
        }
        let part = |gateway: &Catchment| {
            let routers = counted(gateway.routers.len(), "router");
            format!("{} from {} ({routers})", percent(gateway.share), self.node(gateway.node))
        };
        let mut parts: Vec<String> = self.gateways.iter().take(MOST_NAMED).map(part).collect();
        if self.gateways.len() > MOST_NAMED {
            parts.push(format!("the rest from {} more", self.gateways.len() - MOST_NAMED));
        }
        let others = match all - self.gateways.len() {
            0 => String::new(),
            count => {
                format!(" The traffic of {} does not cross it.", counted(count, "other gateway"))
            }
        };
        format!("{links} Its load, weighed by price, comes {}.{others}", parts.join(", "))
    }

    fn unreachable(&self) -> Option<String> {
        let result = self.numbered.result;
        let lost: Vec<usize> = result.unreachable.iter().map(|id| self.numbered.node(id)).collect();
        if lost.is_empty() {
            return None;
        }
        let miss = |&(shortfall, router, served): &(f64, usize, usize)| {
            let (router, served) = (self.node(router), self.node(served));
            format!("<li>{router} is {} short of a link with {served}.</li>", decibels(shortfall))
        };
        let misses: String = self.near_misses(&lost).iter().take(MOST_NAMED).map(miss).collect();
        Some(format!(
            "<b>Reach the {} left out.</b> That takes a stronger signal, a relay or another gateway. \
             More routers then share the network, so each may get less.<ul>{misses}</ul>",
            counted(lost.len(), "router")
        ))
    }

    /// The decibels that a lost router lacks, the router, and the node in the network that it is
    /// nearest to having a link with. Least first.
    fn near_misses(&self, lost: &[usize]) -> Vec<(f64, usize, usize)> {
        let result = self.numbered.result;
        let sensitivities = result.radio.rates.iter().map(|rate| rate.sensitivity_dbm);
        let easiest = Dbm(sensitivities.fold(f64::INFINITY, f64::min));
        let direction = result.traffic.as_ref().map_or("down", |traffic| &traffic.direction);
        let shortfall = |router: usize, served: usize| {
            let down = || self.surroundings.shortfall(served, router, easiest);
            let up = || self.surroundings.shortfall(router, served, easiest);
            match direction {
                "down" => down(),
                "up" => up(),
                _ => Some(down()?.max(up()?)),
            }
        };
        let mut served: Vec<usize> = self.numbered.paths.concat();
        served.extend((0..result.nodes.len()).filter(|&node| self.numbered.is_gateway(node)));
        served.sort_unstable();
        served.dedup();
        let nearest = |&router: &usize| {
            let misses = served.iter().filter_map(|&at| Some((shortfall(router, at)?, router, at)));
            misses.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let tried = lost.iter().take(MOST_PAIRS / served.len().max(1));
        let mut misses: Vec<_> = tried.filter_map(nearest).collect();
        misses.sort_by(|a, b| a.0.total_cmp(&b.0));
        misses
    }

    fn faster_links(&self) -> Option<Remedy> {
        if !self.shares.iter().any(|share| *share > 0.0) {
            return None;
        }
        let upgrades = upgrades(self.numbered, &self.shares);
        if upgrades.is_empty() {
            let html = "<b>Faster radios.</b> Every link of the bottleneck is already at the radio's top rate.";
            return Some(Remedy { promise: 0.0, html: html.to_owned() });
        }
        let best = &upgrades[..upgrades.len().min(MOST_NAMED)];
        let lines = best.iter().map(|upgrade| {
            let link = &self.numbered.result.links[upgrade.link];
            let [from, to] = self.numbered.ends[upgrade.link];
            let need = self.surroundings.shortfall(from, to, Dbm(upgrade.rate.sensitivity_dbm));
            let need = need.map(|need| format!(", which takes {} more signal", decibels(need)));
            format!(
                "<li><button data-link=\"{}\">{} \u{2192} {}</button> from {} to {} Mbps{}: about +{}.</li>",
                upgrade.link,
                escaped(&link.from),
                escaped(&link.to),
                link.rate_mbps,
                upgrade.rate.mbps,
                need.unwrap_or_default(),
                percent(self.rise_from(std::slice::from_ref(upgrade)).0),
            )
        });
        let (promise, limit) = self.rise_from(best);
        if promise < NEGLIGIBLE {
            let html = format!(
                "<b>Faster links</b> in the bottleneck would gain next to nothing alone.{limit}"
            );
            return Some(Remedy { promise, html });
        }
        let html = format!(
            "<b>Faster links.</b> One step up in rate{}, as from better antennas, would raise the bound by about {}.{limit}<ul>{}</ul>",
            if best.len() > 1 { " for all of these" } else { "" },
            percent(promise),
            lines.collect::<String>()
        );
        Some(Remedy { promise, html })
    }

    fn rise_from(&self, upgrades: &[Upgrade]) -> (f64, String) {
        let saving = upgrades.iter().map(|upgrade| upgrade.saving).sum();
        self.within_radios(rise(saving), &needs(self.numbered, upgrades))
    }

    /// The prices name one bottleneck, and a radio elsewhere may be about as full. If that stops the
    /// rise short, a sentence says so.
    fn within_radios(&self, rise: f64, needs: &[f64]) -> (f64, String) {
        let radio = busiest_radio(self.numbered, needs).filter(|_| self.has_fixed_loads());
        match radio.map(|radio| (self.room(&radio), radio.node)) {
            Some((room, node)) if room < rise - NEGLIGIBLE => {
                (room, format!(" A radio at {} would then be the limit.", self.node(node)))
            }
            _ => (rise, String::new()),
        }
    }

    /// How far the bound can rise before this radio is busy all the time.
    fn room(&self, radio: &BusiestRadio) -> f64 {
        let result = self.numbered.result;
        (result.value / (radio.busy * result.bound) - 1.0).max(0.0)
    }

    /// Whether all loads grow in step with the value.
    fn has_fixed_loads(&self) -> bool {
        let result = self.numbered.result;
        result.objective == "max-min" && result.routing.source() != Some(RouteSource::Joint)
    }

    /// It promises no rise, as a change so large usually brings another bottleneck to light.
    fn another_gateway(&self) -> Option<Remedy> {
        let result = self.numbered.result;
        let has_pairs = result.traffic.as_ref().is_some_and(|traffic| !traffic.pairs.is_empty());
        let site = self.sites.first().filter(|_| !has_pairs && result.objective != "sum")?;
        let needs = needs_with_gateway(self.numbered, site.node);
        let (promise, limit) = self.within_radios(rise(site.share), &needs);
        let limit = if limit.is_empty() {
            limit
        } else {
            format!("{limit} On these routes it allows +{}.", percent(promise))
        };
        let html = format!(
            "<b>Another gateway.</b> One at {}, which the traffic of {} passes, would take about {} of the load off the \
             bottleneck.{limit} <code>--add-gateways 1</code> searches for the best site, and measures its gain.",
            self.node(site.node),
            counted(site.routers.len(), "router"),
            percent(site.share),
        );
        Some(Remedy { promise, html })
    }

    fn another_channel(&self) -> Option<Remedy> {
        let result = self.numbered.result;
        // The greatest sum keeps some radios busy, whatever else could be gained.
        if result.objective == "sum" {
            return None;
        }
        let busiest = busiest_radio(self.numbered, &needs(self.numbered, &[]))?;
        let BusiestRadio { node, antenna, busy } = busiest;
        let radio = antenna.map_or("radio".to_owned(), |place| format!("antenna, number {place}"));
        let fact = format!(
            "The busiest {radio}{} at {}, needs {} of the time",
            if antenna.is_some() { "" } else { "," },
            self.node(node),
            percent(busy)
        );
        if busy >= SATURATED {
            let html = format!(
                "<b>Another radio.</b> {fact}, so more channels alone would add little. It takes a second radio there, on another channel."
            );
            // It goes before the remedies that this radio brings to nothing.
            return Some(Remedy { promise: NEGLIGIBLE, html });
        }
        // A schedule on k + 1 channels keeps k / (k + 1) of its value when each is dropped in turn.
        let promise = self.room(&busiest).min(1.0 / f64::from(result.channels.unwrap_or(1)));
        let is_ceiling =
            self.has_fixed_loads() && result.antennas.as_ref().is_none_or(Vec::is_empty);
        let ceiling = format!(
            " On these routes, one more channel could raise the bound by {} at most.",
            percent(promise)
        );
        let html = format!(
            "<b>Another channel.</b> {fact}, so no radio is full: links spend the rest waiting for each other.{}",
            if is_ceiling { &ceiling } else { "" }
        );
        Some(Remedy { promise, html })
    }

    fn caveat(&self) -> String {
        let mut text = "These are estimates from the prices, with routes and interference as they are. The gain is less if \
                        another bottleneck takes over, so try a change by solving again."
            .to_owned();
        let gap = self.numbered.result.gap();
        if gap > WIDE_GAP {
            text += &format!(
                " The prices belong to the bound, which is {} above this schedule, so here they are a rough guide.",
                percent(gap)
            );
        }
        text
    }

    /// A name that shows the node on the map.
    fn node(&self, node: usize) -> String {
        let id = self.numbered.result.nodes.get(node).map_or("", |node| &node.id);
        format!("<button data-node=\"{node}\">{}</button>", escaped(id))
    }
}

fn percent(fraction: f64) -> String {
    format!("{:.*}%", usize::from(fraction < 0.0995), 100.0 * fraction)
}

/// Rounded up, as a signal must exceed what a rate needs.
fn decibels(shortfall: f64) -> String {
    format!("{:.1} dB", (10.0 * shortfall + 1.0 + 1e-6).floor() / 10.0)
}
