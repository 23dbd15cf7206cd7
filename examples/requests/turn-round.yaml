# A small car turns round, and may reverse.
goal: { x: 0, y: 1, heading: 3.14 }
parameters:
  vehicle: { type: car, wheelbase: 1.0, max_steering_angle: 0.6, max_steering_rate: 1.0 }
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
  path: { allow_reverse: true }
