/* Small street maps, built in memory one at a time, for tests of the rules and of their judge. */
#ifndef HP_TESTS_STREETS_H
#define HP_TESTS_STREETS_H

#include <string.h>

#include "hairpin/map.h"
#include "math/geometry.h"

enum { POINTS = 9, MOST_LANES = 24 };
static const double WIDTH = 3.5;

static struct {
    hp_point left[MOST_LANES][POINTS], right[MOST_LANES][POINTS];
    int successors[MOST_LANES][3];
    hp_lanelet lanelets[MOST_LANES];
    hp_lanelet_rules rules[MOST_LANES];
    hp_light lights[2];
    hp_junction junction;
    int through[12];
    hp_map_def def;
} streets;

static inline void clear(void) {
    memset(&streets, 0, sizeof streets);
    streets.def = (hp_map_def){.lanelets = streets.lanelets, .lights = streets.lights};
}

static inline hp_point on_curve(hp_point from, hp_point bend, hp_point to, double u) {
    return hp_between(hp_between(from, bend, u), hp_between(bend, to, u), u);
}

static inline int add_curve(hp_point from, hp_point bend, hp_point to) {
    int i = streets.def.lanelet_count++;
    for (int k = 0; k < POINTS; k++) {
        double u = k / (POINTS - 1.0);
        hp_point side = hp_left_of(hp_unit(hp_between(hp_sub(bend, from), hp_sub(to, bend), u)));
        streets.left[i][k] = hp_moved(on_curve(from, bend, to, u), side, WIDTH / 2);
        streets.right[i][k] = hp_moved(on_curve(from, bend, to, u), side, -WIDTH / 2);
    }
    streets.lanelets[i] = (hp_lanelet){.id = i,
                                       .left = streets.left[i],
                                       .right = streets.right[i],
                                       .point_count = POINTS,
                                       .successors = streets.successors[i],
                                       .rules = &streets.rules[i]};
    return i;
}

static inline int add_lane(double x0, double y0, double x1, double y1) {
    return add_curve((hp_point){x0, y0}, (hp_point){(x0 + x1) / 2, (y0 + y1) / 2},
                     (hp_point){x1, y1});
}

static inline void join(int from, int to) {
    streets.successors[from][streets.lanelets[from].successor_count++] = to;
}

/* Lanes east at y = 0, -3.5 ..., and one west at y = 3.5, which is lane 0. */
static inline void road(int lanes_east) {
    clear();
    add_lane(400, WIDTH, 0, WIDTH);
    streets.lanelets[0].left_neighbor = (hp_neighbor){HP_NEIGHBOR_OPPOSITE, 1};
    for (int i = 1; i <= lanes_east; i++) {
        add_lane(0, (1 - i) * WIDTH, 400, (1 - i) * WIDTH);
        streets.lanelets[i].left_neighbor =
            (hp_neighbor){i == 1 ? HP_NEIGHBOR_OPPOSITE : HP_NEIGHBOR_SAME, i - 1};
        if (i > 1) streets.lanelets[i - 1].right_neighbor = (hp_neighbor){HP_NEIGHBOR_SAME, i};
    }
}

/* The approaches of a crossroads, anticlockwise. Each ends 7 m from the middle. */
enum { FROM_WEST = 0, FROM_SOUTH = 5, FROM_EAST = 10, FROM_NORTH = 15 };

static inline void crossroads(void) {
    clear();
    const double h = WIDTH / 2;
    const hp_point shapes[5][3] = {{{-200, -h}, {-100, -h}, {-7, -h}},
                                   {{7, -h}, {100, -h}, {200, -h}},
                                   {{-7, -h}, {0, -h}, {7, -h}},
                                   {{-7, -h}, {h, -h}, {h, 7}},
                                   {{-7, -h}, {-h, -h}, {-h, -7}}};
    const int turns[] = {HP_TURN_STRAIGHT, HP_TURN_LEFT, HP_TURN_RIGHT}, exits[] = {0, 1, 3};
    for (int arm = 0; arm < 4; arm++) {
        hp_frame frame = hp_frame_at(0, 0, arm * HP_PI / 2);
        for (int i = 0; i < 5; i++)
            add_curve(hp_from_frame(&frame, shapes[i][0]), hp_from_frame(&frame, shapes[i][1]),
                      hp_from_frame(&frame, shapes[i][2]));
        for (int i = 0; i < 3; i++) {
            int lane = streets.through[3 * arm + i] = 5 * arm + 2 + i;
            streets.rules[lane].turn = turns[i];
            join(5 * arm, lane);
            join(lane, 5 * ((arm + exits[i]) % 4) + 1);
        }
        hp_neighbor out = {HP_NEIGHBOR_OPPOSITE, 5 * ((arm + 2) % 4) + 1};
        streets.lanelets[5 * arm].left_neighbor = out;
    }
    for (int arm = 0; arm < 4; arm++)
        streets.lanelets[5 * arm + 1].left_neighbor =
            (hp_neighbor){HP_NEIGHBOR_OPPOSITE, 5 * ((arm + 2) % 4)};
    streets.junction = (hp_junction){.lanelets = streets.through, .lanelet_count = 12};
    streets.def.junctions = &streets.junction;
    streets.def.junction_count = 1;
}

/* It shows `color` for 30 s, and then green. */
static inline void add_light(int lane, hp_light_color color, int turns) {
    static const int indices[] = {0, 1};
    static hp_light_phase phases[2][2];
    int i = streets.def.light_count++;
    phases[i][0] = (hp_light_phase){color, 30};
    phases[i][1] = (hp_light_phase){HP_LIGHT_GREEN, 100};
    streets.lights[i] = (hp_light){.phases = phases[i], .phase_count = 2, .turns = turns};
    if (streets.lanelets[lane].light_count++ == 0) streets.lanelets[lane].lights = &indices[i];
}

#endif
