// What page_data.rs and relief.rs write into the page. Nodes, links and slots are known by their places.

interface PageData {
  hasPositions: boolean;
  /** It then has no slots, and each link is `planned`. */
  isPlan: boolean;
  /** For the channels in turn. */
  colors: string[];
  /** An unreachable node then only lacks a route. */
  hasGivenRoutes: boolean;
  wavelength: number;
  earthRadius: number;
  nodes: PageNode[];
  links: PageLink[];
  paths: number[][];
  slots: PageSlot[];
  antennas: PageAntenna[];
  /** By name, degrees and decibels of loss. */
  patterns: Record<string, number[][]>;
  buildings: { rings: number[][][]; base: number; top: number }[];
  relief: HeightGrid | null;
  /** By the two nodes, the lesser first. */
  profiles: Record<string, { loss: number; places: string; heights: string }> | null;
}

interface PageNode {
  id: string;
  x: number;
  y: number;
  z: number | null;
  gateway?: true;
  added?: true;
  unreachable?: true;
  /** In Mbps. */
  uplink?: { capacity: number; down: number; up: number };
}

interface PageLink {
  from: number;
  to: number;
  wired?: true;
  /** Null for a wire with no limit. */
  rate: number | null;
  load: number;
  utilisation: number;
  airtime: number;
  /** Its load over what its slots could carry. */
  fill: number;
  price: number;
  share: number;
  signal: number | null;
  /** Unless it is the page's. */
  wavelength?: number;
  /** Its rates, back-offs, channels and antennas, in words. */
  choices?: string[];
  planned?: { channel: number | null; sinr: number | null; busy: number };
}

interface PageSlot {
  share: number;
  links: number[];
  sends?: { rate_mbps: number; backoff_db: number; channel: number; from_antenna?: number; to_antenna?: number }[];
}

interface PageAntenna {
  node: number;
  /** Or its number. */
  name: string;
  radio: string;
  /** A node's id. */
  aim: string | null;
  azimuth: number;
  beamwidth: number | null;
  pattern: string | null;
  channel: number | null;
}

interface HeightGrid {
  left: number;
  top: number;
  cell: number;
  columns: number;
  rows: number;
  lowest: number;
  highest: number;
  step: number;
  levels: string;
}

// The elements of map.html and schedule.html that are more than boxes of text.
interface PageElements {
  "map": HTMLCanvasElement;
  "profile": HTMLCanvasElement;
  "airtime": HTMLCanvasElement;
  "slot": HTMLInputElement;
  "links": HTMLTableElement;
  "rows-before": HTMLButtonElement;
  "rows-after": HTMLButtonElement;
}
