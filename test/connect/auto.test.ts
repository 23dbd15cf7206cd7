import { describe, expect, it } from "vitest";
import { planRequest } from "../../src/planner/plan.ts";
import { audit, samplesOf, stateOf } from "../support/audit.ts";
import { MODEL_CAR, ROAD_CAR, WAREHOUSE_ROBOT } from "../support/vehicles.ts";

const REVERSING = { "path.allow_reverse": true };
const UNIT_CAR = {
  "vehicle.type": "car",
  "vehicle.wheelbase": 1,
  "limits.max_curvature": 1,
  "limits.max_sharpness": 1,
};

const answer = (start, goal, parameters) =>
  planRequest({ start, goal, parameters: { ...parameters, "planning.timeout": 60 } });

/** Plans, and has the independent audit check the result. */
function planned(start, goal, parameters = {}, status = "ok") {
  const result = answer(start, goal, parameters);
  expect(result.status, result.message || result.warnings.join()).toBe(status);
  expect(audit({ start, goal, parameters }, result)).toEqual([]);
  return result;
}

const drive = (start, goal, parameters) => planned(start, goal, parameters).trajectory;
const gears = ({ moves }) => moves.map((move) => (move.kind === "drive" ? move.direction : move.kind));
const peak = (trajectory, value) => Math.max(...samplesOf(trajectory).map((sample) => Math.abs(value(sample))));

describe("the quickest way to a goal", () => {
  // The references are IPOPT's, on path and speed together.
  it.each([
    [WAREHOUSE_ROBOT, { heading: 1.432 }, { x: 2.199, y: -4.94, heading: -0.669 }, 6.5758],
    [
      WAREHOUSE_ROBOT,
      { heading: 1.894, speed: 0.45, curvature: -0.534 },
      { x: -4.436, y: -0.099, heading: 1.456 },
      5.5316,
    ],
    [
      ROAD_CAR,
      { heading: 3.093, speed: 4.72, curvature: 0.058 },
      { x: -35.832, y: -9.396, heading: -1.952, speed: 2.08, curvature: -0.056 },
      7.0227,
    ],
  ])("is near the optimum, and nearer with the objective time (%#)", (vehicle, start, goal, optimum) => {
    const usual = drive(start, goal, vehicle).duration;
    const fastest = drive(start, goal, { ...vehicle, "path.objective": "time" }).duration;
    expect(usual).toBeLessThan(1.1 * optimum);
    expect(fastest).toBeLessThan(Math.min(usual, 1.06 * optimum));
  });

  it("is no motion at all when the robot is there", () => {
    const pose = { x: 1, y: 2, heading: 0.5 };
    expect(drive(pose, { ...pose, heading: 0.5 + 2 * Math.PI }).duration).toBe(0);
    expect(drive(pose, pose, ROAD_CAR).duration).toBe(0);
  });

  it("is the S-curve to a goal a centimetre ahead", () => {
    expect(drive({}, { x: 0.01 }).duration).toBeCloseTo(Math.cbrt(32 * 0.01), 6);
  });

  it("stays near the line on a long way", () => {
    const trajectory = drive({ heading: 1 }, { x: 1000, heading: -1 }, WAREHOUSE_ROBOT);
    expect(trajectory.length).toBeLessThan(1005);
    expect(trajectory.duration).toBeLessThan(1000 / 1.5 + 8);
  });
});

describe("reversing", () => {
  it("backs up to a goal just behind, and only if allowed", () => {
    const goal = { x: -6, y: 1, heading: -0.2 };
    const backing = drive({}, goal, { ...ROAD_CAR, ...REVERSING });
    const looping = drive({}, goal, ROAD_CAR);
    expect(gears(backing)).toEqual([-1]);
    expect(gears(looping)).toEqual([1]);
    expect(backing.duration).toBeLessThan(looping.duration / 1.5);
  });

  it("turns round rather than crawl a long way in reverse", () => {
    const trajectory = drive({}, { x: -20 }, { ...REVERSING, "limits.max_reverse_speed": 0.2 });
    expect(trajectory.duration).toBeLessThan(30);
  });

  it("shuffles a car sideways, through cusps with the wheels turned", () => {
    const trajectory = drive({}, { y: 0.3 }, { ...ROAD_CAR, ...REVERSING });
    expect(gears(trajectory)).toContain(-1);
    expect(trajectory.length).toBeLessThan(10);
  });

  it("starts and ends in reverse", () => {
    const parameters = { ...MODEL_CAR, ...REVERSING };
    expect(gears(drive({ speed: -2, curvature: 0.3 }, { x: 5, y: 2 }, parameters))).toEqual([-1, 1]);
    expect(gears(drive({}, { x: 5, y: 2, speed: -1 }, parameters)).at(-1)).toBe(-1);
  });

  it("steers at rest where that is quicker", () => {
    const parameters = { ...ROAD_CAR, ...REVERSING, "limits.max_sharpness": 0.02 };
    const standing = drive({}, { x: 4, y: 4, heading: 1.5 }, { ...parameters, "vehicle.steer_at_rest": true });
    expect(gears(standing)).toContain("stand");
    expect(standing.duration).toBeLessThan(drive({}, { x: 4, y: 4, heading: 1.5 }, parameters).duration);
  });
});

