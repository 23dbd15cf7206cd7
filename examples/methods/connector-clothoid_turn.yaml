# A corner with unequal legs, of which the arc turns 40 %.
goal: { x: 18, y: 14, heading: 1.5708 }
parameters:
  path.connector: clothoid_turn
  clothoid_turn.clothoid_share: 0.6
  vehicle: { type: car, wheelbase: 2.7, max_steering_angle: 0.6, max_steering_rate: 0.6 }
  limits: { max_speed: 13.9, max_acceleration: 1.5, max_deceleration: 2.5, max_jerk: 1.5, max_lateral_acceleration: 2 }
