#include <math.h>
#include <stdlib.h>

#include "math/isa.h"
#include "support/busy_road.h"
#include "support/check.h"

/* The linker sends this program's calls to the heap, and the library's, through here. */
static volatile int allocations;
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size) {
    allocations++;
    return __real_malloc(size);
}
void *__wrap_calloc(size_t count, size_t size) {
    allocations++;
    return __real_calloc(count, size);
}

/* Returns how often the steps allocated. */
static int drive(hp_isa isa, hp_trajectory *last) {
    hp_settings settings;
    hp_settings_default(&settings);
    settings.pilot.vector = (int)isa;
    hp_map *map = busy_road_map();
    hp_pilot_def def = busy_road_pilot(map, &settings);
    hp_pilot *pilot = NULL;
    hp_error error;
    allocations = 0;
    assert_ok(hp_pilot_create(&def, &pilot, &error), &error);
    assert_at_least(allocations, 1);
    allocations = 0;
    hp_state state = def.mission.start;
    for (int i = 0; i < 20; i++) {
        hp_obstacle cars[BUSY_ROAD_CARS];
        busy_road_cars(state.time, cars);
        hp_pilot_step(pilot, &state, cars, BUSY_ROAD_CARS);
        *last = *hp_pilot_get_trajectory(pilot);
        const hp_waypoint *next = &last->points[1];
        state = (hp_state){
            .time = next->time, .x = next->x, .y = next->y, .yaw = next->yaw, .speed = next->speed};
    }
    int count = allocations;
    assert_int_equal(hp_pilot_get_status(pilot)->fallback_cycles, 0);
    state.x = NAN;
    hp_command blind = hp_pilot_step(pilot, &state, NULL, 0);
    assert_true(isfinite(blind.steer) && blind.accel < 0);
    hp_pilot_destroy(pilot);
    hp_map_destroy(map);
    return count;
}

TEST(a_step_allocates_nothing) {
    static hp_trajectory last;
    assert_int_equal(drive(HP_ISA_BEST, &last), 0);
}

TEST(every_vector_width_gives_the_same_bytes) {
    static hp_trajectory plain, wide;
    drive(HP_ISA_PLAIN, &plain);
    for (int isa = HP_ISA_NEON; isa < HP_ISA_COUNT; isa++) {
        if (!hp_isa_available((hp_isa)isa)) continue;
        drive((hp_isa)isa, &wide);
        assert_memory_equal(plain.points, wide.points,
                            (size_t)plain.count * sizeof plain.points[0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_step_allocates_nothing),
                                       cmocka_unit_test(every_vector_width_gives_the_same_bytes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
