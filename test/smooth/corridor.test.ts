import { describe, expect, test } from "vitest";
import { NO_DEADLINE } from "../../src/common/deadline.ts";
import { createCorridor } from "../../src/world/corridor.ts";
import { CorridorWalk } from "../../src/world/corridor-walk.ts";
import { randomFrom } from "../support/random.ts";
import { ROAD_CAR } from "../support/vehicles.ts";
import { along, audited, circle, planPatiently, through } from "./support.ts";

function walk(points, start, steps, { left = 0.25, right = left, body } = {}) {
  const corridor = createCorridor(
    points.map((point) => ({ ...point, left, right })),
    { hasWidths: left !== right || body !== undefined, closed: false, body },
  );
  const walker = new CorridorWalk(corridor, { x: 0, y: 0, heading: 0, ...start }, NO_DEADLINE);
  for (const step of steps) {
    if (step.turn) walker.turn(step.turn);
    else walker.drive({ curvature: 0, sharpness: 0, ...step });
  }
  return { missed: walker.finish(), exit: walker.exit, passes: [...walker.passes] };
}

describe("the walk through a corridor", () => {
  test("tells where each waypoint is passed", () => {
    const { missed, exit, passes } = walk(through(0, 0, 2, 0.2, 3.5, -0.1, 5, 0), {}, [{ length: 5 }]);
    expect([missed, exit]).toEqual([undefined, undefined]);
    expect(passes).toEqual([0, 2, 3.5, 5].map((distance) => expect.closeTo(distance, 9)));
  });

  test("tells an arc that bulges 0.2 % too far from one that does not", () => {
    const bulging = (height) => {
      const radius = (4 + height * height) / (2 * height);
      const angle = Math.asin(2 / radius);
      return walk(through(0, 0, 4, 0), { heading: angle }, [{ length: 2 * angle * radius, curvature: -1 / radius }]);
    };
    expect(bulging(0.2499).exit).toBeUndefined();
    expect(bulging(0.2505).exit.x).toBeCloseTo(2, 0);
  });

  test("finds a gap in the middle of one long line", () => {
    expect(walk(through(0, 0, 4.7, 0, 4.7, 3, 5.3, 3, 5.3, 0, 20, 0), {}, [{ length: 20 }]).exit).toBeDefined();
  });

  test("names the first waypoint that is missed or passed out of its turn", () => {
    expect(walk(through(0, 0, 2, 0, 2, 1, 2, 0, 4, 0), {}, [{ length: 4 }]).missed).toBe(2);
    expect(walk(through(0, 0, 3, 0, 1, 0, 4, 0), {}, [{ length: 4 }]).missed).toBe(2);
  });

  test("gives each side its own width", () => {
    const widths = { left: 1, right: 0.1 };
    expect(walk(through(0, 0, 4, 0), { y: 0.5 }, [{ length: 4 }], widths).exit).toBeUndefined();
    expect(walk(through(0, 0, 4, 0), { y: -0.5 }, [{ length: 4 }], widths).exit).toBeDefined();
  });

  test("sweeps a footprint through a turn in place", () => {
    const body = { outline: through(1, 0.2, -0.2, 0.2, -0.2, -0.2, 1, -0.2), inset: 0.2 };
    const turning = (turn) => walk(through(0, 0, 4, 0), {}, [{ length: 2 }, { turn }], { left: 0.5, body }).exit;
    expect(turning(0.3)).toBeUndefined();
    expect(turning(Math.PI)).toBeDefined();
  });
});

describe("widths", () => {
  const withWidths = (points, widthLeft, widthRight = widthLeft) =>
    points.map((point) => ({ ...point, widthLeft, widthRight }));

  function distanceTo(line, { x, y }) {
    const distances = line.slice(1).map((to, leg) => {
      const [from, legX, legY] = [line[leg], to.x - line[leg].x, to.y - line[leg].y];
      const share = Math.max(0, Math.min(1, ((x - from.x) * legX + (y - from.y) * legY) / (legX * legX + legY * legY)));
      return Math.hypot(x - from.x - share * legX, y - from.y - share * legY);
    });
    return Math.min(...distances);
  }

  test("hold a disc, on a lap that uses them", () => {
    const parameters = { "path.closed": true, "vehicle.radius": 0.3 };
    const { trajectory } = audited({ waypoints: withWidths(circle(72, 5), 1.3, 0.4), parameters });
    const radii = [...trajectory.samples()].map(({ x, y }) => Math.hypot(x, y - 5));
    expect(Math.min(...radii)).toBeGreaterThan(3.99);
    expect(Math.max(...radii)).toBeLessThan(5.1);
    expect(Math.min(...radii)).toBeLessThan(4.5);
  });

  test("push the body aside where one of them is less than its radius", () => {
    const waypoints = along(21, (x) => ({ x, y: 0, widthLeft: x > 7 && x < 13 ? 0.1 : 1, widthRight: 1 }));
    const { trajectory } = audited({ waypoints, parameters: { "vehicle.radius": 0.3 } });
    const beside = [...trajectory.samples()].filter(({ x }) => x > 8.5 && x < 11.5);
    expect(Math.max(...beside.map(({ y }) => y))).toBeLessThan(-0.2);
  });

  test("hold the whole outline of a car on random roads", () => {
    const corners = through(3.6, 0.9, -0.9, 0.9, -0.9, -0.9, 3.6, -0.9);
    const parameters = { ...ROAD_CAR, "vehicle.footprint": JSON.stringify(corners.map(({ x, y }) => [x, y])) };
    const outline = [...corners, ...through(0, 0.9, 0, -0.9, 1.5, 0.9, 1.5, -0.9)];
    for (let seed = 0; seed < 6; seed++) {
      const random = randomFrom(seed);
      const [spacing, width] = [random.pick([1, 3]), random.between(1.6, 2.5)];
      const line = [{ x: 0, y: 0 }];
      for (let heading = 0, curvature = 0; line.length < 60 / spacing; heading += curvature * spacing) {
        if (line.length % (12 / spacing) === 0) curvature = random.between(-0.11, 0.11);
        line.push({ x: line.at(-1).x + spacing * Math.cos(heading), y: line.at(-1).y + spacing * Math.sin(heading) });
      }
      const { trajectory } = audited({ waypoints: withWidths(line, width), parameters });
      const reaches = [...trajectory.samples(0.1)]
        .filter(({ s }) => s > 2 && s < trajectory.length - 5)
        .flatMap(({ x, y, heading }) => {
          const [cosine, sine] = [Math.cos(heading), Math.sin(heading)];
          return outline.map((at) =>
            distanceTo(line, { x: x + cosine * at.x - sine * at.y, y: y + sine * at.x + cosine * at.y }),
          );
        });
      expect(Math.max(...reaches)).toBeLessThan(1.001 * width);
    }
  });

  test("that leave no room are refused with the place", () => {
    const waypoints = withWidths(through(0, 0, 3, 0, 6, 0), 1).with(1, { x: 3, y: 0, widthLeft: 0.2, widthRight: 0.2 });
    expect(planPatiently({ waypoints, parameters: { "vehicle.radius": 0.3 } })).toMatchObject({
      status: "infeasible",
      place: { x: 3, y: 0 },
      message: expect.stringContaining("widths"),
    });
  });
});
