/* The keys `lanelets`, `junctions` and `lights`: a road network, written out. */
#include "io/scenario_yaml/network.h"

#include <string.h>

#include "io/index_list.h"
#include "io/text.h"
#include "io/vehicle_edit.h"
#include "world/map.h"

#define TURNS "left straight right"

hp_marking hp_read_marking(hp_yaml *yaml, const hp_yaml_node *node, hp_marking otherwise) {
    return (hp_marking)hp_yaml_choice(yaml, node, (int)otherwise, "unknown none dashed solid kerb");
}

/* A list of names as their bits. */
static int read_bits(hp_yaml *yaml, const hp_yaml_node *list, const char *names) {
    int bits = 0;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); item; item = item->next)
        bits |= 1 << hp_yaml_choice(yaml, item, 0, names);
    return bits;
}

void hp_read_lane_rules(hp_yaml *yaml, const hp_yaml_node *map, hp_lanelet *lanelet,
                        hp_lanelet_rules *rules) {
    lanelet->speed_limit =
        hp_yaml_real(yaml, hp_yaml_get(map, "speed_limit"), lanelet->speed_limit, 0.01, HP_FASTEST);
    rules->priority = (hp_priority)hp_yaml_choice(
        yaml, hp_yaml_get(map, "priority"), (int)rules->priority,
        "unknown main_road give_way stop all_way_stop right_before_left");
    rules->kind = (hp_lane_kind)hp_yaml_choice(
        yaml, hp_yaml_get(map, "kind"), HP_LANE_ROAD,
        "road bus cycle pavement crossing shoulder parking restricted");
    rules->users = read_bits(yaml, hp_yaml_get(map, "users"), HP_USER_NAMES);
    lanelet->rules = rules;
}

void hp_read_light_cycle(const hp_scenario_reader *reader, const hp_yaml_node *map,
                         hp_light *light) {
    hp_yaml *yaml = reader->yaml;
    const hp_yaml_node *list = hp_yaml_get(map, "phases");
    hp_light_phase *phases =
        HP_NEW(&reader->scenario->arena, hp_light_phase, list ? list->count : 0);
    light->phases = phases;
    light->phase_count = 0;
    light->offset = hp_yaml_real(yaml, hp_yaml_get(map, "offset"), 0, -HP_LATEST, HP_LATEST);
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); phases && item; item = item->next) {
        if (item->kind != HP_YAML_MAP || item->count != 1) {
            hp_yaml_fail(yaml, item, "a phase is a colour with its seconds, as in 'red: 20'");
            return;
        }
        const char *colors = HP_LIGHT_COLOR_NAMES;
        hp_yaml_allow(yaml, item, colors);
        phases[light->phase_count++] =
            (hp_light_phase){(hp_light_color)hp_maxi(hp_word_index(item->first->key, colors), 0),
                             hp_yaml_real(yaml, item->first, 0, 0, HP_LATEST)};
    }
}

void hp_widen_line(hp_arena *arena, const hp_point *line, int count, double width,
                   hp_lanelet *lanelet) {
    hp_point *left = HP_NEW(arena, hp_point, count);
    hp_point *right = HP_NEW(arena, hp_point, count);
    for (int i = 0; left && right && i < count; i++) {
        hp_point across =
            hp_miter(line[hp_maxi(i - 1, 0)], line[i], line[hp_mini(i + 1, count - 1)]);
        left[i] = hp_moved(line[i], across, width / 2);
        right[i] = hp_moved(line[i], across, -width / 2);
    }
    lanelet->left = left;
    lanelet->right = right;
    lanelet->point_count = count;
}

static const char *read_name(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    const char *name = hp_yaml_text(reader->yaml, hp_yaml_get(map, "name"));
    if (!name) hp_yaml_fail(reader->yaml, map, "each of the %s needs a name", map->key);
    return hp_scenario_text(reader->scenario, "%s", name ? name : "");
}

