# Copy this file for your vehicle. docs/ros.md lists the node's own parameters, and
# docs/settings.md the groups of settings.
/**:
  ros__parameters:
    vehicle:
      name: f1tenth # any field may follow, such as length, width, wheelbase or max_steer

/**/hairpin:
  ros__parameters:
    speed: 1.5
    map_frame: map
    wait_for_scan: true
    stamped_twist: true
    drive:
      accel: 1.5
      decel: 2.0
