import { norm, square } from "../math/scalar.ts";
import { type Direction, steeringAngle, topSpeed, type Vehicle } from "./vehicle.ts";

/** The largest share of a limit that counts as keeping it: the promise's 0.1 %, less room for rounding. */
export const PROMISED_SHARE = 1.00099;

/** One instant of a move, measured along the way of travel, so that speed is never negative. */
export interface Motion {
  speed: number;
  acceleration: number;
  jerk: number;
  curvature: number;
  sharpness: number;
  /** The speed limit in force here, zones included. */
  speedLimit: number;
}

/** The largest magnitudes over a stretch of constant jerk and sharpness, and its least magnitude of curvature. */
export interface Peaks extends Motion {
  leastCurvature: number;
}

/** Each limit is written once, here. The verifier, the warnings and `clotho check` all read this table. */
export interface Limit {
  /** The name that the user sets it by. */
  parameter: string;
  /** How much of the limit a motion uses: 1 is all of it. */
  share(motion: Motion): number;
  /** A bound on the share's second time derivative over a stretch, by the product rule. Absent if it peaks at an end. */
  bend?(peaks: Peaks): number;
}

// Bounds on second time derivatives. In time, curvature has the derivatives c v and c a, and jerk has none.
const squaredSpeedBend = ({ speed: v, acceleration: a, jerk: j }: Peaks) => 2 * (a * a + v * j);
const cubedSpeedBend = ({ speed: v, acceleration: a, jerk: j }: Peaks) => 3 * v * (2 * a * a + v * j);
const yawRateBend = ({ speed: v, acceleration: a, jerk: j, curvature: k, sharpness: c }: Peaks) =>
  j * k + 3 * a * c * v;

function lateralAccelerationBend(peaks: Peaks): number {
  const { speed: v, acceleration: a, curvature: k, sharpness: c } = peaks;
  return squaredSpeedBend(peaks) * k + 5 * v * v * a * c;
}

function yawAccelerationBend(peaks: Peaks): number {
  const { speed: v, acceleration: a, jerk: j, sharpness: c } = peaks;
  return c * (2 * j * v + a * a + squaredSpeedBend(peaks));
}

function lateralJerkBend(peaks: Peaks): number {
  const { speed: v, acceleration: a, jerk: j, curvature: k, sharpness: c } = peaks;
  return 9 * a * j * k + c * (3 * v * (squaredSpeedBend(peaks) + a * a) + cubedSpeedBend(peaks));
}

function forwardJerkBend(peaks: Peaks): number {
  const { speed: v, acceleration: a, curvature: k, sharpness: c } = peaks;
  return cubedSpeedBend(peaks) * k * k + 2 * v * v * v * c * (7 * a * k + c * v * v);
}

function steeringRateBend(peaks: Peaks, wheelbase: number): number {
  const { speed: v, acceleration: a, jerk: j, sharpness: c } = peaks;
  const slope = 1 / (1 + square(wheelbase * peaks.leastCurvature));
  const rate = wheelbase * c * v;
  return c * wheelbase * slope * (j + 6 * Math.sqrt(slope) * rate * a + 6 * slope * v * rate * rate);
}

const lateralAcceleration = ({ speed, curvature }: Motion) => speed * speed * curvature;
const yawAcceleration = ({ speed: v, acceleration: a, curvature: k, sharpness: c }: Motion) => a * k + v * v * c;
const lateralJerk = ({ speed: v, acceleration: a, curvature: k, sharpness: c }: Motion) => v * (3 * a * k + v * v * c);
const forwardJerk = ({ speed: v, jerk: j, curvature: k }: Motion) => j - v * square(v * k);

/** The steering angle's change for each metre driven (rad/m). */
export const steeringPerMetre = ({ wheelbase }: Vehicle, curvature: number, sharpness: number): number =>
  (Math.abs(sharpness) * wheelbase) / (1 + square(wheelbase * curvature));

function speedLimit(parameter: string, bound: number): Limit {
  return { parameter, share: (motion) => motion.speed / bound, bend: (peaks) => peaks.jerk / bound };
}

function longitudinalLimits(vehicle: Vehicle, direction: Direction): Limit[] {
  const { maxAcceleration, maxDeceleration, statedMaxJerk, maxPositiveJerk, maxNegativeJerk } = vehicle;
  const ifTighter = (bound: number) => (bound < statedMaxJerk ? bound : Number.POSITIVE_INFINITY);
  const top = topSpeed(vehicle, direction);
  return [
    speedLimit(direction > 0 ? "limits.max_speed" : "limits.max_reverse_speed", top),
    {
      parameter: "speed_limits",
      share: (motion) => (motion.speedLimit < top ? motion.speed / motion.speedLimit : 0),
      bend: (peaks) => (peaks.speedLimit < top ? peaks.jerk / peaks.speedLimit : 0),
    },
    { parameter: "limits.max_acceleration", share: (motion) => Math.max(0, motion.acceleration) / maxAcceleration },
    { parameter: "limits.max_deceleration", share: (motion) => Math.max(0, -motion.acceleration) / maxDeceleration },
    { parameter: "limits.max_jerk", share: (motion) => Math.abs(motion.jerk) / statedMaxJerk },
    ...bounded("limits.max_positive_jerk", ifTighter(maxPositiveJerk), (motion) => Math.max(0, motion.jerk)),
    ...bounded("limits.max_negative_jerk", ifTighter(maxNegativeJerk), (motion) => Math.min(0, motion.jerk)),
  ];
}

