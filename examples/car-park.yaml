# A car finds its way through a car park, and backs into the free bay.
start: { x: -3, y: 0.5, heading: 0 }
goal: { x: 13.5, y: 17.6, heading: -1.5707963268 }
obstacles:
  # The island
  - [[-16, 4], [17, 4], [18.5, 5], [18.5, 6.5], [17, 7.5], [-16, 7.5]]
  # The row of bays
  - [[0.6, 14], [2.4, 14], [2.4, 18.5], [0.6, 18.5]]
  - [[3.6, 14.2], [5.4, 14.2], [5.4, 18.5], [3.6, 18.5]]
  - [[6.6, 13.9], [8.4, 13.9], [8.4, 18.5], [6.6, 18.5]]
  - [[9.6, 14.1], [11.4, 14.1], [11.4, 18.5], [9.6, 18.5]]
  - [[15.6, 14], [17.4, 14], [17.4, 18.5], [15.6, 18.5]]
  - [[18.6, 14.2], [20.4, 14.2], [20.4, 18.5], [18.6, 18.5]]
  - [[21.6, 14], [23.4, 14], [23.4, 18.5], [21.6, 18.5]]
  # The walls
  - [[-16, 19.2], [27, 19.2], [27, -3.2], [-16, -3.2], [-16, -3.8], [27.6, -3.8], [27.6, 19.8], [-16, 19.8]]
parameters:
  vehicle:
    type: car
    wheelbase: 2.7
    max_steering_angle: 0.6
    max_steering_rate: 0.6
    footprint: "[[-0.9, -0.9], [3.6, -0.9], [3.6, 0.9], [-0.9, 0.9]]"
  limits:
    max_speed: 4.5
    max_reverse_speed: 1.5
    max_acceleration: 1.5
    max_jerk: 1.5
    max_lateral_acceleration: 1.5
  path: { allow_reverse: true }
  planning: { timeout: 60 }
