#include "support/grids.h"
#include "world/map.h"

enum { COLUMNS = 37, ROWS = 29 };

static void assert_exact(const hp_grid *grid) {
    for (int i = 0; i < grid->columns * grid->rows; i++) {
        int least = grid->reach * grid->reach;
        for (int k = 0; k < grid->columns * grid->rows; k++) {
            if (grid->vertical[k]) continue;
            int x = i % grid->columns - k % grid->columns;
            int y = i / grid->columns - k / grid->columns;
            least = hp_mini(least, x * x + y * y);
        }
        assert_int_equal(grid->squared[i], least);
    }
}

TEST(the_distance_field_is_exact_and_stays_so_under_local_updates) {
    static const int reaches[] = {HP_GRID_MAX_REACH, 5};
    hp_random random = {1};
    for (int i = 0; i < HP_COUNT(reaches); i++) {
        hp_arena arena = hp_arena_make(NULL);
        hp_grid grid;
        assert_true(hp_grid_init(&grid, hp_frame_at(0, 0, 0), 1, COLUMNS, ROWS, &arena));
        grid.reach = reaches[i];
        hp_grid_refresh(&grid, hp_grid_inside(&grid));
        for (int change = 0; change < 9; change++) {
            double x = hp_random_uniform(&random, -2, COLUMNS);
            hp_box box = hp_box_at(x, hp_random_uniform(&random, -2, ROWS), x, 9, change % 3);
            hp_window window = hp_grid_fill(&grid, &box, hp_grid_inside(&grid));
            for (hp_cell at = window.low; change % 3 == 2 && at.y <= window.high.y; at.y++)
                for (at.x = window.low.x; at.x <= window.high.x; at.x++)
                    hp_grid_set(&grid, at, false);
            hp_grid_refresh(&grid, window);
            assert_exact(&grid);
        }
        hp_arena_release(&arena);
    }
}

static bool touches_a_cell(const hp_grid_def *grid, const hp_box *box) {
    hp_frame frame = hp_frame_at(grid->origin.x, grid->origin.y, grid->yaw);
    for (int y = -1; y <= ROWS; y++) {
        for (int x = -1; x <= COLUMNS; x++) {
            if (!is_blocked(grid, x, y)) continue;
            hp_point center = hp_times((hp_point){x + 0.5, y + 0.5}, grid->resolution);
            hp_box cell = {{hp_from_frame(&frame, center), frame.axis},
                           grid->resolution / 2,
                           grid->resolution / 2};
            if (hp_box_separation(box, &cell) <= 0) return true;
        }
    }
    return false;
}

TEST(a_box_is_blocked_exactly_when_it_touches_a_cell_of_a_turned_grid) {
    uint8_t cells[COLUMNS * ROWS];
    hp_random random = {2};
    hp_grid_def grid = scatter(cells, COLUMNS, ROWS, 12, 5, &random);
    grid.resolution = 0.5;
    grid.origin = (hp_point){5e5, 5e6};
    grid.yaw = 1;
    hp_map *map = map_of(&grid);
    hp_frame frame = hp_frame_at(5e5, 5e6, 1);
    int blocked = 0;
    for (int i = 0; i < 2000; i++) {
        double x = hp_random_uniform(&random, 0, COLUMNS * 0.5);
        hp_point at =
            hp_from_frame(&frame, (hp_point){x, hp_random_uniform(&random, 0, ROWS * 0.5)});
        double yaw = i % 5 ? hp_random_uniform(&random, -4, 4) : 1 + i % 4 * HP_PI / 2;
        hp_box box = hp_box_at(at.x, at.y, yaw, 0.1 + i % 7 * 0.6, i % 3 * 0.7);
        assert_int_equal(hp_map_blocks(map, &box), touches_a_cell(&grid, &box));
        blocked += hp_map_blocks(map, &box);
    }
    assert_between(blocked, 400, 1600);
    hp_box outside = hp_box_at(0, 0, 0, 1, 1);
    assert_true(hp_map_blocks(map, &outside));
    hp_map_destroy(map);
}

TEST(unknown_cells_block_rays_unless_they_are_declared_free) {
    hp_grid_def grid = {.cells = (uint8_t[]){0, 0, 0, HP_CELL_UNKNOWN, 0},
                        .columns = 5,
                        .rows = 1,
                        .resolution = 2};
    for (int is_free = 0; is_free < 2; is_free++) {
        grid.unknown_is_free = is_free;
        hp_map *map = map_of(&grid);
        assert_near(hp_map_free_distance(map, (hp_point){1, 1}, (hp_point){1, 0}, 99),
                    is_free ? 8.9 : 4.9, 0.11);
        hp_map_destroy(map);
    }
}

TEST(a_grid_with_no_size_or_no_resolution_is_refused) {
    hp_map *map = NULL;
    hp_error error;
    hp_map_def def = {.grid = {.cells = (uint8_t[]){0}, .columns = 1, .rows = 1}};
    assert_int_equal(hp_map_create(&def, &map, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "resolution");
    def.grid.columns = def.grid.rows = 2000000000;
    assert_int_equal(hp_map_create(&def, &map, &error), HP_ERROR_ARGUMENT);
    assert_contains(error.message, "cells a side");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_distance_field_is_exact_and_stays_so_under_local_updates),
        cmocka_unit_test(a_box_is_blocked_exactly_when_it_touches_a_cell_of_a_turned_grid),
        cmocka_unit_test(unknown_cells_block_rays_unless_they_are_declared_free),
        cmocka_unit_test(a_grid_with_no_size_or_no_resolution_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
