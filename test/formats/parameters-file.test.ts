import { describe, expect, it } from "vitest";
import { checkEntries, parseAssignment } from "../../src/formats/parameter-entries.ts";
import { parseParametersFile } from "../../src/formats/parameters-file.ts";
import { mangled, unlessRefused } from "../support/files.ts";
import { randomFrom, seeds } from "../support/random.ts";

const NODE = { namespace: "/fleet/r1", name: "trajectory_planner" };
const read = (content, node?) => checkEntries(parseParametersFile(Buffer.from(content), "robot.yaml", node));
const section = (key, speed = 2) => `${key}:\n  ros__parameters:\n    limits:\n      max_speed: ${speed}\n`;
const FAST = { "limits.max_speed": 2 };

describe("a parameters file", () => {
  it.each([
    "limits.max_speed: 2",
    "limits:\r\n  max_speed: 2.0 # größer\r\nvehicle:\r\n",
    "\ufeff---\nlimits: {max_speed: 2e0}\n...\n",
    "ros__parameters: {limits.max_speed: 2}",
    Buffer.from(`\ufeff${section("/**")}`, "utf16le"),
    Buffer.from(`# größer\n${section("my_planner")}`, "latin1"),
    `controller_server:\n  ros__parameters: {controller_frequency: 20}\n${section("/r1/trajectory_planner")}`,
  ])("gives the same values however it is written (%#)", (content) => {
    expect(read(content)).toEqual(FAST);
  });

  it.each([
    "/**",
    "/fleet/r1/trajectory_planner",
    "fleet/r1/trajectory_planner",
    "/**/trajectory_planner",
    "/*/*/trajectory_planner",
    "/fleet/**",
    "/fleet/*/*",
    "/**/r1/**/trajectory_planner",
  ])("gives a node the section %s", (key) => expect(read(section(key), NODE)).toEqual(FAST));

  it.each(["trajectory_planner", "/*", "/*/trajectory_planner", "/fleet/r2/**", "/**/tracker", "/fleet/r1"])(
    "keeps the section %s from a node that it does not name",
    (key) => expect(read(section(key), NODE)).toEqual({}),
  );

  it("joins nested namespaces, and lets the later section win", () => {
    const nested = "/fleet:\n  r1:\n    trajectory_planner:\n      ros__parameters: {limits.max_speed: 2}\n";
    expect(read(section("/**", 5) + nested, NODE)).toEqual(FAST);
    expect(read(section("/**", 5) + nested)).toEqual(FAST);
    expect(read(nested + section("/**", 5), NODE)).toEqual({ "limits.max_speed": 5 });
  });

  it("reads what launch and ros2 param dump write", () => {
    const text = `/**:
      ros__parameters:
        steering_joints: !!python/tuple
        - left
        - right
        path.closed: yes
        vehicle.wheelbase: null
        qos_overrides: {/parameter_events: {publisher: {depth: 1000}}}`;
    expect(read(text)).toEqual({ steering_joints: ["left", "right"], "path.closed": true });
  });

  it.each([
    [section("/**", -1), /robot.yaml:4: limits.max_speed is -1/],
    [section("/**", "1,5"), /robot.yaml:4: limits.max_speed is "1,5"/],
    [section("/**", ""), /robot.yaml:4: limits.max_speed is null/],
    [section("planner").replace("max_speed", "max_sped"), /robot.yaml:4: .*did you mean limits.max_speed/],
    [section("/**").replace("__", "_"), /robot.yaml:2: write ros__parameters, with two underscores/],
    [`${section("/**")}  max_jerk: 3\n`, /robot.yaml:5: max_jerk is not under ros__parameters/],
    ["limits.max_speed: 1\nlimits: {max_speed: 2}", /robot.yaml:2: limits.max_speed is given twice/],
    [section("/r1/trajectory_planner") + section("/r2/trajectory_planner"), /several planners/],
    ["amcl: {ros__parameters: {a: 1}}\nbt: {ros__parameters: {b: 1}}", /no section is for the planner/],
    ["limits.max_speed=2", /it must hold lines such as/],
    ["a: &a\n  b: *a", /nest too deeply/],
  ])("is refused by its cause (%#)", (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it("ends in values or a refusal, however it is mangled", async () => {
    const sample = `${section("/**")}/r1:\n  planner:\n    ros__parameters:\n      steering_joints: !!python/tuple [a]\n`;
    const splinters = ["&a ", "*a", "<<: ", "\n", "  ", ": ", "- ", "/**", "[", "{", "? ", "!!set ", "__proto__"];
    let readable = 0;
    for (const seed of seeds(Number(process.env.FUZZ_SEEDS ?? 1000))) {
      const random = randomFrom(seed);
      if (await unlessRefused(() => read(mangled(sample, random, splinters), random.pick([NODE, undefined]))))
        readable++;
    }
    expect(readable).toBeGreaterThan(50);
  });
});

describe("an assignment", () => {
  const set = (text) => checkEntries([parseAssignment(text, "--set")]);

  it("takes its type from the parameter", () => {
    expect(set("limits.max_speed=2")).toEqual(FAST);
    expect(set("limits.max_speed:=2.0")).toEqual(FAST);
    expect(set("path.closed=True")).toEqual({ "path.closed": true });
    expect(set("frame_id=7")).toEqual({ frame_id: "7" });
    expect(set("steering_joints=[left, 'right']")).toEqual({ steering_joints: ["left", "right"] });
  });

  it("is refused without a value, or with a wrong one", () => {
    expect(() => set("limits.max_speed")).toThrow(/must be name=value/);
    expect(() => set("limits.max_speed=")).toThrow(/--set: limits.max_speed is ""/);
    expect(() => set("max_speed=2")).toThrow(/did you mean limits.max_speed/);
  });
});
