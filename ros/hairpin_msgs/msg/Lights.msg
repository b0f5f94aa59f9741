# The lights that are seen now. A colour holds for pilot.light_timeout from when it is received.
std_msgs/Header header
Light[] lights