/* A map's own light gets its cycle here. Several may share a name. */
static void read_lights(const hp_scenario_reader *reader, const hp_yaml_node *list, bool adds) {
    hp_yaml *yaml = reader->yaml;
    hp_map_def *map = &reader->scenario->map;
    hp_light *lights =
        list ? HP_NEW(&reader->scenario->arena, hp_light, map->light_count + list->count) : NULL;
    if (!lights) return;
    for (int i = 0; i < map->light_count; i++) lights[i] = map->lights[i];
    map->lights = lights;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); item; item = item->next) {
        hp_yaml_allow(yaml, item, adds ? "name phases offset turns" : "name phases offset");
        const char *name = read_name(reader, item);
        if (adds)
            lights[map->light_count++] = (hp_light){
                .name = name, .turns = read_bits(yaml, hp_yaml_get(item, "turns"), TURNS)};
        int found = 0;
        for (int i = 0; i < map->light_count; i++)
            if (lights[i].name && strcmp(lights[i].name, name) == 0) {
                hp_read_light_cycle(reader, item, &lights[i]);
                found++;
            }
        if (found == 0)
            hp_yaml_fail(yaml, item, "the map has no light called '%s'; inspect lists them", name);
        if (adds && found > 1) hp_yaml_fail(yaml, item, "another light is called '%s' too", name);
    }
}

/* The names of the lanelets and the lights, for those that refer to them. */
typedef struct names {
    const hp_scenario_reader *reader;
    hp_name_table lanelets, lights;
} names;

static int index_named(const names *all, hp_name_table table, const hp_yaml_node *node) {
    const char *name = hp_yaml_text(all->reader->yaml, node);
    int index = name ? hp_look_up(table, name) : -1;
    if (name && index < 0)
        hp_yaml_fail(all->reader->yaml, node, "%s names '%s', which is not there", node->key, name);
    return index;
}

static void read_indices(const names *all, hp_name_table table, const hp_yaml_node *list,
                         const int **indices, int *count) {
    for (const hp_yaml_node *item = hp_yaml_items(all->reader->yaml, list); item; item = item->next)
        hp_add_index(&all->reader->scenario->arena, indices, count, index_named(all, table, item));
}

static void read_bounds(const hp_scenario_reader *reader, const hp_yaml_node *map,
                        hp_lanelet *lanelet) {
    hp_yaml *yaml = reader->yaml;
    const hp_point *line = NULL;
    int count = hp_read_points(reader, hp_yaml_get(map, "center"), 2, &line);
    double width = hp_yaml_real(yaml, hp_yaml_get(map, "width"), 3.5, 0.05, 100);
    lanelet->point_count = hp_read_points(reader, hp_yaml_get(map, "left"), 2, &lanelet->left);
    int right_count = hp_read_points(reader, hp_yaml_get(map, "right"), 2, &lanelet->right);
    if ((count > 0) == (right_count > 0) || right_count != lanelet->point_count ||
        (right_count && hp_yaml_get(map, "width")))
        hp_yaml_fail(yaml, map,
                     "a lanelet has either a 'center' and a 'width', or a 'left' and a 'right' "
                     "with as many points");
    if (count > 0) hp_widen_line(&reader->scenario->arena, line, count, width, lanelet);
}

static void read_lanelet(const names *all, const hp_yaml_node *map, hp_lanelet *lanelet,
                         hp_lanelet_rules *rules) {
    hp_yaml *yaml = all->reader->yaml;
    hp_read_lane_rules(yaml, map, lanelet, rules);
    read_indices(all, all->lanelets, hp_yaml_get(map, "successors"), &lanelet->successors,
                 &lanelet->successor_count);
    read_indices(all, all->lanelets, hp_yaml_get(map, "yields_to"), &rules->yields_to,
                 &rules->yield_count);
    read_indices(all, all->lights, hp_yaml_get(map, "lights"), &lanelet->lights,
                 &lanelet->light_count);
    rules->left_marking =
        hp_read_marking(yaml, hp_yaml_get(map, "left_marking"), HP_MARKING_UNKNOWN);
    rules->right_marking =
        hp_read_marking(yaml, hp_yaml_get(map, "right_marking"), HP_MARKING_UNKNOWN);
    int turn = hp_yaml_choice(yaml, hp_yaml_get(map, "turn"), -1, TURNS);
    rules->turn = turn < 0 ? 0 : 1 << turn;
    rules->two_way = hp_yaml_flag(yaml, hp_yaml_get(map, "two_way"), false);
    rules->no_entry = hp_yaml_flag(yaml, hp_yaml_get(map, "no_entry"), false);
    rules->roundabout = hp_yaml_flag(yaml, hp_yaml_get(map, "roundabout"), false);
    rules->ends_speed_limit = hp_yaml_flag(yaml, hp_yaml_get(map, "ends_speed_limit"), false);
    const hp_yaml_node *stop = hp_yaml_get(map, "stop_line");
    const hp_point *ends = NULL;
    lanelet->has_stop_line = hp_read_points(all->reader, stop, 2, &ends) == 2;
    if (lanelet->has_stop_line) lanelet->stop_line = (hp_segment){ends[0], ends[1]};
    if (stop && !lanelet->has_stop_line) hp_yaml_fail(yaml, stop, "a stop_line is two points");
    double height = hp_yaml_real(yaml, hp_yaml_get(map, "height"), 0, -1e4, 1e4);
    double *heights =
        height != 0 ? HP_NEW(&all->reader->scenario->arena, double, lanelet->point_count) : NULL;
    for (int i = 0; heights && i < lanelet->point_count; i++) heights[i] = height;
    rules->heights = heights;
}

