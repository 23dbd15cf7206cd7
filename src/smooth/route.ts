import type { Point } from "../geometry/pose.ts";
import type { Waypoint } from "../geometry/waypoint.ts";
import { clamp, norm } from "../math/scalar.ts";
import type { Direction, Vehicle } from "../vehicle/vehicle.ts";
import {
  type Corridor,
  type CorridorBody,
  type CorridorKind,
  type CorridorPoint,
  CorridorProbe,
  createCorridor,
} from "../world/corridor.ts";

export interface RoutePoint extends CorridorPoint {
  /** Where the body faces, if the waypoint says. */
  heading: number | undefined;
  /** The seconds to stand here, which may be 0; `undefined` if the robot drives on. */
  wait: number | undefined;
  /** Of the leg that leaves it; `Infinity` if there is none (m/s). */
  speedLimit: number;
  direction: Direction;
}

/** The waypoints that are to be driven, without repeats, measured from `origin`. */
export interface Route {
  readonly origin: Point;
  readonly points: readonly RoutePoint[];
  readonly corridor: Corridor;
}

export interface FollowOptions {
  /** m */
  maxDeviation: number;
  closed: boolean;
}

/** A footprint needs at least its narrower side's breadth; whatever more it needs depends on the path. */
function bodyOf({ footprint }: Vehicle): CorridorBody | undefined {
  if (!footprint) return undefined;
  const sides = footprint.map(({ y }) => y);
  return { outline: footprint, inset: Math.min(Math.max(...sides), -Math.min(...sides)) };
}

function withoutRepeats(points: readonly RoutePoint[]): RoutePoint[] {
  const kept: RoutePoint[] = [];
  for (const point of points) {
    const last = kept.at(-1);
    if (last?.x === point.x && last.y === point.y) {
      const [left, right] = [Math.min(last.left, point.left), Math.min(last.right, point.right)];
      kept[kept.length - 1] = {
        ...point,
        left,
        right,
        wait: last.wait === undefined ? point.wait : last.wait + (point.wait ?? 0),
      };
    } else {
      kept.push(point);
    }
  }
  return kept;
}

function routeThrough(origin: Point, all: readonly RoutePoint[], kind: CorridorKind): Route {
  const points = withoutRepeats(all);
  return { origin, points, corridor: createCorridor(points, kind) };
}

/** A lap's route ends on its first point again. `directions` are those of the legs, if any is driven in reverse. */
export function routeOf(
  waypoints: readonly Waypoint[],
  directions: Int8Array | undefined,
  { maxDeviation, closed }: FollowOptions,
  vehicle: Vehicle,
  origin: Point,
): Route {
  const hasWidths = waypoints[0].widthLeft !== undefined;
  const body = hasWidths ? bodyOf(vehicle) : undefined;
  const inset = body?.inset ?? vehicle.radius;
  const points = waypoints.map(
    ({ x, y, heading, speedLimit, dwell, widthLeft, widthRight }, index): RoutePoint => ({
      x: x - origin.x,
      y: y - origin.y,
      left: widthLeft === undefined ? maxDeviation : widthLeft - inset,
      right: widthRight === undefined ? maxDeviation : widthRight - inset,
      heading,
      wait: dwell ?? (speedLimit === 0 ? 0 : undefined),
      speedLimit: speedLimit || Number.POSITIVE_INFINITY,
      direction: directions && directions[index] < 0 ? -1 : 1,
    }),
  );
  if (closed) points.push({ ...points[0], wait: undefined });
  return routeThrough(origin, points, { hasWidths, closed, body });
}

export const inRequestFrame = ({ origin }: Route, { x, y }: Point): Point => ({ x: origin.x + x, y: origin.y + y });

/** The route with one more leg, to a goal's position. */
export function routeTo(route: Route, goal: Point): Route {
  const { origin, points, corridor } = route;
  const last = points[points.length - 1];
  if (last.x === goal.x && last.y === goal.y) return route;
  const direction = (points.at(-2) ?? last).direction;
  const all = [...points.slice(0, -1), { ...last, direction }, { ...last, x: goal.x, y: goal.y, wait: undefined }];
  return routeThrough(origin, all, { ...corridor, closed: false });
}

/** Where a start joins a route: on this leg, at this point. */
export interface Joining {
  leg: number;
  point: RoutePoint;
}

/**
 * The first place at which the corridor holds `start`, and if it travels (rad), the first that runs its way. Of the
 * legs that pass it there, the nearest counts.
 */
export function findJoining({ points, corridor }: Route, start: Point, travel?: number): Joining | undefined {
  const { x, y } = corridor;
  const probe = new CorridorProbe(corridor);
  let joining: Joining | undefined;
  let nearest = Number.POSITIVE_INFINITY;
  for (let leg = 0; leg + 1 < x.length; leg++) {
    const room = probe.room(leg, start.x, start.y);
    const distance = Math.abs(probe.offset);
    const rounding = 1e-9 * (probe.left + probe.right);
    const runsItsWay =
      travel === undefined || Math.cos(travel) * (x[leg + 1] - x[leg]) + Math.sin(travel) * (y[leg + 1] - y[leg]) >= 0;
    if (room >= -rounding && runsItsWay && distance < nearest - rounding) {
      const share = clamp(probe.share, 0, 1);
      const { footX, footY, left, right } = probe;
      const next = points.at(leg + 1);
      const point = {
        ...points[leg],
        x: footX,
        y: footY,
        left,
        right,
        wait: share < 1e-9 ? points[leg].wait : undefined,
      };
      joining = { leg, point: next && share > 1 - 1e-9 ? { ...next, wait: undefined } : point };
      nearest = distance;
    }
    const reach = Math.min(corridor.left[leg + 1], corridor.right[leg + 1]);
    const [toX, toY] = [x[leg + 1] - start.x, y[leg + 1] - start.y];
    // Jitter that leads a little way back from a moving robot does not run its way.
    const behind = travel !== undefined && Math.cos(travel) * toX + Math.sin(travel) * toY < 0;
    if (joining && norm(toX, toY) > (behind ? 2 : 1) * reach) break;
  }
  return joining;
}

/** What is left of a route from a joining on. A lap goes once round, back to there. */
export function routeFrom({ origin, points, corridor }: Route, { leg, point }: Joining): Route {
  const ahead = [point].concat(points.slice(leg + 1));
  // A stop on the joining itself is made once, at the start.
  const behind = () => points.slice(0, point.wait === undefined ? leg + 1 : leg);
  const rest = corridor.closed ? ahead.concat(behind(), [{ ...point, wait: undefined }]) : ahead;
  return routeThrough(origin, rest, corridor);
}
