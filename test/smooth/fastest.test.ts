import { expect, test } from "vitest";
import { audit } from "../support/audit.ts";
import { randomFrom } from "../support/random.ts";
import { randomWaypointsRequest } from "../support/requests.ts";
import { MODEL_CAR, ROAD_CAR, WAREHOUSE_ROBOT } from "../support/vehicles.ts";
import { along, audited, circle, movesOf, nearestSample, planPatiently, through } from "./support.ts";

const hasty = (request, more = {}) => ({
  ...request,
  parameters: { ...request.parameters, "path.objective": "time", ...more },
});

/** The audited result for the least time, and its duration over that of the smooth one. */
function raced(request) {
  const result = audited(hasty(request));
  return { result, ratio: result.trajectory.duration / planPatiently(request).trajectory.duration };
}

const CIRCUIT = {
  waypoints: along(120, (index) => {
    const angle = (2 * Math.PI * index) / 120;
    const radius = 10 + 3 * Math.sin(3 * angle) + Math.cos(2 * angle);
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle), widthLeft: 1.1, widthRight: 1.1 };
  }),
  parameters: { ...MODEL_CAR, "limits.coupling": "ellipse", "path.closed": true, "vehicle.radius": 0.2 },
};
const SLALOM = through(0, 0, 3, 0, 3, 2, 6, 2, 6, 0, 9, 0);

test("the fastest lap of a ring is its inner edge, at the lateral limit", () => {
  const parameters = { ...MODEL_CAR, "path.closed": true, "path.max_deviation": 1 };
  const { trajectory } = audited(hasty({ waypoints: circle(200, 5), parameters }));
  const innerLap = 2 * Math.PI * Math.sqrt(4 / MODEL_CAR["limits.max_lateral_acceleration"]);
  expect(trajectory.duration / innerLap).toBeGreaterThan(0.999);
  expect(trajectory.duration / innerLap).toBeLessThan(1.005);
});

test("a larger budget never gives a slower lap, and none gives the smooth one", () => {
  const durations = [0, 1, 3, 20].map(
    (budget) => audited(hasty(CIRCUIT, { "path.time_iterations": budget })).trajectory.duration,
  );
  expect(durations[0]).toBe(planPatiently(CIRCUIT).trajectory.duration);
  expect(durations).toEqual(durations.toSorted((one, other) => other - one));
  expect(durations[1]).toBeGreaterThan(durations[3]);
  expect(durations[3] / durations[0]).toBeLessThan(0.99);
});

test.each([
  ["a unicycle", { waypoints: SLALOM, parameters: WAREHOUSE_ROBOT }],
  [
    "a car with moving ends",
    {
      start: { x: 0, y: 0, heading: 0, speed: 2 },
      goal: { x: 9, y: 0, heading: 0, speed: 2 },
      waypoints: SLALOM,
      parameters: { ...MODEL_CAR, "path.max_deviation": 0.6 },
    },
  ],
  [
    "a road car at map coordinates",
    {
      waypoints: SLALOM.map(({ x, y }) => ({ x: 6e5 + 15 * x, y: 5e6 + 15 * y })),
      parameters: { ...ROAD_CAR, "path.max_deviation": 3, "limits.max_lateral_jerk": 2 },
    },
  ],
  [
    "a footprint between widths",
    {
      ...CIRCUIT,
      parameters: {
        ...MODEL_CAR,
        "path.closed": true,
        "vehicle.footprint": "[[-0.1, -0.15], [0.45, -0.15], [0.45, 0.15], [-0.1, 0.15]]",
      },
    },
  ],
  ["a lap from a standing start", { ...CIRCUIT, start: { x: 11, y: 0, heading: 0.9 } }],
])("%s gains time and keeps the promise", (_, request) => {
  expect(raced(request).ratio).toBeLessThan(0.995);
});

