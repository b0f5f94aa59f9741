#include "report/scenery.h"

#include <png.h>
#include <stdlib.h>

#include "report/page.h"
#include "report/road_marks.h"
#include "world/mission.h"

enum { CIRCLE_CORNERS = 48, WIDEST_IMAGE = 4096 };

typedef struct tracer {
    hp_outline_sink sink;
    void *user;
    bool out_of_memory;
} tracer;

static void trace_lanelet(tracer *self, const char *style, const hp_lanelet *lane) {
    self->out_of_memory |= !hp_trace_lanelet(lane, style, self->sink, self->user);
}

static void trace_shape(const tracer *self, const char *style, const hp_shape *shape) {
    if (shape->count > 0) {
        self->sink(self->user, style, shape->points, shape->count);
        return;
    }
    hp_point ring[CIRCLE_CORNERS];
    for (int i = 0; i < CIRCLE_CORNERS; i++)
        ring[i] =
            hp_moved(shape->center, hp_direction(2 * HP_PI * i / CIRCLE_CORNERS), shape->radius);
    self->sink(self->user, style, ring, CIRCLE_CORNERS);
}

/* An arrow as long as the vehicle, along the middle of the headings that the goal allows. */
static void trace_heading(const tracer *self, const hp_goal *goal, const hp_shape *shape,
                          double length) {
    static const hp_point arrow[] = {{-0.5, 0}, {0.5, 0}, {0.35, 0.1}, {0.5, 0}, {0.35, -0.1}};
    hp_frame frame = {hp_shape_center(shape),
                      hp_direction(goal->yaw.min + hp_goal_yaw_span(goal) / 2)};
    hp_point points[HP_COUNT(arrow)];
    for (int i = 0; i < HP_COUNT(arrow); i++)
        points[i] = hp_from_frame(&frame, hp_times(arrow[i], length));
    self->sink(self->user, "heading", points, HP_COUNT(points));
}

bool hp_trace_mission(const hp_run *run, const hp_map *map, const hp_mission *mission,
                      hp_outline_sink sink, void *user) {
    tracer self = {sink, user, false};
    for (int i = 0; i < mission->goal_count; i++) {
        const hp_goal *goal = &mission->goals[i];
        for (int k = 0; k < goal->shape_count; k++) {
            trace_shape(&self, "goal", &goal->shapes[k]);
            if (goal->yaw.set)
                trace_heading(&self, goal, &goal->shapes[k], run->config.vehicle.length);
        }
        for (int k = 0; k < goal->lanelet_count; k++)
            if (goal->lanelets[k] >= 0 && goal->lanelets[k] < map->lane_count)
                trace_lanelet(&self, "goal", &map->lanes[goal->lanelets[k]].def);
    }
    if (mission->path_count > 0) sink(user, "path", mission->path, mission->path_count);
    for (int i = 0; i < mission->via_count; i++) sink(user, "via", &mission->vias[i], 1);
    return !self.out_of_memory;
}

static bool has_fixed_shape(const hp_recorded_actor *actor) {
    return actor->permanent && actor->occupancies && actor->occupancies[0].shape_count > 0;
}

void hp_trace_fixed_shapes(const hp_run *run, hp_outline_sink sink, void *user) {
    tracer self = {sink, user, false};
    for (int i = 0; i < run->scenario->recorded_count; i++) {
        const hp_recorded_actor *actor = &run->scenario->recorded[i];
        for (int k = 0; has_fixed_shape(actor) && k < actor->occupancies[0].shape_count; k++)
            trace_shape(&self, "solid", &actor->occupancies[0].shapes[k]);
    }
}

bool hp_trace_scenery(const hp_run *run, hp_outline_sink sink, void *user) {
    bool whole = hp_trace_road(run->map, sink, user);
    whole = hp_trace_mission(run, run->map, &run->config.mission, sink, user) && whole;
    hp_trace_fixed_shapes(run, sink, user);
    return whole;
}

bool hp_is_scenery(const hp_run *run, int64_t id) {
    for (int i = 0; i < run->scenario->recorded_count; i++)
        if (run->scenario->recorded[i].id == id)
            return has_fixed_shape(&run->scenario->recorded[i]);
    return false;
}

/* Where cells share a pixel the most closed one wins, so that a thin wall stays. */
static void shrink(const hp_grid_def *grid, int stride, size_t width, uint8_t *pixels) {
    for (int row = 0; row < grid->rows; row++) {
        for (int column = 0; column < grid->columns; column++) {
            uint8_t cell = grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column];
            uint8_t shade = cell == HP_CELL_UNKNOWN ? 1 : 2 * (cell != HP_CELL_FREE);
            uint8_t *pixel = &pixels[(size_t)(row / stride) * width + (size_t)(column / stride)];
            if (shade > *pixel) *pixel = shade;
        }
    }
}

bool hp_write_grid_image(FILE *file, const hp_grid_def *grid) {
    /* A grey that shows on both light and dark ground. */
    static const uint8_t shades[3][4] = {{0, 0, 0, 0}, {112, 122, 138, 70}, {112, 122, 138, 255}};
    int stride = (hp_maxi(grid->columns, grid->rows) - 1) / WIDEST_IMAGE + 1;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)((grid->columns - 1) / stride + 1),
                       .height = (png_uint_32)((grid->rows - 1) / stride + 1),
                       .format = PNG_FORMAT_RGBA_COLORMAP,
                       .colormap_entries = HP_COUNT(shades)};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *pixels = calloc(image.width, image.height);
    unsigned char *png = malloc(size);
    if (pixels) shrink(grid, stride, image.width, pixels);
    bool made =
        pixels && png && png_image_write_to_memory(&image, png, &size, 0, pixels, 0, shades);
    if (made) {
        fputs("data:image/png;base64,", file);
        hp_write_base64(file, png, size);
    }
    free(pixels);
    free(png);
    return made;
}
