# A small car changes from a lane of radius 6 m round the origin to one of 4.5 m.
start: { x: 6, y: 0, heading: 1.5707963268, curvature: 0.1666666667, speed: 1.5 }
goal: { x: -4.5, y: 0, heading: -1.5707963268, curvature: 0.2222222222, speed: 1.5 }
parameters:
  vehicle: { type: car, wheelbase: 1.0, max_steering_angle: 0.6, max_steering_rate: 1.0 }
  limits: { max_speed: 2.0, max_acceleration: 1.0, max_jerk: 2.0 }
