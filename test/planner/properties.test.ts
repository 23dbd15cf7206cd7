import { describe, expect, test } from "vitest";
import { audit } from "../support/audit.ts";
import {
  checkLooserLimit,
  checkPromise,
  checkRepeatable,
  checkResuming,
  checkSymmetry,
} from "../support/properties.ts";
import { randomFrom, seeds } from "../support/random.ts";
import { GENERATORS } from "../support/requests.ts";

describe.each(["segments", "hasty"])("random %s requests", (kind) => {
  test.each(seeds(50))("keep the promise in any frame, resumed and repeated (seed %i)", (seed) => {
    const random = randomFrom(seed);
    const request = GENERATORS[kind](random);
    const { result, faults } = checkPromise(request);
    expect(faults).toEqual([]);
    expect(checkSymmetry(request, result, random)).toEqual([]);
    expect(checkResuming(request, result, random)).toMatchObject({ faults: [], strained: false });
    expect(checkRepeatable(request, result)).toEqual([]);
    if (request.segments) expect(checkLooserLimit(request, result, random)).toEqual([]);
  });
});

test("the audit itself notices a trajectory that was planned under looser limits, or to another goal", () => {
  const request = { start: { x: 0 }, segments: [{ length: 9, sharpness: 0.2 }], parameters: {} };
  const { result } = checkPromise(request);
  for (const [name, value] of Object.entries({
    speed: 0.99,
    acceleration: 0.49,
    jerk: 0.99,
    lateral_acceleration: 0.99,
    yaw_rate: 0.9,
  })) {
    expect(audit({ ...request, parameters: { [`limits.max_${name}`]: value } }, result).join()).toContain(
      `limits.max_${name}`,
    );
  }
  expect(audit({ goal: { x: 1 } }, result).join()).toMatch(/end x is off/);
});
