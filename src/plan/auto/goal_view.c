#include "plan/auto/goal_view.h"

#include "world/mission.h"

/* Open intervals are cut to these, which floats still hold finely enough: s, and m or m/s. */
static const double far = 1e5;
static const double widest = 4096;

/* How far inside the goal to aim: along and across in m, scaled, then m/s and rad. It is never more
 * than a share of the way to the middle. */
static const double along_inset = 1, across_inset = 0.6, speed_inset = 0.3, yaw_inset = 0.03;
static const double most_inset_share = 0.6;

/* This share of the inset is room to spare, and the rest counts as a miss. */
static const double spare_share = 0.95;
static const double least_spare = 1e-3;

/* A goal is near within this many seconds of driving. */
static const double near_time = 12;

/* Ordinary costs count this much once a goal with a place is reached. */
static const float after_place = 0.4F;

/* A polygon that fills this share of the box around it is that box. */
static const double rectangle_share = 0.99;

/* The goal's box is on this lap if the line to it is less than twice the straight way, plus this,
 * m. */
static const double detour_allowance = 50;

static hp_aim aim_for(double low, double high, double inset) {
    low = hp_max(low, hp_min(high, 0) - widest);
    high = hp_min(high, hp_max(low, 0) + widest);
    double half = (high - low) / 2;
    double spare = hp_max(hp_min(inset, most_inset_share * half), least_spare);
    return (hp_aim){(float)(low + half), (float)(half - spare), (float)(spare_share * spare)};
}

/* A circle's inner square, or a polygon that is a rectangle. */
static bool box_within(const hp_shape *shape, double heading, hp_box *box) {
    if (shape->count == 0) {
        *box = hp_box_at(shape->center.x, shape->center.y, heading, shape->radius * sqrt(2),
                         shape->radius * sqrt(2));
        return true;
    }
    if (shape->count > 5) return false;
    *box = hp_box_around(shape, 1, hp_heading(hp_sub(shape->points[1], shape->points[0])));
    double area = 0;
    for (int i = 2; i < shape->count; i++)
        area += hp_cross(hp_sub(shape->points[i - 1], shape->points[0]),
                         hp_sub(shape->points[i], shape->points[0]));
    return fabs(area) > rectangle_share * 8 * box->half_length * box->half_width;
}

/* The corridor's box is as coarse as the line's points, which matters for a goal 2 m long. */
static void use_exact_box(const hp_scene *scene, hp_goal_view *view) {
    const hp_corridor *corridor = scene->setup->corridor;
    const hp_corridor_goal *goal = &corridor->goal;
    const hp_frame *frame = &scene->prediction->frame;
    hp_reference_point on = hp_reference_at(&corridor->line, (goal->s_min + goal->s_max) / 2);
    hp_box box;
    if (goal->goal->shape_count != 1 || goal->goal->lanelet_count ||
        !box_within(goal->goal->shapes, on.heading, &box))
        return;
    /* On a lap, the same place comes round before the goal's turn does. */
    if (goal->s_min - scene->frenet.s >
        2 * hp_distance(box.frame.origin, frame->origin) + detour_allowance)
        return;
    hp_point center = hp_to_frame(frame, box.frame.origin);
    hp_point axis = hp_vector_to_frame(frame, box.frame.axis);
    view->is_box = true;
    view->x = (float)center.x;
    view->y = (float)center.y;
    view->cos = (float)axis.x;
    view->sin = (float)axis.y;
    view->along = aim_for(-box.half_length, box.half_length, across_inset * scene->setup->scale);
    view->across = aim_for(-box.half_width, box.half_width, across_inset * scene->setup->scale);
}

hp_goal_view hp_view_goal(const hp_scene *scene) {
    const hp_corridor_goal *goal = &scene->setup->corridor->goal;
    double scale = scene->setup->scale;
    if (!goal->goal || goal->time_max < scene->start.time) return (hp_goal_view){.set = false};
    /* Until it is near, a goal with no time asks for nothing but to follow the route. */
    bool timed = isfinite(goal->time_max) || goal->time_min > scene->start.time;
    double cruise = hp_corridor_section(scene->setup->corridor, scene->frenet.s)->cruise;
    if (!timed && goal->s_min - scene->frenet.s > near_time * hp_max(cruise, scene->start.speed))
        return (hp_goal_view){.set = false};
    hp_goal_view view = {
        .set = true,
        .afterwards = goal->has_place ? after_place : 1,
        .opens = (float)hp_clamp(goal->time_min - scene->start.time, -far, far),
        .closes = (float)hp_clamp(goal->time_max - scene->start.time, -far, far),
        .along = aim_for(goal->s_min - scene->frenet.s, goal->s_max - scene->frenet.s,
                         along_inset * scale),
        .across = aim_for(goal->d_min, goal->d_max, across_inset * scale),
        .speed = aim_for(goal->speed_min > 0 ? goal->speed_min : -1, goal->speed_max, speed_inset),
        .yaw = {0, 3, 1}};
    view.s_min = view.along.middle - view.along.half;
    view.s_max = view.along.middle + view.along.half;
    view.d_min = view.across.middle - view.across.half;
    view.d_max = view.across.middle + view.across.half;
    view.speed_min = hp_maxf(view.speed.middle - view.speed.half, 0);
    view.speed_max = hp_maxf(view.speed.middle + view.speed.half, 0);
    if (goal->has_place) use_exact_box(scene, &view);
    const hp_section *first = hp_corridor_section(scene->setup->corridor, goal->s_min);
    view.by_section = goal->has_place && !view.is_box && first->goal_right < first->goal_left;
    hp_range yaw = goal->goal->yaw;
    if (yaw.set && yaw.max - yaw.min < 2 * HP_PI) {
        double half = hp_goal_yaw_span(goal->goal) / 2;
        view.yaw_cos = (float)cos(yaw.min + half - scene->start.yaw);
        view.yaw_sin = (float)sin(yaw.min + half - scene->start.yaw);
        view.yaw = aim_for(-2 * sin(half / 2), 2 * sin(half / 2), yaw_inset);
    }
    return view;
}
