import { SENSOR } from "../formats/messages/qos.ts";
import { fromSeconds } from "../formats/messages/time.ts";
import type { Time } from "../formats/messages/types.ts";
import type { RosNode } from "./ros-node.ts";

/** ROS time: the system's, or the simulation's, which is zero until /clock is heard, may stand still and may jump. */
export function createClock(node: RosNode, useSimTime: boolean): () => Time {
  if (!useSimTime) return systemClock();
  let time: Time = { sec: 0, nanosec: 0 };
  node.subscribe<{ clock: Time }>("rosgraph_msgs/msg/Clock", "/clock", { ...SENSOR, depth: 1 }, ({ clock }) => {
    time = clock;
  });
  return () => time;
}

/** `Date` has only milliseconds, and the finer clock ignores it when the system's time is set. This joins the two. */
function systemClock(): () => Time {
  let origin = performance.timeOrigin;
  return () => {
    const [coarse, elapsed] = [Date.now(), performance.now()];
    if (Math.abs(origin + elapsed - coarse) > 2) origin = coarse - elapsed;
    return fromSeconds((origin + elapsed) / 1000);
  };
}
