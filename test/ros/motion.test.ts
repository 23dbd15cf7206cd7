import { describe, expect, it } from "vitest";
import { toSeconds } from "../../src/formats/messages/time.ts";
import { LATCHED, near, path, pose, STATUS, startPlannerInSimulation, stateAt, transform } from "./support/planner.ts";
import { until } from "./support/probe.ts";

const CAR = { "vehicle.type": "car", "vehicle.wheelbase": 1, "vehicle.max_steering_angle": 0.6 };

/** A robot that set off at t = 100 s for a goal 20 m ahead, and is on its trajectory at t = 105 s, at 1 m/s. */
async function underWay(parameters = {}) {
  const started = await startPlannerInSimulation(parameters);
  await started.setTime(100);
  const first = await started.planner.drive(pose(20, 0));
  await started.setTime(105, stateAt(first, 105));
  /** Waits for the trajectory that follows `previous`. */
  const successorOf = (previous) => until(() => started.planner.trajectories.find(({ id }) => id > previous.id));
  return { ...started, first, successorOf };
}

function expectStop(trajectory, from) {
  expect(trajectory.points[0]).toEqual(near({ x: from.x, speed: from.speed }, 3));
  expect(trajectory.points.at(-1)).toEqual(near({ y: 0, speed: 0 }));
  expect(trajectory.points.at(-1).s).toBeLessThan(1.3);
}

