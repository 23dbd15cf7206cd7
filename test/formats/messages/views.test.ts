import { describe, expect, it } from "vitest";
import { autowareMessage, drivingLegs } from "../../../src/formats/messages/autoware.ts";
import { INPUT_TOPICS } from "../../../src/formats/messages/inputs.ts";
import { markersMessage } from "../../../src/formats/messages/markers.ts";
import { toSeconds } from "../../../src/formats/messages/time.ts";
import { trajectoryMessage } from "../../../src/formats/messages/trajectory.ts";
import { multiDofMessage, spatialPathMessage } from "../../../src/formats/messages/trajectory-views.ts";
import { plan } from "../../../src/index.ts";

const CAR = {
  "vehicle.type": "car",
  "vehicle.wheelbase": 1,
  "vehicle.max_steering_angle": 0.6,
  "path.allow_reverse": true,
};
const messageOf = (request) =>
  trajectoryMessage({ id: 1, stamp: 0n, frame: "odom", status: "ok", trajectory: plan(request).trajectory });
const shunt = messageOf({
  segments: [
    { length: 3, sharpness: 0.1 },
    { length: -2, curvature: 0.3 },
  ],
  parameters: CAR,
});
const speedsOf = (leg) => autowareMessage({}, leg, 0.25).points.map((point) => point.longitudinal_velocity_mps);
const gapsOf = (places) =>
  places.slice(1).map(({ x, y }, index) => Math.hypot(x - places[index].x, y - places[index].y));

describe("Autoware's trajectory", () => {
  it("has a leg for each direction, which sets off at the engage speed and stops only at its end", () => {
    const [forward, back] = drivingLegs(shunt.points).map(speedsOf);
    expect(drivingLegs(shunt.points)).toHaveLength(2);
    expect([forward[0], back[0]]).toEqual([0.25, -0.25]);
    for (const speeds of [forward, back]) {
      expect(speeds.findIndex((speed) => Math.abs(speed) < 1e-3)).toBe(speeds.length - 1);
    }
  });

  it("has a leg for each side of a stop at a waypoint", () => {
    const { points } = messageOf({ waypoints: [[0, 0], { x: 2, y: 0, speedLimit: 0 }, [5, 0]] });
    expect(drivingLegs(points).map((leg) => Math.round(leg.at(-1).x * 100) / 100)).toEqual([2, 5]);
  });

  it("never speeds a braking vehicle up to the engage speed", () => {
    const braking = drivingLegs(shunt.points)[0].filter(({ speed, acceleration }) => speed < 0.2 && acceleration < 0);
    expect(Math.max(...speedsOf(braking))).toBeLessThan(0.2);
  });

  it("holds a vehicle that stands with three distinct points", () => {
    const [leg] = drivingLegs([shunt.points[0]]);
    expect(speedsOf(leg)).toEqual([0, 0, 0]);
    expect(Math.min(...gapsOf(autowareMessage({}, leg, 0.25).points.map(({ pose }) => pose.position)))).toBeGreaterThan(
      0.05,
    );
  });
});

describe("the standard forms of a trajectory", () => {
  it("give Nav2 a path without crowded poses that still reaches the cusp and the end", () => {
    const places = spatialPathMessage(shunt).poses.map(({ pose }) => pose.position);
    expect(Math.min(...gapsOf(places))).toBeGreaterThan(0.009);
    expect(gapsOf(places).reduce((sum, gap) => sum + gap)).toBeCloseTo(5, 2);
    expect(places.at(-1)).toMatchObject({ x: shunt.points.at(-1).x, y: shunt.points.at(-1).y });
  });

  it("give accelerations that are the derivatives of the velocities, in reverse too", () => {
    const { points } = multiDofMessage(shunt, "base");
    for (let index = 1; index < points.length - 2; index++) {
      const [before, after] = [points[index - 1], points[index + 1]];
      const interval = toSeconds(after.time_from_start) - toSeconds(before.time_from_start);
      for (const axis of ["x", "y"]) {
        const slope = (after.velocities[0].linear[axis] - before.velocities[0].linear[axis]) / interval;
        expect(Math.abs(points[index].accelerations[0].linear[axis] - slope)).toBeLessThan(0.03);
      }
    }
  });

  it("draw a trajectory of one point without a colour that is not a number", () => {
    const [line] = markersMessage({ ...shunt, points: [shunt.points[0]] }).markers;
    expect(line.colors).toEqual([{ r: 0, g: 0, b: 1, a: 1 }]);
  });
});

describe("corrupt bytes", () => {
  it("are an invalid request on a topic of requests, and nothing elsewhere", () => {
    const bytes = Uint8Array.of(0, 1, 0, 0, 7);
    expect(INPUT_TOPICS.waypoints.read(bytes)).toMatchObject({
      kind: "invalid",
      message: expect.stringContaining("Path"),
    });
    expect(INPUT_TOPICS.odom.read(bytes)).toBeUndefined();
  });
});
