# A car goes to a far pose at full lock, within 5 cm of the Reeds-Shepp path.
goal: { x: 6, y: 16, heading: -1 }
parameters:
  path.connector: reeds_shepp_repair
  path.allow_reverse: true
  reeds_shepp_repair.tube: 0.05
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
