//! Every tree, every choice of radios and every tuning, under the formula of polled access written a second time.

use airtime_blueprint::radio::{NodeId, Radio, Signals};

use super::cases::{Case, EFFICIENCY, Kind};

/// A node, and a place among its radios.
type Unit = (usize, usize);

/// A link from a parent to its child.
#[derive(Clone, Copy)]
struct Link {
    ends: [Unit; 2],
    channel: u32,
}

struct Enumerator<'a> {
    case: &'a Case,
    radio: Radio,
    signals: Signals,
}

/// The most demand that can be served, and the greatest value at which it can.
pub(crate) fn best(case: &Case) -> (f64, f64) {
    let radio = Radio::default();
    let signals = Signals::two_ray(&radio, &case.positions).unwrap();
    Enumerator { case, radio, signals }.from(1, &mut Vec::new())
}

impl Enumerator<'_> {
    fn from(&self, child: usize, links: &mut Vec<Link>) -> (f64, f64) {
        let radios = &self.case.radios;
        if child == radios.len() {
            return self.judge(links).unwrap_or_default();
        }
        let mut best = self.from(child + 1, links);
        let units = |node: usize| (0..radios[node].len()).map(move |place| (node, place));
        for parent in (0..radios.len()).filter(|&parent| parent != child).flat_map(units) {
            for (own, channel) in
                units(child).flat_map(|own| (0..self.case.channels).map(move |it| (own, it)))
            {
                links.push(Link { ends: [parent, own], channel });
                if self.can_be_built(links) {
                    let found = self.from(child + 1, links);
                    best = if found > best { found } else { best };
                }
                links.pop();
            }
        }
        best
    }

    fn can_be_built(&self, links: &[Link]) -> bool {
        let tuned = || links.iter().flat_map(|link| link.ends.map(|unit| (unit, link.channel)));
        let count = |unit: Unit| peers(links, unit).count();
        tuned().all(|(one, a)| {
            tuned().all(|(other, b)| one.0 != other.0 || (one == other) == (a == b))
        }) && tuned().all(|(unit, _)| count(unit) <= self.kind(unit).figures().2 as usize)
            && links.iter().all(|link| link.ends.iter().any(|&unit| count(unit) == 1))
    }

    fn judge(&self, links: &[Link]) -> Option<(f64, f64)> {
        let (mut loads, mut served) = (vec![0.0; links.len()], 0.0);
        for link in links {
            let (mut node, demand) = (link.ends[1].0, self.case.demands[link.ends[1].0]);
            for _ in 0..links.len() {
                let Some(above) = links.iter().position(|link| link.ends[1].0 == node) else {
                    break;
                };
                (loads[above], node) = (loads[above] + demand, links[above].ends[0].0);
            }
            (node == 0).then_some(())?;
            served += demand;
        }
        (!links.is_empty() && !loads.contains(&0.0)).then_some(())?;
        let hub = |link: &Link| link.ends[usize::from(peers(links, link.ends[1]).count() > 1)];
        let mut busiest = 0.0_f64;
        for cell in links.iter().map(hub) {
            let mut time = 0.0;
            for (link, load) in links.iter().zip(&loads).filter(|(link, _)| hub(link) == cell) {
                let [parent, child] = link.ends;
                for ends in [[parent, child], [child, parent]]
                    .into_iter()
                    .take(1 + usize::from(self.case.is_both_ways))
                {
                    let others = links
                        .iter()
                        .filter(|other| other.channel == link.channel && hub(other) != cell);
                    let mut cells: Vec<Unit> = others.map(hub).collect();
                    cells.sort_unstable();
                    cells.dedup();
                    time += load / self.rate(links, ends, &cells)?;
                }
            }
            busiest = busiest.max(time);
        }
        Some((served * if self.case.is_both_ways { 2.0 } else { 1.0 }, EFFICIENCY / busiest))
    }

    /// Under the loudest member of each of the cells round these `hubs`.
    fn rate(&self, links: &[Link], [from, to]: [Unit; 2], hubs: &[Unit]) -> Option<f64> {
        let over_noise =
            |talker| 10f64.powf((self.dbm(links, talker, to) - self.radio.noise.0) / 10.0);
        let loudest =
            |&hub: &Unit| peers(links, hub).chain([hub]).map(over_noise).fold(0.0, f64::max);
        let rise = 10.0 * (1.0 + hubs.iter().map(loudest).sum::<f64>()).log10();
        let left = self.dbm(links, from, to) - rise.max(self.radio.guard.0);
        self.radio
            .rates
            .rates()
            .iter()
            .rfind(|rate| left > rate.sensitivity.0)
            .map(|rate| rate.speed.0)
    }

    fn dbm(&self, links: &[Link], from: Unit, to: Unit) -> f64 {
        let bearing = |from: usize, to: usize| {
            let [here, there] = [from, to].map(|node| self.case.positions[node]);
            (there.x - here.x).atan2(there.y - here.y).to_degrees()
        };
        let gain = |unit: Unit, toward: Unit| {
            let azimuth = match self.kind(unit) {
                Kind::Sector(azimuth) => azimuth,
                _ => bearing(unit.0, peers(links, unit).next().unwrap().0),
            };
            let (gain, beamwidth, _) = self.kind(unit).figures();
            let across = (bearing(unit.0, toward.0) - azimuth + 540.0).rem_euclid(360.0) - 180.0;
            gain - (12.0 * (across / beamwidth).powi(2)).min(25.0)
        };
        self.signals.signal(NodeId(from.0 as u32), NodeId(to.0 as u32)).0
            + gain(from, to)
            + gain(to, from)
    }

    fn kind(&self, (node, place): Unit) -> Kind {
        self.case.radios[node][place]
    }
}

fn peers(links: &[Link], unit: Unit) -> impl Iterator<Item = Unit> {
    links
        .iter()
        .filter_map(move |link| Some(link.ends[1 - link.ends.iter().position(|&it| it == unit)?]))
}
