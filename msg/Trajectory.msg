# A timed trajectory. It replaces every earlier one at once. After its last point a controller stops.

uint8 OK=0       # every limit is kept
uint8 RELAXED=1  # a limit cannot be kept; the PlanStatus with the same id says which

std_msgs/Header header  # the frame, and the instant of time_from_start = 0
uint32 id               # the same as in its PlanStatus
uint8 status
TrajectoryPoint[] points
