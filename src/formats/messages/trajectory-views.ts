// A trajectory in the standard messages that other people's controllers take.
import { poseMessage } from "./poses.ts";
import { timeAfter, toSeconds } from "./time.ts";
import type { Header, PathMessage, TrajectoryMessage, TrajectoryPointMessage } from "./types.ts";

/** Each pose is stamped with the instant at which the robot is there. */
export function pathMessage({ header, points }: TrajectoryMessage): PathMessage {
  return { header, poses: points.map((point) => ({ header: headerAt(header, point), pose: poseMessage(point) })) };
}

/** m. Nav2's controllers take the direction of travel from neighbouring poses, and would stumble over repeated ones. */
const LEAST_SPACING = 0.01;

/** The path without its timing, as Nav2 wants it. The poses at which the move changes are kept, and so is the last. */
export function spatialPathMessage({ header, points }: TrajectoryMessage): PathMessage {
  const kept = [points[0]];
  let isLastKeptFixed = true;
  points.forEach((point, index) => {
    const isFixed = point.direction !== points.at(index + 1)?.direction;
    const isApart = point.s - kept[kept.length - 1].s >= LEAST_SPACING;
    if (index === 0 || !(isFixed || isApart)) return;
    if (!isApart && !isLastKeptFixed) kept.pop();
    kept.push(point);
    isLastKeptFixed = isFixed;
  });
  return { header, poses: kept.map((point) => ({ header, pose: poseMessage(point) })) };
}

/** A trajectory_msgs/MultiDOFJointTrajectory. Its velocities and accelerations are in the header's frame. */
export function multiDofMessage({ header, points }: TrajectoryMessage, jointName: string): object {
  return {
    header,
    joint_names: [jointName],
    points: points.map((point, index) => {
      const { position, orientation } = poseMessage(point);
      const [cosine, sine] = [Math.cos(point.heading), Math.sin(point.heading)];
      const { speed, acceleration } = point;
      const lateral = speed * point.yaw_rate;
      return {
        transforms: [{ translation: position, rotation: orientation }],
        velocities: [{ linear: { x: speed * cosine, y: speed * sine }, angular: { z: point.yaw_rate } }],
        accelerations: [
          {
            linear: { x: acceleration * cosine - lateral * sine, y: acceleration * sine + lateral * cosine },
            angular: { z: yawAcceleration(points, index) },
          },
        ],
        time_from_start: point.time_from_start,
      };
    }),
  };
}

const NOT_SET = { x: Number.NaN, y: Number.NaN, z: Number.NaN };

/** A nav_msgs/Trajectory. Its velocities and accelerations are in the body's frame, as in odometry. */
export function navTrajectoryMessage({ header, points }: TrajectoryMessage): object {
  return {
    header,
    points: points.map((point, index) => ({
      header: headerAt(header, point),
      pose: poseMessage(point),
      velocity: { linear: { x: point.speed }, angular: { z: point.yaw_rate } },
      acceleration: {
        linear: { x: point.acceleration, y: point.speed * point.yaw_rate },
        angular: { z: yawAcceleration(points, index) },
      },
      effort: { force: NOT_SET, torque: NOT_SET },
    })),
  };
}

function headerAt({ stamp, frame_id }: Header, point: TrajectoryPointMessage): Header {
  return { stamp: timeAfter(stamp, toSeconds(point.time_from_start)), frame_id };
}

/** The mean from the previous point to the next, so it keeps the limit whenever the trajectory does. */
function yawAcceleration(points: TrajectoryPointMessage[], index: number): number {
  const before = points[Math.max(index - 1, 0)];
  const after = points[Math.min(index + 1, points.length - 1)];
  const interval = toSeconds(after.time_from_start) - toSeconds(before.time_from_start);
  return interval > 0 ? (after.yaw_rate - before.yaw_rate) / interval : 0;
}
