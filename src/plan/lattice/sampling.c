#include "plan/lattice/sampling.h"

#include "motion/speed_profile.h"
#include "motion/tracking_margin.h"
#include "plan/guard/guard.h"
#include "plan/usable_road.h"

/* The road. */
/* Below this share of the speed limit, a safe speed is that of a bend. */
static const float bend_limit_share = 0.99F;
/* Just under 2, to tell a bend from the stop at the end. */
static const double end_limit_factor = 1.9;
static const double end_tolerance = 0.1; /* m, scaled, between the line's end and the road's */
/* A share of the line's radius, for an end state inside a bend. */
static const double least_radius_share = 0.1;
static const double nearest_layer = 0.22; /* as a share of the preview distance */
static const double speed_headroom = 4;   /* m/s, scaled, that a profile may gain */
/* Speed² shed a metre by a smoothed ramp, over its deceleration. */
static const double ramp_braking_factor = 1.6;
/* A path inside a bend covers more of the line than its own length. */
static const double reach_factor = 1.15;

/* End states lie this far to each side of the wanted offset, and a lane away; m, scaled. */
static const double usual_shifts[] = {0.3, 0.7, 1.3, 2.2};
static const double widest_lane = 4;
enum { MOST_LAYERS = 8 };

/* The speed profiles. A smoothed ramp peaks at one and a half times its mean. */
static const double accel_peak_factor = 1.7;  /* with some in reserve */
static const double brake_peak_factor = 1.75; /* likewise */
/* Steps of speed, m/s, scaled: a small one, so that a plan can change little from the last, and
 * larger ones to take a gap, to get away from a follower and to make up time for the goal. */
static const double small_step = 0.7, gap_step = 2.5, escape_step = 3, catch_up_step = 2;
/* Shares of the present speed, which fill the range between keeping it and stopping. */
static const double eased_share = 0.7, slow_share = 0.35;
/* Times the ordinary acceleration, where that is too slow to get away. */
static const double brisk_accel_factor = 2;
/* Times the ordinary deceleration, as steps on the way to the hardest. */
static const double firm_decel_factor = 1.5, urgent_decel_factor = 1.8;
/* The shortest ramp of a profile, s. A shorter one acts sooner, with more jerk. */
static const double gentle_ramp = 1.2, firm_ramp = 1, brisk_ramp = 0.8, urgent_ramp = 0.6,
                    emergency_ramp = 0.3;

/* A broken rule costs more than a missed goal, and less than a collision. */
static const double red_light_penalty = 10, speeding_penalty = 6;
static const double speed_tolerance = 0.01; /* m/s */
/* So that neither is done idly. */
static const double haste_penalty = 0.3, strong_accel_penalty = 0.7;

/* It aims this far inside the goal, to leave room for tracking error. */
static const double goal_inset_across = 0.5; /* m, scaled */
static const double goal_inset_speed = 0.3;  /* m/s */

static const double far = 1e6;

/* The last plan's offset at each row. */
static void recall_last_path(hp_candidate_set *set, const hp_scene *scene) {
    hp_frenet_point at = scene->frenet;
    int next = 0;
    for (int row = 0; row < HP_LATTICE_SAMPLES; row++) {
        while (scene->previous && next < scene->previous->count &&
               at.s < scene->frenet.s - set->behind + row * (double)set->sample_spacing)
            at = hp_reference_follow(&scene->setup->corridor->line,
                                     hp_waypoint_position(&scene->previous->points[next++]), at.s);
        set->samples[row].last_offset = (float)at.d;
    }
}

static double heading_in_frame(const hp_scene *scene, double heading) {
    double here = hp_reference_at(&scene->setup->corridor->line, scene->frenet.s).heading;
    return heading - here + hp_wrap_angle(here - scene->start.yaw);
}

