# A small car changes lanes at speed.
start: { x: 0, y: 0, heading: 0, speed: 1.5 }
goal: { x: 10, y: 2.5, heading: 0, speed: 1.5 }
parameters:
  vehicle: { type: car, wheelbase: 1.0, max_steering_angle: 0.6, max_steering_rate: 1.0 }
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
