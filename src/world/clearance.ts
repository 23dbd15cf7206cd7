import { composePose, type Point, type Pose, relativePose } from "../geometry/pose.ts";
import { clamp, norm } from "../math/scalar.ts";
import { type Body, encloses, squaredToOutline } from "./body.ts";
import { type Solid, squaredToEdge } from "./solid.ts";

/** m. The least side of a tile, and the least in cells of a map. */
const LEAST_TILE = 0.4;
const LEAST_TILE_CELLS = 6;
/** Tiles are numbered within this many of the first, and forgotten when there are too many. */
const TILE_RANGE = 2 ** 25;
const MOST_TILES = 50_000;

/** What is known round one square of the plane. */
interface Tile {
  x: number;
  y: number;
  /** From its middle to the nearest solid that has no field (m). */
  distance: number;
  /** Every edge within the horizon of a body that is centred in it; found when first needed. */
  edges: Float64Array | undefined;
}

/** A place where the body meets a solid. */
export interface Contact {
  place: Point;
  /** What is there, for a message. */
  what: string;
}

/** How much room there is round one body. It remembers what it has looked up, so keep it for a whole request. */
export class Clearance {
  readonly solids: readonly Solid[];
  readonly body: Body;
  /** Gaps up to this are exact (m). */
  readonly horizon: number;
  readonly #withField: readonly Solid[];
  readonly #withoutField: readonly Solid[];
  readonly #side: number;
  readonly #tiles = new Map<number, Tile>();
  #anchor: Point | undefined;

  constructor(solids: readonly Solid[], body: Body, horizon = 0) {
    this.solids = solids;
    this.body = body;
    this.#withField = solids.filter(({ hasField }) => hasField);
    this.#withoutField = solids.filter(({ hasField }) => !hasField);
    const grain = Math.max(0, ...solids.map((solid) => solid.grain));
    this.#side = Math.max(body.reach / 2, horizon, grain > 0 ? LEAST_TILE_CELLS * grain : LEAST_TILE);
    this.horizon = this.#side;
  }

  #tileAt(x: number, y: number): Tile {
    const side = this.#side;
    let anchor = this.#anchor;
    const range = TILE_RANGE * side;
    if (!anchor || Math.abs(x - anchor.x) > range || Math.abs(y - anchor.y) > range || this.#tiles.size > MOST_TILES) {
      anchor = this.#anchor = { x, y };
      this.#tiles.clear();
    }
    const column = Math.round((x - anchor.x) / side);
    const row = Math.round((y - anchor.y) / side);
    // Keys near the anchor stay small integers, which a Map finds fastest.
    const near = Math.abs(column) < 2 ** 14 && Math.abs(row) < 2 ** 14;
    const key = near ? column * 2 ** 15 + row : column * 4 * TILE_RANGE + row + 0.5;
    let tile = this.#tiles.get(key);
    if (!tile) {
      tile = { x: anchor.x + column * side, y: anchor.y + row * side, distance: Infinity, edges: undefined };
      for (const solid of this.#withoutField) tile.distance = Math.min(tile.distance, solid.distanceAt(tile.x, tile.y));
      this.#tiles.set(key, tile);
    }
    return tile;
  }

  /** Every edge within `reach` of a point, four numbers each. The nearest come first, which shortens searches. */
  edgesWithin(x: number, y: number, reach: number): Float64Array {
    const found: number[] = [];
    for (const solid of this.solids) solid.edgesNear(x, y, reach, found);
    const near: { at: number; squared: number }[] = [];
    for (let at = 0; at < found.length; at += 4) {
      const squared = squaredToEdge(found[at] - x, found[at + 1] - y, found[at + 2] - x, found[at + 3] - y);
      if (squared <= reach * reach) near.push({ at, squared });
    }
    near.sort((one, other) => one.squared - other.squared);
    const edges = new Float64Array(4 * near.length);
    for (let index = 0; index < edges.length; index++) edges[index] = found[near[index >> 2].at + (index & 3)];
    return edges;
  }

