// Seeded requests for the property tests and the soak: every vehicle type, 1 cm to 10 km, coordinates up to 1e7 m.
import { limitsOf, MODEL_CAR, RACE_CAR, ROAD_CAR, WAREHOUSE_ROBOT } from "./vehicles.ts";

function invented(random) {
  const car = random.chance(0.5);
  const size = random.magnitude(0.1, 5);
  const speed = random.magnitude(0.3, 6) * Math.sqrt(size) * (car ? 3 : 1);
  const acceleration = speed * random.magnitude(0.1, 2);
  const parameters = {
    "limits.max_speed": speed,
    "limits.max_acceleration": acceleration,
    "limits.max_deceleration": acceleration * random.magnitude(0.7, 2.5),
    "limits.max_jerk": acceleration * random.magnitude(0.4, 20),
    "limits.max_lateral_acceleration": acceleration * random.magnitude(0.4, 3),
  };
  const maybe = (probability, name, value) => {
    if (random.chance(probability)) parameters[name] = value;
  };
  maybe(0.1, "limits.max_sharpness", random.magnitude(0.2, 5) / size ** 2);
  if (car) {
    Object.assign(parameters, { "vehicle.type": "car", "vehicle.wheelbase": size });
    if (random.chance(0.8)) parameters["vehicle.max_steering_angle"] = random.between(0.3, 0.9);
    else parameters["limits.max_curvature"] = random.between(0.3, 1.2) / size;
    maybe(0.85, "vehicle.max_steering_rate", random.magnitude(0.3, 4));
    maybe(0.1, "limits.max_yaw_rate", random.magnitude(0.3, 3));
    maybe(0.1, "limits.max_yaw_acceleration", random.magnitude(0.5, 5));
    return parameters;
  }
  maybe(0.8, "limits.max_yaw_rate", random.chance(0.05) ? 0 : random.magnitude(0.4, 4));
  maybe(0.8, "limits.max_yaw_acceleration", random.chance(0.05) ? 0 : random.magnitude(0.5, 8));
  maybe(0.5, "limits.max_yaw_jerk", random.magnitude(2, 50));
  maybe(0.1, "limits.max_curvature", random.magnitude(0.5, 5) / size);
  if (random.chance(0.4)) {
    Object.assign(parameters, {
      "vehicle.track_width": size,
      "vehicle.max_wheel_speed": speed * random.between(0.9, 1.4),
    });
  }
  return parameters;
}

/** A usual vehicle or an invented one, with some of the optional limits on. The timeout is long: no test judges speed. */
export function randomParameters(random) {
  const usual = [{}, WAREHOUSE_ROBOT, MODEL_CAR, ROAD_CAR, RACE_CAR];
  const parameters = { ...(random.chance(0.5) ? random.pick(usual) : invented(random)), "planning.timeout": 60 };
  const limits = limitsOf(parameters);
  if (random.chance(0.2)) parameters["limits.coupling"] = "ellipse";
  if (random.chance(0.15)) parameters["limits.max_lateral_jerk"] = limits.jerk * random.magnitude(0.5, 2);
  if (random.chance(0.3)) parameters["path.allow_reverse"] = true;
  if (random.chance(0.3)) parameters["limits.max_reverse_speed"] = limits.speed * random.between(0.2, 1);
  if (limits.car && random.chance(0.2)) parameters["vehicle.steer_at_rest"] = true;
  return parameters;
}

/** A length (m): mostly of the vehicle's own order, and otherwise anything from 1 cm to 10 km. */
function randomScale(random, limits) {
  const natural = limits.car ? 1 / limits.tightest : limits.speed ** 2 / limits.lateralAcceleration;
  return random.chance(0.75) ? natural * random.magnitude(0.5, 15) : random.magnitude(0.01, 10_000);
}

function randomPose(random) {
  const reach = random.pick([0, 10, 10, 1e3, 1e7]);
  return {
    x: random.between(-reach, reach),
    y: random.between(-reach, reach),
    heading: random.between(-Math.PI, Math.PI),
  };
}

/** A curvature, speed and acceleration from which every limit can be kept. For a goal, negate the acceleration. */
export function randomMotion(random, limits, direction = 1, curved = random.chance(0.6)) {
  const curvature = curved ? random.between(-0.95, 0.95) * Math.min(limits.tightest, 3) * random.pick([1, 0.2]) : 0;
  const bend = Math.abs(curvature);
  const cap = Math.min(
    direction > 0 ? limits.speed : limits.reverseSpeed,
    Math.sqrt(limits.lateralAcceleration / bend),
    limits.yawRate / bend,
    limits.wheelSpeed / (1 + bend * limits.halfTrack),
    limits.ellipse && limits.lateralJerk < Infinity ? Math.cbrt(limits.jerk / (4 * bend ** 2)) : Infinity,
  );
  const speed = cap * (random.chance(0.15) && !(limits.ellipse && curved) ? 1 : random.between(0.02, 0.9));
  const room = Math.min(
    0.4 * Math.min(limits.acceleration, limits.deceleration),
    Math.sqrt(0.5 * limits.jerk * Math.min(speed, Math.max(0, 0.9 * cap - speed))),
    (0.5 * limits.yawAcceleration) / bend,
    limits.lateralJerk / (8 * cap * bend),
  );
  const acceleration = random.chance(0.5) ? random.between(-room, room) : 0;
  return { curvature, speed: direction * speed, acceleration: direction * acceleration };
}

