import { distanceBetween } from "../geometry/pose.ts";
import type { Waypoint } from "../geometry/waypoint.ts";
import type { Direction } from "../vehicle/vehicle.ts";
import type { RoutePoint } from "./route.ts";

/** A heading says nothing if it lies more than 60 degrees from both ways of travel. */
const LEAST_ALIGNMENT = 0.5;
/** If that is so over this share of the path's length, no heading counts. */
const MOST_ASKEW = 0.1;

/** The route's points between two cusps, by index. */
export interface Run {
  from: number;
  to: number;
  direction: Direction;
}

/** Which way each leg is driven, as its waypoints' headings tell; `undefined` if they are to be ignored. */
export function legDirections(waypoints: readonly Waypoint[], closed: boolean): Int8Array | undefined {
  const directions = new Int8Array(waypoints.length);
  let total = 0;
  let askew = 0;
  for (let leg = 0; leg < waypoints.length - (closed ? 0 : 1); leg++) {
    const from = waypoints[leg];
    const to = waypoints[(leg + 1) % waypoints.length];
    const length = distanceBetween(from, to);
    let vote = 0;
    for (const heading of [from.heading, to.heading]) {
      if (heading === undefined) continue;
      const along = Math.cos(heading) * (to.x - from.x) + Math.sin(heading) * (to.y - from.y);
      if (Math.abs(along) < LEAST_ALIGNMENT * length) askew += length / 2;
      vote += along;
    }
    total += length;
    directions[leg] = Math.abs(vote) > 1e-9 * length ? Math.sign(vote) : 0;
  }
  // A leg that says nothing goes on as the one before it.
  let direction = directions.find((vote) => vote !== 0);
  if (direction === undefined || askew > MOST_ASKEW * total) return undefined;
  for (let leg = 0; leg < directions.length; leg++) {
    direction = directions[leg] || direction;
    directions[leg] = direction;
  }
  return directions;
}

/** Splits a route at its cusps. A run shorter than `leastLength` (m) counts as jitter, and goes with its neighbour. */
export function runsOf(points: readonly RoutePoint[], leastLength: number): Run[] {
  const last = Math.max(points.length - 1, 1);
  const runs: Run[] = [];
  let net = 0;
  for (let from = 0, to = 0; from < points.length - 1; from = to) {
    const { direction } = points[from];
    let length = 0;
    for (; to < last && points[to].direction === direction; to++) length += distanceBetween(points[to], points[to + 1]);
    net += direction * length;
    const previous = runs.at(-1);
    if (length < leastLength || previous?.direction === direction) continue;
    if (previous) previous.to = from;
    runs.push({ from: previous ? from : 0, to: last, direction });
  }
  return runs.length > 0 ? runs : [{ from: 0, to: last, direction: net < 0 ? -1 : 1 }];
}
