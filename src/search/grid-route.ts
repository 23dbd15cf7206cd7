import { distanceBetween, type Point } from "../geometry/pose.ts";
import { clamp, norm, square } from "../math/scalar.ts";
import { Flood } from "./flood.ts";
import { isLineClear, type Site } from "./site.ts";

/** The first lattice has from 8 to 400 steps between the two ends. Each further one is twice as fine. */
const FEWEST_STEPS = 8;
const MOST_STEPS = 400;
const LATTICES = 7;
const MOST_NODES = 1_000_000;
/** A metre at which the body all but touches costs this many more. */
const SCRAPING_TOLL = 2;
/** Away from an end that lies nearer an obstacle than the route may, the room asked for grows at this slope. */
const EASING = 0.3;

/** The distance from obstacles at which the body is comfortable: with its margin, and room to swing in a bend. */
const comfortOf = ({ body, halfWidth, margin }: Site): number =>
  Math.min(body.outerRadius, 1.5 * halfWidth) + 1.5 * margin;

/** Drops every point that a line can skip without coming nearer an obstacle than the route was, or than is comfortable. */
function pulledTaut(site: Site, points: readonly Point[], spacing: number): Point[] {
  const comfort = comfortOf(site);
  const distances = points.map(({ x, y }) => Math.min(site.gauge(x, y), comfort));
  const canSkip = (from: number, to: number) => {
    const least = distances.slice(from, to + 1).reduce((one, other) => Math.min(one, other));
    const needed = Math.max(least - spacing / 4, (least + Math.min(least, site.halfWidth)) / 2);
    return isLineClear(site, points[from], points[to], needed - 1e-9, spacing / 2);
  };
  const taut = [points[0]];
  const last = points.length - 1;
  for (let from = 0; from < last; taut.push(points[from])) {
    site.deadline.check();
    let to = from + 1;
    let stride = 1;
    for (; to + stride <= last && canSkip(from, to + stride); stride *= 2) to += stride;
    for (; stride >= 1; stride >>= 1) if (to + stride <= last && canSkip(from, to + stride)) to += stride;
    from = to;
  }
  return taut;
}

function floodFor(site: Site, start: Point, goal: Point, spacing: number): Flood {
  const { gauge, halfWidth, box, deadline } = site;
  // Midway between two nodes that have this much room, the body's half width is still free.
  const needed = Math.sqrt(square(halfWidth) + square(spacing) / 2);
  const comfort = Math.max(comfortOf(site), 1.01 * needed);
  const [atStart, atGoal] = [gauge(start.x, start.y), gauge(goal.x, goal.y)];
  const toll = (distance: number, x: number, y: number) => {
    if (distance >= comfort) return 1;
    const passable =
      distance >= needed ||
      distance >= atStart + EASING * (norm(x - start.x, y - start.y) - spacing) ||
      distance >= atGoal + EASING * (norm(x - goal.x, y - goal.y) - spacing);
    return passable ? 1 + SCRAPING_TOLL * square(Math.min(1, (comfort - distance) / (comfort - needed))) : Infinity;
  };
  return new Flood({ root: goal, target: start, box, spacing, gauge, toll, budget: MOST_NODES }, deadline);
}

/** A polyline from one point to the other along which the body's breadth is free, on the coarsest lattice that has one. */
export function gridRoute(site: Site, start: Point, goal: Point): Point[] | undefined {
  const { halfWidth, grain } = site;
  const distance = distanceBetween(start, goal);
  const detail = Math.max(halfWidth / 2, 2 * grain) || distance / 100;
  let spacing = Math.max(Math.min(detail, Math.max(distance / FEWEST_STEPS, detail / 2)), distance / MOST_STEPS);
  for (let lattice = 0; lattice < LATTICES && spacing > 0; lattice++, spacing /= 2) {
    const flood = floodFor(site, start, goal, spacing);
    const needed = clamp(site.gauge(start.x, start.y) - spacing / 4, 0, halfWidth);
    for (let node = flood.settleNext(); node >= 0; node = flood.settleNext()) {
      const point = flood.pointOf(node);
      if (distanceBetween(point, start) > 1.5 * spacing || !isLineClear(site, start, point, needed, spacing / 4))
        continue;
      return pulledTaut(site, [start, ...flood.wayFrom(node)], spacing);
    }
    if (flood.spent || spacing < 0.3 * detail) break;
  }
  return undefined;
}
