# A racing line between the edges of a road.
waypoints:
  - { x: 0, y: 0, width_left: 6, width_right: 6 }
  - { x: 40, y: 0, width_left: 6, width_right: 6 }
  - { x: 70, y: 22, width_left: 6, width_right: 6 }
  - { x: 110, y: 28, width_left: 6, width_right: 6 }
  - { x: 140, y: 10, width_left: 6, width_right: 6 }
  - { x: 180, y: 10, width_left: 6, width_right: 6 }
parameters:
  path.smoother: bezier_racing
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
