#include <string.h>
#include <strings.h>

#include "io/grid_map.h"
#include "io/image.h"
#include "io/limits.h"
#include "io/text.h"
#include "math/scalar.h"

typedef enum map_mode { TRINARY, SCALE, RAW } map_mode;

typedef struct reading {
    map_mode mode;
    bool negate;
    double occupied, free; /* thresholds */
} reading;

static const hp_yaml_node *need(hp_yaml *yaml, const char *key) {
    const hp_yaml_node *node = hp_yaml_get(yaml->root, key);
    if (!node) hp_yaml_fail(yaml, yaml->root, "a ROS map needs '%s'", key);
    return node;
}

static map_mode read_mode(hp_yaml *yaml) {
    static const char *const names[] = {"trinary", "scale", "raw"};
    const hp_yaml_node *node = hp_yaml_get(yaml->root, "mode");
    for (int i = 0; node && i < HP_COUNT(names); i++)
        if (strcasecmp(node->text, names[i]) == 0) return (map_mode)i;
    return (map_mode)hp_yaml_choice(yaml, node, TRINARY, "trinary scale raw");
}

static reading read_rules(hp_yaml *yaml) {
    const hp_yaml_node *negate = hp_yaml_get(yaml->root, "negate");
    bool numeric = negate && hp_is_digit(negate->text[0]);
    reading rules = {.mode = read_mode(yaml)};
    rules.negate = numeric ? hp_yaml_int(yaml, negate, 0, 0, 1) : hp_yaml_flag(yaml, negate, false);
    rules.occupied = hp_yaml_real(yaml, hp_yaml_get(yaml->root, "occupied_thresh"), 0.65, 0, 1);
    rules.free = hp_yaml_real(yaml, hp_yaml_get(yaml->root, "free_thresh"), 0.196, 0, 1);
    return rules;
}

/* As Nav2's map_server since Jazzy. It gives a cell between the thresholds a cost, in the modes
 * `scale` and `raw`. Here a cell is passable or not, so such a cell is unknown in every mode. */
static uint8_t classify(const reading *rules, const hp_image *image, int pixel) {
    double white = image->white;
    double shade = image->sums[pixel] / (3 * white);
    if (image->alphas && rules->mode != RAW && image->alphas[pixel] < white) return HP_CELL_UNKNOWN;
    double occupancy = rules->negate ? shade : 1 - shade;
    if (rules->mode == RAW) {
        occupancy = round(255 * shade) / 100;
        if (occupancy > 1) return HP_CELL_UNKNOWN;
    }
    if (occupancy <= rules->free) return HP_CELL_FREE;
    return occupancy >= rules->occupied ? HP_CELL_OCCUPIED : HP_CELL_UNKNOWN;
}

static void fill_cells(const reading *rules, const hp_image *image, uint8_t *cells,
                       hp_scenario *scenario) {
    int free_greys = 0;
    for (int row = 0; row < image->height; row++) {
        for (int column = 0; column < image->width; column++, cells++) {
            int pixel = (image->height - 1 - row) * image->width + column;
            *cells = classify(rules, image, pixel);
            free_greys += *cells == HP_CELL_FREE && image->sums[pixel] * 85 == 205 * image->white;
        }
    }
    /* A few such pixels are only the soft edges of a drawing. */
    if (!rules->negate && free_greys > image->width * image->height / 1000)
        hp_scenario_warn(
            scenario,
            "the map's grey 205, which ROS saves for unknown cells, is below "
            "free_thresh and so counts as free; free_thresh: 0.196 would keep it unknown");
}

void hp_read_ros_map(hp_yaml *yaml, hp_scenario *scenario) {
    const hp_yaml_node *name = need(yaml, "image");
    const char *path = hp_yaml_path(yaml, name);
    double resolution = hp_yaml_real(yaml, need(yaml, "resolution"), 1, 1e-6, 1e6);
    double origin[3] = {0};
    hp_yaml_reals(yaml, need(yaml, "origin"), origin, 3, 3, HP_FURTHEST);
    reading rules = read_rules(yaml);
    if (!hp_yaml_ok(yaml)) return;
    hp_image image;
    hp_error why;
    hp_yaml_try(yaml, name, hp_read_image(path, &yaml->arena, &image, &why), &why);
    if (!hp_yaml_ok(yaml)) return;
    uint8_t *cells = HP_NEW(&scenario->arena, uint8_t, image.width * image.height);
    if (!cells) return; /* the loader reports a failed arena */
    fill_cells(&rules, &image, cells, scenario);
    scenario->map.grid = (hp_grid_def){.cells = cells,
                                       .columns = image.width,
                                       .rows = image.height,
                                       .resolution = resolution,
                                       .origin = {origin[0], origin[1]},
                                       .yaw = origin[2]};
}
