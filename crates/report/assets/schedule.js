// Joins the map, the profile, the chart and the table to the page's controls, and to each other.
import { AirtimeChart } from "./chart.js";
import { byId, counted, distance, element, lengthOf, nameOf, percent } from "./common.js";
import { NetworkMap } from "./map.js";
import { LinkProfile } from "./profile.js";
import { Relief } from "./relief.js";
import { Sectors } from "./sectors.js";
import { LinkTable } from "./table.js";

/** @type {PageData} */
const data = JSON.parse(byId("data").textContent);
const MOST_SENDS = 40;
const HINT = (data.hasPositions ? "" : "The nodes have no positions, so each ring is one hop from a source. ")
  + `Drag, or scroll to zoom. Click a node for its route, or a link for its ${data.hasPositions ? "profile" : "figures"}.`;

const map = new NetworkMap(byId("map"), data, chooseNode, chooseLink);
const chart = new AirtimeChart(byId("airtime"), data, place => { slider.valueAsNumber = place + 1; showSlot(); }, chooseLink);
const slider = byId("slot");
/** @type {LinkProfile | null} */
let profile = null;

function chooseNode(node) {
  byId("link").hidden = true;
  profile = null;
  map.routes = data.paths.filter(path => path.at(-1) === node || (path[0] === node && !data.nodes[node].gateway));
  const named = path => path.map(hop => data.nodes[hop].id).join(" \u2192 ");
  const routes = node < 0 ? HINT : `${map.routes.map(named).join("; ") || data.nodes[node].id}.`;
  const { capacity, down, up } = data.nodes[node]?.uplink ?? {};
  const uplink = capacity ? [`Its uplink of ${capacity} Mbps carries ${down.toPrecision(3)} down and ${up.toPrecision(3)} up.`] : [];
  byId("map-text").textContent = [routes, ...uplink, ...map.sectors.describe(node)].join(" ");
  map.mark(node < 0 ? [] : [node]);
}

function chooseLink(place) {
  const link = data.links[place];
  chooseNode(-1);
  map.routes = [[link.from, link.to]];
  map.mark([link.from, link.to]);
  if (data.hasPositions && !link.wired && lengthOf(data, link) > 0) profile = new LinkProfile(data, link);
  byId("link-name").textContent = nameOf(data, link);
  byId("link-text").textContent = [
    link.wired && "wired",
    !link.wired && link.planned && `channel ${link.planned.channel}`,
    link.choices?.[3] && `antenna ${link.choices[3]}`,
    profile && distance(profile.length),
    link.signal !== null && `${link.signal.toFixed(1)} dBm`,
    link.rate === null ? `carries ${link.load.toPrecision(3)} Mbps, with no limit`
      : `carries ${link.load.toPrecision(3)} Mbps at a rate of ${link.rate}, ${percent(link.utilisation)} utilised`,
    link.price > 0 && !link.planned && `${percent(link.share)} of the bottleneck, at a price of ${link.price.toPrecision(3)}`,
  ].filter(Boolean).join(" \u00b7 ");
  byId("profile-text").textContent = profile?.describe() ?? "";
  byId("bulge-text").textContent = profile ? `${profile.bulge(0.5).toFixed(1)} m` : "";
  byId("key-bulge").hidden = !(profile?.bulge(0.5) >= 0.05);
  byId("link").hidden = false;
  byId("link-profile").hidden = !profile;
  profile?.draw(byId("profile"));
}

function describeSends(slot) {
  const describe = (send, place) => {
    const link = data.links[slot.links[place]];
    const end = (node, antenna) => data.nodes[node].id + (antenna === undefined ? "" : ` (antenna ${data.antennas[antenna].name})`);
    return `${end(link.from, send.from_antenna)} \u2192 ${end(link.to, send.to_antenna)}: ${send.rate_mbps} Mbps, `
      + `${send.backoff_db ? `${send.backoff_db} dB down` : "full power"}, channel ${send.channel}`;
  };
  const sends = slot?.sends ?? [];
  return sends.slice(0, MOST_SENDS).map(describe).join("; ") + (sends.length > MOST_SENDS ? "; ..." : "");
}