/* Whether it is oncoming follows from which way it runs. */
static hp_neighbor read_neighbor(const names *all, const hp_yaml_node *node,
                                 const hp_lanelet *own) {
    int index = index_named(all, all->lanelets, node);
    if (index < 0) return (hp_neighbor){HP_NEIGHBOR_NONE, 0};
    const hp_lanelet *other = &all->reader->scenario->map.lanelets[index];
    bool same =
        hp_distance(own->left[0], other->left[0]) +
            hp_distance(own->left[own->point_count - 1], other->left[other->point_count - 1]) <
        hp_distance(own->left[0], other->left[other->point_count - 1]) +
            hp_distance(own->left[own->point_count - 1], other->left[0]);
    return (hp_neighbor){same ? HP_NEIGHBOR_SAME : HP_NEIGHBOR_OPPOSITE, index};
}

/* Turns an end of a lanelet that was drawn from its centre, so that it lies along another's. */
static void cut_along(hp_lanelet *lanelet, int end, const hp_lanelet *other, int other_end) {
    hp_point middle = hp_between(lanelet->left[end], lanelet->right[end], 0.5);
    hp_point across = hp_sub(lanelet->left[end], middle);
    hp_point cut = hp_sub(other->left[other_end], middle);
    double overlap = hp_dot(across, cut);
    if (hp_distance(hp_between(other->left[other_end], other->right[other_end], 0.5), middle) >
            1e-3 ||
        overlap < hp_norm(across) * hp_norm(cut) / 2)
        return;
    ((hp_point *)lanelet->left)[end] = hp_moved(middle, cut, hp_dot(across, across) / overlap);
    ((hp_point *)lanelet->right)[end] = hp_moved(middle, cut, -hp_dot(across, across) / overlap);
}

/* Square ends would leave a wedge of no road where centre lines meet at an angle. The branches of
 * a fork adapt to their stem, and otherwise a lanelet adapts to its successor. */
static void close_joints(const hp_yaml_node *list, hp_lanelet *lanelets, const bool *from_center) {
    for (int i = 0; i < list->count; i++)
        for (int k = 0; k < lanelets[i].successor_count; k++) {
            int next = lanelets[i].successors[k];
            int last = lanelets[i].point_count - 1;
            if (from_center[i] && (lanelets[i].successor_count == 1 || !from_center[next]))
                cut_along(&lanelets[i], last, &lanelets[next], 0);
            else if (from_center[next])
                cut_along(&lanelets[next], 0, &lanelets[i], last);
        }
}

static void read_junctions(const names *all, const hp_yaml_node *list) {
    hp_yaml *yaml = all->reader->yaml;
    hp_map_def *map = &all->reader->scenario->map;
    hp_junction *junctions =
        list ? HP_NEW(&all->reader->scenario->arena, hp_junction, list->count) : NULL;
    map->junctions = junctions;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); junctions && item;
         item = item->next) {
        hp_junction *junction = &junctions[map->junction_count++];
        hp_yaml_allow(yaml, item, "lanelets outline");
        junction->id = map->junction_count;
        junction->outline_count =
            hp_read_points(all->reader, hp_yaml_get(item, "outline"), 3, &junction->outline);
        read_indices(all, all->lanelets, hp_yaml_get(item, "lanelets"), &junction->lanelets,
                     &junction->lanelet_count);
    }
}

