# A car turns round to face the way it came.
goal: { x: -3, y: 2, heading: 3.1416 }
parameters:
  path.connector: cc_turns
  path.allow_reverse: true
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
