import { closest, distance } from "fastest-levenshtein";
import type { FieldPath } from "./failure.ts";

const LONGEST_QUOTE = 60;

/** A measured number for a message: four significant digits, without trailing zeros. */
export const formatNumber = (value: number): string => String(Number(value.toPrecision(4)));

/** A position for a message, to the millimetre. */
export const formatPlace = ({ x, y }: { x: number; y: number }): string =>
  `(${Number(x.toFixed(3))}, ${Number(y.toFixed(3))})`;

/** A user's value for a message, kept short whatever its size. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) {
    const brief = value.length <= 4 && value.every((item) => !Array.isArray(item));
    return brief ? `[${value.map(formatValue).join(", ")}]` : `a list of ${value.length}`;
  }
  if (typeof value === "object" && value !== null) return "a mapping";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value);
}

/** `waypoints[3].y` */
export const formatField = (field: FieldPath): string =>
  field.map((key, index) => (typeof key === "number" ? `[${key}]` : index ? `.${key}` : key)).join("");

/** The known name that a misspelt one most likely means. A name without its group, like `max_speed`, finds its own. */
export function nearestName(name: string, known: readonly string[]): string {
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const leaf = (dotted: string) => dotted.slice(dotted.lastIndexOf(".") + 1);
  const whole = closest(typed, known);
  const byLeaf = known[known.map(leaf).indexOf(closest(leaf(typed), known.map(leaf)))];
  return distance(leaf(typed), leaf(byLeaf)) < distance(leaf(typed), leaf(whole)) ? byLeaf : whole;
}
