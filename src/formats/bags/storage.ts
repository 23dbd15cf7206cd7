export interface BagTopic {
  name: string;
  /** Such as `nav_msgs/msg/Path`. */
  type: string;
  count: number;
}

export interface BagMessage {
  topic: string;
  type: string;
  /** When it was recorded (ns). */
  time: bigint;
  /** CDR. */
  data: Uint8Array;
}

/** One file of a bag. */
export interface Storage {
  /** A name may come more than once. */
  topics: BagTopic[];
  /** The messages of these topics, in the order of their times. */
  messages(topics: ReadonlySet<string>): AsyncIterable<BagMessage>;
}

/** Told what of a file is lost, in words that follow its name. */
export type Warn = (problem: string) => void;

export const CUT_OFF = "is cut off; what it holds is used";
export const DAMAGED = "is damaged; what can be read is used";

export const byTime = (one: { time: bigint }, other: { time: bigint }): number =>
  one.time < other.time ? -1 : one.time > other.time ? 1 : 0;
