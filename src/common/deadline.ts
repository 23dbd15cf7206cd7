/** Unwinds every stage once `planning.timeout` has run out. Only the planner catches it. */
export class OutOfTime extends Error {
  override name = "OutOfTime";
}

/** The clock only aborts. Every budget counts iterations, so that equal requests give equal bits. */
export interface Deadline {
  /** Throws `OutOfTime` if it has passed. Call it in every loop whose cost grows with the input. */
  check(): void;
}

export const NO_DEADLINE: Deadline = { check() {} };

/** `clock` and `end` are in seconds. */
export function deadlineAt(end: number, clock: () => number): Deadline {
  return {
    check() {
      if (clock() > end) throw new OutOfTime();
    },
  };
}
