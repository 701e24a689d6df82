// Okabe and Ito's colours, which survive colour blindness.
export const COLORS = { link: "#0072b2", bottleneck: "#d55e00", active: "#009e73", chosen: "#f0e442", idle: "#aab1b8", ink: "#1c1c1c", faint: "#555" };

/** @type {<Id extends string>(id: Id) => Id extends keyof PageElements ? PageElements[Id] : HTMLElement} */
export const byId = id => /** @type {any} */ (document.getElementById(id));
export const percent = share => share > 0 && share < 0.0005 ? "<0.1%" : `${(100 * share).toFixed(1)}%`;
export const distance = meters => meters >= 1000 ? `${+(meters / 1000).toFixed(2)} km` : `${+meters.toPrecision(3)} m`;
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} [properties]
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
export const extent = numbers => numbers.reduce(([low, high], at) => [Math.min(low, at), Math.max(high, at)], [Infinity, -Infinity]);

// The least of 1, 2 or 5 times a power of ten that is no less than `least`.
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find(factor => factor * power >= least);
}

// A cleared context whose units are CSS pixels.
/**
 * @param {HTMLCanvasElement} canvas
 * @returns {[CanvasRenderingContext2D, number, number]}
 */
export function contextOf(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: "12px system-ui, sans-serif", lineJoin: "round" });
  return [context, width, height];
}

export function pathThrough(points) {
  const path = new Path2D();
  points.forEach(([x, y]) => path.lineTo(x, y));
  return path;
}

// Text with a white rim, to be read on any ground.
export function label(context, text, x, y, color = COLORS.ink) {
  Object.assign(context, { fillStyle: color, strokeStyle: "#fff", lineWidth: 3 });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

// Undoes `packed` of relief.rs.
export function unpacked(text) {
  const numbers = [];
  let [number, bits, shift] = [0, 0, 0];
  for (let place = 0; place < text.length; place++) {
    const letter = text.charCodeAt(place) - 63;
    bits |= (letter & 31) << shift;
    shift += 5;
    if (letter >= 32) continue;
    numbers.push(number += bits & 1 ? ~(bits >> 1) : bits >> 1);
    bits = shift = 0;
  }
  return numbers;
}

export const nameOf = ({ nodes }, { from, to }) => `${nodes[from].id} \u2192 ${nodes[to].id}`;
export const lengthOf = ({ nodes }, { from, to }) => Math.hypot(nodes[to].x - nodes[from].x, nodes[to].y - nodes[from].y);
export const profileOf = ({ profiles }, { from, to }) => profiles?.[`${Math.min(from, to)} ${Math.max(from, to)}`];