describe("a unicycle", () => {
  it("turns on the spot the short way round", () => {
    const trajectory = drive({ heading: 3 }, { heading: -3 });
    expect(gears(trajectory)).toEqual(["turn"]);
    expect(trajectory.duration).toBeLessThan(1);
  });

  it("joins a turn in place to a curved drive when its curvature is limited", () => {
    const trajectory = drive({}, { x: -3, y: 1, heading: 2.4 }, { "limits.max_curvature": 0.5 });
    expect(gears(trajectory)[0]).toBe("turn");
    expect(peak(trajectory, ({ curvature }) => curvature)).toBeGreaterThan(0.1);
  });

  it.each([0.01, 0.05, 0.3, 3])("drives no radius under 2 cm to a goal %d m aside", (y) => {
    const { moves } = drive({}, { y, heading: -2 });
    const curvatures = moves.flatMap((move) => move.path?.segments.map(({ curvature }) => Math.abs(curvature)) ?? []);
    expect(Math.max(...curvatures)).toBeLessThan(50.05);
  });

  it("goes on from a turn that is under way", () => {
    const turning = drive({}, { heading: 2 });
    expect(drive(stateOf(turning, 1), { heading: 2 }).duration).toBeCloseTo(turning.duration - 1, 3);
    expect(gears(drive(stateOf(turning, 1), { x: 3, y: -1 }))[0]).toBe("turn");
  });
});

describe("replanning", () => {
  it.each([
    ["unicycle", WAREHOUSE_ROBOT, { x: 4, y: 3, heading: -1 }],
    ["model car", MODEL_CAR, { x: 3, y: -4, heading: 2 }],
    ["road car", ROAD_CAR, { x: 25, y: 15, heading: 2 }],
  ])("a %s from its own states never goes the long way round", (_, vehicle, goal) => {
    const trajectory = drive({}, goal, vehicle);
    for (const share of [0.3, 0.7, 0.9, 0.97, 0.999]) {
      const again = drive(stateOf(trajectory, share * trajectory.duration), goal, vehicle);
      expect(again.duration).toBeLessThan(1.15 * (1 - share) * trajectory.duration + 0.02);
    }
  });

  it("brakes and comes back to a goal that it is too fast for, with no excess", () => {
    expect(gears(drive({ speed: 10 }, { x: 5 }, { ...ROAD_CAR, ...REVERSING }))).toEqual([1, -1]);
    expect(drive({ speed: 10 }, { x: 5 }, ROAD_CAR).length).toBeGreaterThan(30);
    expect(drive({ speed: 1 }, { x: 0.3 }).length).toBeGreaterThan(1);
  });

  it("does not time a fit that would step the curvature at full speed", () => {
    const parameters = { ...MODEL_CAR, ...REVERSING, "limits.max_deceleration": 1.2 };
    expect(drive({ speed: 1.9, curvature: -0.37 }, { x: 1.7 }, parameters).duration).toBeLessThan(5);
  });
});

describe("a start beyond the limits", () => {
  const goal = { x: 6, y: 3, heading: 1 };
  const named = ({ warnings }) => warnings.map((warning) => warning.split(" ")[0]);

  it("sheds its speed as fast as it may, and breaks nothing else", () => {
    const result = planned({ speed: 1.5 }, goal, {}, "relaxed");
    expect(named(result)).toEqual(["limits.max_speed"]);
    // Half a second of full jerk, then full braking.
    expect(result.trajectory.at(1.27).speed).toBeLessThan(1.001);
  });

  it("does not brake harder than it may to stop at a near goal", () => {
    expect(named(planned({ speed: 1.5 }, { x: 2 }, {}, "relaxed"))).toEqual(["limits.max_speed"]);
  });

  it("takes no more of the lateral limit than it starts with", () => {
    const result = planned({ speed: 10, curvature: 0.04 }, { x: 30, y: 40, heading: 2 }, ROAD_CAR, "relaxed");
    expect(named(result)).toEqual(["limits.max_lateral_acceleration"]);
    expect(peak(result.trajectory, ({ speed, curvature }) => speed ** 2 * curvature)).toBeLessThan(4.004);
  });

  it.each([false, true])("brings back wheels that are beyond their lock (steering at rest: %s)", (atRest) => {
    const result = answer({ curvature: 0.3 }, { x: 20, y: 9 }, { ...ROAD_CAR, "vehicle.steer_at_rest": atRest });
    expect(named(result)).toEqual(["vehicle.max_steering_angle"]);
    expect(Math.abs(result.trajectory.at(0.5).steeringAngle)).toBeLessThan(0.6006);
  });

  it("stops first if it is reversing and may not", () => {
    const result = planned({ speed: -0.5 }, goal, {}, "relaxed");
    expect(named(result)).toEqual(["path.allow_reverse"]);
    expect(result.trajectory.moves[0].path.length).toBeLessThan(0.38);
  });

  it("names the jerk when it brakes too hard to come to rest", () => {
    expect(named(planned({ speed: 0.05, acceleration: -0.45 }, goal, {}, "relaxed"))).toEqual(["limits.max_jerk"]);
  });
});

