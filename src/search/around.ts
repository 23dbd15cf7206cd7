import type { Failure } from "../common/failure.ts";
import { AUTO_CONNECTOR } from "../connect/auto.ts";
import type { Connector } from "../connect/connector.ts";
import { goalRefusal } from "../connect/end-limits.ts";
import { Task } from "../connect/task.ts";
import { distanceBetween, type Point } from "../geometry/pose.ts";
import { clamp, square, wrapAngle } from "../math/scalar.ts";
import { followWaypoints } from "../smooth/follow.ts";
import { splineSmoother } from "../smooth/spline/method.ts";
import type { Judge } from "../trajectory/judge.ts";
import { obstacleCheck } from "../trajectory/obstacle-check.ts";
import type { State } from "../vehicle/vehicle.ts";
import type { Surroundings } from "../world/surroundings.ts";
import { blockedEnd } from "./blocked-ends.ts";
import { underRules } from "./follow-among.ts";
import { gridRoute } from "./grid-route.ts";
import { offerManoeuvre } from "./manoeuvre.ts";
import { isLineClear, type Site, siteOf } from "./site.ts";

/** rad. A car that faces further off its route at either end has to manoeuvre. */
const ASKEW = 1.3;
/** A connection that ignores the obstacles is good enough if it keeps this share of the margin. */
const DIRECT_MARGIN = 0.8;
/** The corridors in which a route is smoothed, in turn, as shares of the widest. */
const CORRIDORS = [1, 0.3];

/** A route begins at its start, so a connection to its first point could only be a detour. */
const NO_CONNECTOR: Connector = { ...AUTO_CONNECTOR, connect: () => undefined };

const keepsLimits = (judge: Judge): boolean => judge.best?.status === "ok";

/** Whether a car faces along the route at both ends, and has the room to take its bends. */
function suitsCar({ start, goal }: Site, route: readonly Point[], radius: number): boolean {
  const offBy = (heading: number, from: Point, to: Point) =>
    Math.abs(wrapAngle(Math.atan2(to.y - from.y, to.x - from.x) - heading));
  const ahead = route.find((point) => distanceBetween(start, point) > radius);
  const behind = route.findLast((point) => distanceBetween(goal, point) > radius);
  if (!ahead || !behind || distanceBetween(start, goal) < 3 * radius) return false;
  return Math.max(offBy(start.heading, start, ahead), offBy(goal.heading, behind, goal)) < ASKEW;
}

/** Finds a route on a grid, and has the smoother follow it. */
function offerRoute(site: Site, judge: Judge): void {
  const { vehicle } = judge.rules;
  const { origin, body, margin } = site;
  const car = vehicle.type === "car";
  const route = gridRoute(site, site.start, site.goal);
  if (!route || (car && !suitsCar(site, route, 1 / vehicle.maxCurvature))) return;
  const waypoints = route.map(({ x, y }) => ({ x: origin.x + x, y: origin.y + y }));
  const fullSpeedRadius = square(vehicle.maxSpeed) / vehicle.maxLateralAcceleration;
  const size = Math.max(body.outerRadius + margin, 1 / vehicle.maxCurvature, 0.1);
  const widest = clamp(fullSpeedRadius / 4, size, 2 * size);
  for (const share of CORRIDORS) {
    const options = { maxDeviation: share * widest, closed: false };
    underRules(judge, {}, (deputy) => followWaypoints(waypoints, options, splineSmoother, NO_CONNECTOR, deputy));
    if (keepsLimits(judge) || car) return;
  }
}

/** From the cheapest means to the dearest, until one keeps every limit. */
function search(start: State, goal: State, judge: Judge, surroundings: Surroundings): Failure | undefined {
  const { rules } = judge;
  const task = new Task(start, goal, judge);
  const refusal = goalRefusal(rules.vehicle, task.goal, rules.allowReverse);
  if (refusal) return refusal;
  const site = siteOf(start, goal, surroundings, rules);
  const { sweep, gauge, body } = site;
  const core = Math.min(body.innerRadius, gauge(0, 0), gauge(site.goal.x, site.goal.y));
  const inSight = isLineClear(site, site.start, site.goal, 0.99 * core, surroundings.clearance.horizon / 8);
  const least = DIRECT_MARGIN * Math.min(site.margin, sweep.gapAt(site.start), sweep.gapAt(site.goal));
  if (inSight) {
    const checks = [obstacleCheck(surroundings.clearance, rules.deadline, Math.max(least, 1e-3)), ...rules.checks];
    underRules(judge, { checks }, (deputy) => AUTO_CONNECTOR.connect(start, goal, deputy));
    if (judge.best) return undefined;
  }
  offerRoute(site, judge);
  if (!keepsLimits(judge)) offerManoeuvre(site, task, start);
  if (keepsLimits(judge)) return undefined;
  // Nothing else has worked. The plain connection may just fit, and otherwise shows what is in the way.
  const direct = underRules(judge, {}, (deputy) => AUTO_CONNECTOR.connect(start, goal, deputy) ?? deputy.failure);
  if (direct?.status !== "blocked") return direct;
  const remedy = rules.vehicle.type === "car" && !rules.allowReverse ? "; path.allow_reverse may help" : "";
  return { ...direct, message: `no way round was found, and ${direct.message}${remedy}` };
}

/** The connector as it acts among obstacles. Ours searches for a way round them; a paper's has only its own path. */
export function aroundObstacles(connector: Connector): Connector {
  return {
    ...connector,
    connect(start, goal, judge) {
      const { surroundings } = judge.rules;
      if (!surroundings) return connector.connect(start, goal, judge);
      const { clearance } = surroundings;
      const refusal = blockedEnd("start", start, clearance) ?? blockedEnd("goal", goal, clearance);
      if (refusal) return refusal;
      return connector === AUTO_CONNECTOR
        ? search(start, goal, judge, surroundings)
        : connector.connect(start, goal, judge);
    },
  };
}
