import { COLORS, contextOf, distance, extent, label, pathThrough, roundStep } from "./common.js";
import { Relief } from "./relief.js";
import { Sectors } from "./sectors.js";

export class NetworkMap {
  // With more nodes than this in view, only chosen ones, and gateways that are added or in the bottleneck, are named.
  static MOST_LABELS = 120;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {PageData} data
   */
  constructor(canvas, data, onNode, onLink) {
    this.canvas = canvas;
    this.data = data;
    /** @type {number[] | null | undefined} The links of the slot that is shown. */
    this.active = null;
    /** @type {number[][]} */
    this.routes = [];
    /** @type {number[]} */
    this.marked = [];
    this.heaviest = data.links.reduce((most, link) => Math.max(most, link.load), 0);
    this.inBottleneck = new Set(data.links.filter(link => link.share > 0).flatMap(link => [link.from, link.to]));
    this.relief = data.relief && new Relief(data.relief);
    this.sectors = new Sectors(data);
    this.buildings = data.buildings.map(({ rings }) => {
      const outline = new Path2D();
      rings.forEach(ring => outline.addPath(pathThrough(ring)));
      return outline;
    });
    let dragged = 0;
    canvas.onpointerdown = event => { dragged = 0; canvas.setPointerCapture(event.pointerId); };
    canvas.onpointermove = event => {
      if (!event.buttons) {
        const { offsetX: x, offsetY: y } = event;
        canvas.style.cursor = this.nodeNear(x, y) >= 0 || this.linkNear(x, y) >= 0 ? "pointer" : "";
        return;
      }
      dragged += Math.hypot(event.movementX, event.movementY);
      this.left += event.movementX;
      this.top += event.movementY;
      this.redraw();
    };
    canvas.onclick = ({ offsetX: x, offsetY: y }) => {
      if (dragged >= 4) return;
      const [node, link] = [this.nodeNear(x, y), this.linkNear(x, y)];
      if (node < 0 && link >= 0) onLink(link);
      else onNode(node);
    };
    canvas.onwheel = event => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    };
  }

  fit(nodes = this.data.nodes) {
    const [[west, east], [south, north]] = ["x", "y"].map(axis => extent(nodes.map(node => node[axis])));
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.scale = Math.min(0.85 * width / (east - west || 1), 0.88 * height / (north - south || 1));
    this.centre({ x: (west + east) / 2, y: (south + north) / 2 });
    this.draw();
  }

  centre({ x, y }) {
    this.left = this.canvas.clientWidth / 2 - this.scale * x;
    this.top = this.canvas.clientHeight / 2 + this.scale * y;
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    this.scale *= factor;
    this.left = x + (this.left - x) * factor;
    this.top = y + (this.top - y) * factor;
    this.redraw();
  }

  // Rings these nodes, and brings them into view.
  mark(nodes) {
    this.marked = nodes;
    if (nodes.length && !nodes.some(node => this.isInView(node))) this.centre(this.data.nodes[nodes[0]]);
    this.redraw();
  }

  /** @returns {[number, number]} */
  pixel(node) {
    const { x, y } = this.data.nodes[node];
    return [this.left + this.scale * x, this.top - this.scale * y];
  }

  isInView(node, width = this.canvas.clientWidth, height = this.canvas.clientHeight) {
    const [x, y] = this.pixel(node);
    return x > -10 && y > -10 && x < width + 10 && y < height + 10;
  }

  static nearest(things, reach, distanceTo) {
    let [nearest, least] = [-1, reach];
    things.forEach((thing, place) => {
      const away = distanceTo(thing, place);
      if (away < least) [nearest, least] = [place, away];
    });
    return nearest;
  }

  nodeNear(x, y) {
    return NetworkMap.nearest(this.data.nodes, 8, (_, node) => {
      const [across, down] = this.pixel(node);
      return Math.hypot(across - x, down - y);
    });
  }

  linkNear(x, y) {
    return NetworkMap.nearest(this.data.links, 8, ({ from, to, load }) => {
      const [[fromX, fromY], [toX, toY]] = [this.pixel(from), this.pixel(to)];
      const [across, down] = [toX - fromX, toY - fromY];
      const along = Math.max(0, Math.min(1, ((x - fromX) * across + (y - fromY) * down) / (across ** 2 + down ** 2)));
      return load > 0 ? Math.hypot(fromX + along * across - x, fromY + along * down - y) : Infinity;
    });
  }

  // Many events in one frame draw once.
  redraw() {
    this.pending ??= requestAnimationFrame(() => { this.pending = null; this.draw(); });
  }

  draw() {
    const [context, width, height] = contextOf(this.canvas);
    this.relief?.draw(context, this, width, height);
    context.save();
    context.transform(this.scale, 0, 0, -this.scale, this.left, this.top);
    context.fillStyle = "#e6e2da";
    this.buildings.forEach(outline => context.fill(outline, "evenodd"));
    context.restore();
    const inView = [...this.data.nodes.keys()].filter(node => this.isInView(node, width, height));
    const size = inView.length > 500 ? 0.55 : inView.length > 150 ? 0.7 : 1;
    const reach = Math.max(8, Math.min(42, 220 / Math.sqrt(inView.length)));
    inView.forEach(node => this.sectors.draw(context, node, this.pixel(node), reach));
    this.drawLinks(context, size);
    Object.assign(context, { fillStyle: COLORS.ink, strokeStyle: COLORS.ink, lineWidth: 2 * size });
    inView.forEach(node => this.drawNode(context, node, size));
    this.drawNames(context, inView);
    if (this.data.hasPositions) this.drawRuler(context, height);
  }

  drawLinks(context, size) {
    const line = (path, color, width, isDashed = false) => {
      Object.assign(context, { strokeStyle: color, lineWidth: size * width, lineCap: isDashed ? "butt" : "round" });
      context.setLineDash(isDashed ? [9, 5] : []);
      context.beginPath();
      path.forEach(node => context.lineTo(...this.pixel(node)));
      context.stroke();
    };
    const stroke = (link, color, extra) => line([link.from, link.to], color, extra + 5 * link.load / this.heaviest, link.wired);
    const loaded = this.data.links.filter(link => link.load > 0);
    this.routes.forEach(path => line(path, COLORS.chosen, 16));
    if (this.relief && size === 1) loaded.forEach(link => stroke(link, "#fff", link.price > 0 ? 4.5 : 3.5));
    const limits = loaded.filter(link => link.price > 0);
    // In a plan the colour is the channel's, so the bottleneck is a rim.
    if (this.data.isPlan) limits.forEach(link => stroke(link, COLORS.bottleneck, 6));
    const colorOf = (/** @type {PageLink} */ { wired, planned }) =>
      wired ? COLORS.ink : planned ? this.sectors.color(planned.channel) : this.active ? COLORS.idle : COLORS.link;
    loaded.forEach(link => stroke(link, colorOf(link), this.data.isPlan ? 1.5 : 1));
    if (this.active) this.active.forEach(link => stroke(this.data.links[link], COLORS.active, 3));
    else if (!this.data.isPlan) limits.forEach(link => stroke(link, COLORS.bottleneck, 2));
    context.setLineDash([]);
  }

  drawNode(context, node, size) {
    const { gateway, added, unreachable } = this.data.nodes[node];
    const [x, y] = this.pixel(node);
    const around = (radius, offsets) => offsets.forEach(([across, down]) => context.lineTo(x + size * radius * across, y + size * radius * down));
    context.beginPath();
    if (added) {
      around(10, [[0, -1], [1, 0], [0, 1], [-1, 0], [0, -1]]);
      context.fillStyle = "#fff";
    } else if (gateway) around(6, [[-1, -1], [1, -1], [1, 1], [-1, 1]]);
    else if (unreachable) around(4.5, [[-1, -1], [1, 1], [0, 0], [1, -1], [-1, 1], [0, 0]]);
    else context.arc(x, y, 3 * size, 0, 2 * Math.PI);
    context.fill();
    if (added) context.fillStyle = COLORS.ink;
    if (added || unreachable) context.stroke();
    if (!this.marked.includes(node)) return;
    context.beginPath();
    context.arc(x, y, 12, 0, 2 * Math.PI);
    context.stroke();
  }

  // Each name takes the first free corner of its node. The chosen nodes and the gateways pick first.
  drawNames(context, inView) {
    const rank = node => this.marked.includes(node) ? 0 : this.data.nodes[node].gateway ? 1 : 2;
    const matters = node => rank(node) === 0 || this.data.nodes[node].added || (rank(node) === 1 && this.inBottleneck.has(node));
    const named = inView.filter(node => inView.length <= NetworkMap.MOST_LABELS || matters(node))
      .sort((a, b) => rank(a) - rank(b)).slice(0, NetworkMap.MOST_LABELS);
    const taken = named.map(node => this.pixel(node)).map(([x, y]) => [x - 4, y + 4, 8, 8]);
    const isFree = ([x, y, width, height]) => !taken.some(([otherX, otherY, otherWidth, otherHeight]) =>
      x < otherX + otherWidth && otherX < x + width && y - height < otherY && otherY - otherHeight < y);
    for (const node of named) {
      const { id, gateway } = this.data.nodes[node];
      const [x, y] = this.pixel(node);
      context.font = `${gateway ? "600 " : ""}12px system-ui, sans-serif`;
      const { width } = context.measureText(id);
      const corners = [[x + 8, y - 6], [x + 8, y + 17], [x - 8 - width, y - 6], [x - 8 - width, y + 17]];
      const box = corners.map(corner => [...corner, width, 12]).find(isFree);
      if (!box) continue;
      taken.push(box);
      label(context, id, box[0], box[1]);
    }
  }

  drawRuler(context, height) {
    const meters = roundStep(70 / this.scale);
    context.font = "12px system-ui, sans-serif";
    label(context, distance(meters), 12, height - 17);
    context.fillRect(12, height - 12, meters * this.scale, 2);
  }
}
