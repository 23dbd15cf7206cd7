import { endCurvature, type Segment } from "../geometry/segment.ts";
import type { Direction } from "../vehicle/vehicle.ts";
import { type Course, isSegment, type TurnStep, type WaitStep } from "./course.ts";
import { curvaturesDiffer } from "./verify.ts";

/** Segments that are driven without a stop. */
export interface DriveLeg {
  direction: Direction;
  segments: Segment[];
}

export type Leg = DriveLeg | TurnStep | WaitStep;

/** m and rad. A step this small is what rounding left of none. */
const NEGLIGIBLE = 1e-12;

export const isDrive = (leg: Leg | undefined): leg is DriveLeg => leg !== undefined && "segments" in leg;

/** Groups a course's steps into legs, between which the robot is at rest. */
export function legsOf({ steps, drivesThroughSteps }: Course): Leg[] {
  const legs: Leg[] = [];
  for (const step of steps) {
    const last = legs.at(-1);
    if (isSegment(step)) {
      if (Math.abs(step.length) < NEGLIGIBLE) continue;
      const direction = step.length > 0 ? 1 : -1;
      const goesOn =
        isDrive(last) &&
        last.direction === direction &&
        (drivesThroughSteps ||
          !curvaturesDiffer(endCurvature(last.segments[last.segments.length - 1]), step.curvature));
      if (goesOn) last.segments.push(step);
      else legs.push({ direction, segments: [step] });
    } else if ("wait" in step) {
      legs.push(step);
    } else if (last !== undefined && "turn" in last) {
      legs[legs.length - 1] = { turn: last.turn + step.turn };
    } else if (Math.abs(step.turn) >= NEGLIGIBLE) {
      legs.push(step);
    }
  }
  return legs;
}
