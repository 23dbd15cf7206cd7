import { expect, test } from "vitest";
import { plan } from "../../src/index.ts";
import { planRequest } from "../../src/planner/plan.ts";
import { ROAD_CAR } from "../support/vehicles.ts";

const segments = [{ length: 3 }];
const withParameters = (parameters) => ({ segments, parameters });
const selfContaining = {};
selfContaining.limits = selfContaining;

test.each([
  [null, /the request is null; it must be a mapping/],
  [{}, /give a goal, waypoints or segments/],
  [{ waypoints: [] }, /waypoints is empty/],
  [{ waypoints: [[0, 0], { x: 1 }] }, /waypoints\[1\]\.y is missing/],
  [{ waypoints: [[0, Number.NaN]] }, /waypoints\[0\]\[1\] is NaN; it must be a finite number/],
  [{ waypoints: [["north", 1]] }, /waypoints\[0\]\[0\] is "north"/],
  [{ waypoints: [[0, 0, 1]] }, /it must be \[x, y\], or a mapping/],
  [{ waypoints: [{ x: 0, y: 0, width_left: 1 }] }, /waypoints\[0\]\.width_right is missing/],
  [{ waypoints: new Array(1_000_001) }, /1,000,000/],
  [{ waypoint: [[0, 0]] }, /did you mean waypoints\?/],
  [{ waypoints: [[0, 0]], segments }, /give one of the two/],
  [{ goal: { x: 1e300 } }, /1,000 km/],
  [{ goal: { x: 1, yaw: 2 } }, /goal\.yaw is not a known field/],
  [{ segments: [{ length: 1e5, sharpness: 1 }] }, /wind round too often/],
  [{ segments, speed_limits: [{ from: 2, to: 1, speed: 1 }] }, /speed_limits\[0\] runs from 2 back to 1/],
  [{ segments, speed_limits: [{ from: 1, to: 2, speed: 0 }] }, /speed_limits\[0\]\.speed is 0; it must be a positive/],
  [{ segments, start: { speed: 1, yaw_rate: 1 } }, /give the curvature/],
  [withParameters({ "limits.max_sped": 2 }), /did you mean limits\.max_speed\?/],
  [withParameters({ max_jerk: 2 }), /did you mean limits\.max_jerk\?/],
  [withParameters({ constructor: 2 }), /"constructor" is not a parameter/],
  [withParameters(selfContaining), /is not a parameter/],
  [withParameters({ "limits.max_jerk": 1, limits: { max_jerk: 2 } }), /limits\.max_jerk is given twice/],
  [withParameters({ "limits.max_speed": 0 }), /limits\.max_speed is 0; it must be a positive number/],
  [withParameters({ "vehicle.type": "boat" }), /one of unicycle, car/],
  [withParameters({ "vehicle.type": "car" }), /vehicle\.wheelbase is not set/],
  [withParameters({ ...ROAD_CAR, "vehicle.max_steering_angle": 35 }), /is 35; it must be an angle in radians/],
  [withParameters({ "vehicle.max_wheel_speed": 1 }), /needs vehicle\.track_width/],
  [withParameters({ "vehicle.footprint": "[[0, 0], [1" }), /vehicle\.footprint .* must be a polygon/],
  [withParameters({ "output.sample_period": 1e-9 }), /the most is 10,000,000/],
])("bad request %# is refused with its cause", (request, message) => {
  expect(planRequest(request, { spelling: "snake_case" })).toMatchObject({
    status: "invalid_input",
    message: expect.stringMatching(message),
  });
});

test("the library spells fields in camelCase, and echoes the id even of a bad request", () => {
  expect(plan({ id: "a", segments, speed_limits: [] })).toMatchObject({
    id: "a",
    message: expect.stringContaining("speedLimits"),
  });
});

test("forced parameters win over the request's, which win over the configured ones, nested or dotted", () => {
  const request = { segments: [{ length: 50 }], parameters: { limits: { max_speed: 2 } } };
  const cruise = (context) => planRequest(request, context).trajectory.at(10).speed;
  expect(cruise({ configured: { "limits.max_speed": 0.5 } })).toBeCloseTo(2, 9);
  expect(cruise({ forced: { "limits.max_speed": 3 } })).toBeCloseTo(3, 9);
});

test("a request is left as it was given", () => {
  const request = {
    start: { x: 1 },
    segments,
    speedLimits: [{ from: 2, to: 2, speed: 0.5 }],
    parameters: { limits: { max_jerk: 2 } },
  };
  const copy = structuredClone(request);
  expect(plan(request).status).toBe("ok");
  expect(request).toEqual(copy);
});

test("samples are a period apart, and end exactly", () => {
  const { trajectory } = plan({ segments, parameters: { "output.sample_period": 2 } });
  expect([...trajectory.samples()].map(({ t }) => t)).toEqual([0, 2, 4, trajectory.duration]);
  expect([...trajectory.samples(0.5)]).toHaveLength(12);
  expect(() => [...trajectory.samples(0)]).toThrow(RangeError);
});
