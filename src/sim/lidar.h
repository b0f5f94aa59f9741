/* A planar lidar at the centre of the body, and the map that a vehicle with one may be given. */
#ifndef HP_SIM_LIDAR_H
#define HP_SIM_LIDAR_H

#include "sim/sensor.h"
#include "sim/surroundings.h"
#include "world/map.h"

/* From the heading, rad. There are sensor.lidar_beams. */
double hp_beam_bearing(const hp_sensor_settings *settings, int beam);

/* From the true pose to the map's walls and cells or to a road user; INFINITY with no return. */
double hp_beam_range(hp_sensor *sensor, const hp_map *map, const hp_body *bodies, int body_count,
                     const hp_state *truth, int beam);

/* Writes what all the beams meet, as seen from the measured pose. Returns how many points. */
int hp_scan(hp_sensor *sensor, const hp_map *map, const hp_body *bodies, int body_count,
            const hp_state *truth, const hp_state *measured, hp_point *points);

/* The map without its walls and its grid. It is NULL, for open ground, if the mission does not use
 * the lanes. */
hp_status hp_map_without_obstacles(const hp_map *map, const hp_mission *mission, hp_map **bare,
                                   hp_error *error);

#endif
