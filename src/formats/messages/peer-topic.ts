import { codecOf } from "./codec.ts";
import type { InputTopic } from "./inputs.ts";
import { LATCHED } from "./qos.ts";
import type { CompactPlanMessage } from "./types.ts";

const TYPE = "clotho_planner/msg/CompactPlan";

/** The topic on which another robot, known by its namespace, publishes its plans. */
export function peerTopic(peer: string): { name: string; input: InputTopic } {
  const read: InputTopic["read"] = (bytes) => {
    try {
      return { kind: "peer_plan", peer, data: codecOf<CompactPlanMessage>(TYPE).decode(bytes).data };
    } catch {
      return undefined;
    }
  };
  return { name: `${peer}/trajectory/compact`, input: { type: TYPE, qos: LATCHED, read } };
}
