import type { Context } from "./context.ts";
import { FrameError } from "./frames.ts";
import type { Active } from "./helm.ts";
import { hasShifted } from "./mission.ts";
import type { Order } from "./pilot.ts";
import type { Fix } from "./senses.ts";
import { elapsedOn } from "./splice.ts";
import { NO_STAMP } from "./stamp.ts";

/** A lap's trajectory goes once round and stops. It is renewed after this share of its time, well before it brakes. */
const LAP_RENEWAL = 0.4;

export type Replan = Pick<Order, "mission" | "cause" | "retimes">;

/** What is wrong with the frame that the mission follows, if anything. */
export function missionFrameProblem({ mission, motion }: Active, { senses, settings, outbox }: Context) {
  if (!mission.followsFrame) return undefined;
  try {
    senses.frames.lookUp(motion.frame, mission.frame, outbox.now, settings.parameters["frames.timeout"]);
    return undefined;
  } catch (error) {
    if (!(error instanceof FrameError)) throw error;
    return `the request's frame is lost: ${error.message}`;
  }
}

/** Whether the mission under way must be planned again, and why. Its frame must be known. */
export function review(active: Active, fix: Fix, { senses, settings, outbox }: Context): Replan | undefined {
  const { motion } = active;
  const transform = active.mission.followsFrame
    ? senses.frames.lookUp(fix.frame, active.mission.frame, NO_STAMP, 0)
    : active.mission.transform;
  const mission = { ...active.mission, transform };
  if (mission.followsFrame && hasShifted(active.mission, transform, fix.measured, settings)) {
    return { mission, cause: `the frame ${mission.frame} has shifted` };
  }
  if (active.settings.planKey !== settings.planKey) {
    return active.settings.pathKey === settings.pathKey
      ? { mission: active.mission, cause: "the limits have changed", retimes: true }
      : { mission, cause: "the parameters have changed" };
  }
  const isLap = mission.kind === "waypoints" && settings.parameters["path.closed"];
  const due = isLap && elapsedOn(motion, outbox.now) >= LAP_RENEWAL * motion.trajectory.duration;
  return due ? { mission, cause: "the lap is due for renewal" } : undefined;
}
