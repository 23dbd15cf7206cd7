import { segmentBetween } from "../geometry/segment.ts";
import type { Connector } from "./connector.ts";
import { NEAR_ENOUGH, offerSureCourse } from "./sure-course.ts";
import { Task } from "./task.ts";

/** Offers the line to a goal that lies dead ahead or behind, and tells whether that keeps every limit. */
function offerLine(task: Task): boolean {
  const { goal, mayReverse } = task;
  if (Math.abs(goal.y) > NEAR_ENOUGH || Math.abs(goal.heading) > NEAR_ENOUGH) return false;
  if (Math.abs(goal.x) < NEAR_ENOUGH) return task.offer([]);
  return (goal.x > 0 || mayReverse) && task.offer([segmentBetween(goal.x, 0, 0)]);
}

export const AUTO_CONNECTOR: Connector = {
  name: "auto",
  summary: "From any state to any other, reversing and turning in place where that is allowed and quicker",
  continuity: "G2",
  bounds: "every limit",
  connect(start, goal, judge) {
    const task = new Task(start, goal, judge);
    if (!offerLine(task)) offerSureCourse(task);
    return undefined;
  },
};
