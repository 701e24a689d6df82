import { element, extent, roundStep, unpacked } from "./common.js";

// The terrain under the map: a tint by height, a light from the north-west, and contours.
export class Relief {
  // Pale, and ever darker upwards, so that the order shows without colour and the links stand out.
  static TINTS = [[232, 243, 226], [243, 238, 212], [226, 208, 180], [196, 180, 166]];
  static MOST_CONTOURS = 14;

  /** @param {HeightGrid} grid */
  constructor(grid) {
    this.grid = grid;
    this.heights = unpacked(grid.levels).map(level => level ? grid.lowest + (level - 1) * grid.step : NaN);
    this.interval = roundStep(Math.max(1, (grid.highest - grid.lowest) / Relief.MOST_CONTOURS));
    this.image = this.shading();
    this.contours = this.traceContours();
  }

  at(column, row) {
    const within = (place, count) => Math.max(0, Math.min(count - 1, place));
    return this.heights[within(row, this.grid.rows) * this.grid.columns + within(column, this.grid.columns)];
  }

  shading() {
    const slopes = this.heights.map((_, place) => {
      const [column, row] = [place % this.grid.columns, Math.floor(place / this.grid.columns)];
      return this.at(column + 1, row) - this.at(column - 1, row) + this.at(column, row + 1) - this.at(column, row - 1) || 0;
    });
    // Gentle country is exaggerated, but not a plain, whose slopes are noise.
    const steep = Math.max(0.1 * this.grid.cell, 2.5 * Math.sqrt(slopes.reduce((sum, slope) => sum + slope * slope, 0) / slopes.length));
    const pixels = new ImageData(this.grid.columns, this.grid.rows);
    this.heights.forEach((height, place) => {
      if (Number.isNaN(height)) return;
      const rise = (Relief.TINTS.length - 1) * (height - this.grid.lowest) / (this.grid.highest - this.grid.lowest || 1);
      const band = Math.min(Math.floor(rise), Relief.TINTS.length - 2);
      const light = 0.97 + 0.2 * Math.tanh(slopes[place] / steep) * (slopes[place] > 0 ? 0.55 : 1.2);
      Relief.TINTS[band].forEach((low, color) =>
        pixels.data[4 * place + color] = light * (low + (Relief.TINTS[band + 1][color] - low) * (rise - band)));
      pixels.data[4 * place + 3] = 255;
    });
    const image = element("canvas", { width: this.grid.columns, height: this.grid.rows });
    image.getContext("2d").putImageData(pixels, 0, 0);
    return image;
  }

  // Marching squares, as the ends of short lines, in cells.
  traceContours() {
    const ends = [];
    for (let row = 0; row + 1 < this.grid.rows; row++) for (let column = 0; column + 1 < this.grid.columns; column++) {
      const corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([x, y]) => [column + x + 0.5, row + y + 0.5, this.at(column + x, row + y)]);
      const [low, high] = extent(corners.map(corner => corner[2]));
      for (let level = Math.ceil(low / this.interval) * this.interval; level < high; level += this.interval) {
        corners.forEach(([x, y, height], side) => {
          const [nextX, nextY, next] = corners[(side + 1) % 4];
          const part = (level - height) / (next - height);
          if (height > level !== next > level) ends.push(x + part * (nextX - x), y + part * (nextY - y));
        });
      }
    }
    return ends;
  }

  // Contours are slow to draw, so a view is painted once it rests. Until then the last one is moved.
  draw(context, map, width, height) {
    const view = [map.left, map.top, map.scale, width, height];
    if (!this.painted) this.paint(view);
    const [left, top, scale, oldWidth, oldHeight] = this.painted.view;
    const zoom = map.scale / scale;
    clearTimeout(this.repaint);
    if (String(view) !== String(this.painted.view)) this.repaint = setTimeout(() => { this.paint(view); map.redraw(); }, 120);
    context.drawImage(this.painted.image, map.left - zoom * left, map.top - zoom * top, zoom * oldWidth, zoom * oldHeight);
  }

  paint(view) {
    const [left, top, scale, width, height] = view;
    const image = element("canvas", { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = image.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.transform(scale * this.grid.cell, 0, 0, scale * this.grid.cell, left + scale * this.grid.left, top - scale * this.grid.top);
    context.imageSmoothingQuality = "high";
    context.drawImage(this.image, 0, 0);
    Object.assign(context, { strokeStyle: "rgba(110, 85, 55, 0.4)", lineWidth: 0.7 / (scale * this.grid.cell) });
    for (let place = 0; place < this.contours.length; place += 4) {
      context.moveTo(this.contours[place], this.contours[place + 1]);
      context.lineTo(this.contours[place + 2], this.contours[place + 3]);
    }
    context.stroke();
    this.painted = { image, view };
  }
}
