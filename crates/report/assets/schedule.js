const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const percent = share => `${(100 * share).toFixed(1)}%`;
const MOST_ROWS = 3000;
const COLUMNS = [
  { title: "From", key: link => data.nodes[link.from].id, isText: true },
  { title: "To", key: link => data.nodes[link.to].id, isText: true },
  { title: "Rate, Mbps", key: link => link.rate },
  { title: "Load, Mbps", key: link => link.load, show: load => load.toPrecision(4) },
  { title: "Airtime", key: link => link.airtime, show: percent },
  { title: "Price", key: link => link.price, show: price => price ? price.toPrecision(3) : "" },
];
if (data.links.some(link => link.choices)) {
  ["Rates used, Mbps", "Back-offs, dB", "Channels", "Antennas"].forEach((title, place) =>
    COLUMNS.push({ title, key: link => link.choices?.[place] ?? "", isText: true }));
}
const MOST_SENDS = 40;
const HINT = (data.hasPositions ? "" : "The nodes have no positions, so each ring is one hop from a source. ")
  + "Drag, scroll to zoom, or click a node for its route.";

const map = new NetworkMap(byId("map"), data, chooseNode);
const slider = byId("slot");
const starts = [0];
data.slots.forEach(slot => starts.push(starts.at(-1) + slot.share));
let order = data.links.map((_, place) => place);
let chart = null;

function chooseNode(node) {
  map.routes = data.paths.filter(path => path.at(-1) === node || (path[0] === node && !data.nodes[node].gateway));
  const named = path => path.map(hop => data.nodes[hop].id).join(" \u2192 ");
  byId("map-text").textContent = map.routes.map(named).join("; ") || (data.nodes[node]?.id ?? HINT);
  map.redraw();
}

function describeSends(slot) {
  const describe = (send, place) => {
    const link = data.links[slot.links[place]];
    const end = (node, antenna) => data.nodes[node].id + (antenna === undefined ? "" : ` (antenna ${antenna})`);
    return `${end(link.from, send.from_antenna)} \u2192 ${end(link.to, send.to_antenna)}: ${send.rate_mbps} Mbps, `
      + `${send.backoff_db ? `${send.backoff_db} dB down` : "full power"}, channel ${send.channel}`;
  };
  const sends = slot?.sends ?? [];
  return sends.slice(0, MOST_SENDS).map(describe).join("; ") + (sends.length > MOST_SENDS ? "; ..." : "");
}

function showSlot() {
  const slot = data.slots[slider.value - 1];
  map.active = slot?.links;
  byId("sends-text").textContent = describeSends(slot);
  byId("slot-text").textContent = slot
    ? `Slot ${slider.value} of ${data.slots.length}: ${percent(slot.share)} of the time, links: ${slot.links.length}`
    : "All links. Slide to step through the slots.";
  map.redraw();
  const [context, width, height] = contextOf(byId("airtime"));
  context.drawImage(chart.image, 0, 0, width, height);
  if (!slot) return;
  Object.assign(context, { strokeStyle: COLORS.active, lineWidth: 2 });
  context.strokeRect(chart.left + chart.width * starts[slider.value - 1], 1, chart.width * slot.share, height - 20);
}

// The bars are drawn once for each order, so that moving the slider only copies them.
function drawChart() {
  const canvas = byId("airtime");
  const [context, width, height] = contextOf(canvas);
  const rowHeight = (height - 20) / order.length;
  const left = rowHeight >= 10 ? Math.min(190, width / 3) : 0;
  const rows = [];
  order.forEach((link, row) => rows[link] = row);
  data.slots.forEach((slot, place) => slot.links.forEach(link => {
    context.fillStyle = data.links[link].price > 0 ? COLORS.bottleneck : COLORS.link;
    context.fillRect(left + (width - left) * starts[place], rowHeight * rows[link],
      (width - left) * slot.share + 0.4, Math.max(rowHeight - 2, 0.9 * rowHeight, 1));
  }));
  Object.assign(context, { fillStyle: COLORS.ink, textBaseline: "middle", font: "11px system-ui, sans-serif" });
  if (left) order.forEach((link, row) => {
    const [from, to] = COLUMNS.slice(0, 2).map(column => column.key(data.links[link]));
    context.fillText(`${from} \u2192 ${to}`, 4, rowHeight * (row + 0.5), left - 8);
  });
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    context.textAlign = { 0: "left", 1: "right" }[share] ?? "center";
    context.fillText(`${100 * share}%`, left + (width - left) * share, height - 9);
  }
  const image = Object.assign(document.createElement("canvas"), { width: canvas.width, height: canvas.height });
  image.getContext("2d").drawImage(canvas, 0, 0);
  chart = { image, left, width: width - left };
  showSlot();
}

function sortBy(column) {
  const was = column.heading.ariaSort;
  const ascending = was ? was === "descending" : column.isText;
  COLUMNS.forEach(other => other.heading.ariaSort = null);
  column.heading.ariaSort = ascending ? "ascending" : "descending";
  const compare = column.isText ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
  const keys = data.links.map(column.key);
  order.sort((a, b) => (ascending ? 1 : -1) * compare(keys[a], keys[b]));
  const body = document.createElement("tbody");
  for (const link of order.slice(0, MOST_ROWS)) {
    const row = body.appendChild(document.createElement("tr"));
    for (const { key, show = String, isText } of COLUMNS) {
      Object.assign(row.insertCell(), { textContent: show(key(data.links[link])), className: isText ? "text" : "" });
    }
  }
  byId("links").tBodies[0].replaceWith(body);
  drawChart();
}

for (const column of COLUMNS) {
  column.heading = byId("links").tHead.rows[0].appendChild(document.createElement("th"));
  column.heading.className = column.isText ? "text" : "";
  column.heading.append(Object.assign(document.createElement("button"), { textContent: column.title, onclick: () => sortBy(column) }));
}
byId("table-text").textContent = "Links with a price form the bottleneck: they prove the bound."
  + (order.length > MOST_ROWS ? ` The first ${MOST_ROWS} of ${order.length} in the chosen order are shown.` : "");
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => map.fit();
byId("airtime").onclick = event => {
  slider.value = starts.findLastIndex(start => start <= (event.offsetX - chart.left) / chart.width) + 1;
  showSlot();
};
Object.assign(slider, { max: data.slots.length, value: 0, oninput: showSlot });
onresize = () => { map.fit(); drawChart(); };
sortBy(COLUMNS[4]);
map.fit();
chooseNode(-1);
