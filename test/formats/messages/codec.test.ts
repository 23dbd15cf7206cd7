import rosmsg from "@foxglove/rosmsg";
import { MessageReader, MessageWriter } from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createCodec } from "../../../src/formats/messages/codec.ts";
import { builtInDefinitions, collectDefinitions, schemaText } from "../../../src/formats/messages/definitions.ts";
import { fromSeconds, timeAfter } from "../../../src/formats/messages/time.ts";

const TYPES = [
  "clotho_planner/msg/Trajectory",
  "clotho_planner/msg/PlanStatus",
  "clotho_planner/msg/CompactPlan",
  "nav_msgs/msg/Odometry",
  "nav_msgs/msg/OccupancyGrid",
  "rcl_interfaces/msg/ParameterEvent",
  "visualization_msgs/msg/MarkerArray",
  "std_msgs/msg/Empty",
];

function arbitraryMessage(type) {
  const definitions = collectDefinitions(type, builtInDefinitions);
  const value = (name) => {
    if (definitions.has(name)) {
      const fields = definitions.get(name).filter((field) => !field.isConstant);
      return fc.record(Object.fromEntries(fields.map((field) => [field.name, member(field)])));
    }
    const special = { string: fc.string(), bool: fc.boolean(), float32: fc.float(), float64: fc.double() };
    if (name.endsWith("int64")) return fc.bigInt({ min: name.startsWith("u") ? 0n : -(2n ** 62n), max: 2n ** 62n });
    return special[name] ?? fc.integer({ min: name.startsWith("u") ? 0 : -128, max: 127 });
  };
  const member = ({ type: name, isArray, arrayLength }) =>
    isArray ? fc.array(value(name), { minLength: arrayLength ?? 0, maxLength: arrayLength ?? 3 }) : value(name);
  return value([...definitions.keys()][0]);
}

describe("the CDR codec", () => {
  it.each(TYPES)("writes a %s as an independent writer does from our schema text", (type) => {
    const definitions = rosmsg.parse(schemaText(type), { ros2: true });
    const [writer, reader] = [new MessageWriter(definitions), new MessageReader(definitions)];
    const codec = createCodec(type);
    const agrees = (message) => {
      const expected = reader.readMessage(writer.writeMessage(message));
      expect(codec.decode(codec.encode(message))).toEqual(expected);
    };
    fc.assert(fc.property(arbitraryMessage(type), agrees), { seed: 1, numRuns: 30 });
  });

  it("keeps text that is not ASCII", () => {
    const codec = createCodec("clotho_planner/msg/PlanStatus");
    const status = { message: "0.5 m/s² in Straße 🚗", warnings: ["", "é", "é"], length: 2 };
    expect(codec.decode(codec.encode(status))).toMatchObject(status);
  });

  it("refuses a message that is cut short anywhere, though the buffer behind it goes on", () => {
    const codec = createCodec("clotho_planner/msg/CompactPlan");
    const bytes = codec.encode({ header: { frame_id: "odom" }, data: [1, 2, 3] });
    for (let length = 0; length < bytes.length; length++) {
      expect(() => codec.decode(bytes.subarray(0, length))).toThrow();
    }
  });

  it("names a type that it does not know", () => {
    expect(() => createCodec("clotho_planner/msg/Nothing")).toThrow("clotho_planner/Nothing");
  });
});

describe("stamps", () => {
  it("keep the nanoseconds of a date and carry into the seconds", () => {
    const origin = { sec: 1_800_000_000, nanosec: 999_999_999 };
    expect(timeAfter(origin, 0.05)).toEqual({ sec: 1_800_000_001, nanosec: 49_999_999 });
    expect(fromSeconds(0.9999999999)).toEqual({ sec: 1, nanosec: 0 });
    expect(fromSeconds(-0.25)).toEqual({ sec: -1, nanosec: 750_000_000 });
  });
});
