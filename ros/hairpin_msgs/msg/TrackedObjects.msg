# All that perception tracks at the header's time. Send it even when there is nothing.
std_msgs/Header header
TrackedObject[] objects