describe("a robot in motion, on simulated time", () => {
  it("gets a new goal spliced on without a step, and keeps its trajectory for the same goal", async () => {
    const { planner, first } = await underWay();
    expect(first.header.stamp).toEqual({ sec: 100, nanosec: 0 });
    expect(await planner.request(pose(20, 0))).toMatchObject({ status: STATUS.ok });

    const second = await planner.drive(pose(10, 6, 1.5));
    expect(planner.trajectories).toEqual([first, second]);
    expect(toSeconds(second.header.stamp)).toBe(105);
    for (const time of [105, 105.1, 105.2]) expect(stateAt(second, time)).toEqual(near(stateAt(first, time)));
    expect(second.points.at(-1)).toEqual(near({ x: 10, y: 6, heading: 1.5 }));
  });

  it("is planned for from where it is once it has left its trajectory, and not at all once it has arrived", async () => {
    const { planner, setTime } = await underWay();
    await setTime(106, { x: 4, y: 2, speed: 0.01 });
    const { points } = await planner.drive(pose(9, 2));
    expect(points[0]).toEqual(near({ x: 4, y: 2, speed: 0 }));

    await setTime(200, { x: 9.01, y: 2.01 });
    expect(await planner.request(pose(9, 2))).toMatchObject({ status: STATUS.ok, length: 0 });
  });

  it("keeps its progress along a path that doubles back and is sent again", async () => {
    const { planner, setTime } = await startPlannerInSimulation();
    const outAndBack = path([
      [0, 0],
      [4, 0],
      [0, 0],
    ]);
    await setTime(100);
    const first = await planner.drive(outAndBack);
    const onTheWayBack = 100 + toSeconds(first.points.at(-1).time_from_start) - 3;
    await setTime(onTheWayBack, stateAt(first, onTheWayBack));
    expect(await planner.request(outAndBack)).toMatchObject({ status: STATUS.ok });
    expect(planner.trajectories).toEqual([first]);
  });

  it("brakes on stop and takes no request until resume", async () => {
    const { planner, first, successorOf } = await underWay();
    expect(await planner.trigger("stop")).toMatchObject({ success: true });
    expectStop(await successorOf(first), stateAt(first, 105));
    expect(await planner.request(pose(8, 1))).toMatchObject({ status: STATUS.notReady });
    expect(await planner.trigger("resume")).toMatchObject({ success: true });
    await planner.drive(pose(8, 1));
  });

  it("has stop answered while a long plan is under way", async () => {
    const { planner, probe, first, successorOf } = await underWay({ "output.sample_period": 1 });
    const zigzag = Array.from({ length: 20_000 }, (_, index) => [5 + index, index % 2]);
    const query = planner.query({ waypoints: path(zigzag), options: "parameters: {planning.timeout: 2}" });
    const status = planner.request(path(zigzag));
    // The refusal of a request that came after it on the same topic shows that the node has the long one.
    await planner.request(path([]));
    await probe.call("/stop", "std_srvs/srv/Trigger");
    expect(await status).toMatchObject({ status: STATUS.notReady, message: "stop was called" });
    expect((await successorOf(first)).points.at(-1)).toEqual(near({ speed: 0 }));
    await query;
    await planner.trigger("resume");
    await planner.drive(pose(8, 1));
  });

  it.each([
    ["stop", 2],
    ["continue", 1],
  ])("follows on_failure: %s", async (policy, published) => {
    const { planner, probe, first } = await underWay({ on_failure: policy });
    const parameters = [{ name: "planning.timeout", value: { type: 3, double_value: 1e-9 } }];
    await probe.call("/trajectory_planner/set_parameters", "rcl_interfaces/srv/SetParameters", { parameters });
    const zigzag = Array.from({ length: 200 }, (_, index) => [4 + index, index % 2]);
    expect(await planner.request(path(zigzag))).toMatchObject({ status: STATUS.timeout });
    // Statuses keep their order, so any for a stop has come by the time that this one has.
    await planner.request(path([]));
    expect(planner.statuses.filter(({ status }) => status === STATUS.ok)).toHaveLength(published);
    await until(() => planner.trajectories.length === published);
    if (policy === "stop") expectStop(planner.trajectories[1], stateAt(first, 105));
  });

  it.each(["SIGINT", "SIGTERM"])("is told to stop when %s ends the node", async (signal) => {
    const { node, first, successorOf } = await underWay();
    node.child.kill(signal);
    node.child.kill(signal);
    expect(await node.ended).toBe(0);
    expectStop(await successorOf(first), stateAt(first, 105));
  });

  it("has its lap renewed before it runs out", async () => {
    const { planner, setTime } = await startPlannerInSimulation({ "path.closed": true });
    const circle = Array.from({ length: 40 }, (_, step) => (step * Math.PI) / 20);
    await setTime(100);
    const first = await planner.drive(path(circle.map((angle) => [5 * Math.sin(angle), 5 - 5 * Math.cos(angle)])));
    const end = 100 + toSeconds(first.points.at(-1).time_from_start);
    for (let time = 101; time < end + 5; time++) {
      await setTime(time, stateAt(planner.trajectories.at(-1), time));
      if (time > 105) expect(stateAt(planner.trajectories.at(-1), time).speed).toBeGreaterThan(0.95);
    }
    expect(planner.trajectories.length).toBeGreaterThan(1);
  });

  it.each([
    ["stale odometry", { "odometry.timeout": 10 }, /odometry is stale/],
    ["a lasting tracking error", { "tracking.timeout": 2 }, /off its trajectory for/],
  ])("has %s reported on plan_status and /diagnostics", async (trouble, parameters, message) => {
    const { planner, probe, clock, setTime } = await underWay(parameters);
    const diagnostics = await probe.subscribe("/diagnostics", "diagnostic_msgs/DiagnosticArray");
    if (trouble === "stale odometry") await clock.publish({ clock: { sec: 116 } });
    else for (const time of [106, 109]) await setTime(time, { x: 4, y: 3 });
    const alarm = await until(() => planner.statuses.find(({ status }) => status === STATUS.notReady));
    expect(alarm.message).toMatch(message);
    let time = 116;
    const error = await until(async () => {
      await clock.publish({ clock: { sec: time++ } });
      return diagnostics.flatMap(({ status }) => status).find(({ level }) => level === 2);
    });
    expect(error).toMatchObject({
      name: "trajectory_planner: planner",
      message: expect.stringMatching(/off its|stale/),
    });
  });

  it("is led round a wall that a new map puts in its way", async () => {
    const { probe, planner, first } = await underWay({ "vehicle.radius": 0.3 });
    const maps = await probe.publisher("/map", "nav_msgs/OccupancyGrid", LATCHED);
    // Cells of 0.5 m from (-2, -5); the wall lies from x = 10 to 10.5, and ends at y = 2.
    const info = { width: 50, height: 20, resolution: 0.5, origin: pose(-2, -5).pose };
    const data = Array.from({ length: 1000 }, (_, index) => (index % 50 === 24 && index < 700 ? 100 : 0));
    await maps.publish({ header: { frame_id: "odom" }, info, data });
    const detour = await until(() =>
      planner.trajectories.find(({ id, points }) => id > first.id && points.at(-1).x > 19),
    );
    expect(stateAt(detour, 105)).toEqual(near(stateAt(first, 105)));
    expect(detour.points.find(({ x }) => x > 10).y).toBeGreaterThan(2.3);
    expect(await planner.request(pose(10.2, 0))).toMatchObject({ status: STATUS.blocked });
  });

  it("starts afresh when the clock jumps back", async () => {
    const { planner, setTime, first, successorOf } = await underWay();
    await setTime(50, { x: -3 });
    expect((await successorOf(first)).points.at(-1)).toEqual(near({ x: -3, speed: 0 }));
    const { header, points } = await planner.drive(pose(2, 0));
    expect(toSeconds(header.stamp)).toBe(50);
    expect(points[0]).toEqual(near({ x: -3 }));
  });
});