static void sample_road(hp_candidate_set *set, const hp_scene *scene) {
    const hp_corridor *corridor = scene->setup->corridor;
    const hp_frame *frame = &scene->prediction->frame;
    double turn = heading_in_frame(scene, 0);
    float legal = hp_corridor_section(corridor, scene->frenet.s)->legal_speed;
    for (int row = 0; row < HP_LATTICE_SAMPLES; row++) {
        double s = scene->frenet.s - set->behind + row * (double)set->sample_spacing;
        hp_reference_point on = hp_reference_at(&corridor->line, s);
        hp_point position = hp_to_frame(frame, on.frame.origin);
        hp_point axis = hp_vector_to_frame(frame, on.frame.axis);
        const hp_section *section = hp_corridor_section(corridor, s);
        hp_span bounds = hp_usable_bounds(scene, s);
        /* The limit here is for the profiles to keep, so that one may break it to escape. */
        bool binds =
            section->safe_speed < bend_limit_share * legal &&
            hp_square(section->safe_speed) < end_limit_factor * set->decel * (corridor->end - s);
        set->samples[row] = (hp_lattice_sample){(float)position.x,
                                                (float)position.y,
                                                (float)axis.x,
                                                (float)axis.y,
                                                (float)(on.heading + turn),
                                                (float)on.curvature,
                                                0,
                                                binds ? section->safe_speed : 1e3F,
                                                (float)bounds.left,
                                                (float)bounds.right,
                                                (float)hp_wanted_offset(scene->setup, s),
                                                0};
    }
    recall_last_path(set, scene);
    double room = corridor->line.length - scene->frenet.s;
    hp_box last = {corridor->line.points[corridor->line.count - 1].frame,
                   end_tolerance * set->scale, 0};
    bool ends = room < HP_LATTICE_SAMPLES * (double)set->sample_spacing &&
                hp_map_blocks(scene->setup->map, &last);
    set->dead_end =
        (float)(ends ? room - set->vehicle->length / 2 + end_tolerance * set->scale : far);
}

static void add_end(hp_candidate_set *set, const hp_scene *scene, const hp_spiral_table *table,
                    const hp_reference_point *on, double heading, double offset) {
    hp_point end =
        hp_to_frame(&scene->prediction->frame, hp_from_frame(&on->frame, (hp_point){0, offset}));
    hp_spiral_ends ends = {set->curvature, end.x + set->vehicle->rear_axle, end.y, heading,
                           on->curvature / hp_max(1 - on->curvature * offset, least_radius_share)};
    HP_ASSERT(set->path_count < HP_LATTICE_PATHS);
    int i = set->path_count++;
    set->ends.x[i] = (float)ends.x;
    set->ends.y[i] = (float)ends.y;
    set->ends.heading[i] = (float)heading;
    set->ends.curvature[i] = (float)ends.end_curvature;
    set->ends.offset[i] = (float)offset;
    hp_spiral_guess(table, &ends, &set->ends.bulge[i], &set->ends.length[i]);
}

/* What stands on the road ahead, nearest to s; or NULL. */
static const hp_frenet_box *standing_near(const hp_scene *scene, double s) {
    const hp_frenet_box *nearest = NULL;
    for (int i = 0; i < scene->prediction->count; i++) {
        const hp_frenet_box *box = &scene->prediction->forecasts[i].frenet;
        const hp_section *section = hp_corridor_section(scene->setup->corridor, box->s);
        if (scene->prediction->forecasts[i].stands && box->s > scene->frenet.s &&
            hp_outside(box->d, section->right, section->left) < box->half_across &&
            (!nearest || fabs(box->s - s) < fabs(nearest->s - s)))
            nearest = box;
    }
    return nearest;
}

/* An offset through the free width on one side of an obstacle: the middle, or else as far from it
 * as has a cost. NAN if the body does not fit. `side` is 1 for the left. */
static double offset_past(const hp_scene *scene, const hp_frenet_box *box, double side) {
    const hp_setup *setup = scene->setup;
    hp_span road = hp_usable_body_span(scene, box->s, 0);
    double touching = box->d + side * (box->half_across + setup->vehicle->width / 2);
    double room = side * ((side > 0 ? road.left : road.right) - touching);
    return room > 0 ? touching +
                          side * hp_min(room / 2, setup->settings->lattice.clearance * setup->scale)
                    : NAN;
}

