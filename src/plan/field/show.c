#include "plan/field/show.h"

#include "plan/draw.h"

static hp_point on_map(const hp_field_scene *field, double s, double d) {
    return hp_reference_to_world(&field->scene->setup->corridor->line,
                                 (hp_frenet_point){field->obstacles.origin + s, d});
}

void hp_field_show(const hp_field_scene *field) {
    enum { COLUMNS = 64, ROWS = 32 };
    hp_point ends[COLUMNS][2];
    float values[COLUMNS][ROWS];
    double reach = 25 * field->scale + 2 * field->along.rate;
    for (int i = 0; i < COLUMNS; i++) {
        hp_field_station station = {.s = hp_lerp(-reach / 3, reach, i / (COLUMNS - 1.0))};
        const hp_section *section =
            hp_corridor_section(field->scene->setup->corridor, field->obstacles.origin + station.s);
        hp_station_find_edges(&station, field, false);
        ends[i][0] = on_map(field, station.s, section->right);
        ends[i][1] = on_map(field, station.s, section->left);
        float s[ROWS];
        float d[ROWS];
        float speed[ROWS];
        for (int j = 0; j < ROWS; j++) {
            s[j] = (float)station.s;
            d[j] = (float)hp_lerp(section->right, section->left, (j + 0.5) / ROWS);
            speed[j] = (float)field->along.rate;
            values[i][j] = (float)hp_road_potential(field, &station, d[j]);
        }
        hp_obstacle_field_add(&field->obstacles.shape, &field->obstacles.slices[0], ROWS, s, d,
                              speed, NULL, values[i]);
        /* The path is decided far below the peaks. */
        for (int j = 0; j < ROWS; j++) values[i][j] = log1pf(hp_minf(values[i][j], 300));
    }
    hp_draw(field->scene, &(hp_mark){.layer = "log potential",
                                     .kind = HP_MARK_HEAT,
                                     .points = ends[0],
                                     .point_count = 2 * COLUMNS,
                                     .rows = ROWS,
                                     .values = values[0]});
}

void hp_field_show_seed_path(const hp_field_scene *field, const hp_following_profile *profile,
                             const hp_seed_path *seed, const char *tag) {
    hp_point points[HP_PATH_KNOTS + 1];
    for (int i = 0; i <= HP_PATH_KNOTS; i++)
        points[i] = on_map(field, profile->along[4 * i].value, seed->offsets[i]);
    hp_draw(field->scene, &(hp_mark){.layer = "least potential",
                                     .points = points,
                                     .point_count = HP_PATH_KNOTS + 1,
                                     .tag = tag});
}
