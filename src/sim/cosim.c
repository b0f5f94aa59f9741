#include "sim/cosim.h"

#include <stdlib.h>

#include "math/error.h"
#include "pilot/pilot.h"
#include "sim/list.h"

static const double SAME_TIME = 1e-6; /* s */
static const double FOR_GOOD = 1e6;   /* the length of a phase that has yet to end, s */

/* The phases that a light has shown, then the present one, then a green one: its future is not
 * known, so the judge must not take it for a light that never lets anyone go. */
typedef struct light_history {
    hp_light_phase *phases;
    int count;
    double since; /* the start of the present phase */
} light_history;

struct hp_cosim {
    hp_cosim_def def;
    double start;
    hp_arena arena;
    hp_cosim_frame *frames;
    int frame_count;
    hp_map *truth;
    hp_map view;
    light_history *histories;
    int light_count;
};

hp_cosim *hp_cosim_create(const hp_cosim_def *def, double start) {
    hp_cosim *cosim = calloc(1, sizeof *cosim);
    if (cosim) *cosim = (hp_cosim){.def = *def, .start = start, .arena = hp_arena_make(NULL)};
    return cosim;
}

void hp_cosim_destroy(hp_cosim *cosim) {
    if (!cosim) return;
    for (int i = 0; i < cosim->light_count; i++) free(cosim->histories[i].phases);
    free(cosim->frames);
    hp_arena_release(&cosim->arena);
    free(cosim);
}

const hp_cosim_def *hp_cosim_settings(const hp_cosim *cosim) { return &cosim->def; }

const hp_map *hp_cosim_take_lights(hp_cosim *cosim, hp_map *truth) {
    if (cosim->truth) return &cosim->view;
    for (int i = 0; i < truth->light_count; i++) truth->lights[i].phase_count = 0;
    cosim->view = *truth;
    cosim->view.lights = HP_COPY(&cosim->arena, hp_light, truth->lights, truth->light_count);
    cosim->view.def.lights = cosim->view.lights;
    cosim->histories = HP_NEW(&cosim->arena, light_history, truth->light_count);
    if (cosim->arena.failed) return NULL;
    cosim->truth = truth;
    cosim->light_count = truth->light_count;
    return &cosim->view;
}

static bool note_color(hp_cosim *cosim, int index, hp_light_color color, double time) {
    light_history *history = &cosim->histories[index];
    if (history->count > 0 && history->phases[history->count - 2].color == color) return true;
    if (history->count > 0)
        history->phases[history->count - 2].duration = time - history->since;
    else if (!HP_APPEND(history->phases, history->count))
        return false;
    if (!HP_APPEND(history->phases, history->count)) return false;
    history->phases[history->count - 2] = (hp_light_phase){color, FOR_GOOD};
    history->phases[history->count - 1] = (hp_light_phase){HP_LIGHT_GREEN, FOR_GOOD};
    history->since = time;
    hp_light *light = &cosim->truth->lights[index];
    light->phases = history->phases;
    light->phase_count = history->count;
    light->offset = cosim->start;
    return true;
}

static void list_route(const hp_cosim *cosim, const hp_pilot *pilot, hp_cosim_exchange *exchange) {
    const double step = 2, look_ahead = 200; /* m */
    const hp_reference_line *line = &hp_pilot_setup(pilot)->corridor->line;
    double from = hp_pilot_get_status(pilot)->progress - step;
    for (int i = 0; i < look_ahead / step && exchange->route_count < HP_COSIM_ROUTE_LANES; i++) {
        int at = hp_reference_index(line, from + i * step);
        if (at + 1 >= line->count) break;
        const hp_frame *frame = &line->points[at].frame;
        hp_lane_place place;
        if (!hp_map_match_lane(cosim->truth, frame->origin, frame->axis, 0, &place) ||
            cosim->truth->lanes[place.lane].junction >= 0)
            continue;
        if (exchange->route_count == 0 || exchange->route[exchange->route_count - 1] != place.lane)
            exchange->route[exchange->route_count++] = place.lane;
    }
}

