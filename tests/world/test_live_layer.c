/* The live layer's queries, against looking at every point and cell. */
#include <string.h>

#include "math/random.h"
#include "support/check.h"
#include "world/live_layer.h"

static hp_point draw_point(hp_random *random, hp_point center) {
    double x = hp_random_uniform(random, -80, 80);
    return hp_add(center, (hp_point){x, hp_random_uniform(random, -80, 80)});
}

TEST(boxes_and_rays_meet_just_what_they_should) {
    enum { POINTS = 500, COLUMNS = 50, ROWS = 30 };
    const hp_point center = {-500000, 5000000};
    hp_arena arena = hp_arena_make(NULL);
    hp_random random = {7};
    hp_error error;
    hp_point points[POINTS];
    uint8_t cells[ROWS * COLUMNS];
    for (int i = 0; i < POINTS; i++) points[i] = draw_point(&random, center);
    for (int i = 0; i < ROWS * COLUMNS; i++)
        cells[i] = hp_random_index(&random, 30) ? 2 * (i % 2) : 1;
    hp_grid_def def = {.cells = cells,
                       .columns = COLUMNS,
                       .rows = ROWS,
                       .resolution = 1.5,
                       .origin = center,
                       .yaw = 2};
    hp_frame corner = hp_frame_at(center.x, center.y, def.yaw);
    static hp_live_layer layer = {.bucket_size = 1}; /* the points span more than all the buckets */
    assert_ok(hp_live_set_points(&layer, points, POINTS, &arena, &error), &error);
    assert_ok(hp_live_set_window(&layer, &def, &arena, &error), &error);
    hp_live_commit(&layer);
    int blocked = 0;
    for (int trial = 0; trial < 3000; trial++) {
        hp_point at = draw_point(&random, center);
        hp_box box =
            hp_box_at(at.x, at.y, hp_random_uniform(&random, 0, 7), trial % 50 ? 8 : 150, 3);
        bool expected = false;
        for (int i = 0; i < POINTS; i++) expected |= hp_box_point_distance(&box, points[i]) == 0;
        for (int i = 0; i < ROWS * COLUMNS; i++) {
            int row = i / COLUMNS;
            hp_point local = hp_times((hp_point){i % COLUMNS + 0.5, row + 0.5}, def.resolution);
            hp_box cell = {{hp_from_frame(&corner, local), corner.axis}, 0.75, 0.75};
            expected |= cells[i] == HP_CELL_OCCUPIED && hp_box_separation(&box, &cell) <= 0;
        }
        assert_int_equal(hp_live_blocks(&layer, &box), expected);
        blocked += expected;
        double length = hp_live_free_distance(&layer, at, box.frame.axis, 20);
        hp_box ray = {{hp_moved(at, box.frame.axis, length / 2), box.frame.axis}, length / 2, 0};
        assert_true(length == 0 || !hp_live_blocks(&layer, &ray));
        ray.half_length += 0.2;
        ray.half_width += 0.07;
        assert_true(length == 20 || hp_live_blocks(&layer, &ray));
    }
    assert_between(blocked, 500, 2500);
    hp_arena_release(&arena);
}

TEST(stamping_cells_gives_the_distances_of_a_whole_transform) {
    enum { COLUMNS = 90, ROWS = 61 };
    hp_arena arena = hp_arena_make(NULL);
    hp_random random = {3};
    hp_grid grids[2];
    for (int i = 0; i < 2; i++) {
        assert_true(hp_grid_init(&grids[i], hp_frame_at(0, 0, 0), 1, COLUMNS, ROWS, &arena));
        grids[i].reach = 13;
        hp_grid_refresh(&grids[i], hp_grid_inside(&grids[i]));
    }
    for (int i = 0; i < 25; i++) {
        hp_cell cell = {1 + hp_random_index(&random, COLUMNS), 0};
        cell.y = 1 + hp_random_index(&random, ROWS);
        hp_grid_stamp(&grids[0], cell);
        hp_grid_set(&grids[1], cell, true);
    }
    hp_grid_refresh(&grids[1], hp_grid_inside(&grids[1]));
    size_t cells = (size_t)(COLUMNS + 2) * (ROWS + 2);
    assert_memory_equal(grids[0].vertical, grids[1].vertical, cells);
    assert_memory_equal(grids[0].squared, grids[1].squared, 2 * cells);
    hp_arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_and_rays_meet_just_what_they_should),
        cmocka_unit_test(stamping_cells_gives_the_distances_of_a_whole_transform)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
