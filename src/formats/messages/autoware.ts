// Autoware's controllers follow a trajectory by position, in one direction, and stop at its first point of zero speed.
import { poseMessage } from "./poses.ts";
import { fromSeconds, toSeconds } from "./time.ts";
import type { Header, TrajectoryPointMessage as Point } from "./types.ts";

/** m/s. A dip in the speed to below this is a stop that fell between two samples. */
const STOPPED_SPEED = 0.01;
/** m. Closer points upset the splines that the controllers fit. */
const LEAST_SPACING = 0.01;
const FEWEST_POINTS = 3;
/** m between the points that make up a leg that is too short. */
const PADDING_SPACING = 0.1;

/** Cuts a trajectory at its stops into legs that each run one way. A trajectory that goes nowhere is one leg. */
export function drivingLegs(points: Point[]): Point[][] {
  const speedAt = (index: number) => Math.abs(points[index]?.speed ?? 0);
  const legs: Point[][] = [[]];
  points.forEach((point, index) => {
    if (index > 0 && point.direction !== points[index - 1].direction) legs.push([]);
    legs[legs.length - 1].push(point);
    const speed = speedAt(index);
    if (speed < STOPPED_SPEED && speed < speedAt(index - 1) && speed <= speedAt(index + 1)) legs.push([point]);
  });
  const driven = legs.filter((leg) => leg[leg.length - 1].s - leg[0].s >= LEAST_SPACING);
  return driven.length > 0 ? driven : [[points[points.length - 1]]];
}

/**
 * An autoware_planning_msgs/Trajectory of one leg.
 * @param engageSpeed m/s, asked for where the leg sets off: at a speed of zero the vehicle would never leave
 */
export function autowareMessage(header: Header, leg: Point[], engageSpeed: number): object {
  const spaced = spacedOut(leg);
  const speeds = spaced.map((point) => Math.abs(point.speed));
  const engaged = speeds.reduce((top, speed) => Math.min(Math.max(top, speed), engageSpeed), 0);
  speeds.fill(
    engaged,
    0,
    Math.max(
      speeds.findIndex((speed) => speed >= engaged),
      0,
    ),
  );
  const startTime = toSeconds(leg[0].time_from_start);
  return {
    header,
    points: spaced.map((point, index) => ({
      time_from_start: fromSeconds(toSeconds(point.time_from_start) - startTime),
      pose: poseMessage(point),
      longitudinal_velocity_mps: point.direction * speeds[index],
      // Autoware's acceleration is that of the speed's magnitude.
      acceleration_mps2: point.direction * point.acceleration,
      heading_rate_rps: point.direction * speeds[index] * point.curvature,
      front_wheel_angle_rad: point.steering_angle,
    })),
  };
}

/** Drops points that crowd together, keeps the end as a stop, and goes on past it where too few are left. */
function spacedOut(leg: Point[]): Point[] {
  const end = { ...leg[leg.length - 1], speed: 0 };
  const kept: Point[] = [];
  for (const point of leg) {
    const previous = kept.at(-1)?.s ?? Number.NEGATIVE_INFINITY;
    if (point.s - previous >= LEAST_SPACING && end.s - point.s >= LEAST_SPACING) kept.push(point);
  }
  kept.push(end);
  for (let step = 1; kept.length < FEWEST_POINTS; step++) {
    const distance = step * PADDING_SPACING * (end.direction || 1);
    kept.push({ ...end, x: end.x + distance * Math.cos(end.heading), y: end.y + distance * Math.sin(end.heading) });
  }
  return kept;
}
