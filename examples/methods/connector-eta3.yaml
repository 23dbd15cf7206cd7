# A car leaves a bend for a parallel road.
start: { curvature: 0.03, speed: 3 }
goal: { x: 35, y: 14, heading: 0 }
parameters:
  path.connector: eta3
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
