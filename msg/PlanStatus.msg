# What became of one request.

uint8 OK=0             # the trajectory keeps every limit
uint8 RELAXED=1        # there is a trajectory, and the warnings name the limits that it cannot keep
uint8 INFEASIBLE=2     # no trajectory within the limits was found
uint8 BLOCKED=3        # an obstacle is in the way
uint8 INVALID_INPUT=4  # the request was refused and changed nothing
uint8 TIMEOUT=5        # planning.timeout ran out
uint8 SUPERSEDED=6     # a newer request came
uint8 NOT_READY=7      # the planner is stopped, or odometry is missing or stale

std_msgs/Header header
uint32 id
builtin_interfaces/Time request_stamp  # the request's own header.stamp
uint8 status
string message
string[] warnings
float64 length         # m
float64 duration       # s
float64 planning_time  # s
