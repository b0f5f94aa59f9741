#include "predict/memory.h"

#include "predict/motion_model.h"
#include "world/map.h"

/* Relevance is judged by the closest approach within this time, s. */
static const double relevance_time = 3;

/* Of the present gap, added to that approach, so that of two which would hit, the nearer leads. */
static const double nearness_share = 0.25;

/* An obstacle may speed up by this much within the horizon, m/s. */
static const double spare_speed = 5;

/* How far along the reference line, and to its sides, far sight reaches, m, scaled. */
static const double far_sight = 600;
static const double far_sight_width = 8;

/* Time constants of the smoothed acceleration, and of a yaw rate that is found from headings, s. */
static const double accel_smoothing_time = 0.5;
static const double yaw_smoothing_time = 0.2;

/* The time constant of the error of a reported speed, s; the error that is put down to noise, and
 * the most that one report counts for, m/s. */
static const double speed_checking_time = 0.5;
static const double speed_tolerance = 0.7;
static const double most_speed_error = 5;

/* A heading that jumps by more between two reports is a new guess, and not a turn, rad. */
static const double most_turn = 0.5;

/* Accelerations are half trusted when they change by this much a cycle, m/s². One change counts as
 * no more than the second, so that real braking is not taken for noise. */
static const double doubtful_noise = 0.2;
static const double most_noise = 1;

/* The share by which each report moves the estimate of that noise, and the most in one cycle. */
static const double noise_learning = 0.02;
static const double most_noise_learning = 0.3;

/* A mean acceleration within this many times that noise is none. */
static const double noise_band = 1.5;

/* A vehicle that has been lost for longer than this, s, is kept in a junction only while it heads
 * along a lane, within the angle with this cosine. */
static const double dropout_time = 0.25;
static const double along_lane = 0.9;

/* Slower than this is at rest, m/s. */
static const double resting_speed = 0.1;

hp_memory *hp_memory_create(int capacity, hp_arena *arena) {
    hp_memory memory = {.tracks = HP_NEW(arena, hp_track, capacity),
                        .before = HP_NEW(arena, hp_track, capacity),
                        .capacity = capacity};
    return HP_COPY(arena, hp_memory, &memory, 1);
}

static double radius_of(const hp_obstacle_pose *pose) { return (pose->length + pose->width) / 2; }

static double gap_to(const hp_prediction *prediction, const hp_obstacle_pose *pose) {
    return hp_distance(prediction->frame.origin, hp_pose_position(pose)) - radius_of(pose);
}

static bool is_in_reach(const hp_prediction *prediction, const hp_prediction_input *input,
                        const hp_obstacle *obstacle) {
    double horizon = prediction->steps * HP_STEP;
    double speed =
        obstacle->type == HP_OBSTACLE_FIXED ? 0 : fabs(obstacle->pose.speed) + spare_speed;
    double reach = (input->top_speed + speed) * horizon + 4 * input->vehicle->length;
    if (obstacle->pose.time > prediction->time + horizon) return false;
    double gap = gap_to(prediction, &obstacle->pose);
    if (gap < reach) return true;
    double scale = hp_vehicle_scale(input->vehicle);
    if (!input->far_sight || gap > far_sight * scale) return false;
    hp_frenet_point at = hp_reference_locate(input->line, hp_pose_position(&obstacle->pose),
                                             input->start_s, input->start_s + 2 * gap);
    return at.s > input->start_s && fabs(at.d) < far_sight_width * scale;
}

static double closest_approach(const hp_prediction *prediction, const hp_prediction_input *input,
                               const hp_obstacle_pose *pose) {
    hp_point from = hp_sub(hp_pose_position(pose), prediction->frame.origin);
    hp_point velocity = hp_moved(hp_times(hp_direction(pose->yaw), pose->speed),
                                 prediction->frame.axis, -input->start->speed);
    hp_segment way = {from, hp_moved(from, velocity, relevance_time)};
    return hp_segment_point_distance(way, (hp_point){0, 0}) - radius_of(pose) +
           nearness_share * hp_norm(from);
}

/* Ties are broken by what the reports hold, and never by their order. */
static bool comes_before(const hp_track *a, const hp_track *b) {
    const hp_obstacle_pose *p = &a->obstacle.pose;
    const hp_obstacle_pose *q = &b->obstacle.pose;
    if (a->closest != b->closest) return a->closest < b->closest;
    if (a->obstacle.id != b->obstacle.id) return a->obstacle.id < b->obstacle.id;
    if (p->x != q->x) return p->x < q->x;
    return p->y != q->y ? p->y < q->y : p->yaw < q->yaw;
}