// The slider runs through the slots in the chart's order.
function showSlot() {
  const slot = data.slots[chart.order[slider.valueAsNumber - 1]];
  map.active = slot?.links;
  byId("sends-text").textContent = describeSends(slot);
  byId("slot-text").textContent = slot
    ? `Slot ${slider.value} of ${data.slots.length}: ${percent(slot.share)} of the time, ${counted(slot.links.length, "link")}`
    : "All links. Slide to step through the slots.";
  map.redraw();
  chart.draw(slider.valueAsNumber - 1);
}

function turnChartTo(page) {
  const slot = chart.order?.[slider.valueAsNumber - 1];
  chart.turnTo(page);
  slider.valueAsNumber = chart.order.indexOf(slot) + 1;
  const first = page * AirtimeChart.ROWS;
  byId("rows-text").textContent = `Links ${first + 1} to ${first + chart.rows.length} of ${chart.links.length}`;
  byId("rows-before").disabled = page === 0;
  byId("rows-after").disabled = page === chart.pages - 1;
  showSlot();
}

/** @returns {NodeListOf<HTMLButtonElement>} */
function buttonsWith(attribute) {
  return document.querySelectorAll(`button[${attribute}]`);
}

function fillLegend() {
  for (const mark of ["added", "unreachable"]) byId(`key-${mark}`).hidden = !data.nodes.some(node => node[mark]);
  for (const id of ["key-link", "key-slot"]) byId(id).hidden = data.isPlan;
  if (data.hasGivenRoutes || data.isPlan) byId("key-unreachable").textContent = "\u00d7 unserved";
  byId("key-wired").hidden = !data.links.some(link => link.wired);
  const entry = (className, background, text) =>
    byId("legend").appendChild(element("span")).append(element("i", { className, style: `background: ${background}` }), text);
  map.sectors.channels.forEach(channel => entry("sector", map.sectors.color(channel), `${data.isPlan ? "" : "antenna, "}${Sectors.channelName(channel)}`));
  if (!map.relief) return;
  const { grid: { lowest, highest }, interval } = map.relief;
  entry("tints", `linear-gradient(to right, ${Relief.TINTS.map(tint => `rgb(${tint})`)})`,
    `ground from ${Math.round(lowest)} to ${Math.round(highest)} m, contours every ${interval} m`);
}

new LinkTable(byId("links"), data, chooseLink);
if (data.isPlan) {
  byId("table-text").textContent = "The signal is what to expect once both ends are aimed. Click a heading to sort, or a row to open its link.";
}
if (data.links.length > LinkTable.MOST_ROWS) {
  byId("table-text").append(` The first ${LinkTable.MOST_ROWS} of ${data.links.length} in the chosen order are shown.`);
}
for (const button of buttonsWith("data-link")) button.onclick = () => chooseLink(+button.dataset.link);
for (const button of buttonsWith("data-node")) {
  button.onclick = () => { chooseNode(+button.dataset.node); map.canvas.scrollIntoView({ block: "nearest" }); };
}
const bottleneck = [...map.inBottleneck].map(node => data.nodes[node]);
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => map.fit();
Object.assign(byId("zoom-bottleneck"), { hidden: !bottleneck.length, onclick: () => map.fit(bottleneck) });
byId("link-close").onclick = () => chooseNode(-1);
for (const id of ["chart", "slot", "slot-text"]) byId(id).hidden = !chart.links.length;
byId("rows").hidden = chart.pages === 1;
byId("rows-before").onclick = () => turnChartTo(chart.page - 1);
byId("rows-after").onclick = () => turnChartTo(chart.page + 1);
Object.assign(slider, { max: data.slots.length, value: 0, oninput: showSlot });
onresize = () => { map.fit(); chart.paint(); showSlot(); profile?.draw(byId("profile")); };
fillLegend();
turnChartTo(0);
map.fit();
chooseNode(-1);
