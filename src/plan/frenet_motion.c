#include "plan/frenet_motion.h"

static const double rest_speed = 1e-3;
static const double steepest =
    1.2; /* rad from the line, past which Frenet coordinates are no use */

/* Metres driven for each metre of s. Near the centre of a bend, Frenet coordinates fold over. */
static double stretch_at(double bend, double d) { return hp_max(1 - bend * d, 0.3); }

/* The centre's speed for each m/s along the body. */
static double center_gain(const hp_vehicle *vehicle, double curvature) {
    return sqrt(1 + hp_square(vehicle->rear_axle * curvature));
}

/* The start, for a centre with this speed and acceleration along its own path. */
static hp_frenet_state start_moving(const hp_scene *scene, double speed, double accel) {
    const hp_reference_line *line = &scene->setup->corridor->line;
    hp_frenet_point at = scene->frenet;
    hp_reference_point on = hp_reference_at(line, at.s);
    double turn =
        hp_wrap_angle(hp_waypoint_course(&scene->start, scene->setup->vehicle) - on.heading);
    hp_frame heading = hp_frame_at(0, 0, hp_clamp(turn, -steepest, steepest));
    hp_point push = hp_vector_from_frame(
        &heading, (hp_point){accel, hp_square(speed) * scene->start.center_curvature});
    double stretch = stretch_at(on.curvature, at.d);
    double along = speed * heading.axis.x / stretch;
    double across = speed * heading.axis.y;
    double shrink =
        hp_reference_curvature_slope(line, at.s) * along * at.d + 2 * on.curvature * across;
    return (hp_frenet_state){{at.s, along, (push.x + shrink * along) / stretch},
                             {at.d, across, push.y - on.curvature * hp_square(along) * stretch}};
}

hp_frenet_state hp_frenet_start(const hp_scene *scene) {
    const hp_waypoint *start = &scene->start;
    double gain = center_gain(scene->setup->vehicle, start->curvature);
    if (start->speed > rest_speed)
        return start_moving(scene, gain * start->speed, gain * start->accel);
    return start_moving(scene, 0, start->speed < 0 ? 0 : gain * hp_max(start->accel, 0));
}

hp_jet hp_frenet_start_path(const hp_scene *scene) {
    hp_frenet_state unit = start_moving(scene, 1, 0);
    double slope = unit.d.rate / unit.s.rate;
    return (hp_jet){unit.d.value, slope,
                    (unit.d.accel - slope * unit.s.accel) / hp_square(unit.s.rate)};
}

/* A state of the motion, on the map. At rest it has only a position. */
typedef struct aim {
    hp_frame frame; /* along the centre's path */
    double course, speed, accel, curvature;
} aim;

static aim aim_at(const hp_reference_line *line, const hp_frenet_state *state) {
    hp_jet s = state->s;
    hp_jet d = state->d;
    hp_reference_point on = hp_reference_at(line, s.value);
    aim to = {.frame = {hp_from_frame(&on.frame, (hp_point){0, d.value}), on.frame.axis}};
    if (!(s.rate > rest_speed)) return to;
    double stretch = stretch_at(on.curvature, d.value);
    double shrink =
        hp_reference_curvature_slope(line, s.value) * s.rate * d.value + 2 * on.curvature * d.rate;
    hp_point velocity = {s.rate * stretch, hp_clamp(d.rate, -3 * s.rate, 3 * s.rate)};
    hp_point push = {s.accel * stretch - shrink * s.rate,
                     d.accel + on.curvature * hp_square(s.rate) * stretch};
    to.speed = hp_norm(velocity);
    hp_point heading = hp_times(velocity, 1 / to.speed);
    to.frame.axis = hp_vector_from_frame(&on.frame, heading);
    to.course = on.heading + atan(velocity.y / velocity.x);
    to.accel = hp_dot(heading, push);
    to.curvature = hp_cross(heading, push) / hp_square(to.speed);
    return to;
}

/* The curvature with which the centre heads along the aim after `distance`. `astray` is how far to
 * the left of the motion the vehicle is. */
