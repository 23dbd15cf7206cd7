# Quintics whose knots are moved for the least time.
waypoints: [[0, 0], [40, 0], [70, 22], [110, 28], [140, 10], [180, 10]]
parameters:
  path.smoother: quintic_spline
  path.max_deviation: 6
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
