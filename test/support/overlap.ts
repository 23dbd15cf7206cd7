// Finds overlaps by brute force, with every solid cell taken for a polygon. It shares no code with the planner.
import { rectangle } from "./scenes.ts";

const cross = ([ax, ay], [bx, by], [x, y]) => (bx - ax) * (y - ay) - (by - ay) * (x - ax);
const edgesOf = (polygon) => polygon.map((corner, index) => [corner, polygon[(index + 1) % polygon.length]]);

function pointToEdge([x, y], [[ax, ay], [bx, by]]) {
  const share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
  const within = Math.max(0, Math.min(1, share));
  return Math.hypot(ax + within * (bx - ax) - x, ay + within * (by - ay) - y);
}

function edgeToEdge([a, b], [c, d]) {
  if (cross(a, b, c) * cross(a, b, d) < 0 && cross(c, d, a) * cross(c, d, b) < 0) return 0;
  return Math.min(pointToEdge(a, [c, d]), pointToEdge(b, [c, d]), pointToEdge(c, [a, b]), pointToEdge(d, [a, b]));
}

const holds = (polygon, [x, y]) =>
  edgesOf(polygon).filter(([[ax, ay], [bx, by]]) => ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay))
    .length %
    2 ===
  1;

/** The distance between two filled polygons, either of which may be a point or a line. */
export function distanceApart(one, other) {
  if (holds(one, other[0]) || holds(other, one[0])) return 0;
  const others = edgesOf(other);
  return Math.min(...edgesOf(one).flatMap((edge) => others.map((facing) => edgeToEdge(edge, facing))));
}

export const placed = ({ x, y, heading }, corners) =>
  corners.map(([ahead, aside]) => [
    x + (ahead * Math.cos(heading) - aside * Math.sin(heading)),
    y + (ahead * Math.sin(heading) + aside * Math.cos(heading)),
  ]);

function squaresOf({ width, height, resolution: side, origin, cells }, isSolid, walled) {
  const squares = [...cells].flatMap((value, index) => {
    const [x, y] = [side * (index % width), side * Math.floor(index / width)];
    return isSolid(value) ? [rectangle(x, y, x + side, y + side)] : [];
  });
  const [right, top, far] = [side * width, side * height, 100 * side * (width + height)];
  const walls = [
    rectangle(-far, -far, 0, far),
    rectangle(right, -far, far, far),
    rectangle(-far, -far, far, 0),
    rectangle(-far, top, far, far),
  ];
  return [...squares, ...(walled ? walls : [])].map((corners) => placed(origin, corners));
}

/** Everything solid in a request, as polygons. */
export function solidsOf({ map, keepoutMask, obstacles = [], parameters = {} }) {
  const walled = !parameters["world.unknown_is_free"];
  const lethal = parameters["world.lethal_threshold"] ?? 100;
  return [
    ...obstacles,
    ...(map ? squaresOf(map, (value) => (value < 0 ? walled : value >= lethal), walled) : []),
    ...(keepoutMask ? squaresOf(keepoutMask, (value) => value === 100, false) : []),
  ];
}

function boxOf(corners) {
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** Returns a function for the body's gap (m) at a pose, and on the straight way there from the pose before. */
export function gapMeter(request) {
  const footprint = request.parameters?.["vehicle.footprint"];
  const corners = footprint ? JSON.parse(footprint) : [[0, 0]];
  const radius = footprint ? 0 : (request.parameters?.["vehicle.radius"] ?? 0);
  const solids = solidsOf(request).map((polygon) => ({ polygon, box: boxOf(polygon) }));
  return (pose, before = pose, atMost = Infinity) => {
    const [body, earlier] = [placed(pose, corners), placed(before, corners)];
    const shapes = [body, ...(before === pose ? [] : body.map((corner, index) => [earlier[index], corner]))];
    const [left, bottom, right, top] = boxOf([...body, ...earlier]);
    let least = atMost + radius;
    for (const { polygon, box } of solids) {
      if (Math.max(box[0] - right, left - box[2], box[1] - top, bottom - box[3]) > least) continue;
      for (const shape of shapes) least = Math.min(least, distanceApart(shape, polygon));
    }
    return least - radius;
  };
}

/** The body's least gap over a trajectory (m), or `atMost` if that is less; at most 0 where it overlaps. */
export function leastGap(request, trajectory, atMost = 1e-3, samples = 1500) {
  const gapAt = gapMeter(request);
  let least = atMost;
  let before = trajectory.at(0);
  for (let sample = 0; sample <= samples && least > 0; sample++) {
    const pose = trajectory.at((trajectory.duration * sample) / samples);
    // A chord stands for the path only where it bends little.
    const straight = Math.abs(pose.heading - before.heading) * (pose.s - before.s) < 1e-4;
    least = gapAt(pose, straight ? before : pose, least);
    before = pose;
  }
  return least;
}

/** The faults of a result among obstacles; none if it has no trajectory, or one that stays clear. */
export function overlaps(request, { trajectory }) {
  return trajectory && leastGap(request, trajectory) <= 0 ? ["the body overlaps an obstacle"] : [];
}
