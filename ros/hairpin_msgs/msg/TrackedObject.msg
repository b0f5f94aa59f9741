# Another road user, as a box.
uint8 UNKNOWN=0
uint8 CAR=1
uint8 TRUCK=2
uint8 BUS=3
uint8 MOTORCYCLE=4
uint8 BICYCLE=5
uint8 PEDESTRIAN=6
uint8 FIXED=7  # never moves: a parked car, a cone, a barrier

int64 id  # the same from message to message
uint8 type
geometry_msgs/Pose pose  # of its centre, facing along its length
float64 length  # m
float64 width  # m

# These are over the ground, even if the header's frame moves.
float64 speed  # along its length, m/s
float64 acceleration  # m/s^2
float64 yaw_rate  # rad/s
