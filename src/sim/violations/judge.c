#include <stdarg.h>
#include <stdio.h>

#include "sim/record.h"
#include "sim/violations/parts.h"
#include "world/vehicle.h"

static const double RESTING_SPEED = 0.1; /* m/s, scaled: slower than this is a full stop */

const char *hp_violation_event(hp_violation kind) {
    static const char *const events[] = {
#define HP_VIOLATION(constant, name, event) event,
#include "sim/violations/kinds.def"
#undef HP_VIOLATION
    };
    return events[kind];
}

hp_judge hp_judge_make(hp_run *run, const hp_map *map) {
    return (hp_judge){.run = run,
                      .map = map,
                      .vehicle = &run->config.vehicle,
                      .scale = hp_vehicle_scale(&run->config.vehicle),
                      .passage = {.lane = -1},
                      .speeds_time = -INFINITY};
}

static bool keeps_lane(const hp_map *from, const hp_map *to, int lane) {
    return lane >= 0 && lane < hp_mini(from->lane_count, to->lane_count) &&
           from->lanes[lane].def.id == to->lanes[lane].def.id &&
           from->lanes[lane].def.successor_count == to->lanes[lane].def.successor_count;
}

void hp_judge_leave_map(hp_judge *judge, const hp_map *next) {
    if (!keeps_lane(judge->map, next, judge->passage.lane))
        judge->passage = (hp_line_passage){.lane = -1};
    judge->footprints_taken = 0;
    judge->on_lane = false;
}

void hp_judge_count(hp_judge *judge, hp_violation kind, const char *format, ...) {
    char reason[sizeof judge->run->events->reason];
    va_list values;
    va_start(values, format);
    vsnprintf(reason, sizeof reason, format, values);
    va_end(values);
    judge->run->summary.violations[kind]++;
    if (!hp_record_event(judge->run, judge->state->time, hp_violation_event(kind), "%s", reason))
        judge->out_of_memory = true;
}

bool hp_spell_is_open(const hp_judge *judge, hp_spell *spell, bool active) {
    /* The vehicle did not choose where it starts. */
    if (active && !spell->active)
        *spell = (hp_spell){true, !judge->started, judge->state->time, judge->odometer};
    spell->active = active;
    return active && !spell->counted;
}

bool hp_judge_is_in_junction(const hp_judge *judge) {
    return (judge->on_lane && judge->map->lanes[judge->lane.lane].junction >= 0) ||
           hp_map_junction_at(judge->map, judge->box.frame.origin, 0) >= 0;
}

/* A lane that goes the vehicle's way comes before any that runs against it. */
static void find_lane(hp_judge *judge) {
    const hp_frame *frame = &judge->box.frame;
    const double against = 1e3; /* above any misfit */
    double least = INFINITY;
    for (int i = 0; i < judge->lanes->count; i++) {
        hp_lane_place place =
            hp_lane_project(judge->map, judge->lanes->lanes[i], frame->origin, -1);
        if (!hp_lane_is_carriageway(&judge->map->lanes[place.lane])) continue;
        double misfit = hp_min(hp_lane_misfit(&place, frame->axis),
                               hp_lane_misfit(&place, hp_times(frame->axis, -1)) + against);
        if (misfit < least) {
            least = misfit;
            judge->lane = place;
        }
    }
    judge->on_lane = isfinite(least);
}

void hp_judge_step(hp_judge *judge, const hp_state *state, const hp_lane_monitor *lanes,
                   const hp_body *bodies, int count) {
    hp_box box = hp_footprint(judge->vehicle, state->x, state->y, state->yaw);
    hp_point front = hp_moved(box.frame.origin, box.frame.axis, box.half_length);
    if (judge->started) judge->odometer += hp_distance(box.frame.origin, judge->box.frame.origin);
    judge->last_front = judge->started ? judge->front : front;
    judge->front = front;
    judge->box = box;
    judge->state = state;
    judge->lanes = lanes;
    judge->bodies = bodies;
    judge->body_count = count;
    judge->at_rest = fabs(state->speed) < RESTING_SPEED * judge->scale;
    hp_judge_speed(judge);
    if (judge->map->lane_count > 0) {
        find_lane(judge);
        hp_judge_stop_lines(judge);
        hp_judge_right_of_way(judge);
        hp_judge_lane_use(judge);
    }
    judge->started = true;
}
