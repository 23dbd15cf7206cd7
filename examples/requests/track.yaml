# A small car races along a winding road, whose whole width it may use.
waypoints:
  - { x: 0, y: 0, width_left: 0.9, width_right: 0.9 }
  - { x: 0.9, y: 0.3, width_left: 0.9, width_right: 0.9 }
  - { x: 1.8, y: 0.79, width_left: 0.9, width_right: 0.9 }
  - { x: 2.7, y: 1.26, width_left: 0.9, width_right: 0.9 }
  - { x: 3.6, y: 1.56, width_left: 0.9, width_right: 0.9 }
  - { x: 4.5, y: 1.59, width_left: 0.9, width_right: 0.9 }
  - { x: 5.4, y: 1.32, width_left: 0.9, width_right: 0.9 }
  - { x: 6.3, y: 0.77, width_left: 0.9, width_right: 0.9 }
  - { x: 7.2, y: 0.02, width_left: 0.9, width_right: 0.9 }
  - { x: 8.1, y: -0.78, width_left: 0.9, width_right: 0.9 }
  - { x: 9, y: -1.51, width_left: 0.9, width_right: 0.9 }
  - { x: 9.9, y: -2.01, width_left: 0.9, width_right: 0.9 }
  - { x: 10.8, y: -2.2, width_left: 0.9, width_right: 0.9 }
  - { x: 11.7, y: -2.04, width_left: 0.9, width_right: 0.9 }
  - { x: 12.6, y: -1.56, width_left: 0.9, width_right: 0.9 }
  - { x: 13.5, y: -0.85, width_left: 0.9, width_right: 0.9 }
  - { x: 14.4, y: -0.05, width_left: 0.9, width_right: 0.9 }
  - { x: 15.3, y: 0.71, width_left: 0.9, width_right: 0.9 }
  - { x: 16.2, y: 1.27, width_left: 0.9, width_right: 0.9 }
  - { x: 17.1, y: 1.57, width_left: 0.9, width_right: 0.9 }
  - { x: 18, y: 1.56, width_left: 0.9, width_right: 0.9 }
  - { x: 18.9, y: 1.27, width_left: 0.9, width_right: 0.9 }
  - { x: 19.8, y: 0.82, width_left: 0.9, width_right: 0.9 }
  - { x: 20.7, y: 0.33, width_left: 0.9, width_right: 0.9 }
  - { x: 21.6, y: 0, width_left: 0.9, width_right: 0.9 }
parameters:
  vehicle: { type: car, wheelbase: 0.4, max_steering_angle: 0.6, radius: 0.2 }
  limits: { max_speed: 5.0, max_acceleration: 2.0, max_jerk: 8.0, max_lateral_acceleration: 2.5 }
