/* Still pictures: of a run, with everyone at a few moments; and of a map, with its axes. */
#include <stdlib.h>
#include <string.h>

#include "math/error.h"
#include "math/segment_index.h"
#include "report/encode.h"
#include "report/report.h"
#include "report/scenery.h"
#include "world/map.h"

/* Whole numbers of tenths of a pixel, so that no locale can change the decimal point. */
enum { LONG_SIDE = 12000, MOST_MOMENTS = 8 };

#define AREA(fill) "fill=\"" fill "\" stroke=\"" fill "\" stroke-width=\"6\""
#define LINE(color, width) "fill=\"none\" stroke=\"" color "\" stroke-width=\"" #width "\""

/* Attributes, not a style sheet, which some tools for papers ignore. */
static const struct {
    const char *name, *attributes;
    bool closed;
} styles[] = {
    {"lane", AREA("#dfe3e9"), true},
    {"walkway", AREA("#edeae2"), true},
    {"cycle", AREA("#d9e8dc"), true},
    {"reserved", AREA("#ecd9d6"), true},
    {"zebra", "fill=\"#ffffff\"", true},
    {"arrow", LINE("#ffffff", 14), false},
    {"give way", LINE("#ffffff", 30) " stroke-dasharray=\"30 50\"", false},
    {"heading", LINE("#1a9a5c", 20), false},
    {"dashed line", LINE("#ffffff", 14) " stroke-dasharray=\"120 160\"", false},
    {"solid line", LINE("#ffffff", 14), false},
    {"stop", LINE("#ffffff", 30), false},
    {"edge", LINE("#8d97a6", 10), false},
    {"goal", "fill=\"#1a9a5c\" fill-opacity=\".2\" stroke=\"#1a9a5c\" stroke-width=\"12\"", true},
    {"path", LINE("#8d97a6", 10) " stroke-dasharray=\"10 50\"", false},
    {"via", LINE("#1a9a5c", 100), true},
    {"solid", AREA("#707a8a"), true},
    {"driven", LINE("#2563eb", 22), false},
    {"other", "fill=\"#7c8799\" stroke=\"#475163\" stroke-width=\"8\"", true},
    {"struck", "fill=\"#dc3545\" stroke=\"#8f1622\" stroke-width=\"8\"", true},
    {"ego", "fill=\"#2563eb\" stroke=\"#143a8f\" stroke-width=\"8\"", true},
};

typedef struct picture {
    FILE *file;
    hp_bounds bounds;
    double scale; /* units a metre */
    long width, height;
} picture;

static long across(const picture *self, double x) {
    return lround(hp_clamp((x - self->bounds.low.x) * self->scale, -1e9, 1e9));
}

static long down(const picture *self, double y) {
    return lround(hp_clamp((self->bounds.high.y - y) * self->scale, -1e9, 1e9));
}

static hp_bounds bounds_with(hp_bounds bounds, hp_point point) {
    return hp_bounds_join(bounds, (hp_bounds){point, point});
}

static bool is_in_view(const picture *self, const hp_point *points, int count) {
    hp_bounds all = {points[0], points[0]};
    for (int i = 1; i < count; i++) all = bounds_with(all, points[i]);
    return all.low.x <= self->bounds.high.x && all.high.x >= self->bounds.low.x &&
           all.low.y <= self->bounds.high.y && all.high.y >= self->bounds.low.y;
}

static int find_style(const char *name) {
    int style = 0;
    while (style < HP_COUNT(styles) - 1 && strcmp(styles[style].name, name) != 0) style++;
    return style;
}

static void draw_outline(void *user, const char *name, const hp_point *points, int count) {
    const picture *self = user;
    if (!is_in_view(self, points, count)) return;
    int style = find_style(name);
    hp_point tolerance = {1 / self->scale, 1 / self->scale};
    fprintf(self->file, "<path %s d=\"", styles[style].attributes);
    for (int i = 0; i < count; i = hp_next_corner(points, count, i, tolerance))
        fprintf(self->file, "%c%ld %ld", i ? 'L' : 'M', across(self, points[i].x),
                down(self, points[i].y));
    fprintf(self->file, "%s\"/>\n", styles[style].closed ? "Z" : "");
}

/* With a pointed nose, to show which way it faces. */
static void draw_body(picture *self, const char *style, hp_box box, bool pointed) {
    double side = box.half_width;
    double nose = box.half_length - (pointed ? hp_min(side, box.half_length) * 0.6 : 0);
    hp_point ring[] = {{box.half_length, 0},
                       {nose, side},
                       {-box.half_length, side},
                       {-box.half_length, -side},
                       {nose, -side}};
    for (int i = 0; i < HP_COUNT(ring); i++) ring[i] = hp_from_frame(&box.frame, ring[i]);
    draw_outline(self, style, ring, HP_COUNT(ring));
}

