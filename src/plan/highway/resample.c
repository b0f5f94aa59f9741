/* Kim IV-A: the first 3 s of the long-term trajectory, and the road and circles around it. */
#include "motion/speed_profile.h"
#include "motion/tracking_margin.h"
#include "plan/frenet_motion.h"
#include "plan/highway/cover.h"
#include "plan/highway/swarm.h"
#include "plan/usable_road.h"

/* The last metres to a stop; m/s² unless they say otherwise. */
static const double early_braking = 1.5; /* needed from afar, that overrules the search */
static const double arrived = 0.1;       /* m, scaled, from the stop */
static const double holding_braking = 0.5, hardest_last_braking = 4; /* once it has arrived */
/* With less braking needed, it closes up. */
static const double least_braking = 0.6, closing_up_accel = 0.5;

/* Following the searched accelerations. */
static const double bend_speed_tolerance = 1.05; /* over a bend's speed, before it brakes */
static const double bend_braking = 3;            /* m/s², at most */
/* In m/s²: under two of the search's steps, so it is filtered. */
static const double small_change = 0.8;
static const double urgent_accel = 2.5; /* m/s², past which it uses urgent_jerk */

/* The road and the circles. */
static const double least_stretch = 0.5; /* as the kernel's series, which holds no further */
/* Vehicle widths from the start's centre that count as road. */
static const double start_room = 0.6;
/* In m²/s², scaled: keeps a particle's steering sane at low speed. */
static const double steer_scale_floor = 16;
static const double overlap_slack = 0.1; /* m, scaled, forgiven beyond an overlap at the start */

static const double gentle_jerk = 3;    /* m/s³ */
static const double urgent_jerk = 20;   /* m/s³ */
static const double bend_preview = 0.5; /* s */
static const double filter_time = 0.7;  /* s */

/* The swarm turns a last bit into centimetres, and far from the origin doubles differ by that. */
static float quantized(double value) { return (float)(round(value * 8192) / 8192); }

static void set_start(hp_swarm *swarm, const hp_scene *scene) {
    hp_frenet_state start = hp_frenet_start(scene);
    double heading = hp_reference_at(&scene->setup->corridor->line, scene->frenet.s).heading;
    swarm->tracking_margin = quantized(hp_tracking_margin(scene->setup->vehicle, scene->previous));
    swarm->d = quantized(scene->frenet.d);
    swarm->heading = quantized(hp_wrap_angle(scene->start.yaw - heading));
    swarm->steer = (float)hp_steer_for(scene->setup->vehicle, scene->start.curvature);
    /* The kernel's speeds are means over a step, so these are of half a step ago. */
    swarm->speed_along = quantized(start.s.rate - start.s.accel * HP_STEP / 2);
    swarm->speed_across = quantized(start.d.rate - start.d.accel * HP_STEP / 2);
    swarm->accel_along = quantized(start.s.accel);
    swarm->accel_across = quantized(start.d.accel);
}

/* The search's steps are too coarse to come to rest on a line, so the last metres are exact. */
static double final_approach_accel(const hp_long_term *long_term, hp_jet at, double searched) {
    const hp_setup *setup = long_term->scene->setup;
    double room = long_term->stop - at.value;
    double stopping = hp_stopping_decel(at.rate, room);
    if (room > 2 * setup->vehicle->length)
        return stopping > early_braking ? hp_min(searched, -stopping) : searched;
    if (room < arrived * setup->scale)
        return -hp_clamp(stopping, holding_braking, hardest_last_braking);
    if (stopping < least_braking) return long_term->stop_is_free ? closing_up_accel : searched;
    return long_term->stop_is_free ? -stopping : hp_min(searched, -stopping);
}

/* Small changes are filtered, since following a car takes the search from one action to the next
 * and back. */
static double next_accel(const hp_long_term *long_term, const hp_speed_profile *profile, int step,
                         hp_jet at) {
    const hp_vehicle *vehicle = long_term->scene->setup->vehicle;
    double searched = profile->accels[(int)(step * HP_STEP)];
    /* In Kim (17) a bend's speed is only a cost, which a tight bend outweighs. */
    const hp_corridor *corridor = long_term->scene->setup->corridor;
    double ahead = long_term->scene->frenet.s + at.value + at.rate * bend_preview;
    double excess = at.rate - bend_speed_tolerance * hp_corridor_safe_speed(corridor, ahead);
    bool slows = excess > 0 && ahead < corridor->end - vehicle->length;
    double wanted = final_approach_accel(
        long_term, at,
        slows ? hp_min(searched, hp_max(-excess / bend_preview, -bend_braking)) : searched);
    double change = wanted - at.accel;
    if (wanted == searched && fabs(change) < small_change) change *= HP_STEP / filter_time;
    double most =
        HP_STEP * (profile->emergency || fabs(at.accel) > urgent_accel ? urgent_jerk : gentle_jerk);
    return hp_clamp(at.accel + hp_clamp(change, -most, most),
                    -HP_HIGHWAY_BRAKING_SHARE * hp_brake_limit(vehicle),
                    hp_accel_limit(vehicle, at.rate));
}

