import { referenceAt } from "../../control/tracker.ts";
import { toSeconds } from "../../formats/messages/time.ts";
import { readPoint } from "../../formats/messages/trajectory.ts";
import type { TrajectoryMessage } from "../../formats/messages/types.ts";
import { distanceBetween, type Pose } from "../../geometry/pose.ts";

/** Where the robot really was at a ROS time (s). */
export interface DrivenPose extends Pose {
  time: number;
}

/** How far (m) each pose was from where the trajectory in force put the robot. Poses from before the first are left out. */
export function trackingErrors(trajectories: TrajectoryMessage[], driven: DrivenPose[]): number[] {
  const plans = trajectories.map(({ header, points }) => {
    const samples = points.map(readPoint);
    return { start: toSeconds(header.stamp), points: samples, times: samples.map(({ t }) => t) };
  });
  return driven.flatMap((pose) => {
    const plan = plans.findLast(({ start }) => start <= pose.time);
    return plan ? [distanceBetween(pose, referenceAt(plan, pose.time - plan.start))] : [];
  });
}