/* Gives the one that is left out when there is no room, or else NULL. */
static const hp_track *insert(hp_memory *memory, const hp_track *track, hp_track *displaced) {
    const hp_track *left_out = NULL;
    if (memory->count == memory->capacity) {
        if (!comes_before(track, &memory->tracks[memory->count - 1])) return track;
        *displaced = memory->tracks[--memory->count];
        left_out = displaced;
    }
    int at = memory->count++;
    for (; at > 0 && comes_before(track, &memory->tracks[at - 1]); at--)
        memory->tracks[at] = memory->tracks[at - 1];
    memory->tracks[at] = *track;
    return left_out;
}

static void take_report(hp_memory *memory, const hp_prediction_input *input,
                        const hp_obstacle *report, hp_prediction *prediction) {
    hp_track track = {.obstacle = *report,
                      .seen = prediction->time,
                      .foretold = hp_obstacle_has_future(report, input->mode)};
    hp_obstacle_pose *pose = &track.obstacle.pose;
    if (input->clock_ahead) pose->time = hp_min(pose->time, prediction->time);
    hp_obstacle_advance(&track.obstacle, prediction->time);
    if (!is_in_reach(prediction, input, &track.obstacle)) return;
    track.closest = closest_approach(prediction, input, pose);
    track.resting_since = fabs(pose->speed) < resting_speed ? prediction->time : INFINITY;
    track.reported_accel = track.mean_accel = track.obstacle.accel;
    track.has_moved = !isfinite(track.resting_since);
    /* A given future starts from the pose as it was measured. */
    if (track.foretold || report->hypothesis_count > 0) *pose = report->pose;
    hp_track displaced;
    const hp_track *left_out = insert(memory, &track, &displaced);
    if (!left_out) return;
    prediction->dropped++;
    prediction->dropped_gap =
        hp_min(prediction->dropped_gap, gap_to(prediction, &left_out->obstacle.pose));
}

static bool overlaps(const hp_obstacle_pose *a, const hp_obstacle_pose *b) {
    if (hp_distance(hp_pose_position(a), hp_pose_position(b)) > radius_of(a) + radius_of(b))
        return false;
    hp_box one = hp_box_at(a->x, a->y, a->yaw, a->length, a->width);
    hp_box other = hp_box_at(b->x, b->y, b->yaw, b->length, b->width);
    return hp_box_separation(&one, &other) <= 0;
}

/* The report of this cycle that continues a track: the one with its id, else one in its place. */
static hp_track *successor_of(const hp_memory *memory, const hp_track *old, int hint) {
    hp_track *tracks = memory->tracks;
    for (int i = 0; i < memory->count; i++) {
        hp_track *track = &tracks[(hint + i) % memory->count];
        if (track->obstacle.id == old->obstacle.id && !track->continued) return track;
    }
    for (int i = 0; i < memory->count; i++)
        if (overlaps(&tracks[i].obstacle.pose, &old->obstacle.pose)) return &tracks[i];
    return NULL;
}

/* The sums over one cycle's tracks. */
typedef struct noise_sample {
    double change;
    int count;
} noise_sample;

static void smooth_rates(hp_track *next, const hp_track *old, double old_yaw, double period,
                         noise_sample *noise) {
    hp_obstacle *obstacle = &next->obstacle;
    if (!(period > 0) || obstacle->pose.speed == 0) return;
    next->mean_accel =
        hp_lerp(old->mean_accel, next->reported_accel, period / (period + accel_smoothing_time));
    noise->change += hp_min(fabs(next->reported_accel - old->reported_accel), most_noise);
    noise->count++;
    /* Many trackers give no yaw rate. */
    double turned = hp_wrap_angle(obstacle->pose.yaw - old_yaw);
    if (obstacle->yaw_rate == 0 && obstacle->type != HP_OBSTACLE_PEDESTRIAN &&
        fabs(turned) < most_turn)
        obstacle->yaw_rate = hp_lerp(old->obstacle.yaw_rate, turned / period,
                                     period / (period + yaw_smoothing_time));
}

/* A reported speed that the positions keep contradicting is corrected by what they show. */
static void check_speed(hp_track *next, const hp_track *old, double period) {
    hp_obstacle_pose *pose = &next->obstacle.pose;
    if (!(period > 0) || period > speed_checking_time || pose->speed == 0 || next->foretold ||
        next->obstacle.hypothesis_count > 0 || next->obstacle.id != old->obstacle.id)
        return;
    double gained = hp_dot(hp_sub(hp_pose_position(pose), hp_pose_position(&old->obstacle.pose)),
                           hp_direction(pose->yaw));
    double error =
        hp_clamp(gained / period + old->speed_correction, -most_speed_error, most_speed_error);
    next->speed_error = hp_lerp(old->speed_error, error, period / (period + speed_checking_time));
    next->speed_correction = copysign(
        hp_min(hp_max(fabs(next->speed_error) - speed_tolerance, 0), fabs(pose->speed) / 2),
        next->speed_error);
    pose->speed += next->speed_correction;
}

