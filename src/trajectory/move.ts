import { createPath, type Path, pointAt, segmentsBetween } from "../geometry/path.ts";
import type { Pose } from "../geometry/pose.ts";
import { clamp } from "../math/scalar.ts";
import { cutProfile, type Profile, phaseAt } from "../speed/profile.ts";
import { type SpeedZone, zonesBetween } from "../speed/spans.ts";
import { type Direction, type State, steeringAngle } from "../vehicle/vehicle.ts";

/** Driving one way along a path. */
export interface Drive {
  kind: "drive";
  direction: Direction;
  path: Path;
  profile: Profile;
  /** Disjoint and in order, by distance from the move's start. */
  zones: readonly SpeedZone[];
}

/** A unicycle's turn in place. The profile is in radians. */
export interface Turn {
  kind: "turn";
  pose: Pose;
  /** 1 to the left, -1 to the right. */
  side: Direction;
  profile: Profile;
}

/** Standing still, while a car's steering angle goes evenly from one curvature's to the other's. */
export interface Stand {
  kind: "stand";
  pose: Pose;
  duration: number;
  fromCurvature: number;
  toCurvature: number;
}

/** Moves are plain data, so that a trajectory can cross threads. */
export type Move = Drive | Turn | Stand;

/** A move's state at one instant. */
export interface Instant extends State {
  /** Driven since the move's start (m). */
  distance: number;
  jerk: number;
}

export const durationOf = (move: Move): number => (move.kind === "stand" ? move.duration : move.profile.end.time);

export const distanceOf = (move: Move): number => (move.kind === "drive" ? move.path.length : 0);

function standing(
  { x, y }: Pose,
  heading: number,
  curvature: number,
  yawRate: number,
  yawAcceleration: number,
): Instant {
  return { x, y, heading, curvature, speed: 0, acceleration: 0, yawRate, yawAcceleration, distance: 0, jerk: 0 };
}

function curvatureWhileStanding({ fromCurvature, toCurvature, duration }: Stand, time: number, wheelbase: number) {
  if (time >= duration) return toCurvature;
  if (time <= 0 || fromCurvature === toCurvature) return fromCurvature;
  const from = steeringAngle({ wheelbase }, fromCurvature);
  return Math.tan(from + ((steeringAngle({ wheelbase }, toCurvature) - from) * time) / duration) / wheelbase;
}

/** The state `time` seconds into a move. Times outside it give its ends. */
export function instantOf(move: Move, time: number, wheelbase: number): Instant {
  if (move.kind === "stand") {
    return standing(move.pose, move.pose.heading, curvatureWhileStanding(move, time, wheelbase), 0, 0);
  }
  const phase = phaseAt(move.profile, time);
  // Adding 0 turns the -0 of a reversed standstill into 0.
  if (move.kind === "turn") {
    const { pose, side } = move;
    return standing(
      pose,
      pose.heading + side * phase.distance,
      0,
      side * phase.speed + 0,
      side * phase.acceleration + 0,
    );
  }
  const { direction, path } = move;
  const distance = time >= move.profile.end.time ? path.length : clamp(phase.distance, 0, path.length);
  const { x, y, heading, curvature } = pointAt(path, distance);
  return {
    x,
    y,
    heading,
    curvature,
    speed: direction * phase.speed + 0,
    acceleration: direction * phase.acceleration + 0,
    yawRate: 0,
    yawAcceleration: 0,
    distance,
    jerk: direction * phase.jerk + 0,
  };
}

/** The part of a move between two of its times. */
export function cutMove(move: Move, from: number, to: number, wheelbase: number): Move {
  if (from <= 0 && to >= durationOf(move)) return move;
  const first = instantOf(move, from, wheelbase);
  const last = instantOf(move, to, wheelbase);
  const pose = { x: first.x, y: first.y, heading: first.heading };
  if (move.kind === "stand") {
    const duration = Math.min(to, move.duration) - Math.max(from, 0);
    return { ...move, duration, fromCurvature: first.curvature, toCurvature: last.curvature };
  }
  const profile = cutProfile(move.profile, from, to);
  if (move.kind === "turn") return { ...move, pose, profile };
  const segments = segmentsBetween(move.path, first.distance, last.distance);
  // So near a standstill that no distance is left, a segment of no length still holds the curvature.
  if (segments.length === 0) segments.push({ length: 0, curvature: first.curvature, sharpness: 0 });
  const zones = zonesBetween(move.zones, first.distance, last.distance);
  return { ...move, path: createPath(pose, segments), profile, zones };
}
