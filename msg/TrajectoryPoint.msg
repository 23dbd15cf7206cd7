# The state of the rear axle's centre (a car) or the wheel axis's centre (a unicycle) at one instant.

builtin_interfaces/Duration time_from_start
float64 s               # m driven so far; it never decreases
float64 x               # m
float64 y               # m
float64 heading         # rad, where the body points, also in reverse; continuous, not wrapped
float64 curvature       # 1/m, positive with the wheels turned left; 0 in a turn in place
float64 speed           # m/s, negative in reverse
float64 acceleration    # m/s^2, the time derivative of the signed speed
float64 jerk            # m/s^3
float64 yaw_rate        # rad/s
float64 steering_angle  # rad; 0 on a unicycle
int8 direction          # of the move under way: 1 forward, -1 reverse, 0 turning or steering in place
