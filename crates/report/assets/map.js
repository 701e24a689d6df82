"use strict";
const COLORS = { link: "#0072b2", bottleneck: "#d55e00", active: "#009e73", route: "#f0e442", idle: "#cfd4d9", ink: "#1c1c1c" };

// A cleared context whose units are CSS pixels.
function contextOf(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "12px system-ui, sans-serif";
  return [context, width, height];
}

class NetworkMap {
  static MOST_LABELS = 120;

  constructor(canvas, data, onChoose) {
    Object.assign(this, { canvas, data, active: null, routes: [] });
    this.heaviest = data.links.reduce((most, link) => Math.max(most, link.load), 0);
    this.buildings = data.buildings.map(rings => {
      const outline = new Path2D();
      for (const ring of rings) {
        ring.forEach(([x, y], place) => place ? outline.lineTo(x, y) : outline.moveTo(x, y));
        outline.closePath();
      }
      return outline;
    });
    let dragged = 0;
    canvas.onpointerdown = event => { dragged = 0; canvas.setPointerCapture(event.pointerId); };
    canvas.onpointermove = event => {
      if (!event.buttons) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      this.left += event.movementX;
      this.top += event.movementY;
      this.redraw();
    };
    canvas.onclick = event => dragged < 4 && onChoose(this.nodeNear(event.offsetX, event.offsetY));
    canvas.onwheel = event => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    };
  }

  fit() {
    const span = axis => this.data.nodes.reduce(
      ([low, high], node) => [Math.min(low, node[axis]), Math.max(high, node[axis])], [Infinity, -Infinity]);
    const [[west, east], [south, north]] = [span("x"), span("y")];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.scale = Math.min(0.85 * width / (east - west || 1), 0.88 * height / (north - south || 1));
    this.left = width / 2 - this.scale * (west + east) / 2;
    this.top = height / 2 + this.scale * (south + north) / 2;
    this.draw();
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    this.scale *= factor;
    this.left = x + (this.left - x) * factor;
    this.top = y + (this.top - y) * factor;
    this.redraw();
  }

  pixel(node) {
    return [this.left + this.scale * node.x, this.top - this.scale * node.y];
  }

  nodeNear(x, y) {
    let [nearest, least] = [-1, 12];
    this.data.nodes.forEach((node, place) => {
      const [across, down] = this.pixel(node);
      const distance = Math.hypot(across - x, down - y);
      if (distance < least) [nearest, least] = [place, distance];
    });
    return nearest;
  }

  // Many events in one frame draw once.
  redraw() {
    this.pending ??= requestAnimationFrame(() => { this.pending = null; this.draw(); });
  }

  draw() {
    const [context, width, height] = contextOf(this.canvas);
    context.save();
    context.transform(this.scale, 0, 0, -this.scale, this.left, this.top);
    context.fillStyle = "#e6e2da";
    this.buildings.forEach(outline => context.fill(outline, "evenodd"));
    context.restore();
    const inView = this.data.nodes.filter(node => {
      const [x, y] = this.pixel(node);
      return x > -10 && y > -10 && x < width + 10 && y < height + 10;
    });
    const size = inView.length > 500 ? 0.55 : 1;
    this.drawLinks(context, size);
    this.drawNodes(context, inView, size);
    if (this.data.hasPositions) this.drawRuler(context, height);
  }

  drawLinks(context, size) {
    const line = (path, color, width) => {
      Object.assign(context, { strokeStyle: color, lineWidth: size * width, lineCap: "round", lineJoin: "round" });
      context.beginPath();
      path.forEach(node => context.lineTo(...this.pixel(this.data.nodes[node])));
      context.stroke();
    };
    const stroke = (link, color, extra) => line([link.from, link.to], color, extra + 5 * link.load / this.heaviest);
    const loaded = this.data.links.filter(link => link.load > 0);
    this.routes.forEach(path => line(path, COLORS.route, 14));
    loaded.forEach(link => stroke(link, this.active ? COLORS.idle : COLORS.link, 1));
    if (this.active) this.active.forEach(link => stroke(this.data.links[link], COLORS.active, 3));
    else loaded.filter(link => link.price > 0).forEach(link => stroke(link, COLORS.bottleneck, 2));
  }

  drawNodes(context, nodes, size) {
    context.fillStyle = COLORS.ink;
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3 });
    for (const node of nodes) {
      const [x, y] = this.pixel(node);
      context.beginPath();
      if (node.gateway) context.rect(x - 6 * size, y - 6 * size, 12 * size, 12 * size);
      else if (node.unreachable) context.fillText("\u00d7", x - 4, y + 4);
      else context.arc(x, y, 3 * size, 0, 2 * Math.PI);
      context.fill();
      if (nodes.length > NetworkMap.MOST_LABELS) continue;
      context.strokeText(node.id, x + 8, y - 6);
      context.fillText(node.id, x + 8, y - 6);
    }
  }

  drawRuler(context, height) {
    const meters = 10 ** Math.floor(Math.log10(200 / this.scale));
    context.fillRect(12, height - 12, meters * this.scale, 2);
    context.fillText(meters >= 1000 ? `${meters / 1000} km` : `${+meters.toPrecision(1)} m`, 12, height - 17);
  }
}
