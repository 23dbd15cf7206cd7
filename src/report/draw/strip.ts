import type { Lane, RowRange, Trace } from "../model.ts";
import { type Axis, GUTTER } from "./axis.ts";
import { type Content, clipped, label, moved, path, pixels, shape } from "./element.ts";
import { TITLE_HEIGHT } from "./plot.ts";
import { percent } from "./ticks.ts";

/** px: a lane's name, and its bar under it. */
const LANE_HEIGHT = 22;
const BAR_HEIGHT = 6;
/** Briefer holds than this share of the time are not worth a lane. */
const LEAST_SHARE = 0.002;

const lanesShown = ({ lanes }: Trace): Lane[] =>
  lanes.filter(({ timeShare, broken }) => timeShare >= LEAST_SHARE || broken.length > 0);

export const stripHeight = (trace: Trace): number => TITLE_HEIGHT + LANE_HEIGHT * lanesShown(trace).length + 4;

/** Bars that reach halfway to the rows beside them. Those within a pixel of each other are joined. */
function bars(ranges: readonly RowRange[], trace: Trace, axis: Axis): string {
  const along = trace[axis.along];
  const edge = (row: number, beside: number) => axis.across((along[row] + (along[beside] ?? along[row])) / 2);
  const joined: [number, number][] = [];
  for (const [first, last] of ranges) {
    const [from, to] = [edge(first, first - 1), edge(last, last + 1)];
    const before = joined.at(-1);
    if (to < 0 || from > axis.length) continue;
    if (before && from - before[1] < 1) before[1] = to;
    else joined.push([from, to]);
  }
  const bar = ([from, to]: [number, number]) =>
    `M${pixels(from)} 0H${pixels(Math.max(to, from + 0.7))}v${BAR_HEIGHT}H${pixels(from)}Z`;
  return joined.map(bar).join("");
}

/** One lane for each limit that holds the robot back somewhere, with its share of the time. */
export function drawStrip(trace: Trace, axis: Axis): Content {
  const lanes = lanesShown(trace).map(({ parameter, timeShare, held, broken }, index) =>
    moved(0, TITLE_HEIGHT + index * LANE_HEIGHT, [
      label("plain", GUTTER, 11, parameter, broken.length > 0 && shape("tspan", { class: "bad" }, " broken")),
      label("end", GUTTER - 6, 11, percent(timeShare)),
      clipped(GUTTER, LANE_HEIGHT - BAR_HEIGHT - 1, axis.length, BAR_HEIGHT, [
        shape("rect", { class: "track", width: axis.length, height: BAR_HEIGHT }),
        path("held", bars(held, trace, axis)),
        path("broken", bars(broken, trace, axis)),
      ]),
    ]),
  );
  const title = shape("tspan", { class: "strong" }, "held back by");
  return [label("", GUTTER, 15, title, lanes.length > 0 ? " share of the time" : " no limit"), lanes];
}
