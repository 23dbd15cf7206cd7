import { lastIndexAtMost } from "../../math/scalar.ts";
import type { Trace } from "../model.ts";
import { type Content, label, path } from "./element.ts";
import { multiplesBetween, roundStep } from "./ticks.ts";

/** px left of the plots, for their scales, and right of them. */
export const GUTTER = 52;
const RIGHT_MARGIN = 10;
export const AXIS_HEIGHT = 22;

/** The horizontal axis that all plots share: a range of time or of distance. */
export class Axis {
  readonly along: "t" | "s";
  readonly from: number;
  readonly to: number;
  /** px, between the margins. */
  readonly length: number;

  constructor(along: "t" | "s", from: number, to: number, width: number) {
    this.along = along;
    this.from = from;
    this.to = to > from ? to : from + 1;
    this.length = Math.max(1, width - GUTTER - RIGHT_MARGIN);
  }

  static over(traces: readonly Trace[], along: "t" | "s", width: number): Axis {
    return new Axis(along, 0, Math.max(0, ...traces.map((trace) => trace[along].at(-1) ?? 0)), width);
  }

  /** px from the gutter. */
  across(value: number): number {
    return ((value - this.from) / (this.to - this.from)) * this.length;
  }

  valueAt(across: number): number {
    return this.from + (across / this.length) * (this.to - this.from);
  }

  /** The rows in view, and one beyond each end. */
  rowsOf(trace: Trace): [first: number, last: number] {
    const column = trace[this.along];
    const first = this.from <= column[0] ? 0 : lastIndexAtMost(column, this.from);
    return [first, Math.min(column.length - 1, lastIndexAtMost(column, this.to) + 1)];
  }

  get ticks(): number[] {
    return multiplesBetween(this.from, this.to, roundStep(((this.to - this.from) * 55) / this.length));
  }

  gridLines(height: number): Content {
    return path("grid", this.ticks.map((tick) => `M${Math.round(this.across(tick)) + 0.5} 0V${height}`).join(""));
  }

  labels(): Content {
    const unit = this.along === "t" ? "s" : "m";
    const inView = this.ticks.filter((tick) => this.across(tick) < this.length - 14);
    return inView.map((tick) => label("middle", GUTTER + this.across(tick), 14, `${tick} ${unit}`));
  }
}
