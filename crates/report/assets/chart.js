import { COLORS, contextOf, element, extent, nameOf, pathThrough, percent } from "./common.js";
import { likeSlotsTogether } from "./slot_order.js";

// When each link transmits, a page of links at a time, over a strip that counts all links.
export class AirtimeChart {
  static ROWS = 30;
  static ROW_HEIGHT = 15;
  static STRIP_HEIGHT = 46;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {PageData} data
   */
  constructor(canvas, data, onSlot, onLink) {
    this.canvas = canvas;
    this.data = data;
    this.links = AirtimeChart.bottleneckFirst(data);
    this.pages = Math.max(1, Math.ceil(this.links.length / AirtimeChart.ROWS));
    canvas.onclick = ({ offsetX: x, offsetY: y }) => {
      const link = this.rows[Math.floor((y - 4) / AirtimeChart.ROW_HEIGHT)];
      if (x >= this.left) onSlot(this.starts.findLastIndex(start => start <= (x - this.left) / this.width));
      else if (link !== undefined) onLink(link);
    };
  }

  // The priced links and then the others, each by utilisation.
  /** @param {PageData} data */
  static bottleneckFirst({ links }) {
    return [...links.keys()].filter(link => links[link].airtime > 0 && !links[link].planned).sort((a, b) =>
      Number(links[b].price > 0) - Number(links[a].price > 0) || links[b].utilisation - links[a].utilisation);
  }

  turnTo(page) {
    this.page = page;
    this.rows = this.links.slice(page * AirtimeChart.ROWS, (page + 1) * AirtimeChart.ROWS);
    const rowOf = new Map(this.rows.map((link, row) => [link, row]));
    this.names = this.rows.map(link => nameOf(this.data, this.data.links[link]));
    // A page of the bottleneck has one more row for the rest of it, to show how it fills the time.
    const isPriced = link => this.data.links[link].price > 0;
    const rest = this.rows.some(isPriced) ? this.links.filter(link => isPriced(link) && !rowOf.has(link)) : [];
    rest.forEach(link => rowOf.set(link, this.rows.length));
    if (rest.length) this.names.push(`${rest.length} more of the bottleneck`);
    this.order = likeSlotsTogether(this.data.slots, rowOf);
    this.starts = [0];
    // For each row, the start and the end of each of its bars.
    this.bars = this.names.map(() => []);
    for (const { share, links } of this.order.map(slot => this.data.slots[slot])) {
      const start = this.starts.at(-1);
      this.starts.push(start + share);
      for (const bars of links.filter(link => rowOf.has(link)).map(link => this.bars[rowOf.get(link)])) {
        if (bars.at(-1)?.[1] >= start) bars.at(-1)[1] = start + share;
        else bars.push([start, start + share]);
      }
    }
    this.paint();
  }

  // The bars are painted once for each page, so that moving the slider only copies them.
  paint() {
    if (!this.links.length) return;
    const { ROW_HEIGHT, STRIP_HEIGHT } = AirtimeChart;
    this.canvas.style.height = `${ROW_HEIGHT * this.names.length + STRIP_HEIGHT + 40}px`;
    const [context, width, height] = contextOf(this.canvas);
    Object.assign(context, { textBaseline: "middle", font: "11px system-ui, sans-serif" });
    this.left = Math.min(width / 3, Math.max(130, ...this.names.map(name => context.measureText(name).width + 14)));
    this.width = width - this.left - 52;
    const text = (words, x, y, textAlign) => {
      Object.assign(context, { fillStyle: COLORS.ink, textAlign });
      context.fillText(words, x, y, this.left - 10);
    };
    const box = (start, end, top, tall, fillStyle) => {
      context.fillStyle = fillStyle;
      context.fillRect(this.left + this.width * start, top, this.width * (end - start), tall);
    };
    this.bars.forEach((bars, row) => {
      const link = this.data.links[this.rows[row]];
      const color = !link ? `${COLORS.bottleneck}80` : link.price > 0 ? COLORS.bottleneck : COLORS.link;
      const top = 4 + ROW_HEIGHT * row;
      box(0, 1, top + 1, ROW_HEIGHT - 2, "#f2f3f5");
      const filled = Math.max(1, (ROW_HEIGHT - 2) * (link?.fill ?? 1));
      for (const [start, end] of bars) {
        if (link?.fill < 1) box(start, end, top + 1, ROW_HEIGHT - 2, `${color}33`);
        box(start, end, top + ROW_HEIGHT - 1 - filled, filled, color);
      }
      text(this.names[row], 5, top + ROW_HEIGHT / 2, "left");
      if (link) text(percent(link.utilisation), width - 5, top + ROW_HEIGHT / 2, "right");
    });
    const counts = this.order.map(slot => this.data.slots[slot].links.length);
    const [bottom, most] = [height - 22, extent([1, ...counts])[1]];
    const corner = (place, count) => [this.left + this.width * this.starts[place], bottom - STRIP_HEIGHT * count / most];
    context.fillStyle = COLORS.idle;
    context.fill(pathThrough([corner(0, 0), ...counts.flatMap((count, place) => [corner(place, count), corner(place + 1, count)]), corner(counts.length, 0)]));
    text("Links on at once", 5, bottom - STRIP_HEIGHT / 2, "left");
    text(most, width - 5, bottom - STRIP_HEIGHT + 4, "right");
    text(0, width - 5, bottom - 4, "right");
    for (const share of [0, 0.25, 0.5, 0.75, 1]) text(`${100 * share}%`, this.left + this.width * share, height - 10, "center");
    this.image = element("canvas", { width: this.canvas.width, height: this.canvas.height });
    this.image.getContext("2d").drawImage(this.canvas, 0, 0);
  }

  // Frames the slot at this place in the order, if there is one.
  draw(place) {
    if (!this.links.length) return;
    const [context, width, height] = contextOf(this.canvas);
    context.drawImage(this.image, 0, 0, width, height);
    if (this.order[place] === undefined) return;
    Object.assign(context, { strokeStyle: COLORS.ink, lineWidth: 1.5 });
    context.strokeRect(this.left + this.width * this.starts[place], 2, this.width * (this.starts[place + 1] - this.starts[place]), height - 22);
  }
}
