import type { Timeline } from "../../trajectory/timeline.ts";
import type { Vehicle } from "../../vehicle/vehicle.ts";
import type { Job, JobResult } from "./job.ts";
import type { Placement } from "./placement.ts";
import type { Stamp } from "./stamp.ts";

/** An empty frame is the planning frame. */
export interface Header {
  stamp: Stamp;
  frame: string;
}

export interface StampedPose extends Header {
  pose: Placement;
}

export interface StampedPath extends Header {
  /** Seven numbers a pose, in the order of a `Placement`. Flat, so that a long path crosses threads at once. */
  poses: Float64Array;
}

export interface Odometry extends StampedPose {
  kind: "odometry";
  childFrame: string;
  /** In the child frame: m/s along x and y, and rad/s about z. */
  velocity: { x: number; y: number; yawRate: number };
}

/** Where `childFrame` lies in `frame`. */
export interface Transform extends StampedPose {
  childFrame: string;
}

export type MapLayer = "map" | "keepoutMask" | "speedMask";

/** A map, a costmap or one of Nav2's masks, laid out as a `nav_msgs/OccupancyGrid`. */
export interface MapMessage extends Header {
  kind: "map";
  layer: MapLayer;
  width: number;
  height: number;
  resolution: number;
  origin: Placement;
  cells: Int8Array;
}

/** What the robot is asked to drive. Each gets exactly one status. */
export type Request =
  | ({ kind: "goal" } & StampedPose)
  | ({ kind: "waypoints" } & StampedPath)
  /** One that the driver could not even decode. */
  | { kind: "invalid"; stamp: Stamp; message: string };

/** Plan and return, without driving. Each gets exactly one answer, also while the robot is stopped. */
export interface Query {
  kind: "query";
  /** The driver's own, echoed in the answer. */
  token: number;
  /** At rest. Without it, a query starts from the robot if `fromRobot`; waypoints otherwise start at their first. */
  start?: StampedPose;
  fromRobot: boolean;
  goal?: StampedPose;
  waypoints?: StampedPath;
  /** Any further fields of a request, in snake_case and unchecked. Its `start` and `goal` fields add to the poses. */
  options?: unknown;
  /** The frame to answer in; by default the planning frame. */
  frame?: string;
}

/** Nothing in an input is trusted. */
export type LiveInput =
  | Request
  | Odometry
  | Query
  | MapMessage
  /** Another robot's compact plan. `peer` is its namespace, one of `LivePlanner.peers`. */
  | { kind: "peer_plan"; peer: string; data: Uint8Array }
  | { kind: "cancel_query"; token: number }
  | { kind: "transforms"; isStatic: boolean; transforms: readonly Transform[] }
  | { kind: "joint_states"; names: readonly string[]; positions: ArrayLike<number> }
  /** Nav2's: m/s, or per cent of the top speed. 0 lifts it. */
  | { kind: "speed_limit"; value: number; percentage: boolean }
  /** By dotted name, all or none. `stop`, `resume` and this get one `reply`, from the same call. */
  | { kind: "parameters"; changes: Readonly<Record<string, unknown>> }
  | { kind: "stop" }
  | { kind: "resume" }
  /** Publish the outputs of this call before leaving. */
  | { kind: "shutdown" }
  /** Time has passed. Send one at least every `TICK_PERIOD`. */
  | { kind: "tick" }
  | { kind: "job_done"; id: number; result: JobResult }
  /** The job threw, or its worker died or `overran` its budget. */
  | { kind: "job_failed"; id: number; overran: boolean; message: string };

/** s */
export const TICK_PERIOD = 0.1;

/** In the order of their numbers in `PlanStatus`. */
export const STATUSES = [
  "ok",
  "relaxed",
  "infeasible",
  "blocked",
  "invalid_input",
  "timeout",
  "superseded",
  "not_ready",
] as const;

export type Status = (typeof STATUSES)[number];

/** A verified trajectory. `stamp` is the instant of its time 0, and never in the future. */
export interface Motion extends Header {
  /** That of the status which announces it. */
  id: number;
  status: "ok" | "relaxed";
  trajectory: Timeline;
  body: Pick<Vehicle, "radius" | "footprint">;
}

/** The fields of a `PlanStatus`. */
export interface Report extends Header {
  id: number;
  /** The request's own; 0 in a report that answers none. */
  requestStamp: Stamp;
  status: Status;
  message: string;
  warnings: string[];
  /** m and s; 0 without a trajectory. */
  length: number;
  duration: number;
  planningTime: number;
  /** The trajectory that it speaks of: a new one, a preview, or the active one if that was kept. */
  motion?: Motion;
  /** Tells a frame that TF does not reach from other failures. */
  unknownFrame?: boolean;
}

export interface Diagnosis {
  stamp: Stamp;
  level: "ok" | "warn" | "error";
  message: string;
  values: Record<string, string>;
}

/** Act on them in order. */
export type LiveOutput =
  /** For the controller, and for every other form of the trajectory. */
  | ({ kind: "trajectory" } & Motion)
  /** Only to be looked at: the path and the markers. */
  | ({ kind: "preview" } & Motion)
  /** `solicited` if it answers a request; the others tell of a stop, a replan or an alarm. */
  | ({ kind: "status"; solicited: boolean } & Report)
  /** To a query. One that was cancelled is `superseded`. */
  | ({ kind: "answer"; token: number } & Report)
  | ({ kind: "diagnostics" } & Diagnosis)
  | { kind: "reply"; accepted: boolean; message: string }
  /** Call `runJob(job)` anywhere, and send `job_done` or `job_failed`. It ends by itself after about `budget` seconds. */
  | { kind: "job"; id: number; job: Job; budget: number }
  /** The job's result is no longer wanted. It is ignored if it still comes. */
  | { kind: "cancel_job"; id: number };