static void read_lanelets(const hp_scenario_reader *reader, const hp_yaml_node *list,
                          const hp_yaml_node *junctions) {
    hp_yaml *yaml = reader->yaml;
    hp_map_def *map = &reader->scenario->map;
    hp_lanelet *lanelets = HP_NEW(&reader->scenario->arena, hp_lanelet, list->count);
    hp_lanelet_rules *rules = HP_NEW(&reader->scenario->arena, hp_lanelet_rules, list->count);
    names all = {
        reader,
        {HP_NEW(&reader->scenario->arena, hp_named_index, list->count), 0},
        {HP_NEW(&reader->scenario->arena, hp_named_index, map->light_count), map->light_count}};
    bool *from_center = HP_NEW(&reader->scenario->arena, bool, list->count);
    if (!lanelets || !rules || !from_center || !all.lanelets.entries || !all.lights.entries) return;
    map->lanelets = lanelets;
    for (const hp_yaml_node *item = hp_yaml_items(yaml, list); item; item = item->next) {
        int i = map->lanelet_count++;
        hp_yaml_allow(
            yaml, item,
            "name center width left right successors left_neighbor right_neighbor left_marking "
            "right_marking turn two_way no_entry roundabout ends_speed_limit yields_to lights "
            "stop_line height " HP_LANE_RULE_KEYS);
        lanelets[i] = (hp_lanelet){.id = i + 1, .name = read_name(reader, item)};
        read_bounds(reader, item, &lanelets[i]);
        from_center[i] = hp_yaml_get(item, "center");
        all.lanelets.entries[all.lanelets.count++] = (hp_named_index){lanelets[i].name, i};
    }
    for (int i = 0; i < map->light_count; i++)
        all.lights.entries[i] = (hp_named_index){map->lights[i].name, i};
    hp_sort_names(all.lanelets);
    hp_sort_names(all.lights);
    hp_light *lights = (hp_light *)map->lights; /* read_lights made them */
    int i = 0;
    for (const hp_yaml_node *item = list->first;
         item && hp_yaml_ok(yaml) && !reader->scenario->arena.failed; item = item->next, i++) {
        hp_lanelet *lanelet = &lanelets[i];
        if (hp_look_up(all.lanelets, lanelet->name) != i)
            hp_yaml_fail(yaml, item, "another lanelet is called '%s' too", lanelet->name);
        read_lanelet(&all, item, lanelet, &rules[i]);
        lanelet->left_neighbor = read_neighbor(&all, hp_yaml_get(item, "left_neighbor"), lanelet);
        lanelet->right_neighbor = read_neighbor(&all, hp_yaml_get(item, "right_neighbor"), lanelet);
        for (int k = 0; k < lanelet->light_count; k++)
            lights[lanelet->lights[k]].position = lanelet->has_stop_line
                                                      ? lanelet->stop_line.to
                                                      : lanelet->right[lanelet->point_count - 1];
    }
    if (hp_yaml_ok(yaml) && !reader->scenario->arena.failed)
        close_joints(list, lanelets, from_center);
    read_junctions(&all, junctions);
}

void hp_read_network(const hp_scenario_reader *reader, const hp_yaml_node *root) {
    hp_yaml *yaml = reader->yaml;
    hp_scenario *scenario = reader->scenario;
    const hp_yaml_node *crossroads = hp_yaml_get(root, "crossroads");
    const hp_yaml_node *lanelets = hp_yaml_get(root, "lanelets");
    const hp_yaml_node *junctions = hp_yaml_get(root, "junctions");
    if (!!crossroads + !!lanelets + !!scenario->road + (scenario->map.lanelet_count > 0) > 1)
        hp_yaml_fail(yaml,
                     crossroads ? crossroads
                     : lanelets ? lanelets
                                : hp_yaml_get(root, "road"),
                     "a scenario has only one of 'road', 'crossroads', 'lanelets' and a road map");
    if (junctions && !lanelets)
        hp_yaml_fail(yaml, junctions,
                     "'junctions' groups the 'lanelets'; to have one laid out, give 'crossroads'");
    if (!hp_yaml_ok(yaml)) return;
    if (crossroads) hp_read_crossroads(reader, crossroads);
    read_lights(reader, hp_yaml_get(root, "lights"), lanelets);
    if (lanelets && hp_yaml_ok(yaml)) read_lanelets(reader, lanelets, junctions);
    if (!hp_yaml_ok(yaml) || scenario->arena.failed || scenario->map.lanelet_count == 0) return;
    hp_error why;
    hp_map_def lanes = scenario->map;
    lanes.grid = (hp_grid_def){0};
    hp_yaml_try(yaml, root, hp_map_create(&lanes, &scenario->network, &why), &why);
}
