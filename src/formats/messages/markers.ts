import { poseMessage } from "./poses.ts";
import type { TrajectoryMessage } from "./types.ts";

// The constants of visualization_msgs/Marker.
const ARROW = 0;
const LINE_STRIP = 4;
const SPHERE_LIST = 7;

/** More points than these cannot be told apart on a screen. */
const MOST_POINTS = 2000;
const LINE_WIDTH = 0.05;
const UNROTATED = { orientation: { w: 1 } };
const WHITE = { r: 1, g: 1, b: 1, a: 1 };

/** Blue at rest, green at half the top speed, red at the top speed. */
function speedColour(share: number) {
  const middle = Math.abs(2 * share - 1);
  return { r: share > 0.5 ? middle : 0, g: 1 - middle, b: share < 0.5 ? middle : 0, a: 1 };
}

/** A visualization_msgs/MarkerArray: the path coloured by speed, dots where the move changes, and an arrow at the end. */
export function markersMessage({ header: { frame_id }, points }: TrajectoryMessage): object {
  const stride = Math.ceil(points.length / MOST_POINTS);
  const drawn = points.filter((_, index) => index % stride === 0 || index === points.length - 1);
  const topSpeed = drawn.reduce((top, { speed }) => Math.max(top, Math.abs(speed)), Number.MIN_VALUE);
  const changes = points.filter((point, index) => index > 0 && point.direction !== points[index - 1].direction);
  // Without a stamp RViz uses the newest transform, so it can draw markers that were latched long ago.
  const common = { header: { frame_id }, frame_locked: true, pose: UNROTATED, color: WHITE };
  const dot = 3 * LINE_WIDTH;
  return {
    markers: [
      {
        ...common,
        ns: "path",
        type: LINE_STRIP,
        scale: { x: LINE_WIDTH },
        points: drawn,
        colors: drawn.map(({ speed }) => speedColour(Math.abs(speed) / topSpeed)),
      },
      { ...common, ns: "stops", type: SPHERE_LIST, scale: { x: dot, y: dot, z: dot }, points: [points[0], ...changes] },
      {
        ...common,
        ns: "end",
        type: ARROW,
        pose: poseMessage(points[points.length - 1]),
        scale: { x: 10 * LINE_WIDTH, y: LINE_WIDTH, z: LINE_WIDTH },
      },
    ],
  };
}
