import type { Vehicle } from "../vehicle/vehicle.ts";
import { channelsOf } from "./channels.ts";
import { lanesOf } from "./lanes.ts";
import type { Peak, Trace } from "./model.ts";
import { lineOf, roundFixed } from "./rounding.ts";
import type { Row } from "./rows.ts";

/** Where the robot reverses, and where it begins to turn in place. */
function marksOf(rows: readonly Row[]): Trace["marks"] {
  const marks: Trace["marks"] = [];
  let way: number | undefined;
  for (const [row, { kind, direction }] of rows.entries()) {
    if (kind === "turn" && rows[row - 1]?.kind !== "turn") marks.push({ kind: "turn", row });
    if (kind !== "drive") continue;
    if (way === -direction) marks.push({ kind: "cusp", row });
    way = direction;
  }
  return marks;
}

export function traceOf(rows: readonly Row[], vehicle: Vehicle, peaks: readonly Peak[]): Trace {
  const column = (field: "t" | "s" | "heading") => rows.map((row) => roundFixed(row[field]));
  const broken = new Set(peaks.flatMap(({ parameter, broken }) => (broken ? [parameter] : [])));
  return {
    t: column("t"),
    s: column("s"),
    ...lineOf(rows),
    heading: column("heading"),
    channels: channelsOf(rows, vehicle),
    lanes: lanesOf(rows, vehicle, broken),
    marks: marksOf(rows),
  };
}
