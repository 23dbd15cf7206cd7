import { type Pace, phaseAt, profileOfRamps, timeAt } from "../speed/profile.ts";
import { speedChange } from "../speed/s-curve.ts";
import { accelerationCap, sharpnessCap } from "../vehicle/caps.ts";
import { directionOf, type State, type Vehicle } from "../vehicle/vehicle.ts";
import type { BoundsNearEnd } from "./smoother.ts";

/** How a path makes way for a moving end: the shares of the limits on braking and on turning that it counts on. */
export interface Easing {
  braking: number;
  turning: number;
}

/** Tried in this order. Turning leaves room for braking in the first, where the two share a limit. */
export const EASINGS: readonly Easing[] = [
  { braking: 0.5, turning: 0.7 },
  { braking: 0.8, turning: 0.9 },
  { braking: 1, turning: 1 },
];

const UNBOUNDED = { maxCurvature: Number.POSITIVE_INFINITY, maxSharpness: Number.POSITIVE_INFINITY };

function boundsWhileBraking(vehicle: Vehicle, pace: Pace, curvature: number, easing: Easing): BoundsNearEnd {
  const { maxAcceleration: acceleration, maxJerk, halfTrack } = vehicle;
  const maxDeceleration = Math.min(vehicle.maxDeceleration, accelerationCap(vehicle, curvature));
  const limits = { acceleration, deceleration: easing.braking * maxDeceleration, jerk: easing.braking * maxJerk };
  const braking = profileOfRamps(pace, speedChange(pace, 0, limits));
  return (distance) => {
    if (!(distance < braking.end.distance)) return UNBOUNDED;
    const here = phaseAt(braking, timeAt(braking, distance));
    const speed = here.speed + Math.max(here.acceleration, 0) ** 2 / (2 * limits.jerk);
    const steady = Math.min(vehicle.maxLateralAcceleration / (speed * speed), vehicle.maxYawRate / speed);
    const byWheels = Math.max((vehicle.maxWheelSpeed / speed - 1) / halfTrack, 0.02 * steady);
    const maxSharpness = easing.turning * sharpnessCap(vehicle, speed);
    // The curvature that the robot already has takes a while to unwind.
    const unwinding = Math.abs(curvature) - (distance > 0 ? (maxSharpness * distance) / 2 : 0);
    return { maxCurvature: Math.max(easing.turning * Math.min(steady, byWheels), unwinding), maxSharpness };
  };
}

/** The bounds on shape within which a moving start can brake and keep its limits; none for one that stands. */
export function boundsAfterStart(vehicle: Vehicle, start: Partial<State>, easing: Easing): BoundsNearEnd | undefined {
  const { speed = 0, acceleration = 0, curvature = 0 } = start;
  const direction = directionOf(speed, acceleration);
  const pace = { speed: Math.abs(speed), acceleration: direction * acceleration };
  return direction === 0 ? undefined : boundsWhileBraking(vehicle, pace, curvature, easing);
}

/** A moving goal is a moving start with time going backwards. */
export function boundsBeforeGoal(vehicle: Vehicle, goal: Partial<State>, easing: Easing): BoundsNearEnd | undefined {
  const backwards = { ...vehicle, maxAcceleration: vehicle.maxDeceleration, maxDeceleration: vehicle.maxAcceleration };
  return boundsAfterStart(backwards, { ...goal, acceleration: -(goal.acceleration ?? 0) }, easing);
}