/* A noisy acceleration says little, so what stands out of the noise in its mean is used. Hard
 * braking is always believed. */
static void weigh_accels(hp_memory *memory, noise_sample noise) {
    if (noise.count > 0)
        memory->accel_noise = hp_lerp(memory->accel_noise, noise.change / noise.count,
                                      hp_min(noise.count * noise_learning, most_noise_learning));
    double trust = 1 / (1 + hp_square(hp_square(memory->accel_noise / doubtful_noise)));
    for (hp_track *track = memory->tracks; track < memory->tracks + memory->count; track++) {
        double significant = hp_max(fabs(track->mean_accel) - noise_band * memory->accel_noise, 0);

        track->obstacle.accel =
            hp_lerp(copysign(significant, track->mean_accel), track->reported_accel, trust);
        if (track->reported_accel < -HP_HARD_BRAKING * (1 + memory->accel_noise))
            track->obstacle.accel = track->reported_accel;
    }
}

/* Leaves in `before` the tracks that no report continues, and gives their count. */
static int continue_tracks(hp_memory *memory, int old_count, double now) {
    int lost = 0;
    noise_sample noise = {0};
    for (int i = 0; i < old_count; i++) {
        hp_track *old = &memory->before[i];
        double old_yaw = old->obstacle.pose.yaw;
        double period = now - old->obstacle.pose.time;
        if (!old->foretold) hp_obstacle_advance(&old->obstacle, now);
        hp_track *next = successor_of(memory, old, i);
        if (!next) {
            memory->before[lost++] = *old;
            continue;
        }
        next->continued = true;
        smooth_rates(next, old, old_yaw, period, &noise);
        check_speed(next, old, period);
        next->has_moved |= old->has_moved;
        if (isfinite(next->resting_since))
            next->resting_since = hp_min(next->resting_since, old->resting_since);
    }
    weigh_accels(memory, noise);
    return lost;
}

/* Whether carrying a vehicle on has taken it across the lanes of a junction. It has really turned
 * or stopped, and nothing says where. */
static bool has_strayed(const hp_map *map, const hp_obstacle *obstacle) {
    const hp_obstacle_pose *pose = &obstacle->pose;
    hp_point direction = hp_direction(pose->yaw);
    hp_lane_place place;
    return obstacle->type != HP_OBSTACLE_PEDESTRIAN && pose->speed > resting_speed &&
           hp_map_junction_at(map, hp_pose_position(pose), 0) >= 0 &&
           !(hp_map_match_lane(map, hp_pose_position(pose), direction, 0, &place) &&
             hp_dot(place.frame.axis, direction) > along_lane);
}

/* A lost obstacle only takes room that no report needs. */
static void keep_lost(hp_memory *memory, const hp_prediction_input *input,
                      const hp_prediction *prediction, hp_track *lost) {
    const hp_obstacle_pose *pose = &lost->obstacle.pose;
    if (lost->foretold || lost->gives_way || pose->time > prediction->time ||
        memory->count == memory->capacity || prediction->time - lost->seen > input->memory_time)
        return;
    if (prediction->time - lost->seen > dropout_time && has_strayed(input->map, &lost->obstacle))
        return;
    lost->obstacle.future_count = lost->obstacle.hypothesis_count = 0;
    lost->obstacle.leaves = false;
    lost->closest = closest_approach(prediction, input, pose);
    insert(memory, lost, NULL);
}

void hp_memory_update(hp_memory *memory, const hp_prediction_input *input,
                      hp_prediction *prediction) {
    int old_count = prediction->time > memory->time ? memory->count : 0;
    hp_track *spare = memory->before;
    memory->before = memory->tracks;
    memory->tracks = spare;
    memory->count = 0;
    memory->time = prediction->time;
    prediction->dropped = 0;
    prediction->dropped_gap = INFINITY;
    for (int i = 0; input->obstacles && i < input->obstacle_count; i++)
        if (!input->sift || hp_obstacle_is_sound(&input->obstacles[i], input))
            take_report(memory, input, &input->obstacles[i], prediction);
    int lost = continue_tracks(memory, old_count, prediction->time);
    for (int i = 0; i < lost; i++) keep_lost(memory, input, prediction, &memory->before[i]);
}
