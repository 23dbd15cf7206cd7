# A lane change with continuous sharpness.
start: { speed: 8 }
goal: { x: 60, y: 3.5, heading: 0, speed: 8 }
parameters:
  path.connector: lane_change_g3
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