static int front_lane(const hp_map *map, const hp_state *ego, const hp_vehicle *vehicle) {
    hp_point heading = hp_direction(ego->yaw);
    hp_point front = hp_moved((hp_point){ego->x, ego->y}, heading, vehicle->length / 2);
    hp_lane_place place;
    bool found = hp_map_match_lane(map, front, heading, 0, &place) ||
                 hp_map_match_lane(map, front, hp_times(heading, -1), 0, &place);
    return found && map->lanes[place.lane].junction < 0 &&
                   hp_lane_is_carriageway(&map->lanes[place.lane])
               ? place.lane
               : -1;
}

static int frame_index(const hp_cosim *cosim, double time) {
    return (int)floor((time - cosim->start + SAME_TIME) / cosim->def.period);
}

hp_status hp_cosim_advance(hp_cosim *cosim, const hp_state *ego, const hp_pilot *pilot,
                           hp_error *error) {
    enum { FRAMES_A_ROUTE = 5 };
    while (cosim->frame_count <= frame_index(cosim, ego->time)) {
        double time = cosim->start + cosim->frame_count * cosim->def.period;
        hp_cosim_exchange exchange = {.ego = *ego, .front_lane = -1};
        if (pilot)
            exchange.front_lane = front_lane(cosim->truth, ego, hp_pilot_setup(pilot)->vehicle);
        if (pilot && cosim->frame_count % FRAMES_A_ROUTE == 1) list_route(cosim, pilot, &exchange);
        if (!cosim->def.step(&exchange))
            return HP_FAIL(error, HP_ERROR_CANCELLED, "the other simulator stopped");
        exchange.ego.time = time;
        int count = hp_clampi(exchange.body_count, 0, HP_COSIM_MOST_BODIES);
        const hp_cosim_body *bodies = HP_COPY(&cosim->arena, hp_cosim_body, exchange.bodies, count);
        hp_cosim_frame *frame = bodies ? HP_APPEND(cosim->frames, cosim->frame_count) : NULL;
        if (!frame) return HP_OUT_OF_MEMORY(error);
        *frame = (hp_cosim_frame){exchange.ego, exchange.ego_is_gone, bodies, count};
        for (int i = 0; i < cosim->light_count; i++)
            if (!note_color(cosim, i, (hp_light_color)exchange.colors[i], time))
                return HP_OUT_OF_MEMORY(error);
    }
    return HP_OK;
}

const hp_cosim_frame *hp_cosim_frame_at(const hp_cosim *cosim, double time) {
    return &cosim->frames[hp_clampi(frame_index(cosim, time), 0, cosim->frame_count - 1)];
}

static hp_obstacle_pose pose_at(const hp_cosim_frame *frame, int index, double time) {
    const hp_cosim_body *body = &frame->bodies[index];
    hp_point at = hp_moved((hp_point){body->x, body->y}, hp_direction(body->yaw),
                           body->speed * (time - frame->ego.time));
    return (hp_obstacle_pose){time, at.x, at.y, body->yaw, body->speed, body->length, body->width};
}

int hp_cosim_bodies(const hp_cosim *cosim, double time, hp_body *bodies) {
    const hp_cosim_frame *frame = hp_cosim_frame_at(cosim, time);
    for (int i = 0; i < frame->body_count; i++)
        bodies[i] = (hp_body){.id = (int64_t)frame->bodies[i].id,
                              .type = (hp_obstacle_type)frame->bodies[i].type,
                              .pose = pose_at(frame, i, time)};
    return frame->body_count;
}

int hp_cosim_obstacles(const hp_cosim *cosim, double time, hp_obstacle *obstacles) {
    const hp_cosim_frame *frame = hp_cosim_frame_at(cosim, time);
    for (int i = 0; i < frame->body_count; i++)
        obstacles[i] = (hp_obstacle){.id = (int64_t)frame->bodies[i].id,
                                     .type = (hp_obstacle_type)frame->bodies[i].type,
                                     .pose = pose_at(frame, i, time),
                                     .accel = frame->bodies[i].accel};
    return frame->body_count;
}

void hp_cosim_show_lights(const hp_cosim *cosim, const hp_state *ego, hp_pilot *pilot) {
    for (int i = 0; i < cosim->light_count; i++) {
        const hp_light *light = &cosim->truth->lights[i];
        if (hp_distance(light->position, (hp_point){ego->x, ego->y}) <= cosim->def.sight)
            hp_pilot_set_light(pilot, i, hp_light_color_at(light, ego->time), NULL);
    }
}
