# A unicycle follows a rough path.
waypoints: [[0, 0], [4, 0], [6, 3], [10, 3.5], [12, 0.5], [15, 0]]
parameters:
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
  path: { max_deviation: 0.6 }
