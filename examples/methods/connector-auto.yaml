# A moving car turns into a side road.
start: { speed: 5 }
goal: { x: 30, y: 18, heading: 1.5708 }
parameters:
  path.connector: auto
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
