/* Every call that the loop and the command make to the plant, the traffic, the readers and the
 * report. Each block gives way to the header that it names; then this file goes. */
#ifndef HP_SIM_AWAITED_H
#define HP_SIM_AWAITED_H

#include <stdio.h>

#include "sim/run.h"
#include "sim/surroundings.h"

/* sim/plant.h; called from sim/loop.c */
typedef struct hp_plant hp_plant;
hp_plant *hp_plant_create(bool dynamic, const hp_vehicle *vehicle, const hp_state *start,
                          hp_arena *arena);
hp_state hp_plant_step(hp_plant *plant, hp_command command, double duration);

/* sim/traffic.h; called from sim/loop.c */
typedef struct hp_traffic hp_traffic;
hp_status hp_traffic_create(const hp_scenario *scenario, const hp_map *map,
                            const hp_run_config *config, hp_arena *arena, hp_traffic **traffic,
                            hp_error *error);
void hp_traffic_step(hp_traffic *traffic, const hp_state *ego); /* to ego->time */
int hp_traffic_bodies(const hp_traffic *traffic, const hp_body **bodies);
int hp_traffic_perceive(hp_traffic *traffic, bool with_futures, const hp_obstacle **obstacles);
hp_state hp_traffic_measure(hp_traffic *traffic, const hp_state *ego);

/* io/commonroad.h, io/path_csv.h and the scenario reader; called from io/load.c */
hp_status hp_read_commonroad(const char *path, const int64_t *problem, hp_scenario *scenario,
                             hp_error *error);
hp_status hp_read_path_csv(const char *path, hp_scenario *scenario, hp_error *error);
hp_status hp_read_scenario_yaml(const char *path, hp_scenario *scenario, hp_error *error);

/* The readers of settings and vehicles; called from sim/config.c. The first changes only what the
 * file names. */
hp_status hp_read_config_yaml(const char *path, hp_choices *choices, hp_arena *arena,
                              hp_error *error);
hp_status hp_read_vehicle_yaml(const char *path, hp_vehicle *vehicle, hp_error *error);

/* io/solution.h and report/; hp_file_writers for io/run_files.c and cli/batch.c */
hp_status hp_write_solution(FILE *file, const void *run, hp_error *error);
hp_status hp_write_report(FILE *file, const void *run, hp_error *error);
hp_status hp_write_index(FILE *file, const void *results, hp_error *error);

#endif
