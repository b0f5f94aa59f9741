/* The parts of the scenario reader. Each takes NULL for a key that was left out. */
#ifndef HP_IO_SCENARIO_YAML_PARTS_H
#define HP_IO_SCENARIO_YAML_PARTS_H

#include "io/limits.h"
#include "io/yaml_tree.h"
#include "sim/scenario.h"

typedef struct hp_scenario_reader {
    hp_yaml *yaml;
    hp_scenario *scenario;
    double scale; /* of the vehicle */
} hp_scenario_reader;

/* A place given by `s` and `offset` on a `lane` or a `lanelet`, or by `x` and `y`; with any `yaw`.
 */
typedef struct hp_spot {
    hp_point position;
    double yaw;
    bool has_yaw;
    bool on_road; /* else the rest means nothing */
    hp_frenet_point road;
    bool oncoming;
    double turn; /* from the lane's direction */
} hp_spot;

#define HP_SPOT_KEYS "s lane lanelet offset x y yaw"

hp_spot hp_read_spot(const hp_scenario_reader *reader, const hp_yaml_node *map);

/* A list of [x, y] or of places. Returns how many. */
int hp_read_points(const hp_scenario_reader *reader, const hp_yaml_node *list, int least,
                   const hp_point **points);

/* [min, max] */
hp_range hp_read_range(hp_yaml *yaml, const hp_yaml_node *node, double limit);

/* Reads a CSV path or track into `into`, whose arrays the reader's scenario then holds. */
void hp_read_named_csv(const hp_scenario_reader *reader, const hp_yaml_node *name,
                       hp_scenario *into);

hp_marking hp_read_marking(hp_yaml *yaml, const hp_yaml_node *node, hp_marking otherwise);

#define HP_LIGHT_COLOR_NAMES "off green yellow red red_yellow"

/* The keys that make the map, at the top of the file or in a change. */
#define HP_WORLD_KEYS "road map crossroads lanelets junctions lights"

/* Reads those keys. */
void hp_read_world(const hp_scenario_reader *reader, const hp_yaml_node *map);

/* After the road and the map, and before any place. */
void hp_read_network(const hp_scenario_reader *reader, const hp_yaml_node *root);

void hp_read_road(const hp_scenario_reader *reader, const hp_yaml_node *road);
void hp_read_map(const hp_scenario_reader *reader, const hp_yaml_node *node);
void hp_read_mission(const hp_scenario_reader *reader, const hp_yaml_node *root);
const hp_mission *hp_read_later_mission(const hp_scenario_reader *reader, const hp_yaml_node *map);
void hp_read_changes(const hp_scenario_reader *reader, const hp_yaml_node *list);
void hp_read_traffic(const hp_scenario_reader *reader, const hp_yaml_node *list);
void hp_read_random_traffic(const hp_scenario_reader *reader, const hp_yaml_node *map);

#endif
