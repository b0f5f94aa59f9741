/* The key `map`: the file of a grid map or of a road map, or a grid drawn from blocks. */
#include "io/file_name.h"
#include "io/grid_map.h"
#include "io/scenario_yaml/parts.h"
#include "io/xml_input.h"
#include "world/grid.h"

/* Of a CommonRoad file, only the map is taken. */
static void read_road_map(const hp_scenario_reader *reader, const hp_yaml_node *name,
                          const char *path, const hp_yaml_node *origin) {
    hp_scenario *scenario = reader->scenario;
    double degrees[2] = {0};
    hp_load_options options = {.has_origin =
                                   hp_yaml_reals(reader->yaml, origin, degrees, 2, 2, 360) > 0};
    options.origin_latitude = degrees[0];
    options.origin_longitude = degrees[1];
    hp_scenario file = {.arena = scenario->arena};
    hp_error why;
    hp_yaml_try(reader->yaml, name, hp_read_xml_input(path, &options, &file, &why), &why);
    scenario->arena = file.arena;
    scenario->map = file.map;
    scenario->ignored = file.ignored;
    for (int i = 0; i < file.warning_count; i++) hp_scenario_warn(scenario, "%s", file.warnings[i]);
}

static void read_file(const hp_scenario_reader *reader, const hp_yaml_node *name,
                      const hp_yaml_node *origin) {
    const char *path = hp_yaml_path(reader->yaml, name);
    hp_error why;
    if (!path) return;
    if (hp_is_xml_input(path)) {
        read_road_map(reader, name, path, origin);
        return;
    }
    if (origin) hp_yaml_fail(reader->yaml, origin, "only a Lanelet2 map takes an origin");
    if (hp_is_movingai_map(path)) {
        hp_yaml_try(reader->yaml, name, hp_read_movingai_map(path, reader->scenario, &why), &why);
        return;
    }
    hp_yaml file;
    hp_yaml_open(&file, path);
    hp_read_ros_map(&file, reader->scenario);
    hp_yaml_try(reader->yaml, name, hp_yaml_close(&file, &why), &why);
}

/* A box, or a circle as a box of no size with a radius around it. */
static void draw_block(const hp_scenario_reader *reader, const hp_yaml_node *map,
                       const hp_grid_def *grid, uint8_t *cells) {
    hp_yaml *yaml = reader->yaml;
    hp_yaml_allow(yaml, map, "x y yaw length width radius");
    hp_spot spot = hp_read_spot(reader, map);
    double radius = hp_yaml_real(yaml, hp_yaml_get(map, "radius"), 0, 0, HP_FURTHEST);
    hp_box box = hp_box_at(spot.position.x, spot.position.y, spot.yaw,
                           hp_yaml_real(yaml, hp_yaml_get(map, "length"), 0, 0, HP_FURTHEST),
                           hp_yaml_real(yaml, hp_yaml_get(map, "width"), 0, 0, HP_FURTHEST));
    if (radius + hp_min(box.half_length, box.half_width) < 0.499 * grid->resolution)
        hp_yaml_fail(yaml, map,
                     "a block needs a length and a width, or a radius, of a cell or more");
    if (!hp_yaml_ok(yaml)) return;
    double reach = (radius + box.half_length + box.half_width) / grid->resolution;
    hp_point center = hp_times(spot.position, 1 / grid->resolution);
    for (int y = (int)hp_clamp(center.y - reach, 0, grid->rows);
         y < hp_min(center.y + reach, grid->rows); y++)
        for (int x = (int)hp_clamp(center.x - reach, 0, grid->columns);
             x < hp_min(center.x + reach, grid->columns); x++)
            if (hp_box_point_distance(
                    &box, hp_times((hp_point){x + 0.5, y + 0.5}, grid->resolution)) <= radius)
                cells[y * grid->columns + x] = HP_CELL_OCCUPIED;
}

static void draw_map(const hp_scenario_reader *reader, const hp_yaml_node *map) {
    enum { MOST_CELLS = 1 << 22, MOST_BLOCKS = 1000 }; /* each block may cover every cell */
    hp_yaml *yaml = reader->yaml;
    const hp_yaml_node *blocks = hp_yaml_get(map, "blocks");
    hp_yaml_allow(yaml, map, "size resolution blocks");
    double size[2] = {0};
    hp_yaml_reals(yaml, hp_yaml_get(map, "size"), size, 2, 2, HP_FURTHEST);
    double resolution =
        hp_yaml_real(yaml, hp_yaml_get(map, "resolution"), 0.25 * reader->scale, 1e-6, 1e6);
    double columns = round(size[0] / resolution);
    double rows = round(size[1] / resolution);
    if (hp_min(columns, rows) < 1 || hp_max(columns, rows) > HP_GRID_MAX_SIDE ||
        columns * rows > MOST_CELLS)
        hp_yaml_fail(yaml, map, "a map needs a 'file', or a 'size' of 1 to %d cells", MOST_CELLS);
    if (blocks && blocks->count > MOST_BLOCKS)
        hp_yaml_fail(yaml, blocks, "more than the limit of %d blocks; use an image", MOST_BLOCKS);
    if (!hp_yaml_ok(yaml)) return;
    uint8_t *cells = HP_NEW(&reader->scenario->arena, uint8_t, columns * rows);
    hp_grid_def *grid = &reader->scenario->map.grid;
    *grid = (hp_grid_def){
        .cells = cells, .columns = (int)columns, .rows = (int)rows, .resolution = resolution};
    for (const hp_yaml_node *item = hp_yaml_items(yaml, blocks); cells && item; item = item->next)
        draw_block(reader, item, grid, cells);
}

void hp_read_map(const hp_scenario_reader *reader, const hp_yaml_node *node) {
    const hp_yaml_node *file = hp_yaml_get(node, "file");
    if (!node) return;
    if (node->kind == HP_YAML_SCALAR) {
        read_file(reader, node, NULL);
    } else if (file) {
        hp_yaml_allow(reader->yaml, node, "file unknown_is_free origin");
        read_file(reader, file, hp_yaml_get(node, "origin"));
        reader->scenario->map.grid.unknown_is_free =
            hp_yaml_flag(reader->yaml, hp_yaml_get(node, "unknown_is_free"), false);
    } else {
        draw_map(reader, node);
    }
}
