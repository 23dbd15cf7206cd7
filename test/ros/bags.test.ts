import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openBag } from "../../src/formats/bags/bag.ts";
import { fromSeconds, toSeconds, toStamp } from "../../src/formats/messages/time.ts";
import { record, writeBag } from "../support/replay-bags.ts";
import { endOf, startLoop } from "./support/closed-loop.ts";
import { BEST_EFFORT, near, odometry, path, pose, STATUS, startPlanner } from "./support/planner.ts";
import { until } from "./support/probe.ts";

const ODOMETRY = ["/odom", "nav_msgs/msg/Odometry"];
const GOALS = ["/goal_pose", "geometry_msgs/msg/PoseStamped"];
const byTime = (first, second) => Number(first.time - second.time);

describe("bags and the live node", () => {
  it("plans anew in each round of a bag that is played in a loop with /clock", async () => {
    const { network, probe, planner } = await startPlanner({ use_sim_time: true });
    const at = (seconds) => toStamp(fromSeconds(seconds));
    const times = Array.from({ length: 120 }, (_, index) => 1000 + index / 20);
    const records = times.map((time) => record(...ODOMETRY, at(time), odometry({ x: 1 }, time)));
    records.push(record(...GOALS, at(1003), pose(9, 2)));
    const bag = await openBag(await writeBag(join(network.folder, "loop.mcap"), records.sort(byTime)));
    const stored = [];
    for await (const { topic, type, time, data } of bag.messages(bag.topics.map(({ name }) => name))) {
      stored.push({ topic, type, time: Number(time) / 1e9, data: [...data] });
    }
    bag.close();

    await probe.play(stored, 4);
    const drives = () => planner.trajectories.filter(({ points }) => points.at(-1).s > 0);
    await until(() => drives().length >= 3);
    for (const { header, points } of drives()) {
      expect(toSeconds(header.stamp)).toBeGreaterThanOrEqual(1000);
      expect(toSeconds(header.stamp)).toBeLessThan(1100);
      expect([points[0], points.at(-1)]).toEqual([near({ x: 1, y: 0, speed: 0 }), near({ x: 9, y: 2 })]);
    }
    // Or a controller would drive the last round's trajectory when its time came round again.
    await until(() => planner.statuses.filter(({ message }) => message.includes("clock jumped back")).length >= 2);
  });

  it("replays a recording of a live run to the same statuses and trajectories", async () => {
    const { network, probe, robots, now, runUntil } = await startLoop("warehouse_robot");
    const [{ planner }] = robots;
    const odom = await probe.subscribe(...ODOMETRY, BEST_EFFORT);
    await until(async () => {
      await runUntil(now() + 0.1);
      return odom.length > 0;
    });
    await planner.drive(
      path([
        [0, 0],
        [3, 0],
        [5, 1],
      ]),
    );
    await runUntil(now() + 2);
    expect(await planner.request(pose(Number.NaN, 0))).toMatchObject({ status: STATUS.invalid });
    await runUntil(endOf(await planner.drive(pose(4, -1))));

    // As `ros2 bag record --use-sim-time` logs them. A request was sent at the time at which it was answered.
    const logged = (topic, type, messages) =>
      messages.map((message) => record(topic, type, toStamp(message.header.stamp), message));
    const requests = planner.requests.map((message, index) => {
      const [topic, type] = "poses" in message ? ["/waypoints", "nav_msgs/msg/Path"] : GOALS;
      return record(topic, type, toStamp(planner.statuses[index].header.stamp), message);
    });
    const records = [
      ...logged(...ODOMETRY, odom),
      ...requests,
      ...logged("/plan_status", "clotho_planner/msg/PlanStatus", planner.statuses),
      ...logged("/trajectory", "clotho_planner/msg/Trajectory", planner.trajectories),
    ];
    const bag = await writeBag(join(network.folder, "live.mcap"), records.sort(byTime));

    const replay = (...more) => network.clotho("replay", bag, "--config", "warehouse_robot", "--expect", bag, ...more);
    const [same, slower] = [replay(), replay("--set", "limits.max_acceleration=0.45")];
    expect(await same.ended, same.output()).toBe(0);
    expect(await slower.ended, slower.output()).toBe(1);
  });
});
