import type { PoseMessage } from "./types.ts";

export function poseMessage({ x, y, heading }: { x: number; y: number; heading: number }): PoseMessage {
  return { position: { x, y, z: 0 }, orientation: { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) } };
}
