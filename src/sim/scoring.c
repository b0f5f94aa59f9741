#include "sim/scoring.h"

#include <inttypes.h>

#include "pilot/pilot.h"
#include "sim/line_shift.h"
#include "sim/record.h"
#include "world/mission.h"

#define EVENT(scoring, kind, ...)                                                                  \
    ((scoring)->out_of_memory |=                                                                   \
     !hp_record_event((scoring)->run, (scoring)->sample.time, kind, __VA_ARGS__))

static const char *obstruction(const hp_map *map) {
    if (map->lane_count > 0) return "the edge of the road";
    return map->grid.columns > 0 ? "an occupied or unknown cell, or the edge of the map" : "a wall";
}

static void sample_state(hp_sample *sample, const hp_state *state, const hp_surroundings *seen) {
    sample->time = state->time;
    sample->x = state->x;
    sample->y = state->y;
    sample->yaw = state->yaw;
    sample->speed = state->speed;
    sample->steer = state->steer;
    sample->accel = state->accel;
    sample->yaw_rate = state->yaw_rate;
    sample->lateral_speed = state->lateral_speed;
    sample->lateral_accel = state->speed * state->yaw_rate;
    sample->clearance = seen->clearance;
    sample->ttc = seen->ttc;
}

static void note_clearances(hp_summary *summary, const hp_surroundings *seen) {
    for (int i = 0; i < HP_BODY_CLASSES; i++)
        summary->min_clearance_to[i] = hp_min(summary->min_clearance_to[i], seen->clearance_to[i]);
}

static void follow_lanes(hp_scoring *scoring, const hp_box *body) {
    hp_run *run = scoring->run;
    hp_lane_crossing crossing =
        hp_lane_monitor_step(&scoring->lanes, scoring->world, &body->frame, body->half_width / 2);
    if (crossing.happened) {
        run->summary.lane_changes++;
        EVENT(scoring, "lane change", "to the %s, from lanelet %" PRId64 " to %" PRId64,
              crossing.to_left ? "left" : "right", scoring->world->lanes[crossing.from].def.id,
              scoring->world->lanes[crossing.to].def.id);
    }
}

void hp_score_start(hp_scoring *scoring, const hp_state *state, const hp_body *bodies, int count) {
    const hp_map *map = hp_mission_map(&scoring->run->config.mission, scoring->world);
    hp_verdict *verdict = &scoring->verdict;
    hp_moving_box ego = hp_moving_box_of_state(state, &scoring->run->config.vehicle);
    hp_surroundings seen = hp_measure_surroundings(&ego, bodies, count);
    sample_state(&scoring->sample, state, &seen);
    scoring->run->summary.line_shift = NAN;
    for (int i = 0; i < HP_BODY_CLASSES; i++)
        scoring->run->summary.min_clearance_to[i] = seen.clearance_to[i];
    if (seen.clearance <= 0 && !scoring->run->scenario->cosim)
        hp_verdict_end(verdict, HP_OUTCOME_INVALID_START, "the vehicle starts inside %s %" PRId64,
                       hp_body_kind(seen.nearest), seen.nearest->id);
    else if (!hp_map_is_on_road(map, ego.box.frame.origin))
        hp_verdict_end(verdict, HP_OUTCOME_INVALID_START, "the vehicle starts off the road");
    else if (hp_map_blocks(map, &ego.box))
        hp_verdict_end(verdict, HP_OUTCOME_INVALID_START, "the vehicle starts across %s",
                       obstruction(map));
    if (!verdict->ended) {
        scoring->judge = hp_judge_make(scoring->run, map);
        follow_lanes(scoring, &ego.box);
        hp_judge_step(&scoring->judge, state, &scoring->lanes, bodies, count);
    }
    scoring->error_from_line = count == 0;
}

/* A path, or a track with a single lane, whose line lies on the road from start to finish. */
static bool is_line_to_follow(const hp_scenario *scenario, const hp_setup *setup) {
    const hp_map_def *map = &scenario->map;
    bool track = map->road.point_count > 0 && setup->map->lane_count == 1;
    if (!(setup->mission->path_count > 0 || track) || map->wall_count || map->grid.cells ||
        scenario->recorded_count || scenario->actor_count)
        return false;
    const hp_corridor *corridor = setup->corridor;
    int last = hp_reference_index(&corridor->line, corridor->finish);
    for (int i = hp_reference_index(&corridor->line, corridor->start); i <= last; i++)
        if (corridor->sections[i].left < 0 || corridor->sections[i].right > 0) return false;
    return true;
}

static void locate(hp_scoring *scoring, const hp_state *state, double hint) {
    const hp_setup *setup = scoring->referee.setup;
    hp_sample *sample = &scoring->sample;
    hp_frenet_point road =
        hp_reference_follow(&setup->corridor->line, (hp_point){state->x, state->y}, hint);
    sample->progress = road.s;
    sample->line_offset = road.d;
}

void hp_scoring_attach(hp_scoring *scoring, const hp_pilot *pilot) {
    const hp_setup *setup = hp_pilot_setup(pilot);
    scoring->pilot = pilot;
    scoring->map = hp_mission_map(setup->mission, scoring->world);
    scoring->referee = hp_referee_make(setup);
    scoring->error_from_line =
        scoring->error_from_line && is_line_to_follow(scoring->run->scenario, setup);
    hp_line_shift shift = hp_measure_line_shift(setup);
    scoring->run->summary.line_shift = shift.distance;
    if (shift.is_large)
        EVENT(scoring, "line moved", HP_LINE_SHIFT_TEXT, shift.distance, shift.place.x,
              shift.place.y);
    locate(scoring, &scoring->run->config.mission.start, setup->corridor->start);
}

