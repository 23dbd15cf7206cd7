import type { Deadline } from "../common/deadline.ts";
import type { Failure } from "../common/failure.ts";
import { formatNumber, formatPlace } from "../common/wording.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Clearance, Contact } from "../world/clearance.ts";
import { Sweep, TOUCHING } from "../world/sweep.ts";
import { type Course, isSegment, poseAfterSteps, type Step } from "./course.ts";
import type { CourseCheck } from "./rules.ts";

/** Where a course first meets a solid. */
export interface Collision extends Contact {
  /** Driven until then (m). */
  distance: number;
  turning: boolean;
}

/** How much of a step is free (m or rad), and whether that is all of it. */
export function sweepStep(sweep: Sweep, from: Pose, step: Step, least: number): { free: number; whole: boolean } {
  if (isSegment(step)) {
    const free = sweep.drive(from, step, least);
    return { free, whole: free === Math.abs(step.length) };
  }
  const angle = "turn" in step ? step.turn : 0;
  const free = sweep.turn(from, angle, least);
  return { free, whole: free === Math.abs(angle) };
}

/** Sweeps the body over the whole course, turns in place included, and finds where it comes within `least` (m). */
export function firstCollision(
  { start, steps }: Course,
  clearance: Clearance,
  deadline: Deadline,
  least = TOUCHING,
): Collision | undefined {
  const atStart = clearance.contactAt(start, least);
  if (atStart) return { ...atStart, distance: 0, turning: false };
  const sweep = new Sweep(clearance, start, deadline);
  let pose: Pose = { x: 0, y: 0, heading: start.heading };
  let distance = 0;
  for (const step of steps) {
    if (!sweepStep(sweep, pose, step, least).whole) {
      const { x, y, heading } = sweep.blockedPose;
      const place = { x: start.x + x, y: start.y + y };
      const contact = clearance.contactAt({ ...place, heading }, 2 * least) ?? { place, what: "an obstacle" };
      return { ...contact, distance: distance + (isSegment(step) ? sweep.blockedAt : 0), turning: "turn" in step };
    }
    pose = poseAfterSteps(pose, [step]);
    if (isSegment(step)) distance += Math.abs(step.length);
  }
  return undefined;
}

export const describeContact = ({ what, place }: Contact): string => `${what} at ${formatPlace(place)}`;

export function blockedBy(collision: Collision): Failure {
  const { distance, turning, place } = collision;
  const when = `${formatNumber(distance)} m along${turning ? ", while turning in place" : ""}`;
  return {
    status: "blocked",
    message: `the path is blocked ${when}: the body meets ${describeContact(collision)}`,
    place,
  };
}

/** The check that refuses any course on which the body comes within `least` (m) of a solid. */
export function obstacleCheck(clearance: Clearance, deadline: Deadline, least = TOUCHING): CourseCheck {
  return (course) => {
    const collision = firstCollision(course, clearance, deadline, least);
    return collision && blockedBy(collision);
  };
}
