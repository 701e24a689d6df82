import { COLORS, contextOf, distance, extent, label, lengthOf, pathThrough, profileOf, roundStep, unpacked } from "./common.js";

// A link from the side. The earth's bulge is added to the ground, so that the line of sight is straight.
export class LinkProfile {
  static MARGINS = { left: 58, right: 24, top: 22, bottom: 22 };
  static STEPS = 100;

  /**
   * @param {PageData} data
   * @param {PageLink} link
   */
  constructor(data, link) {
    this.data = data;
    this.ends = [data.nodes[link.from], data.nodes[link.to]];
    this.length = lengthOf(data, link);
    this.wavelength = link.wavelength ?? data.wavelength;
    const stored = profileOf(data, link);
    this.loss = stored?.loss;
    this.evenSteps = Array.from({ length: LinkProfile.STEPS + 1 }, (_, step) => step / LinkProfile.STEPS);
    // Parts of the way, each with the height of the ground there.
    this.ground = stored && data.relief ? LinkProfile.points(stored, link.from > link.to) : this.evenSteps.map(along => [along, 0]);
    this.tops = [this.ground[0][1] + this.ends[0].z, this.ground.at(-1)[1] + this.ends[1].z];
    this.walls = data.buildings.flatMap(building => this.cutThrough(building));
  }

  static points({ places, heights }, isReversed) {
    const [steps, decimeters] = [unpacked(places), unpacked(heights)];
    const points = steps.map((step, place) => [step / steps.at(-1), decimeters[place] / 10]);
    return isReversed ? points.map(([along, height]) => [1 - along, height]).reverse() : points;
  }

  // The stretches of the way that lie within a building's footprint.
  cutThrough({ rings, base, top }) {
    const [from, to] = this.ends;
    const [east, north] = [(to.x - from.x) / this.length ** 2, (to.y - from.y) / this.length ** 2];
    const turned = ([x, y]) => [(x - from.x) * east + (y - from.y) * north, (y - from.y) * east - (x - from.x) * north];
    const crossings = rings.flatMap(ring => ring.map(turned).flatMap(([along, aside], place, corners) => {
      const [nextAlong, nextAside] = corners[(place + 1) % corners.length];
      return aside > 0 === nextAside > 0 ? [] : [along + (nextAlong - along) * aside / (aside - nextAside)];
    })).sort((a, b) => a - b);
    return crossings.map((start, place) => ({ start: Math.max(0, start), end: Math.min(1, crossings[place + 1]), base, top }))
      .filter(({ start, end }, place) => place % 2 === 0 && start < end);
  }

  bulge(along) {
    return along * (1 - along) * this.length ** 2 / (2 * this.data.earthRadius);
  }

  sight(along) {
    return (1 - along) * this.tops[0] + along * this.tops[1];
  }

  // The radius of the first Fresnel zone.
  zone(along) {
    return Math.sqrt(this.wavelength * this.length * along * (1 - along));
  }

  // Where the ground comes nearest to the line of sight, in radii of the zone.
  tightest() {
    const points = this.ground.slice(1, -1).map(([along, height]) => {
      const meters = this.sight(along) - height - this.bulge(along);
      return { along, meters, zones: meters / this.zone(along) };
    });
    return points.reduce((least, point) => point.zones < least.zones ? point : least, points[0]);
  }

  describe() {
    if (this.loss === undefined) {
      const blocks = ({ start, end, base, top }) => {
        const [low, high] = extent([this.sight(start), this.sight(end)]);
        return low < top && high > base;
      };
      if (this.walls.some(blocks)) return "Buildings block the line of sight, so the signal goes round or over them.";
      return "No terrain was used, so the ground is drawn level.";
    }
    const loss = `Diffraction loss: ${this.loss.toFixed(1)} dB.`;
    const tightest = this.tightest();
    if (!tightest || tightest.zones >= 1) return `The first Fresnel zone is clear. ${loss}`;
    const where = `At ${distance(tightest.along * this.length)} the ground is ${Math.abs(tightest.meters).toFixed(1)} m`;
    return tightest.zones < 0 ? `${where} above the line of sight. ${loss}`
      : `${where} below the line of sight, which leaves ${Math.round(100 * tightest.zones)}% of the zone's radius clear. ${loss}`;
  }

  draw(canvas) {
    const [context, width, height] = contextOf(canvas);
    const { left, right, top, bottom } = LinkProfile.MARGINS;
    const surface = this.ground.map(([along, meters]) => [along, meters + this.bulge(along)]);
    const rim = side => this.evenSteps.map(step => (1 - side * Math.cos(Math.PI * step)) / 2).map(along => [along, this.sight(along) + side * this.zone(along)]);
    const zone = [...rim(1), ...rim(-1)];
    const [lowest, peak] = extent([...surface, ...zone].map(point => point[1]));
    // A tower is cut off, so that the link stays large enough to see.
    const highest = Math.min(Math.max(peak, ...this.walls.map(wall => wall.top)), 4 * peak + 20);
    const floor = lowest - 0.12 * (highest - lowest) - this.bulge(0.5);
    const pixel = ([along, meters]) =>
      [left + along * (width - left - right), top + (highest - meters) / (highest - floor) * (height - top - bottom)];
    const shape = (points, fill, stroke, lineWidth = 1) => {
      const path = pathThrough(points.map(pixel));
      Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth });
      if (fill) context.fill(path);
      if (stroke) context.stroke(path);
    };
    const footing = [[1, floor], [0, floor]];
    for (const wall of this.walls) {
      const [base, roof] = [wall.base, wall.top].map(meters => Math.min(meters, highest));
      shape([[wall.start, base], [wall.start, roof], [wall.end, roof], [wall.end, base]], "#e6e2da", "#aaa");
    }
    shape([...surface, ...footing], "#dccfb4");
    shape([...this.evenSteps.map(along => [along, floor + this.bulge(along)]), ...footing], "#a8997a");
    shape(zone, "#56b4e955", "#56b4e9");
    shape(surface, null, "#6e5537", 1.5);
    shape([[0, this.tops[0]], [1, this.tops[1]]], null, COLORS.link, 2);
    [surface[0], surface.at(-1)].forEach((foot, end) => shape([foot, [end, this.tops[end]]], null, COLORS.ink, 4));
    const tightest = this.loss !== undefined && this.tightest();
    if (tightest?.zones < 1) {
      const sight = this.sight(tightest.along);
      shape([[tightest.along, sight], [tightest.along, sight - tightest.meters]], null, COLORS.bottleneck, 3);
    }
    this.drawText(context, pixel, floor, highest);
  }

  drawText(context, pixel, floor, highest) {
    const [left, bottom] = pixel([0, floor]);
    const rise = roundStep((highest - floor) / 6);
    context.textAlign = "right";
    for (let count = Math.ceil(floor / rise); count * rise <= highest; count++) {
      label(context, `${+(count * rise).toPrecision(6)} m`, left - 7, pixel([0, count * rise])[1] + 4, COLORS.faint);
    }
    const run = roundStep(this.length / 9);
    context.textAlign = "center";
    for (let count = 0; count * run <= this.length; count++) {
      label(context, distance(count * run), pixel([count * run / this.length, floor])[0], bottom + 15, COLORS.faint);
    }
    this.ends.forEach(({ id, z }, end) => {
      context.textAlign = end ? "right" : "left";
      label(context, `${id}, antenna at ${z} m`, pixel([end, 0])[0], 14);
    });
  }
}