static bool draw_grid(const picture *self, const hp_grid_def *grid) {
    fprintf(self->file,
            "<image transform=\"translate(%ld %ld) scale(1 -1) rotate(%lde-4)\" width=\"%.0f\" "
            "height=\"%.0f\" preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" "
            "xlink:href=\"",
            across(self, grid->origin.x), down(self, grid->origin.y),
            lround(hp_wrap_angle(grid->yaw) * 180e4 / HP_PI),
            grid->columns * grid->resolution * self->scale,
            grid->rows * grid->resolution * self->scale);
    bool whole = hp_write_grid_image(self->file, grid);
    fputs("\"/>\n", self->file);
    return whole;
}

static void draw_driven(const picture *self, const hp_run *run) {
    fprintf(self->file, "<path %s d=\"", styles[find_style("driven")].attributes);
    hp_point last = {0, 0};
    for (int i = 0; i < run->sample_count; i++) {
        hp_point at = {run->samples[i].x, run->samples[i].y};
        if (i > 0 && i < run->sample_count - 1 && hp_distance(at, last) * self->scale < 30)
            continue;
        fprintf(self->file, "%c%ld %ld", i ? 'L' : 'M', across(self, at.x), down(self, at.y));
        last = at;
    }
    fputs("\"/>\n", self->file);
}

/* The first sample at or after a planning cycle, which is when traffic is recorded. */
static const hp_sample *moment_at(const hp_run *run, int moment, int last_moment) {
    if (moment == last_moment || run->cycle_count == 0) return &run->samples[run->sample_count - 1];
    double time = run->cycles[(int64_t)run->cycle_count * moment / last_moment].time;
    int i = 0;
    while (i < run->sample_count - 1 && run->samples[i].time < time) i++;
    return &run->samples[i];
}

static void draw_moment(picture *self, const hp_run *run, const hp_sample *ego, int percent) {
    fprintf(self->file, "<g opacity=\"%de-2\">\n", percent);
    for (int i = 0; i < run->traffic_count; i++) {
        const hp_traffic_sample *other = &run->traffic[i];
        if (fabs(other->time - ego->time) > 1e-6 || hp_is_scenery(run, (int64_t)other->id))
            continue;
        bool struck =
            run->summary.collision_cause && run->summary.collision_id == (int64_t)other->id;
        draw_body(self, struck ? "struck" : "other",
                  hp_box_at(other->x, other->y, other->yaw, other->length, other->width),
                  (int)other->type != HP_OBSTACLE_FIXED);
    }
    const hp_vehicle *vehicle = &run->config.vehicle;
    draw_body(self, "ego", hp_box_at(ego->x, ego->y, ego->yaw, vehicle->length, vehicle->width),
              true);
    fputs("</g>\n", self->file);
}

#define TEXT                                                                                       \
    "<text font-family=\"Helvetica, Arial, sans-serif\" font-size=\"140\" fill=\"#1b2330\" "       \
    "x=\"%ld\" y=\"%ld\""

static void draw_time(const picture *self, const hp_sample *ego, double clear) {
    hp_point beside = hp_left_of(hp_direction(ego->yaw));
    double distance = clear + (130 + 130 * fabs(beside.x)) / self->scale;
    hp_point at = hp_moved((hp_point){ego->x, ego->y}, beside, distance);
    fprintf(self->file,
            "<rect x=\"%ld\" y=\"%ld\" width=\"500\" height=\"170\" rx=\"50\" fill=\"#fff\" "
            "opacity=\".8\"/>\n",
            across(self, at.x) - 250, down(self, at.y) - 85);
    long tenths = labs(lround(ego->time * 10));
    fprintf(self->file, TEXT " text-anchor=\"middle\">%s%ld.%ld s</text>\n", across(self, at.x),
            down(self, at.y) + 50, ego->time < 0 ? "-" : "", tenths / 10, tenths % 10);
}

/* 1, 2 or 5 times a power of ten: about an eighth of the picture, and at least 1 m. */
static double round_length(const picture *self) {
    double most = hp_max(LONG_SIDE / 8.0 / self->scale, 1);
    double metres = pow(10, floor(log10(most)));
    return metres * (most >= 5 * metres ? 5 : 1 + (most >= 2 * metres));
}

static void draw_scale_bar(const picture *self) {
    double metres = round_length(self);
    long y = self->height - 160;
    fprintf(self->file, "<path " LINE("#1b2330", 12) " d=\"M200 %ldv50h%.0fv-50\"/>\n", y - 50,
            metres * self->scale);
    fprintf(self->file, TEXT ">%.0f m</text>\n", 280 + lround(metres * self->scale), y, metres);
}