const randomDirection = (random, parameters) => (parameters["path.allow_reverse"] && random.chance(0.25) ? -1 : 1);

/** A goal in free space, from a state within the limits. It must be answered `ok`. */
export function randomGoalRequest(random, parameters = randomParameters(random)) {
  const limits = limitsOf(parameters);
  const start = randomPose(random);
  const reach = random.chance(0.02) ? 0 : randomScale(random, limits);
  const ahead = random.chance(0.15);
  const way = start.heading + (ahead ? random.pick([0, 0, 1e-3, 0.05, Math.PI]) : random.between(-Math.PI, Math.PI));
  const heading = ahead && random.chance(0.7) ? start.heading : random.between(-Math.PI, Math.PI);
  const goal = { x: start.x + reach * Math.cos(way), y: start.y + reach * Math.sin(way), heading };
  if (random.chance(0.5)) Object.assign(start, randomMotion(random, limits, randomDirection(random, parameters)));
  else if (limits.car && random.chance(0.3)) start.curvature = random.between(-1, 1) * limits.tightest;
  if (random.chance(0.25)) {
    const motion = randomMotion(random, limits, randomDirection(random, parameters));
    Object.assign(goal, motion, { acceleration: -motion.acceleration });
  }
  const objective = random.pick(["smooth", "smooth", "smooth", "smooth", "smooth", "smooth", "length", "time"]);
  return { start, goal, parameters: { ...parameters, "path.objective": objective } };
}

/** A chain of clothoids within the vehicle's limits on shape, with cusps if it may reverse. */
function randomSegments(random, limits, reverses) {
  const count = random.integer(1, 12);
  const scale = randomScale(random, limits) / Math.sqrt(count);
  const segments = [];
  let direction = 1;
  let curvature = 0;
  for (let index = 0; index < count; index++) {
    const length = scale * (random.chance(0.1) ? random.magnitude(1e-4, 0.1) : random.magnitude(0.2, 2));
    const tightest = 0.95 * Math.min(limits.tightest, 2.5 / scale, 40);
    const target = random.pick([
      curvature,
      0,
      random.between(-tightest, tightest),
      random.between(-tightest, tightest),
    ]);
    const steepest = Math.min(0.95 * limits.sharpness, (20 * tightest) / scale);
    const sharpness = Math.max(-steepest, Math.min(steepest, (target - curvature) / length));
    if (reverses && index > 0 && random.chance(0.2)) direction = -direction;
    segments.push({ length: direction * length, curvature, sharpness });
    curvature += sharpness * length;
  }
  return segments;
}

/** A given path from rest to rest, with speed zones. It must be answered `ok`. */
export function randomSegmentsRequest(random, parameters = randomParameters(random)) {
  const limits = limitsOf(parameters);
  const segments = randomSegments(random, limits, parameters["path.allow_reverse"]);
  const length = segments.reduce((total, segment) => total + Math.abs(segment.length), 0);
  const speedLimits = Array.from({ length: random.pick([0, 0, 1, 3]) }, () => {
    const from = random.between(0, length);
    const to = from + (random.chance(0.1) ? 0 : length * random.magnitude(1e-3, 0.5));
    return { from, to, speed: limits.speed * random.magnitude(0.05, 1) };
  });
  return { start: randomPose(random), segments, speedLimits, parameters };
}

/** A given path from any speed up to twice the limit, with any acceleration. It must be answered `ok` or `relaxed`. */
export function randomHastyRequest(random, parameters = randomParameters(random)) {
  const request = randomSegmentsRequest(random, parameters);
  const limits = limitsOf(parameters);
  const speed = limits.speed * (random.chance(0.5) ? random.between(0, 2) : random.magnitude(1e-3, 1));
  const acceleration = random.pick([0, 0.5, 1.3]) * random.between(-limits.deceleration, limits.acceleration);
  return { ...request, start: { ...request.start, speed, acceleration } };
}