static double curvature_towards(const hp_vehicle *vehicle, const hp_waypoint *from, const aim *to,
                                double distance, double astray) {
    double reach = hp_max(8 * distance, 0.7 * vehicle->length);
    double course = to->course - hp_clamp(astray / reach, -0.4, 0.4);
    double turn = hp_wrap_angle(course - from->yaw - distance * from->curvature / 2);
    /* turn = distance * k / 2 + atan(rear_axle * k), by one Newton step from the present k. */
    double slip = vehicle->rear_axle * from->curvature;
    double miss = turn - distance * from->curvature / 2 - atan(slip);
    double wanted =
        from->curvature + miss / (distance / 2 + vehicle->rear_axle / (1 + hp_square(slip)));
    /* No more than the steering can take back before the heading overshoots. */
    double rate = hp_max_curvature_rate(vehicle) * HP_STEP;
    double spare = sqrt(rate * fabs(miss) / distance) + 4 * rate * vehicle->rear_axle / distance;
    return hp_clamp(wanted, to->curvature - spare - rate, to->curvature + spare + rate);
}

static double drivable_curvature(const hp_vehicle *vehicle, const hp_waypoint *from, double wanted,
                                 double speed, double accel) {
    double grip = sqrt(hp_max(hp_square(hp_grip(vehicle)) - hp_square(accel), 0)) /
                  hp_max(hp_square(speed), 0.01);
    double turn = hp_max_curvature_rate(vehicle) * HP_STEP *
                  (1 + hp_square(hp_wheelbase(vehicle) * from->curvature));
    return hp_clamp(hp_clamp(wanted, -grip, grip), from->curvature - turn, from->curvature + turn);
}

double hp_frenet_drive(const hp_scene *scene, const hp_frenet_state *motion, int count,
                       hp_trajectory *trajectory) {
    const hp_vehicle *vehicle = scene->setup->vehicle;
    double lock = hp_max_curvature(vehicle);
    double exact[HP_TRAJECTORY_CAPACITY] = {scene->start.center_curvature};
    double astray = scene->frenet.d - motion[0].d.value;
    double furthest = fabs(astray);
    trajectory->count = hp_mini(count, HP_TRAJECTORY_CAPACITY);
    trajectory->points[0] = scene->start;
    for (int i = 1; i < trajectory->count; i++) {
        const hp_waypoint *from = &trajectory->points[i - 1];
        hp_waypoint *point = &trajectory->points[i];
        aim to = aim_at(&scene->setup->corridor->line, &motion[i]);
        double gain = center_gain(vehicle, from->curvature);
        double distance = hp_max(from->speed + to.speed / gain, 0) / 2 * HP_STEP;
        double wanted = to.speed > 0 && distance > 0
                            ? curvature_towards(vehicle, from, &to, distance, astray)
                            : from->curvature;
        double asked = (hp_min(to.speed / gain, vehicle->max_speed) - from->speed) / HP_STEP;
        double accel = hp_clamp(asked, -0.95 * hp_brake_limit(vehicle),
                                0.95 * hp_accel_limit(vehicle, from->speed));
        double curvature = drivable_curvature(vehicle, from, hp_clamp(wanted, -lock, lock),
                                              from->speed + accel * HP_STEP, accel);
        *point = hp_waypoint_advance(from, vehicle, HP_STEP, accel, curvature, false);
        if (accel == asked) point->accel = to.accel / gain;
        if (accel == asked && to.speed == 0) point->speed = 0;
        astray = hp_to_frame(&to.frame, hp_waypoint_position(point)).y;
        furthest = hp_max(furthest, fabs(astray));
        bool on_it = to.speed > 0 && curvature == wanted && fabs(astray) < 0.005 * vehicle->length;
        exact[i] = on_it ? to.curvature : NAN;
    }
    /* Differences would blur the acceleration from which the next plan starts. */
    hp_trajectory_derive(trajectory, vehicle);
    for (int i = 0; i < trajectory->count; i++)
        if (fabs(exact[i]) < 2 * lock) trajectory->points[i].center_curvature = exact[i];
    return furthest;
}