static picture frame(FILE *file, const hp_run *run, hp_bounds bounds) {
    double margin =
        hp_max(3 * run->config.vehicle.length, 0.06 * hp_distance(bounds.low, bounds.high));
    bounds = hp_bounds_of((hp_segment){bounds.low, bounds.high}, hp_max(margin, 1));
    hp_point size = hp_sub(bounds.high, bounds.low);
    double scale = LONG_SIDE / hp_max(size.x, size.y);
    return (picture){file, bounds, scale, lround(size.x * scale), lround(size.y * scale)};
}

/* False when out of memory. */
static bool draw_background(picture *self, const hp_run *run) {
    fprintf(
        self->file,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%ld\" height=\"%ld\" viewBox=\"0 0 %ld %ld\" stroke-linecap=\"round\" "
        "stroke-linejoin=\"round\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
        self->width / 10, self->height / 10, self->width, self->height);
    const hp_grid_def *grid = &run->scenario->map.grid;
    return (!grid->cells || draw_grid(self, grid)) && hp_trace_scenery(run, draw_outline, self);
}

static void draw_axes(const picture *self) {
    double step = round_length(self);
    fputs("<g " LINE("#2563eb", 6) " opacity=\".35\">\n", self->file);
    for (int labels = 0; labels < 2; labels++) {
        for (long i = lround(ceil(self->bounds.low.x / step));
             (double)i * step < self->bounds.high.x; i++) {
            long x = across(self, (double)i * step);
            if (labels)
                fprintf(self->file, TEXT ">x %.0f</text>\n", x + 30, self->height - 40,
                        (double)i * step);
            else
                fprintf(self->file, "<path d=\"M%ld 0V%ld\"/>\n", x, self->height);
        }
        for (long i = lround(ceil(self->bounds.low.y / step));
             (double)i * step < self->bounds.high.y; i++) {
            long y = down(self, (double)i * step);
            if (!labels)
                fprintf(self->file, "<path d=\"M0 %ldH%ld\"/>\n", y, self->width);
            else if (y < self->height - 200) /* clear of the labels of x */
                fprintf(self->file, TEXT ">y %.0f</text>\n", 30L, y - 30, (double)i * step);
        }
        if (!labels) fputs("</g>\n", self->file);
    }
}

hp_status hp_write_map_svg(FILE *file, const void *content, hp_error *error) {
    const hp_run *run = content;
    const hp_mission *mission = &run->config.mission;
    const hp_state *start = &mission->start;
    bool has_start = mission->goal_count + mission->path_count > 0 || !run->scenario->needs_start;
    hp_bounds bounds = hp_map_bounds(run->map);
    if (has_start || bounds.low.x > bounds.high.x)
        bounds = bounds_with(bounds, (hp_point){start->x, start->y});
    for (int i = 0; i < mission->path_count; i++) bounds = bounds_with(bounds, mission->path[i]);
    for (int i = 0; i < mission->goal_count; i++)
        if (mission->goals[i].shape_count > 0)
            bounds = bounds_with(bounds, hp_shape_center(mission->goals[i].shapes));
    picture self = frame(file, run, bounds);
    if (!draw_background(&self, run)) return HP_OUT_OF_MEMORY(error);
    draw_axes(&self);
    const hp_vehicle *vehicle = &run->config.vehicle;
    if (has_start)
        draw_body(&self, "ego",
                  hp_box_at(start->x, start->y, start->yaw, vehicle->length, vehicle->width), true);
    fputs("</svg>\n", file);
    return HP_OK;
}

hp_status hp_write_svg(FILE *file, const void *content, hp_error *error) {
    const hp_run *run = content;
    hp_point start = {run->samples[0].x, run->samples[0].y};
    hp_bounds bounds = {start, start};
    for (int i = 1; i < run->sample_count; i++)
        bounds = bounds_with(bounds, (hp_point){run->samples[i].x, run->samples[i].y});
    picture self = frame(file, run, bounds);
    if (!draw_background(&self, run)) return HP_OUT_OF_MEMORY(error);
    draw_driven(&self, run);
    const hp_vehicle *vehicle = &run->config.vehicle;
    int last = (int)hp_clamp(run->summary.distance / (2 * vehicle->length), 0, MOST_MOMENTS - 1);
    for (int i = 0; i <= last; i++)
        draw_moment(&self, run, moment_at(run, i, last), i == last ? 100 : 15 + 40 * i / last);
    for (int i = 0; i <= last; i++) draw_time(&self, moment_at(run, i, last), vehicle->width / 2);
    draw_scale_bar(&self);
    fputs("</svg>\n", file);
    return HP_OK;
}