/* Li 2.1.1, furthest layer first. Offsets are denser near the line, and include the next lanes. */
static void sample_ends(hp_candidate_set *set, const hp_scene *scene,
                        const hp_spiral_table *table) {
    const hp_setup *setup = scene->setup;
    int layers = set->settings->layers;
    set->path_count = 0;
    for (int layer = 0; layer < layers; layer++) {
        double s = scene->frenet.s - set->vehicle->rear_axle +
                   set->preview * pow(nearest_layer, layer / hp_max(layers - 1, 1));
        hp_reference_point on = hp_reference_at(&setup->corridor->line, s);
        const hp_section *section = hp_corridor_section(setup->corridor, s);
        double wanted = hp_wanted_offset(setup, s);
        double lane = section->lane_width[section->route_lane];
        double unit = setup->scale;
        double last =
            set->samples[(int)hp_clamp((s - scene->frenet.s + set->behind) / set->sample_spacing, 0,
                                       HP_LATTICE_SAMPLES - 1)]
                .last_offset;
        double shifts[HP_LATTICE_PATHS / MOST_LAYERS] = {
            0, last - wanted, set->samples[HP_LATTICE_SAMPLES - 1].last_offset - wanted};
        int count = 3;
        const hp_frenet_box *standing = standing_near(scene, s);
        for (int i = 0; i < HP_COUNT(usual_shifts); i++)
            for (int side = 1; side >= -1; side -= 2) {
                /* The widest makes way for an offset that is known to be free. */
                double past = standing && i == HP_COUNT(usual_shifts) - 1
                                  ? offset_past(scene, standing, side)
                                  : NAN;
                shifts[count++] = isnan(past) ? side * usual_shifts[i] * unit : past - wanted;
            }
        shifts[count++] = hp_min(lane, widest_lane * unit);
        shifts[count++] = -hp_min(lane, widest_lane * unit);
        shifts[count++] = section->lane_center[hp_section_lane(section, scene->frenet.d)] - wanted;
        HP_ASSERT(count == HP_COUNT(shifts));
        hp_span bounds = hp_usable_bounds(scene, s);
        for (int i = 0; i < HP_COUNT(shifts); i++)
            if (i < 2 || hp_outside(wanted + shifts[i], bounds.right, bounds.left) == 0)
                add_end(set, scene, table, &on, heading_in_frame(scene, on.heading),
                        wanted + shifts[i]);
    }
}

static void sample_profiles(hp_candidate_set *set, const hp_scene *scene,
                            const hp_behavior *behavior, double last_speed) {
    const hp_setup *setup = scene->setup;
    const hp_corridor_goal *goal = &setup->corridor->goal;
    double speed = set->speed, wanted = behavior->speed, speed_unit = sqrt(setup->scale);
    double strong =
        hp_accel_limit(set->vehicle, speed + speed_headroom * speed_unit) / accel_peak_factor;
    double up = hp_min(setup->settings->drive.accel, strong), down = set->decel,
           hard = hp_brake_limit(set->vehicle) / brake_peak_factor;
    double stop = behavior->stop - scene->frenet.s, end = setup->corridor->end - scene->frenet.s;
    double legal = hp_legal_speed(hp_corridor_section(setup->corridor, scene->frenet.s),
                                  set->vehicle, setup->settings);
    double to_goal = goal->has_place ? hp_min(behavior->goal_to - scene->frenet.s, stop) : stop;
    double goal_speed = goal->has_place && isfinite(goal->speed_max)
                            ? (hp_max(goal->speed_min, 0) + goal->speed_max) / 2
                            : 0;
    double brisk = hp_min(brisk_accel_factor * up, strong), firm = firm_decel_factor * down;
    double at_least = hp_max(wanted, speed), for_goal = hp_max(wanted, goal_speed);
    const struct {
        double speed, accel, decel, ramp_time, end, end_speed;
    } rows[HP_LATTICE_PROFILES] = {
        /* The wanted speed, the last plan's with a little more and less, and the present one. */
        {wanted, up, down, gentle_ramp, stop, 0},
        {last_speed, up, down, gentle_ramp, stop, 0},
        {last_speed + small_step * speed_unit, up, down, gentle_ramp, stop, 0},
        {last_speed - small_step * speed_unit, up, down, gentle_ramp, stop, 0},
        {speed, up, down, gentle_ramp, stop, 0},
        {speed + gap_step * speed_unit, up, down, gentle_ramp, stop, 0},
        /* Slowing, and stopping ever harder. */
        {eased_share * speed, up, down, gentle_ramp, stop, 0},
        {slow_share * speed, up, firm, firm_ramp, stop, 0},
        {0, up, down, firm_ramp, stop, 0},
        {0, up, hp_min(urgent_decel_factor * down, hard), urgent_ramp, stop, 0},
        {0, up, hard, emergency_ramp, stop, 0},
        /* Getting away, if need be past the place to stop. */
        {wanted, brisk, down, brisk_ramp, stop, 0},
        {at_least + escape_step * speed_unit, brisk, firm, brisk_ramp, end, 0},
        {at_least, up, down, gentle_ramp, end, 0},
        /* Arriving at the goal's speed. */
        {for_goal, up, down, firm_ramp, to_goal, goal_speed},
        {for_goal + catch_up_step * speed_unit, up, firm, firm_ramp, to_goal, goal_speed},
    };
    set->profile_count = HP_LATTICE_PROFILES;
    for (int i = 0; i < HP_LATTICE_PROFILES; i++) {
        double top = hp_clamp(rows[i].speed, 0, set->vehicle->max_speed);
        bool runs_light = rows[i].end > stop && behavior->stop_reason;
        double penalty = red_light_penalty * runs_light +
                         speeding_penalty * (top > legal + speed_tolerance) +
                         haste_penalty * (rows[i].speed > wanted + speed_tolerance) +
                         strong_accel_penalty * (rows[i].accel > up);
        set->profiles[i] = (hp_lattice_profile){(float)top,           (float)rows[i].accel,
                                                (float)rows[i].decel, (float)rows[i].ramp_time,
                                                (float)rows[i].end,   (float)rows[i].end_speed,
                                                (float)penalty};
    }
}

