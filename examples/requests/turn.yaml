# A small car turns a corner, from one straight to another.
goal: { x: 7, y: 5, heading: 1.571 }
parameters:
  vehicle: { type: car, wheelbase: 1.0, max_steering_angle: 0.6, max_steering_rate: 1.0 }
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
