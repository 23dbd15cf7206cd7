# A given path, only to be timed: a car goes through one bend of three clothoids, from rest to rest.
segments:
  - { length: 25, curvature: 0, sharpness: 0.004 }
  - { length: 8, curvature: 0.1, sharpness: 0 }
  - { length: 25, curvature: 0.1, sharpness: -0.004 }
parameters:
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6 }
  limits: { max_speed: 8, max_acceleration: 1.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
