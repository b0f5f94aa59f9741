/* Seeded yards in which crates appear while the vehicle drives, some of which close every way. */
#ifndef HP_TESTS_YARDS_H
#define HP_TESTS_YARDS_H

#include "math/random.h"
#include "support/rig.h"

enum { YARD_CRATES = 4 };

/* A fenced yard, parted by a wall with one door or two. The goal is on the far side. */
typedef struct yard {
    hp_map *map;
    hp_shape goal_shape;
    hp_goal goal;
    hp_state start;
    hp_obstacle crates[YARD_CRATES]; /* each appears once the vehicle is within `sight` of it */
    double sight;
    bool hopeless; /* a crate leaves the only door narrower than the vehicle */
} yard;

static inline hp_obstacle crate_at(int id, double x, double y, double length, double width) {
    return (hp_obstacle){
        .id = id, .type = HP_OBSTACLE_FIXED, .pose = {0, x, y, 0, 0, length, width}};
}

/* Every other yard has its walls as a grid. */
static inline hp_map *yard_map(const hp_segment *walls, int count, double width, double depth,
                               bool as_grid) {
    const double cell = 0.25;
    hp_map_def def = {.walls = walls, .wall_count = count};
    static uint8_t cells[1 << 18];
    if (as_grid) {
        def = (hp_map_def){.grid = {cells, (int)(width / cell), (int)(depth / cell), cell}};
        for (int i = 0; i < def.grid.columns * def.grid.rows; i++) {
            int row = i / def.grid.columns;
            hp_point center = {(i % def.grid.columns + 0.5) * cell, (row + 0.5) * cell};
            cells[i] = HP_CELL_FREE;
            for (int k = 0; k < count; k++)
                if (hp_segment_point_distance(walls[k], center) < 0.6 * cell)
                    cells[i] = HP_CELL_OCCUPIED;
        }
    }
    hp_map *map = NULL;
    hp_error error;
    assert_ok(hp_map_create(&def, &map, &error), &error);
    return map;
}

/* It points into itself. */
static inline void make_yard(yard *self, uint64_t seed) {
    hp_random random = {seed * 7919 + 1};
    double width = hp_random_uniform(&random, 60, 110);
    double depth = hp_random_uniform(&random, 40, 80);
    double x = width * hp_random_uniform(&random, 0.45, 0.6);
    double door = depth * hp_random_uniform(&random, 0.15, 0.4);
    double door_width = hp_random_uniform(&random, 4, 6);
    double second = hp_random_index(&random, 2) ? 0.8 * depth : depth;
    const hp_segment walls[] = {{{0, 0}, {width, 0}},
                                {{width, 0}, {width, depth}},
                                {{width, depth}, {0, depth}},
                                {{0, depth}, {0, 0}},
                                {{x, 0}, {x, door}},
                                {{x, door + door_width}, {x, second}},
                                {{x, hp_min(second + 5, depth)}, {x, depth}}};
    *self = (yard){.map = yard_map(walls, HP_COUNT(walls), width, depth, seed % 2),
                   .start = {.x = 7, .y = depth * hp_random_uniform(&random, 0.2, 0.5), .speed = 5},
                   .sight = hp_random_uniform(&random, 16, 25)};
    self->goal_shape = (hp_shape){
        .center = {width - 9, depth * hp_random_uniform(&random, 0.2, 0.5)}, .radius = 1};
    self->goal = (hp_goal){.shapes = &self->goal_shape, .shape_count = 1};
    if (seed % 3 == 0) self->goal.yaw = (hp_range){true, 1.4, 1.7};
    /* What is left of the door: from nothing to well over the vehicle's 1.61 m. */
    double gap = hp_random_uniform(&random, 0.6, 3.2);
    self->hopeless = second == depth && gap < 1.61;
    self->crates[0] = crate_at(1, x, door + (door_width - gap) / 2, 2, door_width - gap);
    for (int i = 1; i < YARD_CRATES; i++)
        self->crates[i] =
            crate_at(i + 1,
                     i % 2 ? hp_random_uniform(&random, 24, x - 3)
                           : hp_random_uniform(&random, x + 7, width - 16),
                     depth * hp_random_uniform(&random, 0.15, 0.55),
                     hp_random_uniform(&random, 1, 3), hp_random_uniform(&random, 1, 6));
}

/* Gives the rig the crates that have come into sight. Returns whether the body touches anything. */
static inline bool show_crates(const yard *self, rig *car) {
    hp_box body = hp_footprint(&car->vehicle, car->state.x, car->state.y, car->state.yaw);
    bool touches = hp_map_blocks(self->map, &body);
    for (int i = 0; i < YARD_CRATES; i++) {
        const hp_obstacle_pose *pose = &self->crates[i].pose;
        hp_box crate = hp_box_at(pose->x, pose->y, 0, pose->length, pose->width);
        bool shown = false;
        for (int k = 0; k < car->obstacle_count; k++)
            shown |= car->obstacles[k].id == self->crates[i].id;
        if (!shown && hp_box_point_distance(&crate, body.frame.origin) < self->sight)
            car->obstacles[car->obstacle_count++] = self->crates[i];
        touches |= hp_box_separation(&body, &crate) <= 0;
    }
    return touches;
}

#endif