describe("a goal beyond the limits", () => {
  it.each([
    [{ speed: 20 }, "limits.max_speed"],
    [{ speed: 10, curvature: 0.1 }, "limits.max_lateral_acceleration"],
    [{ curvature: 0.5 }, "vehicle.max_steering_angle"],
    [{ speed: 5, acceleration: 2 }, "limits.max_acceleration"],
    [{ speed: 0.1, acceleration: 1 }, "limits.max_jerk"],
    [{ speed: 13.9, acceleration: -1 }, "limits.max_speed"],
    [{ speed: -1 }, "path.allow_reverse"],
  ])("%j is refused, naming %s", (state, parameter) => {
    expect(answer({}, { x: 50, y: 9, ...state }, ROAD_CAR)).toMatchObject({
      status: "infeasible",
      message: expect.stringContaining(parameter),
    });
  });
});

describe("a car with no limit on its steering rate or sharpness", () => {
  it.each(["smooth", "time", "length"])("still steers over several samples (%s)", (objective) => {
    const parameters = { ...ROAD_CAR, "vehicle.max_steering_rate": 0, "path.objective": objective };
    const angles = samplesOf(drive({}, { x: 5, y: 12, heading: -1 }, parameters)).map((sample) => sample.steeringAngle);
    expect(Math.max(...angles.slice(1).map((angle, index) => Math.abs(angle - angles[index])))).toBeLessThan(0.15);
  });
});

describe("the shortest way to a goal", () => {
  const shortest = { ...UNIT_CAR, "path.objective": "length" };

  // The references are the CC00 lengths of steering_functions.
  it.each([
    [{ x: -4.292986906, y: 2.369903884, heading: -0.402222119 }, false, 12.32582],
    [{ x: -1.476631617, y: 0.640348919, heading: -0.255031302 }, false, 9.343791],
    [{ x: -9.082025013, y: 5.944055407, heading: 0.508247427 }, true, 11.498558],
  ])("is no longer than the continuous-curvature word to %j", (goal, reversing, reference) => {
    const parameters = { ...shortest, "path.allow_reverse": reversing };
    const word = drive({}, goal, { ...parameters, "path.connector": "cc_turns" }).length;
    expect(word).toBeLessThan(reference + 1e-5);
    expect(drive({}, goal, parameters).length).toBeLessThanOrEqual(word);
  });

  it("is much shorter than any word to a near goal", () => {
    const goal = { x: 0.3, y: 0.2, heading: 0.3 };
    const word = drive({}, goal, { ...shortest, ...REVERSING, "path.connector": "cc_turns" }).length;
    expect(drive({}, goal, { ...shortest, ...REVERSING }).length).toBeLessThan(0.75 * word);
  });

  it("is the Reeds-Shepp path for a car that steers at rest, and a line for a unicycle", () => {
    const parameters = { ...shortest, ...REVERSING, "vehicle.steer_at_rest": true };
    expect(drive({}, { x: -2, y: -2 }, parameters).length).toBeCloseTo(Math.PI, 6);
    expect(drive({}, { x: -3, y: 4, heading: 1 }, { "path.objective": "length" }).length).toBeCloseTo(5, 9);
  });
});

describe("cc_turns", () => {
  const named = { "path.connector": "cc_turns" };

  it("gives a unicycle, and ends that move with turned wheels, a trajectory too", () => {
    expect(gears(drive({}, { x: 2, y: 3, heading: 2 }, named))).toEqual([1]);
    const goal = { x: 30, y: 30, speed: 3, curvature: -0.05 };
    expect(gears(drive({ speed: 8, curvature: 0.02 }, goal, { ...ROAD_CAR, ...named }))).toEqual([1]);
  });
});