/** The limit on one quantity's magnitude, or none if its bound is off. */
function bounded(parameter: string, bound: number, value: (motion: Motion) => number, bend?: Limit["bend"]): Limit[] {
  if (bound === Number.POSITIVE_INFINITY) return [];
  const share = (motion: Motion) => Math.abs(value(motion)) / bound;
  return [{ parameter, share, bend: bend && ((peaks) => bend(peaks) / bound) }];
}

function lateralLimits(vehicle: Vehicle): Limit[] {
  const { halfTrack, wheelbase } = vehicle;
  return [
    ...bounded(
      "limits.max_lateral_acceleration",
      vehicle.maxLateralAcceleration,
      lateralAcceleration,
      lateralAccelerationBend,
    ),
    ...bounded("limits.max_lateral_jerk", vehicle.maxLateralJerk, lateralJerk, lateralJerkBend),
    ...bounded("limits.max_yaw_rate", vehicle.maxYawRate, (motion) => motion.speed * motion.curvature, yawRateBend),
    ...bounded("limits.max_yaw_acceleration", vehicle.maxYawAcceleration, yawAcceleration, yawAccelerationBend),
    ...bounded(
      "vehicle.max_steering_rate",
      vehicle.maxSteeringRate,
      (motion) => motion.speed * steeringPerMetre(vehicle, motion.curvature, motion.sharpness),
      (peaks) => steeringRateBend(peaks, wheelbase),
    ),
    ...bounded(
      "vehicle.max_wheel_speed",
      vehicle.maxWheelSpeed,
      (motion) => motion.speed * (1 + Math.abs(motion.curvature) * halfTrack),
      (peaks) => peaks.jerk + halfTrack * yawRateBend(peaks),
    ),
    ...bounded(
      "vehicle.max_wheel_acceleration",
      vehicle.maxWheelAcceleration,
      (motion) => Math.abs(motion.acceleration) + halfTrack * Math.abs(yawAcceleration(motion)),
      (peaks) => halfTrack * yawAccelerationBend(peaks),
    ),
  ];
}

function ellipses(vehicle: Vehicle): Limit[] {
  const { maxAcceleration, maxDeceleration, maxLateralAcceleration, statedMaxJerk: maxJerk, maxLateralJerk } = vehicle;
  const along = ({ acceleration }: Motion) => acceleration / (acceleration > 0 ? maxAcceleration : maxDeceleration);
  const acceleration: Limit = {
    parameter: "limits.coupling (acceleration ellipse)",
    share: (motion) => norm(along(motion), lateralAcceleration(motion) / maxLateralAcceleration),
    bend: (peaks) => lateralAccelerationBend(peaks) / maxLateralAcceleration,
  };
  const jerk: Limit = {
    parameter: "limits.coupling (jerk ellipse)",
    share: (motion) => norm(forwardJerk(motion) / maxJerk, lateralJerk(motion) / maxLateralJerk),
    bend: (peaks) => forwardJerkBend(peaks) / maxJerk + lateralJerkBend(peaks) / maxLateralJerk,
  };
  return [...(vehicle.accelerationEllipse ? [acceleration] : []), ...(vehicle.jerkEllipse ? [jerk] : [])];
}

/** The limits that a speed profile must keep while driving one way. Only those that are on are listed. */
export function drivingLimits(vehicle: Vehicle, direction: Direction): Limit[] {
  return [...longitudinalLimits(vehicle, direction), ...lateralLimits(vehicle), ...ellipses(vehicle)];
}

/** The limits on a path's shape, which no timing can mend. */
export function shapeLimits(vehicle: Vehicle): Limit[] {
  return [
    ...bounded("limits.max_curvature", vehicle.statedMaxCurvature, (motion) => motion.curvature),
    ...bounded("vehicle.max_steering_angle", vehicle.maxSteeringAngle, (motion) =>
      steeringAngle(vehicle, motion.curvature),
    ),
    ...bounded("limits.max_sharpness", vehicle.maxSharpness, (motion) => motion.sharpness),
  ];
}

/** The limits of a turn in place, on a motion in angle: its `speed` is the yaw rate, and so on. */
export function turningLimits(vehicle: Vehicle): Limit[] {
  return [
    speedLimit("limits.max_yaw_rate", vehicle.maxYawRate),
    speedLimit("vehicle.max_wheel_speed", vehicle.maxWheelSpeed / vehicle.halfTrack),
    ...bounded("limits.max_yaw_acceleration", vehicle.maxYawAcceleration, (motion) => motion.acceleration),
    ...bounded(
      "vehicle.max_wheel_acceleration",
      vehicle.maxWheelAcceleration / vehicle.halfTrack,
      (motion) => motion.acceleration,
    ),
    ...bounded("limits.max_yaw_jerk", vehicle.maxYawJerk, (motion) => motion.jerk),
  ];
}
