import { endCurvature, type Segment } from "../../geometry/segment.ts";
import { square } from "../../math/scalar.ts";
import { isSegment, type Step, type TurnStep } from "../../trajectory/course.ts";
import { turnDuration } from "../../trajectory/turn-in-place.ts";
import { accelerationCap, inverseSquaredCap } from "../../vehicle/caps.ts";
import { type Direction, topSpeed, type Vehicle } from "../../vehicle/vehicle.ts";
import type { Task } from "../task.ts";

/** Distance and time count from the start of the point's drive. */
export interface RoughPoint {
  distance: number;
  heading: number;
  /** The curvature's magnitude. */
  bend: number;
  speed: number;
  time: number;
}

export interface RoughDrive {
  direction: Direction;
  points: RoughPoint[];
}

/** A guess with acceleration-limited speeds. It need not keep the other limits, nor quite reach the goal. */
export interface RoughMotion {
  legs: (RoughDrive | TurnStep)[];
  length: number;
  /** At its end, not wrapped. */
  heading: number;
  /** s: its duration, with an allowance for steering, for stops, and for ends that are too fast for it. */
  cost: number;
}

/** Each second of braking or speeding up for which a guess has no room costs this many. */
const SHORTFALL_WEIGHT = 4;
/** The share of the time for steering that cannot be hidden in driving. */
const STEERING_WEIGHT = 0.25;

/** Adds points along a segment, closer together near its ends, each with the speed that its curvature allows. */
function addPoints(vehicle: Vehicle, { direction, points }: RoughDrive, segment: Segment): void {
  const { curvature, sharpness } = segment;
  const length = Math.abs(segment.length);
  const top = topSpeed(vehicle, direction);
  const finest = Math.min(length / 6, square(top) / (8 * vehicle.maxAcceleration));
  let previous = points[points.length - 1];
  const { distance, heading } = previous;
  for (let along = 0; along < length; ) {
    along += Math.max(finest, 1e-9 * length, 0.3 * Math.min(along, length - along));
    if (along > length - finest / 2) along = length;
    const bend = Math.abs(curvature + sharpness * along);
    const speed = 1 / Math.sqrt(inverseSquaredCap(vehicle, top, bend, 0));
    const turn = direction * along * (curvature + (along * sharpness) / 2);
    previous.speed = Math.min(previous.speed, speed);
    previous = { distance: distance + along, heading: heading + turn, bend, speed, time: 0 };
    points.push(previous);
  }
}

/** Lowers the speeds to what acceleration allows, and sets the times. Returns the seconds that the ends fall short by. */
function timePoints(vehicle: Vehicle, points: RoughPoint[], startSpeed: number, endSpeed: number): number {
  const { maxAcceleration, maxDeceleration } = vehicle;
  const last = points.length - 1;
  const reach = (index: number, speed: number, limit: number) => {
    const { distance, bend } = points[index];
    const gain = 2 * Math.min(limit, accelerationCap(vehicle, bend)) * (distance - points[index - 1].distance);
    return Math.sqrt(speed * speed + gain);
  };
  points[0].speed = startSpeed;
  for (let index = 1; index <= last; index++) {
    points[index].speed = Math.min(points[index].speed, reach(index, points[index - 1].speed, maxAcceleration));
  }
  const tooSlow = Math.max(0, endSpeed - points[last].speed);
  points[last].speed = endSpeed;
  for (let index = last; index > 0; index--) {
    points[index - 1].speed = Math.min(points[index - 1].speed, reach(index, points[index].speed, maxDeceleration));
  }
  for (let index = 1; index <= last; index++) {
    const before = points[index - 1];
    const point = points[index];
    point.time = before.time + (2 * (point.distance - before.distance)) / (before.speed + point.speed);
  }
  return (startSpeed - points[0].speed) / maxDeceleration + tooSlow / maxAcceleration;
}

export const isRoughDrive = (leg: RoughDrive | TurnStep | undefined): leg is RoughDrive =>
  leg !== undefined && "points" in leg;

/** The seconds that the jerk limit adds to a motion from rest to rest that would otherwise take `duration`. */
export const jerkDelay = ({ maxAcceleration, maxJerk }: Vehicle, duration: number, length: number): number =>
  Math.max(Math.min(maxAcceleration / maxJerk, duration), Math.cbrt(length / maxJerk));

/** `steps` must begin and end in the directions of the task's moving ends. */
export function roughMotion({ vehicle, start, goal }: Task, steps: readonly Step[]): RoughMotion {
  const motion: RoughMotion = { legs: [], length: 0, heading: 0, cost: 0 };
  const { legs } = motion;
  let curvature = start.curvature;
  let steering = 0;
  for (const step of steps) {
    if (isSegment(step)) {
      const direction = step.length > 0 ? 1 : -1;
      let leg = legs.at(-1);
      if (!isRoughDrive(leg) || leg.direction !== direction) {
        leg = { direction, points: [{ distance: 0, heading: motion.heading, bend: 0, speed: 0, time: 0 }] };
        legs.push(leg);
      }
      addPoints(vehicle, leg, step);
      motion.heading = leg.points[leg.points.length - 1].heading;
      steering += Math.abs(step.curvature - curvature);
      curvature = endCurvature(step);
    } else if ("turn" in step) {
      legs.push(step);
      motion.heading += step.turn;
      motion.cost += turnDuration(vehicle, step.turn);
    }
  }
  let drives = 0;
  for (const [index, leg] of legs.entries()) {
    if (!isRoughDrive(leg)) continue;
    const endSpeed = index === legs.length - 1 ? goal.speed : 0;
    const shortfall = timePoints(vehicle, leg.points, index === 0 ? start.speed : 0, endSpeed);
    const { time, distance } = leg.points[leg.points.length - 1];
    motion.length += distance;
    motion.cost += time + SHORTFALL_WEIGHT * shortfall;
    if (drives++ > 0) motion.cost += Math.min(vehicle.maxAcceleration / vehicle.maxJerk, 2 * time);
  }
  motion.cost += (STEERING_WEIGHT * steering * vehicle.wheelbase) / vehicle.maxSteeringRate;
  return motion;
}
