import { describe, expect, it } from "vitest";
import { near, pose, startPlanner, startPlannerInSimulation, stateAt } from "./support/planner.ts";
import { until } from "./support/probe.ts";

function valueMessage(value) {
  if (typeof value === "boolean") return { type: 1, bool_value: value };
  if (typeof value === "string") return { type: 4, string_value: value };
  if (Array.isArray(value)) return { type: 9, string_array_value: value };
  return Number.isInteger(value) ? { type: 2, integer_value: value } : { type: 3, double_value: value };
}

function parameterClient(probe) {
  const call = (name, type, request) =>
    probe.call(`/trajectory_planner/${name}`, `rcl_interfaces/srv/${type}`, request);
  const setAll = async (parameters) => (await call("set_parameters", "SetParameters", { parameters })).results;
  return {
    call,
    setAll,
    get: async (...names) => (await call("get_parameters", "GetParameters", { names })).values,
    set: (changes) => setAll(Object.entries(changes).map(([name, value]) => ({ name, value: valueMessage(value) }))),
  };
}

describe("the node's parameters", () => {
  it("can be listed, described, dumped and loaded again", async () => {
    const { call, get, setAll } = parameterClient((await startPlanner({ "limits.max_speed": 2 })).probe);
    const list = async (request) => (await call("list_parameters", "ListParameters", request)).result.names;
    expect(await list({ prefixes: ["autoware"] })).toEqual(["autoware.enabled", "autoware.engage_speed"]);
    expect(await list({ depth: 1 })).toEqual(expect.arrayContaining(["use_sim_time", "frame_id"]));
    expect(await list({ depth: 1 })).not.toContain("limits.max_speed");

    const names = await list({});
    const { descriptors } = await call("describe_parameters", "DescribeParameters", { names });
    expect(descriptors.filter(({ description, type }) => !description || !type)).toEqual([]);
    expect(descriptors[names.indexOf("vehicle.radius")].floating_point_range).toEqual([
      near({ from_value: 0, to_value: 1000 }),
    ]);
    expect(descriptors[names.indexOf("use_sim_time")].read_only).toBe(true);
    expect(await get("limits.max_speed", "vehicle.wheelbase", "constructor")).toMatchObject([
      { type: 3, double_value: 2 },
      { type: 0 },
      { type: 0 },
    ]);

    // As `ros2 param load` sends what `ros2 param dump` wrote.
    const values = (await get(...names)).map((value) => (value.type === 0 ? valueMessage("None") : value));
    values[names.indexOf("limits.max_jerk")] = valueMessage("5e-1");
    const results = await setAll(names.map((name, index) => ({ name, value: values[index] })));
    expect(results.filter(({ successful }) => !successful)).toEqual([]);
    expect(await get("limits.max_jerk", "vehicle.wheelbase")).toMatchObject([{ double_value: 0.5 }, { type: 0 }]);
  });

  it("change as a whole or not at all", async () => {
    const { probe } = await startPlanner();
    const { get, set } = parameterClient(probe);
    const events = await probe.subscribe("/parameter_events", "rcl_interfaces/ParameterEvent", {}, 2);
    for (const [changes, reason] of [
      [{ "limits.max_speed": 3, "limits.max_jerk": -1 }, /limits.max_jerk is -1/],
      [{ "limits.max_speed": 3, "vehicle.type": "car" }, /vehicle.wheelbase/],
      [{ "limits.max_sped": 3 }, /did you mean limits.max_speed/],
      [{ "limits.max_speed": "fast" }, /must be a positive number/],
      [{ use_sim_time: true }, /read-only/],
    ]) {
      expect((await set(changes))[0]).toEqual({ successful: false, reason: expect.stringMatching(reason) });
    }
    expect(await get("limits.max_speed")).toMatchObject([{ double_value: 1 }]);

    const car = {
      "vehicle.type": "car",
      "vehicle.wheelbase": 2,
      "vehicle.max_steering_angle": 0.5,
      steering_joints: ["a"],
    };
    expect((await set(car)).map(({ successful }) => successful)).toEqual([true, true, true, true]);
    expect(await get("vehicle.wheelbase")).toMatchObject([{ type: 3, double_value: 2 }]);
    const event = await until(() => events.find(({ changed_parameters }) => changed_parameters.length === 4));
    expect(event.node).toBe("/trajectory_planner");
    await probe.publisher("/joint_states", "sensor_msgs/JointState");
  });

  it("switch between sets of limits", async () => {
    const { probe, planner } = await startPlanner({ "limit_sets.loaded.limits.max_speed": 0.3 });
    const { get, set } = parameterClient(probe);
    expect(await get("limit_sets.loaded.limits.max_speed")).toMatchObject([{ double_value: 0.3 }]);
    expect(await set({ limit_set: "empty" })).toMatchObject([{ successful: false }]);
    expect(await set({ limit_set: "loaded" })).toMatchObject([{ successful: true }]);
    await planner.standAt();
    const { points } = await planner.drive(pose(5, 0));
    expect(points[points.length >> 1]).toEqual(near({ speed: 0.3 }));
  });

  it("take effect on the trajectory under way when a limit falls", async () => {
    const { probe, planner, setTime } = await startPlannerInSimulation();
    await setTime(100);
    const first = await planner.drive(pose(20, 0));
    await setTime(105, stateAt(first, 105));
    await parameterClient(probe).set({ "limits.max_speed": 0.4 });
    const second = await until(() => planner.trajectories[1]);
    expect(stateAt(second, 105)).toEqual(near(stateAt(first, 105)));
    expect(stateAt(second, 115).speed).toBeCloseTo(0.4, 3);
    expect(second.points.at(-1)).toEqual(near({ x: 20 }));
  });
});
