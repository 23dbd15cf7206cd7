# Path and speed together, through a long bend.
start: { speed: 6 }
goal: { x: 80, y: 30, heading: 0.7, speed: 6 }
parameters:
  path.connector: cacd
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
