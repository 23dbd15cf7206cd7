# A car replans in a bend, and arrives with its wheels turned the other way.
start: { curvature: 0.05, speed: 3 }
goal: { x: 22, y: 14, heading: 1.2, curvature: -0.02 }
parameters:
  path.connector: three_clothoids
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
