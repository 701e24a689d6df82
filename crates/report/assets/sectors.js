import { pathThrough } from "./common.js";

// The antennas on the map: a wedge for a beamwidth, the horizontal cut for a pattern, and else a ring.
export class Sectors {
  // A pattern is drawn down to this many decibels below its peak.
  static DEPTH = 25;

  /** @param {PageData} data */
  constructor({ antennas, patterns, colors }) {
    this.colors = colors;
    this.channels = [...new Set(antennas.map(antenna => antenna.channel))].sort((a, b) => a - b);
    this.ofNode = new Map();
    antennas.forEach(antenna => {
      const points = Sectors.outline(antenna, patterns).map(([degrees, radius]) => {
        const bearing = (antenna.azimuth + degrees) * Math.PI / 180;
        return [radius * Math.sin(bearing), -radius * Math.cos(bearing)];
      });
      const shape = pathThrough(points);
      shape.closePath();
      this.ofNode.set(antenna.node, [...this.at(antenna.node), { ...antenna, shape }]);
    });
  }

  // Degrees clockwise from the axis, each with a radius of at most 1.
  static outline({ beamwidth, pattern }, patterns) {
    const arc = (width, radius) => Array.from({ length: 37 }, (_, step) => [width * (step / 36 - 0.5), radius]);
    if (pattern !== null) return patterns[pattern].map(([degrees, loss]) => [degrees, 1.15 * Math.max(0.05, 1 - loss / Sectors.DEPTH)]);
    if (beamwidth === null || beamwidth >= 360) return arc(360, 0.4);
    // A dish reaches further, and would be too thin to see.
    return [[0, 0], ...arc(Math.max(beamwidth, 6), beamwidth < 30 ? 1.25 : 1)];
  }

  at(node) {
    return this.ofNode.get(node) ?? [];
  }

  color(channel) {
    return this.colors[this.channels.indexOf(channel) % this.colors.length];
  }

  static channelName(channel) {
    return channel === null ? "any channel" : `channel ${channel}`;
  }

  describe(node) {
    return this.at(node).map(({ name, radio, aim, azimuth, beamwidth, pattern, channel }) => {
      const kind = pattern ?? (beamwidth === null ? null : `${beamwidth}\u00b0 wide`);
      const facing = aim === null ? `${azimuth}\u00b0` : `${aim} at ${azimuth}\u00b0`;
      return `Antenna ${name}: ${kind ? `${kind}, facing ${facing}` : "all round"}, ${radio}, ${Sectors.channelName(channel)}.`;
    });
  }

  draw(context, node, [x, y], radius) {
    for (const { shape, channel } of this.at(node)) {
      context.save();
      context.transform(radius, 0, 0, radius, x, y);
      Object.assign(context, { fillStyle: this.color(channel) + "59", strokeStyle: this.color(channel), lineWidth: 1.2 / radius });
      context.fill(shape);
      context.stroke(shape);
      context.restore();
    }
  }
}
