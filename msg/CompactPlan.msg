# A trajectory in its exact form: the path's pieces and the speed profile's nodes.

std_msgs/Header header  # the frame, and the instant at which the trajectory starts
uint32 id               # the same as in its PlanStatus
uint8[] data            # MessagePack
