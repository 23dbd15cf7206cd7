import { expect, test } from "vitest";
import { plan } from "../../src/index.ts";
import { planRequest } from "../../src/planner/plan.ts";
import { createMap } from "../../src/world/grid-map.ts";
import { samplesOf } from "../support/audit.ts";
import { drawnGrid } from "../support/obstacles.ts";
import { gapMeter } from "../support/overlap.ts";
import { rectangle } from "../support/scenes.ts";

const DISC = { "vehicle.radius": 0.2 };
const along = (world, parameters = {}, length = 5) =>
  plan({ start: { x: 0.5, y: 1.5 }, segments: [{ length }], ...world, parameters: { ...DISC, ...parameters } });
const lane = (middle) => drawnGrid(["......", middle, "......"]);

test("a given path is blocked at the first solid cell, with its place", () => {
  const result = along({ map: lane("...#..") });
  expect(result).toMatchObject({
    status: "blocked",
    message: expect.stringMatching(/2\.3 m along.*occupied.*\(3, 1\.5\)/),
  });
  expect(result.place.x).toBeCloseTo(3, 3);
});

test("unknown cells and the world outside the map block, unless a parameter frees them", () => {
  const free = { "world.unknown_is_free": true };
  expect(along({ map: lane("...?..") }).message).toMatch(/unknown cell.*world\.unknown_is_free/);
  expect(along({ map: lane("......") }, {}, 9).message).toMatch(/outside the map.*\(6, 1\.5\)/);
  expect(along({ map: lane("...?..") }, free, 9).status).toBe("ok");
});

test("a costmap's inflation is free, unless the threshold is lowered", () => {
  expect(along({ map: lane(".5++5.") }).status).toBe("ok");
  expect(along({ map: lane(".5++5.") }, { "world.lethal_threshold": 65 }).place.x).toBeCloseTo(2, 3);
});

test("a turned origin turns the map", () => {
  const map = drawnGrid(["...", "...", ".#.", "...", "...", "..."], 1, { x: 6, y: 0, heading: Math.PI / 2 });
  expect(along({ map }).place.x).toBeCloseTo(2, 3);
});

test("a keep-out mask blocks only where it is occupied", () => {
  expect(along({ keepoutMask: lane("..?+..") }, {}, 9).status).toBe("ok");
  expect(along({ keepoutMask: lane("...#..") }).message).toMatch(/keep-out mask at \(3, 1\.5\)/);
});

test("a robot without a body is warned about, but only among obstacles", () => {
  const point = { "vehicle.radius": 0 };
  expect(along({ map: lane("......") }, point).warnings).toEqual([expect.stringMatching(/vehicle\.radius/)]);
  expect(along({ obstacles: [] }, point).warnings).toEqual([]);
  expect(along({ map: lane("......") }).warnings).toEqual([]);
});

const SPEED_MASK = drawnGrid(Array(20).fill(`${".".repeat(40)}${"7".repeat(10)}${".".repeat(40)}`), 0.1);

test.each([
  ["a given path", { segments: [{ length: 8 }] }, {}, 0.3],
  ["a goal", { goal: { x: 8.5, y: 1 } }, {}, 0.3],
  [
    "waypoints",
    {
      waypoints: [
        [0.5, 1],
        [8.5, 1],
      ],
    },
    { "limits.max_speed": 0.8 },
    0.24,
  ],
  ["another method", { goal: { x: 8.5, y: 1 } }, { "path.connector": "cc_turns" }, 0.3],
  [
    "limits in m/s",
    { segments: [{ length: 8 }] },
    { "world.speed_mask_unit": "m/s", "world.speed_mask_base": 0, "world.speed_mask_multiplier": 0.005 },
    0.35,
  ],
])("a speed mask holds for %s, and only where it lies", (_, errand, parameters, limit) => {
  const result = plan({ start: { x: 0.5, y: 1 }, ...errand, speedMask: SPEED_MASK, parameters });
  const samples = samplesOf(result.trajectory);
  const fastest = (from, to) => Math.max(...samples.filter(({ x }) => x >= from && x <= to).map(({ speed }) => speed));
  expect(result.status).toBe("ok");
  expect(fastest(4, 5)).toBeLessThanOrEqual(1.001 * limit);
  expect(fastest(4, 5)).toBeGreaterThan(0.98 * limit);
  expect(fastest(0, 3)).toBeGreaterThan(0.79);
});

test("near obstacles the robot can be kept slow enough to stop within its gap", () => {
  const parameters = { ...DISC, "world.slow_near_obstacles": true, "world.reaction_time": 0.2, "limits.max_jerk": 1e3 };
  const request = { segments: [{ length: 16 }], obstacles: [rectangle(7, 0.35, 9, 1)], parameters };
  const gapAt = gapMeter(request);
  const samples = samplesOf(plan(request).trajectory);
  const shares = samples.map((sample) => (0.2 * sample.speed + sample.speed ** 2 / (2 * 0.5)) / gapAt(sample));
  expect(Math.max(...shares)).toBeLessThanOrEqual(1.002);
  expect(Math.max(...shares)).toBeGreaterThan(0.7);
  expect(Math.max(...samples.map(({ speed }) => speed))).toBeCloseTo(1, 2);
});

test("building a distance field counts neither as planning time nor towards the timeout", () => {
  const map = createMap(lane("......"));
  const clock = () => 1000 * map.fields.length;
  const result = planRequest({ start: { x: 1, y: 1 }, goal: { x: 4, y: 2 }, map }, { clock });
  expect(result).toMatchObject({ status: "ok", planningTime: 0 });
  expect(map.fields).toHaveLength(1);
});

const grid = lane("......");

test.each([
  [{ map: "depot.yaml" }, /map is "depot.yaml"; it must be a grid.*command line/],
  [{ map: { ...grid, width: 7 } }, /map is 7 by 3 cells, but has 18 values/],
  [{ map: { ...grid, width: 1e5, height: 1e5 } }, /the most is 100,000,000/],
  [{ map: { ...grid, width: 0 } }, /whole numbers from 1 up/],
  [{ map: { ...grid, resolution: 0 } }, /map has a resolution of 0/],
  [{ map: { ...grid, origin: { x: 0, y: Number.NaN, heading: 0 } } }, /map has no valid origin/],
  [{ speed_mask: { ...grid, cells: [...grid.cells].with(4, 254) } }, /speed_mask has 254 in cell 4/],
  [{ keepout_mask: { cells: null } }, /keepout_mask is undefined by undefined cells/],
  [{ obstacles: 3 }, /obstacles is 3; it must be a list of polygons/],
  [{ obstacles: rectangle(0, 0, 1, 1) }, /obstacles\[0\] is \[0, 0\]; it must be a polygon of 3 or more/],
  [{ obstacles: [rectangle(0, 0, 1, 1), rectangle(0, 0, 1, "top")] }, /obstacles\[1\]\[2\] is \[1, "top"\]/],
  [{ obstacles: [rectangle(0, 0, 1, Infinity)] }, /obstacles\[0\]\[2\] is \[1, Infinity\]/],
  [{ obstacles: [new Array(4_000_001)] }, /4,000,000 corners/],
])("a bad world is refused with its field: %#", (world, message) => {
  const result = planRequest({ goal: { x: 1 }, ...world }, { spelling: "snake_case" });
  expect(result).toMatchObject({ status: "invalid_input", message: expect.stringMatching(message) });
});
