import type { Task } from "../connect/task.ts";
import { distanceBetween, ORIGIN, type Point, type Pose } from "../geometry/pose.ts";
import { segmentBetween } from "../geometry/segment.ts";
import { clamp, square, wrapAngle } from "../math/scalar.ts";
import type { RouteEnds } from "../smooth/layout.ts";
import { searchLayouts } from "../smooth/layout-search.ts";
import { routeOf } from "../smooth/route.ts";
import { splineSmoother } from "../smooth/spline/method.ts";
import { type Course, poseAfterSteps, type Step } from "../trajectory/course.ts";
import type { Judge } from "../trajectory/judge.ts";
import { completeState, directionOf, type State } from "../vehicle/vehicle.ts";
import type { Site } from "./site.ts";

/** rad. Further off its route, a car has to manoeuvre, and a unicycle turns in place rather than drive a loop. */
const ASKEW = 1.4;
/** The corridors in which a route is smoothed, in turn: shares of the widest, and of the margin. */
const TRIALS = [
  { width: 1, margin: 1, turnsInPlace: true },
  { width: 0.3, margin: 0.3, turnsInPlace: false },
];

/** A route to the goal, and how the robot gets to its first point. */
export interface Journey {
  points: readonly Point[];
  /** The state at that point, measured from the start, and the steps that lead there. */
  from: State;
  lead: readonly Step[];
}

const bearing = (from: Point, to: Point): number => Math.atan2(to.y - from.y, to.x - from.x);

/** Whether each end faces away from the route, as it runs within `reach` (m) of that end. */
function askewEnds({ goal }: Site, { points, from }: Journey, reach: number): [start: boolean, goal: boolean] {
  const ahead = points.find((point) => distanceBetween(from, point) > reach) ?? goal;
  const behind = points.findLast((point) => distanceBetween(goal, point) > reach) ?? from;
  return [
    Math.abs(wrapAngle(bearing(from, ahead) - from.heading)) > ASKEW,
    Math.abs(wrapAngle(bearing(behind, goal) - goal.heading)) > ASKEW,
  ];
}

/** Offers a unicycle's course along a journey, with the turns in place that its ends lack. */
function offerTurned({ goal }: Site, { from, lead }: Journey, { start, steps }: Course, judge: Judge) {
  const turnBetween = (one: Pose, other: Pose): Step[] => {
    const turn = wrapAngle(other.heading - one.heading);
    return Math.abs(turn) > 1e-7 ? [{ turn }] : [];
  };
  const turned = [...turnBetween(from, start), ...steps, ...turnBetween(poseAfterSteps(start, steps), goal)];
  return judge.offer({ start: completeState(judge.ends.start), steps: [...lead, ...turned] });
}

/** The route's own lines, with a stop to turn at each corner. */
function linesOf(points: readonly Point[]): Course {
  const start = { ...points[0], heading: bearing(points[0], points[1]) };
  const steps = points.slice(1).flatMap((point, leg): Step[] => {
    const turn = leg > 0 ? wrapAngle(bearing(points[leg], point) - bearing(points[leg - 1], points[leg])) : 0;
    return [{ turn }, segmentBetween(distanceBetween(points[leg], point), 0, 0)];
  });
  return { start, steps };
}

/** Has the smoother follow a route, if the robot can set out on it and leave it without manoeuvring. */
export function followRoute(site: Site, { judge, goal }: Task, journey: Journey): void {
  const { rules } = judge;
  const { vehicle } = rules;
  const { points, from, lead } = journey;
  const car = vehicle.type === "car";
  const size = Math.max(site.body.outerRadius + site.margin, 1 / vehicle.maxCurvature, 0.1);
  const setsOut = directionOf(from.speed, from.acceleration);
  const stands = [!car && setsOut === 0, !car && goal.direction === 0];
  const askew = askewEnds(site, journey, size);
  if (setsOut < 0 || goal.direction < 0 || (askew[0] && !stands[0]) || (car && askew[1])) return;
  if (car && distanceBetween(from, site.goal) < 3 * size) return;
  const offer = (course: Course) =>
    car
      ? judge.offer({ start: completeState(judge.ends.start), steps: [...lead, ...course.steps] })
      : offerTurned(site, journey, course, judge);
  const widest = clamp(square(vehicle.maxSpeed) / vehicle.maxLateralAcceleration / 4, size, 2 * size);
  for (const { width, margin, turnsInPlace } of car ? TRIALS.slice(0, 1) : TRIALS) {
    const options = { maxDeviation: width * widest, closed: false };
    const route = { ...routeOf(points, undefined, options, vehicle, ORIGIN), origin: site.origin };
    const turns = (end: number) => turnsInPlace && stands[end] && askew[end];
    const spins = directionOf(from.yawRate, from.yawAcceleration) !== 0;
    const ends: RouteEnds = {
      start: turns(0) && !spins ? { x: from.x, y: from.y } : from,
      goal: turns(1) ? {} : judge.ends.goal,
      periodic: false,
    };
    const surroundings = { clearance: site.sweep.clearance, margin: margin * site.margin };
    searchLayouts(route, ends, splineSmoother, { ...rules, surroundings }, offer);
    if (judge.best?.status === "ok") break;
  }
  if (stands[0] && stands[1] && (!judge.best || rules.objective === "length")) offer(linesOf(points));
}
