#include "motion/trajectory.h"

#include <string.h>

static hp_waypoint carry_on(const hp_waypoint *from, const hp_vehicle *vehicle, double time) {
    if (time == from->time) return *from;
    hp_waypoint to =
        hp_waypoint_roll(from, vehicle, from->speed * (time - from->time), from->curvature);
    to.time = time;
    to.accel = 0;
    return to;
}

/* The last point at or before `time`, short of the final one. */
static inline int interval_at(const hp_trajectory *trajectory, double time) {
    const hp_waypoint *points = trajectory->points;
    int last = trajectory->count - 2;
    int i = (int)hp_clamp((time - points[0].time) / HP_STEP, 0, last);
    while (i > 0 && points[i].time > time) i--;
    while (i < last && points[i + 1].time <= time) i++;
    return i;
}

static hp_point center_velocity(const hp_waypoint *point, const hp_vehicle *vehicle) {
    hp_point ahead = hp_direction(point->yaw);
    return hp_times(hp_moved(ahead, hp_left_of(ahead), vehicle->rear_axle * point->curvature),
                    point->speed);
}

/* At constant jerk. A chord would make the acceleration jump at every point, and a tracker
 * would follow that. It keeps to the side of rest that its two ends are on. */
static inline double speed_between(const hp_waypoint *a, const hp_waypoint *b, double u) {
    double span = b->time - a->time;
    double chord = hp_lerp(a->speed, b->speed, u);
    return chord + hp_clamp(span * u * (1 - u) * (a->accel - b->accel) / 2, -fabs(chord) / 2,
                            fabs(chord) / 2);
}

hp_motion hp_trajectory_motion_at(const hp_trajectory *trajectory, double time) {
    const hp_waypoint *first = trajectory->points, *last = first + trajectory->count - 1;
    if (!(time > first->time)) return (hp_motion){first->speed, first->curvature};
    if (time >= last->time) return (hp_motion){last->speed, last->curvature};
    const hp_waypoint *a = first + interval_at(trajectory, time), *b = a + 1;
    double u = (time - a->time) / (b->time - a->time);
    return (hp_motion){speed_between(a, b, u), hp_lerp(a->curvature, b->curvature, u)};
}

hp_waypoint hp_trajectory_at(const hp_trajectory *trajectory, const hp_vehicle *vehicle,
                             double time) {
    const hp_waypoint *last = &trajectory->points[trajectory->count - 1];
    if (!(time > trajectory->points[0].time))
        return carry_on(&trajectory->points[0], vehicle, time);
    if (time >= last->time) return carry_on(last, vehicle, time);
    const hp_waypoint *a = &trajectory->points[interval_at(trajectory, time)];
    const hp_waypoint *b = a + 1;
    double span = b->time - a->time;
    double u = (time - a->time) / span;
    /* Cubic Hermite: a chord would cut bends by several millimetres at speed. */
    hp_point position =
        hp_between(hp_waypoint_position(a), hp_waypoint_position(b), u * u * (3 - 2 * u));
    position = hp_moved(position, center_velocity(a, vehicle), span * u * (1 - u) * (1 - u));
    position = hp_moved(position, center_velocity(b, vehicle), span * u * u * (u - 1));
    double turn = hp_wrap_angle(b->yaw - a->yaw);
    double bow = span * u * (1 - u) * (a->speed * a->curvature - b->speed * b->curvature) / 2;
    return (hp_waypoint){time,
                         position.x,
                         position.y,
                         a->yaw + turn * u + bow,
                         speed_between(a, b, u),
                         hp_lerp(a->accel, b->accel, u),
                         hp_lerp(a->curvature, b->curvature, u),
                         hp_lerp(a->center_curvature, b->center_curvature, u)};
}

void hp_trajectory_derive(hp_trajectory *trajectory, const hp_vehicle *vehicle) {
    for (int i = 0; i < trajectory->count; i++) {
        const hp_waypoint *before = &trajectory->points[hp_maxi(i - 1, 0)];
        const hp_waypoint *after = &trajectory->points[hp_mini(i + 1, trajectory->count - 1)];
        hp_waypoint *point = &trajectory->points[i];
        double distance = (before->speed + after->speed) / 2 * (after->time - before->time);
        /* Fades out near rest, where the wheels turn on the spot. */
        double slope = (after->curvature - before->curvature) * distance /
                       (hp_square(distance) + hp_square(0.02 * vehicle->length));
        point->center_curvature = hp_center_curvature(vehicle, point->curvature, slope);
    }
}

static hp_point relative_to(const hp_waypoint *point, const hp_vehicle *vehicle,
                            const hp_state *state) {
    hp_frame frame = hp_frame_at(point->x, point->y, hp_waypoint_course(point, vehicle));
    return hp_to_frame(&frame, (hp_point){state->x, state->y});
}

hp_deviation hp_trajectory_deviation(const hp_trajectory *trajectory, const hp_vehicle *vehicle,
                                     const hp_state *state) {
    const double window = 1.5;
    hp_waypoint due = hp_trajectory_at(trajectory, vehicle, state->time);
    hp_waypoint nearest = due;
    hp_point local = relative_to(&due, vehicle, state);
    double along = local.x;
    for (int i = 0; i < 3 && fabs(nearest.speed) > 0.05 && fabs(local.x) > 1e-3; i++) {
        double time =
            hp_clamp(nearest.time + local.x / nearest.speed, due.time - window, due.time + window);
        hp_waypoint next = hp_trajectory_at(trajectory, vehicle, time);
        hp_point next_local = relative_to(&next, vehicle, state);
        if (next.speed * due.speed < 0 || fabs(next_local.x) >= fabs(local.x)) break;
        nearest = next;
        local = next_local;
    }
    /* What is left along the path is taken up on an arc. */
    nearest = hp_waypoint_roll(
        &nearest, vehicle, hp_clamp(local.x, -vehicle->length, vehicle->length), nearest.curvature);
    return (hp_deviation){due, nearest, relative_to(&nearest, vehicle, state).y, along,
                          hp_wrap_angle(state->yaw - nearest.yaw)};
}

void hp_trajectory_copy(hp_trajectory *to, const hp_trajectory *from) {
    to->count = from->count;
    memmove(to->points, from->points, (size_t)from->count * sizeof from->points[0]);
}