static void set_steps(hp_swarm *swarm, const hp_long_term *long_term, const hp_lane_path *path,
                      const hp_speed_profile *profile) {
    const hp_scene *scene = long_term->scene;
    const hp_corridor *corridor = scene->setup->corridor;
    const hp_vehicle *vehicle = scene->setup->vehicle;
    hp_jet at = {0, hp_max(scene->start.speed, 0), scene->start.accel};
    double d = scene->frenet.d;
    for (int i = 0; i < HP_SWARM_STEPS; i++) {
        double speed = hp_max(at.rate + next_accel(long_term, profile, i, at) * HP_STEP, 0);
        double distance = (at.rate + speed) / 2 * HP_STEP;
        double bend =
            hp_reference_at(&corridor->line, scene->frenet.s + at.value + distance / 2).curvature;
        double gain =
            sqrt(1 + hp_square(vehicle->rear_axle * bend)) / hp_max(1 - bend * d, least_stretch);
        at = (hp_jet){at.value + distance * gain, speed, (speed - at.rate) / HP_STEP};
        d = hp_lane_path_offset(path, at.value);
        hp_span bounds = hp_usable_bounds(scene, scene->frenet.s + at.value);
        /* A start near an edge may drive away from it. */
        double room = vehicle->length / 2 * fabsf(swarm->heading) + start_room * vehicle->width;
        double leeway = at.value < vehicle->length + scene->start.speed ? room : -INFINITY;
        hp_swarm_step *step = &swarm->steps[i];
        step->speed = (float)speed;
        step->accel = quantized(at.accel);
        step->distance = quantized(distance);
        step->s = quantized(at.value);
        step->d = quantized(d);
        step->bend = quantized(256 * bend) / 256;
        step->left = quantized(hp_max(bounds.left, scene->frenet.d + leeway));
        step->right = quantized(hp_min(bounds.right, scene->frenet.d - leeway));
        step->steer_scale = (float)(hp_wheelbase(vehicle) /
                                    (hp_square(speed) + steer_scale_floor * scene->setup->scale));
        step->circle_count = 0;
    }
}

/* `along` the row, in Frenet coordinates with s from the start. */
static hp_frenet_point circle_at(const hp_scene *scene, const hp_forecast *forecast, int step,
                                 double along, bool across, double hint) {
    hp_box box = hp_forecast_world_box(scene->prediction, forecast, step);
    hp_point center =
        hp_from_frame(&box.frame, across ? (hp_point){0, along} : (hp_point){along, 0});
    hp_frenet_point at =
        hp_reference_follow(&scene->setup->corridor->line, center, scene->frenet.s + hint);
    return (hp_frenet_point){at.s - scene->frenet.s, at.d};
}

/* How far its circles are inside the vehicle's at the start, which is then forgiven for a while. */
static double depth_at_start(const hp_scene *scene, const hp_forecast *forecast,
                             const hp_circle_row *row, double reach) {
    if (forecast->first > 0) return 0;
    hp_box box = hp_forecast_local_box(forecast, 0);
    double depth = 0;
    for (int i = 0; i < row->count; i++) {
        double along = (i + 0.5 - row->count / 2.0) * row->pitch;
        hp_point at =
            hp_from_frame(&box.frame, row->across ? (hp_point){0, along} : (hp_point){along, 0});
        at.x = fabs(at.x) - scene->setup->vehicle->length / 4;
        depth = hp_max(depth, reach - hp_norm(at));
    }
    return depth > 0 ? depth + overlap_slack * scene->setup->scale : 0;
}

static void add_circles(hp_swarm *swarm, const hp_scene *scene, const hp_forecast *forecast) {
    const hp_setup *setup = scene->setup;
    hp_circle_row row = hp_circle_row_for(&forecast->boxes[forecast->first], setup->scale);
    double reach = hp_circle_reach(setup, hp_corridor_section(setup->corridor, scene->frenet.s),
                                   &forecast->boxes[forecast->first]);
    double near = reach + setup->vehicle->length / 2;
    reach -= depth_at_start(scene, forecast, &row, reach);
    for (int i = hp_maxi(forecast->first, 1); i <= hp_mini(forecast->last, HP_SWARM_STEPS); i++) {
        hp_swarm_step *step = &swarm->steps[i - 1];
        hp_frenet_box box = hp_forecast_frenet_at(forecast, i);
        double s = box.s - scene->frenet.s;
        if (fabs(s - step->s) > box.half_along + near) continue;
        for (int j = 0; j < row.count && step->circle_count < HP_SWARM_CIRCLES; j++) {
            hp_frenet_point at = circle_at(scene, forecast, i,
                                           (j + 0.5 - row.count / 2.0) * row.pitch, row.across, s);
            double aside = hp_outside(at.d, hp_min(step->d, swarm->d), hp_max(step->d, swarm->d));
            if (fabs(at.s - step->s) < near && aside < near && reach > 0)
                step->circles[step->circle_count++] = (hp_swarm_circle){
                    quantized(at.s / 16) * 16, quantized(at.d / 16) * 16, quantized(reach)};
        }
    }
}

void hp_swarm_resample(hp_swarm *swarm, const hp_long_term *long_term, const hp_lane_path *path,
                       const hp_speed_profile *profile) {
    set_start(swarm, long_term->scene);
    set_steps(swarm, long_term, path, profile);
    for (int i = 0; i < long_term->car_count; i++)
        if (!long_term->cars[i].forecast->follows)
            add_circles(swarm, long_term->scene, long_term->cars[i].forecast);
}