/** Points along gentle curves, as a recording or a lane would give them. */
function curvePoints(random, limits, origin, scale, reverses) {
  const points = [{ ...origin }];
  const spacing = scale * random.magnitude(0.01, 0.1);
  let { x, y, heading } = origin;
  let curvature = 0;
  let direction = 1;
  for (let bend = random.integer(1, 6); bend > 0; bend--) {
    const target = random.pick([0, 1, 1]) * random.between(-0.6, 0.6) * Math.min(limits.tightest, 4 / scale);
    const steps = Math.ceil((scale * random.between(0.3, 1)) / spacing);
    const change = (target - curvature) / steps;
    for (let step = 0; step < steps; step++) {
      curvature += change;
      const turn = direction * spacing * curvature;
      x += direction * spacing * Math.cos(heading + turn / 2);
      y += direction * spacing * Math.sin(heading + turn / 2);
      heading += turn;
      points.push({ x, y, heading });
    }
    if (reverses && random.chance(0.3)) direction = -direction;
  }
  return reverses ? points : points.map((point) => ({ x: point.x, y: point.y }));
}

/** Legs at any angle, or steps between neighbouring cells as a grid planner gives them. */
function cornerPoints(random, origin, scale, onGrid) {
  const points = [{ x: origin.x, y: origin.y }];
  let way = origin.heading;
  for (let leg = random.integer(1, 8); leg > 0; leg--) {
    const steps = onGrid ? random.integer(1, 30) : 1;
    const length = onGrid ? scale / 50 : scale * random.magnitude(0.03, 1);
    for (let step = 0; step < steps; step++) {
      const aside = onGrid && leg % 2 && step % 2 ? Math.PI / 4 : 0;
      const { x, y } = points.at(-1);
      points.push({ x: x + length * Math.cos(way + aside), y: y + length * Math.sin(way + aside) });
    }
    way += onGrid
      ? (random.integer(-2, 2) * Math.PI) / 4
      : random.pick([random.between(-3.1, 3.1), random.between(-1, 1), Math.PI]);
  }
  return points;
}

/** Rough waypoints of every kind. A unicycle's from rest must be answered `ok`; a car's may be refused. */
export function randomWaypointsRequest(random, parameters = randomParameters(random)) {
  const limits = limitsOf(parameters);
  const scale = randomScale(random, limits);
  const origin = randomPose(random);
  const deviation = Math.min(5, Math.max(0.002, scale * random.magnitude(0.01, 0.2)));
  const kind = random.pick(limits.car ? ["curve", "curve", "curve", "grid", "corners"] : ["curve", "grid", "corners"]);
  const noise = random.pick([0, 0, 0.3 * deviation]);
  const exact =
    kind === "curve"
      ? curvePoints(random, limits, origin, scale, parameters["path.allow_reverse"])
      : cornerPoints(random, origin, scale, kind === "grid");
  const waypoints = exact
    .flatMap((point) => (random.chance(0.03) ? [point, point] : [point]))
    .map((point) => ({
      ...point,
      x: point.x + random.between(-noise, noise),
      y: point.y + random.between(-noise, noise),
    }));
  if (random.chance(0.1)) random.pick(waypoints).speedLimit = random.pick([0, 0.3, 0.6]) * limits.speed;
  const request = { waypoints, parameters: { ...parameters, "path.max_deviation": deviation } };
  if (kind === "corners" && random.chance(0.2)) request.parameters["path.closed"] = true;
  if (random.chance(0.5)) {
    const index = random.pick([0, 0, random.integer(0, exact.length - 2)]);
    const [here, next] = [exact[index], exact[index + 1]];
    const aside = random.pick([0, 0.5 * deviation, 0.5 * deviation, scale]);
    const along = here.heading ?? Math.atan2(next.y - here.y, next.x - here.x);
    const heading = along + random.pick([0, 0.2, 0.2, Math.PI]) * random.between(-1, 1);
    request.start = { x: here.x + random.between(-aside, aside), y: here.y + random.between(-aside, aside), heading };
    if (random.chance(0.4)) Object.assign(request.start, randomMotion(random, limits, 1, random.chance(0.2)));
  }
  if (!request.parameters["path.closed"] && random.chance(0.25)) {
    const [before, last] = exact.slice(-2);
    const along = last.heading ?? Math.atan2(last.y - before.y, last.x - before.x);
    request.goal = { x: last.x, y: last.y, heading: along + random.between(-1, 1) * (limits.car ? 0.1 : Math.PI) };
  }
  return request;
}

export const GENERATORS = {
  segments: randomSegmentsRequest,
  hasty: randomHastyRequest,
  goal: randomGoalRequest,
  waypoints: randomWaypointsRequest,
};

/** The statuses that a generated request may get. */
export function allowedStatuses({ start, waypoints, segments, parameters }) {
  if (waypoints && (limitsOf(parameters).car || start?.speed)) return ["ok", "relaxed", "infeasible"];
  if (!segments || !start.speed) return ["ok"];
  // A stop within micrometres can need over 1e15 times the jerk limit, where the planner gives up.
  return Math.abs(segments[0].length) < 1e-4 ? ["ok", "relaxed", "infeasible"] : ["ok", "relaxed"];
}
