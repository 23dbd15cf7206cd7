import { clamp } from "../math/scalar.ts";

export interface Box {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

/** Something that the body must not touch: a grid's solid cells, or polygons. Positions are the request's (m). */
export interface Solid {
  /** Every edge lies in it. */
  readonly box: Box;
  /** The size of its finest detail (m); 0 if it has none. */
  readonly grain: number;
  /** Whether `distanceAt` is a mere look-up. */
  readonly hasField: boolean;
  /** What lies at a place that it blocks, for a message. */
  describe(x: number, y: number): string;
  contains(x: number, y: number): boolean;
  /** Never more than the distance to its nearest edge, and from outside hardly less. */
  distanceAt(x: number, y: number): number;
  /** Appends x and y of both ends of each edge within `reach`, and perhaps of some beyond. */
  edgesNear(x: number, y: number, reach: number, edges: number[]): void;
}

/** The box round a list of x, y pairs. */
export function boxAround(coordinates: ArrayLike<number>): Box {
  let minX = Number.POSITIVE_INFINITY;
  let minY = minX;
  let maxX = -minX;
  let maxY = -minX;
  for (let index = 0; index < coordinates.length; index += 2) {
    minX = Math.min(minX, coordinates[index]);
    maxX = Math.max(maxX, coordinates[index]);
    minY = Math.min(minY, coordinates[index + 1]);
    maxY = Math.max(maxY, coordinates[index + 1]);
  }
  return { minX, minY, maxX, maxY };
}

/** The squared distance from the origin to the edge between two points. */
export function squaredToEdge(fromX: number, fromY: number, toX: number, toY: number): number {
  const alongX = toX - fromX;
  const alongY = toY - fromY;
  const share = clamp(-(fromX * alongX + fromY * alongY) / (alongX * alongX + alongY * alongY + 1e-300), 0, 1);
  const x = fromX + share * alongX;
  const y = fromY + share * alongY;
  return x * x + y * y;
}

/** How often an edge winds round the origin, counted where it crosses the positive x axis: 1, -1 or 0. */
export function windingOf(fromX: number, fromY: number, toX: number, toY: number): number {
  if (fromY > 0 === toY > 0) return 0;
  const way = toY > 0 ? 1 : -1;
  return way * (fromX * toY - fromY * toX) > 0 ? way : 0;
}
