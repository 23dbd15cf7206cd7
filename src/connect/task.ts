import type { Deadline } from "../common/deadline.ts";
import { isFailure } from "../common/failure.ts";
import { ORIGIN, type Pose, relativePose } from "../geometry/pose.ts";
import { wrapAngle } from "../math/scalar.ts";
import type { Step } from "../trajectory/course.ts";
import type { Judge } from "../trajectory/judge.ts";
import { stoppingAngle } from "../trajectory/turn-in-place.ts";
import { type Direction, directionOf, STANDSTILL, type State, type Vehicle } from "../vehicle/vehicle.ts";
import { shapingVehicle } from "./shaping-vehicle.ts";

/** m and rad. Poses this near are one; the promise allows twice as much. */
export const NEAR_ENOUGH = 5e-7;

/** A start or a goal, with its speed and acceleration measured along its way of travel. */
export interface End extends State {
  /** 0 if it stands. */
  direction: Direction | 0;
}

/** m and rad. A goal that is on the axis but for this much is put on it, so that rounding cannot pick a side. */
const FRAME_ROUNDING = 2e-8;

function plainHeading(heading: number): number {
  if (Math.abs(heading) < FRAME_ROUNDING) return 0;
  return Math.abs(heading) > Math.PI - FRAME_ROUNDING ? Math.PI : heading;
}

function endOf(vehicle: Vehicle, state: State, pose: Pose, direction: Direction | 0): End {
  const speed = Math.abs(state.speed) > STANDSTILL ? Math.abs(state.speed) : 0;
  return {
    x: pose.x,
    y: Math.abs(pose.y) < FRAME_ROUNDING ? 0 : pose.y,
    heading: plainHeading(wrapAngle(pose.heading)),
    curvature: vehicle.type === "unicycle" && speed === 0 ? 0 : state.curvature,
    speed,
    acceleration: direction * state.acceleration,
    yawRate: 0,
    yawAcceleration: 0,
    direction,
  };
}

/** The state again, with signed speed and acceleration. */
export const signedState = (end: End): State => ({
  ...end,
  speed: end.direction * end.speed,
  acceleration: end.direction * end.acceleration,
});

/** One connection to be found, seen from its start, so that moving or turning a request changes nothing. */
export class Task {
  /** With stand-ins for steering limits that are off. */
  readonly vehicle: Vehicle;
  readonly start: End;
  readonly goal: End;
  readonly mayReverse: boolean;
  readonly deadline: Deadline;
  readonly judge: Judge;
  /** The seconds and metres of the best courses offered here that keep every limit. */
  bestDuration = Number.POSITIVE_INFINITY;
  bestLength = Number.POSITIVE_INFINITY;
  readonly #origin: Pose;
  /** A turn in place that is under way ends first. Timing joins it to any turn that follows. */
  readonly #firstSteps: readonly Step[];

  constructor(start: State, goal: State, judge: Judge) {
    const { vehicle, allowReverse, deadline } = judge.rules;
    const turn = stoppingAngle(vehicle, start);
    const from = { x: 0, y: 0, heading: turn };
    this.vehicle = shapingVehicle(vehicle);
    this.start = endOf(vehicle, start, ORIGIN, directionOf(start.speed, start.acceleration));
    const target = relativePose(from, relativePose(start, goal));
    this.goal = endOf(vehicle, goal, target, directionOf(goal.speed, -goal.acceleration));
    this.mayReverse = allowReverse;
    this.deadline = deadline;
    this.judge = judge;
    this.#origin = { x: start.x, y: start.y, heading: start.heading };
    this.#firstSteps = turn === 0 ? [] : [{ turn }];
  }

  get solved(): boolean {
    return this.bestDuration < Number.POSITIVE_INFINITY;
  }

  /** Hands a course to the judge, and tells whether it keeps every limit. */
  offer(steps: readonly Step[]): boolean {
    const outcome = this.judge.offer({ start: this.#origin, steps: [...this.#firstSteps, ...steps] });
    if (isFailure(outcome) || outcome.status !== "ok") return false;
    this.bestDuration = Math.min(this.bestDuration, outcome.trajectory.duration);
    this.bestLength = Math.min(this.bestLength, outcome.trajectory.length);
    return true;
  }
}