static void sample_goal(hp_candidate_set *set, const hp_scene *scene) {
    const hp_corridor_goal *goal = &scene->setup->corridor->goal;
    double first = (goal->time_min - scene->start.time) / HP_STEP,
           last = (goal->time_max - scene->start.time) / HP_STEP;
    set->goal.first = (int)hp_clamp(ceil(first - 1e-3), 1, far);
    set->goal.last = (int)hp_clamp(goal->goal ? last + 1e-3 : 0, 0, far);
    set->goal.open_ended = last > set->steps;
    double along = hp_min((goal->s_max - goal->s_min) / 4, set->scale),
           across = hp_min((goal->d_max - goal->d_min) / 4, goal_inset_across * set->scale),
           speed = hp_min((goal->speed_max - goal->speed_min) / 5, goal_inset_speed);
    set->goal.s_min = (float)hp_max(goal->s_min + along - scene->frenet.s, -far);
    set->goal.s_max = (float)hp_min(goal->s_max - along - scene->frenet.s, far);
    set->goal.d_min = (float)hp_max(goal->d_min + across, -far);
    set->goal.d_max = (float)hp_min(goal->d_max - across, far);
    set->goal.speed_min = (float)(goal->speed_min > 0 ? goal->speed_min + speed : 0);
    set->goal.speed_max = (float)hp_min(goal->speed_max - speed, far);
}

void hp_candidates_sample(hp_candidate_set *set, const hp_scene *scene, const hp_behavior *behavior,
                          const hp_spiral_table *table, double last_speed) {
    const hp_setup *setup = scene->setup;
    const hp_vehicle *vehicle = setup->vehicle;
    const hp_lattice_settings *settings = &setup->settings->lattice;
    set->settings = settings;
    set->prediction = scene->prediction;
    set->vehicle = vehicle;
    set->scale = (float)setup->scale;
    set->speed = (float)hp_max(scene->start.speed, 0);
    set->accel = (float)(set->speed > 0 ? scene->start.accel : hp_max(scene->start.accel, 0));
    set->curvature = (float)scene->start.curvature;
    set->wanted_speed = (float)behavior->speed;
    hp_accel_limits ordinary = hp_ordinary_limits(vehicle, setup->settings);
    set->lateral_accel = (float)ordinary.lateral;
    set->decel = (float)ordinary.decel;
    set->tracking_gain = (float)hp_tracking_error_gain(vehicle, set->speed);
    /* An understeering vehicle needs more steering, and so more time, for the same curvature. */
    set->curvature_rate =
        (float)(hp_max_curvature_rate(vehicle) *
                hp_min(hp_wheelbase(vehicle) / hp_effective_wheelbase(vehicle, set->speed), 1));
    set->most_tracking_margin = (float)hp_most_tracking_margin(vehicle);
    set->radius = (float)hp_cover_radius(vehicle, settings->circles);
    for (int i = 0; i < settings->circles; i++)
        set->circles[i] =
            (float)(vehicle->rear_axle + hp_cover_offset(vehicle, settings->circles, i));
    set->steps = (int)(settings->horizon / HP_STEP + 1e-6);
    set->sure_steps = hp_guard_steps(scene);
    HP_ASSERT(set->steps <= scene->prediction->steps &&
              settings->circles <= HP_COUNT(set->circles));
    /* Li (1). */
    set->preview =
        (float)hp_clamp(settings->preview_time * set->speed, settings->preview_min * setup->scale,
                        settings->preview_max * setup->scale);
    double reach = hp_max(
        set->preview, hp_max(settings->horizon * (set->speed + speed_headroom * sqrt(setup->scale)),
                             hp_square(set->speed) / (ramp_braking_factor * set->decel)));
    set->station_spacing = (float)(reach / (HP_LATTICE_STATIONS - 1));
    set->behind = (float)vehicle->length;
    set->sample_spacing =
        (float)((reach_factor * reach + 2 * vehicle->length) / (HP_LATTICE_SAMPLES - 1));
    sample_road(set, scene);
    sample_ends(set, scene, table);
    sample_profiles(set, scene, behavior, last_speed);
    sample_goal(set, scene);
}
