/* What the keys `lanelets`, `lights` and `crossroads` share. */
#ifndef HP_IO_SCENARIO_YAML_NETWORK_H
#define HP_IO_SCENARIO_YAML_NETWORK_H

#include "io/scenario_yaml/parts.h"

/* The keys that hp_read_lane_rules reads. */
#define HP_LANE_RULE_KEYS "speed_limit priority kind users"

void hp_read_lane_rules(hp_yaml *yaml, const hp_yaml_node *map, hp_lanelet *lanelet,
                        hp_lanelet_rules *rules);

/* `phases` and `offset`. */
void hp_read_light_cycle(const hp_scenario_reader *reader, const hp_yaml_node *map,
                         hp_light *light);

/* Gives a lanelet the bounds that lie half a width to each side of a line. */
void hp_widen_line(hp_arena *arena, const hp_point *line, int count, double width,
                   hp_lanelet *lanelet);

void hp_read_crossroads(const hp_scenario_reader *reader, const hp_yaml_node *map);

#endif
