import { SENSOR } from "../formats/messages/qos.ts";
import { toStamp } from "../formats/messages/time.ts";
import type { Time } from "../formats/messages/types.ts";
import type { Stamp } from "../planner/live/stamp.ts";
import type { RosNode } from "./ros-node.ts";

export type Clock = () => Stamp;

/** ROS time: the system's, or the simulation's, which is zero until /clock is heard, may stand still and may jump. */
export function createClock(node: RosNode, useSimTime: boolean): Clock {
  if (!useSimTime) return systemClock();
  let time = 0n;
  node.subscribe<{ clock: Time }>("rosgraph_msgs/msg/Clock", "/clock", { ...SENSOR, depth: 1 }, ({ clock }) => {
    time = toStamp(clock);
  });
  return () => time;
}

/** ms by which the two clocks must differ to show that the system's time was set. */
const LEAST_STEP = 2;

/** `Date` counts only milliseconds, and the finer clock ignores it when the system's time is set. This joins the two. */
function systemClock(): Clock {
  let origin = performance.timeOrigin;
  return () => {
    const [before, coarse, after] = [performance.now(), Date.now(), performance.now()];
    if (coarse < origin + before - LEAST_STEP || coarse > origin + after + LEAST_STEP) origin = coarse - after;
    return BigInt(Math.round((origin + after) * 1e3)) * 1000n;
  };
}