test("a stop keeps its place and its dwell", () => {
  const waypoints = SLALOM.toSpliced(3, 0, { x: 4.5, y: 2, dwell: 2 });
  const { result, ratio } = raced({ waypoints, parameters: WAREHOUSE_ROBOT });
  expect(ratio).toBeLessThan(0.998);
  expect(movesOf(result)).toEqual(["forward", "stand", "forward"]);
  expect(result.trajectory.moves[1].duration).toBeCloseTo(2, 9);
  expect(nearestSample(result, { x: 4.5, y: 2 }).speed).toBeLessThan(0.15);
});

test("a lap with a stop gains time too", () => {
  const waypoints = CIRCUIT.waypoints.map((point, index) => (index === 40 ? { ...point, dwell: 1 } : point));
  const { result, ratio } = raced({ ...CIRCUIT, waypoints });
  expect(ratio).toBeLessThan(0.995);
  expect(movesOf(result).filter((move) => move === "stand")).toHaveLength(1);
});

test("both sides of a cusp are reshaped", () => {
  const there = along(41, (index) => ({
    x: index / 5,
    y: Math.sin(index / 5),
    heading: Math.atan(Math.cos(index / 5)),
  }));
  const waypoints = [...there, ...there.toReversed().slice(1)];
  const request = { waypoints, parameters: { ...MODEL_CAR, "path.allow_reverse": true } };
  const { result } = raced(request);
  expect(movesOf(result)).toEqual(["forward", "reverse"]);
  planPatiently(request).trajectory.moves.forEach(({ profile }, index) => {
    expect(result.trajectory.moves[index].profile.end.time).toBeLessThan(0.998 * profile.end.time);
  });
});

test("a paper's smoother keeps its own shape", () => {
  const request = { waypoints: SLALOM, parameters: { "path.smoother": "g3_corners" } };
  expect(raced(request).ratio).toBe(1);
});

test("the budget governs a connection to a goal", () => {
  const request = { goal: { x: 10, y: 12, heading: 3 }, parameters: ROAD_CAR };
  const durationWith = (budget) => audited(hasty(request, { "path.time_iterations": budget })).trajectory.duration;
  expect(durationWith(0)).toBe(planPatiently(request).trajectory.duration);
  expect(durationWith(20)).toBeLessThan(Math.min(durationWith(0), durationWith(1)));
});

test.each(along(10, (seed) => seed))("random waypoints %d keep the promise, and are never slower", (seed) => {
  const request = randomWaypointsRequest(randomFrom(seed));
  const [smooth, fast] = [planPatiently(request), planPatiently(hasty(request, { "path.time_iterations": 4 }))];
  if (smooth.status !== "ok") return expect(fast.status).toBe(smooth.status);
  expect(audit(request, fast)).toEqual([]);
  expect(fast.trajectory.duration).toBeLessThanOrEqual(smooth.trajectory.duration);
});

test("a loop that begins with the waypoints close behind the robot is reshaped", () => {
  const request = {
    start: { x: 0, y: 0, heading: -0.81 },
    waypoints: along(60, (index) => ({ x: -index / 20, y: index / 20 })),
    parameters: { ...MODEL_CAR, "vehicle.max_steering_angle": 1.2, "path.max_deviation": 0.5 },
  };
  expect(raced(request).ratio).toBeLessThan(0.99);
});

test("a goal that is reached round an obstacle gains time", () => {
  const request = {
    goal: { x: 10, y: 0, heading: 0 },
    obstacles: [through(4.9, -2, 5.1, -2, 5.1, 1.5, 4.9, 1.5).map(({ x, y }) => [x, y])],
    parameters: { ...MODEL_CAR, "vehicle.radius": 0.2 },
  };
  const { result, ratio } = raced(request);
  expect(ratio).toBeLessThan(0.99);
  expect(Math.abs(nearestSample(result, { x: 5, y: 0 }).y)).toBeGreaterThan(1.7);
});