  /** Every edge within the horizon of a body whose centre is here, and some more. */
  edgesAround(x: number, y: number): Float64Array {
    const tile = this.#tileAt(x, y);
    tile.edges ??= this.edgesWithin(tile.x, tile.y, this.#side * Math.SQRT1_2 + this.body.reach + this.horizon);
    return tile.edges;
  }

  /** A quick lower bound on the gap of a body whose centre is here (m). It may be negative. */
  roughGap(x: number, y: number): number {
    let distance = Number.POSITIVE_INFINITY;
    for (const solid of this.#withField) distance = Math.min(distance, solid.distanceAt(x, y));
    if (this.#withoutField.length > 0) {
      const tile = this.#tileAt(x, y);
      distance = Math.min(distance, tile.distance - norm(x - tile.x, y - tile.y));
    }
    return distance - this.body.reach;
  }

  /**
   * The distance between the body's outline and the nearest edge (m); at most 0 if they meet. Under both `enough` and
   * the horizon it is exact; otherwise it may be less than the truth, but not less than those. It does not see that
   * one shape lies wholly inside the other: `contactAt` does.
   */
  gap(x: number, y: number, heading: number, enough = this.horizon): number {
    const { outline, radius, centre, box } = this.body;
    const cosine = outline.length > 0 ? Math.cos(heading) : 1;
    const sine = outline.length > 0 ? Math.sin(heading) : 0;
    const centreX = x + cosine * centre.x - sine * centre.y;
    const centreY = y + sine * centre.x + cosine * centre.y;
    const rough = this.roughGap(centreX, centreY);
    let gap = this.horizon;
    if (rough >= enough || rough >= gap) return rough;
    const edges = this.edgesAround(centreX, centreY);
    for (let at = 0; at < edges.length; at += 4) {
      const fromY = cosine * (edges[at + 1] - y) - sine * (edges[at] - x);
      const toY = cosine * (edges[at + 3] - y) - sine * (edges[at + 2] - x);
      if (fromY > box.maxY + gap ? toY > box.maxY + gap : fromY < box.minY - gap && toY < box.minY - gap) continue;
      const fromX = cosine * (edges[at] - x) + sine * (edges[at + 1] - y);
      const toX = cosine * (edges[at + 2] - x) + sine * (edges[at + 3] - y);
      if (fromX > box.maxX + gap ? toX > box.maxX + gap : fromX < box.minX - gap && toX < box.minX - gap) continue;
      const squared =
        outline.length > 0 ? squaredToOutline(outline, fromX, fromY, toX, toY) : squaredToEdge(fromX, fromY, toX, toY);
      gap = Math.min(gap, Math.sqrt(squared) - radius);
      if (gap <= 0) break;
    }
    return gap;
  }

  isInsideSolid(x: number, y: number): boolean {
    return this.solids.some((solid) => solid.contains(x, y));
  }

  /** Where the body at a pose overlaps a solid, or comes within `least` of one (m). */
  contactAt(pose: Pose, least: number): Contact | undefined {
    const { outline, radius, centre, reach } = this.body;
    const own = outline.length > 0 ? composePose(pose, { x: outline[0], y: outline[1], heading: 0 }) : pose;
    const middle = composePose(pose, { ...centre, heading: 0 });
    for (const solid of this.solids) {
      const contact = ({ x, y }: Point) => ({ place: { x, y }, what: solid.describe(x, y) });
      if (solid.contains(own.x, own.y)) return contact(own);
      const edges: number[] = [];
      solid.edgesNear(middle.x, middle.y, reach + least, edges);
      let nearest: { gap: number; from: Point; to: Point } | undefined;
      for (let at = 0; at < edges.length; at += 4) {
        const from = relativePose(pose, { x: edges[at], y: edges[at + 1], heading: 0 });
        const to = relativePose(pose, { x: edges[at + 2], y: edges[at + 3], heading: 0 });
        const gap = this.#gapToEdge(from, to) - radius;
        if (gap < (nearest?.gap ?? least)) nearest = { gap, from, to };
      }
      if (nearest) return contact(composePose(pose, { ...this.#nearestOn(nearest.from, nearest.to), heading: 0 }));
    }
    return undefined;
  }

  /** From the footprint as a filled shape, or from a disc's centre. */
  #gapToEdge(from: Point, to: Point): number {
    const { outline } = this.body;
    if (outline.length === 0) return Math.sqrt(squaredToEdge(from.x, from.y, to.x, to.y));
    return encloses(outline, from.x, from.y) ? 0 : Math.sqrt(squaredToOutline(outline, from.x, from.y, to.x, to.y));
  }

  /** The point of an edge that is nearest the body, found by halving. */
  #nearestOn(first: Point, last: Point): Point {
    let [from, to] = [first, last];
    for (let halving = clamp(Math.log2(norm(to.x - from.x, to.y - from.y) * 1e5), 0, 60); halving > 0; halving--) {
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
      if (this.#gapToEdge(from, middle) <= this.#gapToEdge(middle, to)) to = middle;
      else from = middle;
    }
    return from;
  }
}
