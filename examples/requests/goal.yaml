# A small car drives to a pose, and is rolling through a bend at both ends.
start: { x: 0, y: 0, heading: 0, speed: 0.8, curvature: 0.2 }
goal: { x: 8, y: 4, heading: -0.3, speed: 0.8, curvature: -0.15 }
parameters:
  vehicle: { type: car, wheelbase: 1.0, max_steering_angle: 0.6, max_steering_rate: 1.0 }
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
