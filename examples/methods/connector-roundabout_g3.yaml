# From the outer lane of a roundabout to the inner, over a quarter of it.
start: { curvature: 0.025, speed: 6 }
goal: { x: 36, y: 40, heading: 1.5708, curvature: 0.02777778, speed: 6 }
parameters:
  path.connector: roundabout_g3
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
