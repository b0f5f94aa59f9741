/* Three lanes with 20 cars around a vehicle at 15 m/s, for tests and benchmarks. */
#ifndef HP_TESTS_BUSY_ROAD_H
#define HP_TESTS_BUSY_ROAD_H

#include "hairpin/pilot.h"

enum { BUSY_ROAD_CARS = 20 };

hp_map *busy_road_map(void);
hp_pilot_def busy_road_pilot(const hp_map *map, const hp_settings *settings);
void busy_road_cars(double time, hp_obstacle cars[BUSY_ROAD_CARS]);

#endif
