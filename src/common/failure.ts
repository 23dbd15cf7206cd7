/** Why no trajectory came out. Expected failures are values like this one; an exception is a bug. */
export interface Failure {
  status: "infeasible" | "blocked" | "invalid_input" | "timeout";
  /** The cause, where it lies, and what to change. */
  message: string;
  /** Where it lies, in the request's frame (m). */
  place?: { x: number; y: number };
}

export function infeasible(message: string, place?: { x: number; y: number }): Failure {
  return place
    ? { status: "infeasible", message, place: { x: place.x, y: place.y } }
    : { status: "infeasible", message };
}

/** Tells a failure from a stage's other outcome. */
export const isFailure = <Value extends object>(outcome: Value | Failure): outcome is Failure =>
  "message" in outcome && "status" in outcome;

/** The keys that lead to a value in a request or a parameters file, such as `["waypoints", 3, "y"]`. */
export type FieldPath = readonly (string | number)[];

/** Thrown while input is read and checked; it becomes the status `invalid_input`. */
export class InputError extends Error {
  override name = "InputError";
  /** Lets whoever read the file add the line. */
  readonly field: FieldPath;

  constructor(message: string, field: FieldPath = []) {
    super(message);
    this.field = field;
  }
}