void hp_scoring_leave_map(hp_scoring *scoring, const hp_map *next) {
    hp_lane_monitor_carry(&scoring->lanes, scoring->world, next,
                          (hp_point){scoring->sample.x, scoring->sample.y});
    if (scoring->judge.map) hp_judge_leave_map(&scoring->judge, next);
}

void hp_scoring_follow_changes(hp_scoring *scoring) {
    const hp_setup *setup = scoring->referee.setup;
    scoring->map = hp_mission_map(setup->mission, scoring->world);
    if (scoring->judge.map) scoring->judge.map = scoring->map;
    if (setup->mission_revision == scoring->mission_revision) return;
    scoring->mission_revision = setup->mission_revision;
    scoring->referee = hp_referee_make(setup);
    scoring->error_from_line = false;
}

static void end_in_collision(hp_scoring *scoring, const hp_moving_box *ego, const hp_body *body) {
    static const char *const sides[] = {"front", "rear", "side"};
    hp_summary *summary = &scoring->run->summary;
    const hp_frame *frame = &ego->box.frame;
    hp_lane_place lane;
    bool on_lane =
        hp_map_match_lane(scoring->world, frame->origin, frame->axis, ego->box.half_width, &lane);
    hp_moving_box other = hp_moving_box_of_body(body);
    hp_contact contact = hp_describe_contact(ego, &other, on_lane ? lane.frame.axis : frame->axis);
    const char *fault = scoring->encounters.fault;
    summary->collision_cause = contact.by_ego || *fault ? "ego" : "other";
    summary->collision_id = body->id;
    summary->impact_speed = contact.speed;
    hp_verdict_end(
        &scoring->verdict, HP_OUTCOME_COLLISION,
        "%s %s %" PRId64
        " %s its %s, at a relative speed of %.1f m/s (the vehicle %.1f, the %s %.1f)%s%s",
        contact.by_ego ? "the vehicle hit" : "the vehicle was hit by", hp_body_kind(body), body->id,
        contact.by_ego ? "with" : "at", sides[contact.side], contact.speed, hp_norm(ego->velocity),
        hp_body_kind(body), hp_norm(other.velocity), *fault ? "; it " : "", fault);
}

/* What is measured whoever drives. Gives the body that the vehicle has run into, if any. */
static const hp_body *measure(hp_scoring *scoring, const hp_state *state, const hp_body *bodies,
                              int count, bool *traffic_moves) {
    hp_sample *sample = &scoring->sample;
    hp_sample before = *sample;
    hp_moving_box ego = hp_moving_box_of_state(state, &scoring->run->config.vehicle);
    hp_surroundings seen = hp_measure_surroundings(&ego, bodies, count);
    sample_state(sample, state, &seen);
    sample->lateral_accel +=
        (state->lateral_speed - before.lateral_speed) / (state->time - before.time);
    if (count > 0) scoring->error_from_line = false;
    follow_lanes(scoring, &ego.box);
    hp_judge_step(&scoring->judge, state, &scoring->lanes, bodies, count);
    const hp_body *hit = seen.clearance <= 0 ? seen.nearest : NULL;
    if (scoring->run->scenario->cosim)
        hit = hp_encounters_step(&scoring->encounters, &scoring->judge);
    scoring->out_of_memory |= scoring->judge.out_of_memory;
    note_clearances(&scoring->run->summary, &seen);
    *traffic_moves = seen.moving;
    return hit;
}

void hp_score_outside_driver(hp_scoring *scoring, const hp_state *state, const hp_body *bodies,
                             int count) {
    const hp_run_config *config = &scoring->run->config;
    measure(scoring, state, bodies, count, &(bool){false});
    double longest = config->settings.sim.max_duration;
    if (hp_goal_reached(config->mission.goals, scoring->world, state))
        hp_verdict_end(&scoring->verdict, HP_OUTCOME_GOAL, "reached the goal");
    else if (state->time - config->mission.start.time >= longest)
        hp_verdict_end(&scoring->verdict, HP_OUTCOME_TIMEOUT, "had not arrived after %g s",
                       longest);
}

void hp_score_step(hp_scoring *scoring, hp_moment moment, const hp_body *bodies, int count) {
    const hp_run *run = scoring->run;
    const hp_vehicle *vehicle = &run->config.vehicle;
    const hp_map *map = scoring->map;
    const hp_state *state = moment.state;
    const hp_pilot_status *status = hp_pilot_get_status(scoring->pilot);
    hp_sample *sample = &scoring->sample;

    hp_moving_box ego = hp_moving_box_of_state(state, vehicle);
    const hp_body *hit = measure(scoring, state, bodies, count, &moment.traffic_moves);
    locate(scoring, state, status->progress); /* the pilot's, in case its line has changed */
    /* Against the plan that it has been following, before a new one can hide the error. */
    sample->lateral_error =
        hp_trajectory_deviation(hp_pilot_get_trajectory(scoring->pilot), vehicle, state).lateral;

    if (hit) {
        end_in_collision(scoring, &ego, hit);
    } else if (hp_map_blocks(map, &ego.box)) {
        hp_verdict_end(&scoring->verdict, HP_OUTCOME_OFF_ROAD, "the vehicle %s %s at %.1f m/s",
                       map->lane_count ? "crossed" : "hit", obstruction(map), fabs(state->speed));
    } else {
        moment.road = (hp_frenet_point){sample->progress, sample->line_offset};
        moment.waits_lawfully |= status->searching || hp_judge_allows_waiting(&scoring->judge);
        moment.pilot_reason = status->reason;
        hp_referee_judge(&scoring->referee, &moment, &scoring->verdict);
    }
}