describe("frames", () => {
  it("interpolates TF at a request's stamp, plans for base_frame, and follows a shift of the map", async () => {
    const { planner, probe, setTime } = await startPlannerInSimulation({ base_frame: "axle" });
    const moving = await probe.publisher("/tf", "tf2_msgs/TFMessage");
    const fixed = await probe.publisher("/tf_static", "tf2_msgs/TFMessage", LATCHED);
    await fixed.publish(transform("base_link", "axle", -0.5, 0, 0));
    await setTime(100);
    await moving.publish(transform("odom", "pallet", 4, 0, 0, 98), transform("odom", "pallet", 6, 2, 0, 100));
    await moving.publish(transform("map", "odom", -10, 0, 0, 100));
    await until(
      async () => (await planner.query({ use_goal: true, goal: pose(0, 0, 0, "map") })).status.status === STATUS.ok,
    );

    const onPallet = { ...pose(1, 0), header: { frame_id: "pallet", stamp: { sec: 99 } } };
    const { trajectory } = await planner.query({ use_goal: true, goal: onPallet, with_samples: true });
    expect(trajectory.points[0]).toEqual(near({ x: -0.5, y: 0 }));
    expect(trajectory.points.at(-1)).toEqual(near({ x: 6, y: 1 }));

    const first = await planner.drive({ ...pose(0, 0), header: { frame_id: "map", stamp: { sec: 100 } } });
    expect(first.header.frame_id).toBe("odom");
    expect(first.points.at(-1)).toEqual(near({ x: 10, y: 0 }));
    await moving.publish(transform("map", "odom", -10, -1, 0, 100.1));
    await setTime(100.1);
    const second = await until(() => planner.trajectories[1]);
    expect(second.points.at(-1)).toEqual(near({ x: 10, y: 1 }));
  });

  it("takes a car's steering angle from joint_states", async () => {
    const { planner, probe, setTime } = await startPlannerInSimulation({ ...CAR, steering_joints: ["steering"] });
    const joints = await probe.publisher("/joint_states", "sensor_msgs/JointState");
    await setTime(100);
    await joints.publish({ name: ["wheel", "steering"], position: [7, 0.3] });
    await until(async () => {
      const { trajectory } = await planner.query({ use_goal: true, goal: pose(10, 0), with_samples: true });
      return trajectory.points[0].steering_angle !== 0;
    });
    expect((await planner.drive(pose(10, 0))).points[0]).toEqual(near({ steering_angle: 0.3 }));
  });
});
