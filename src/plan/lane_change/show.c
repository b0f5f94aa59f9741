#include "plan/lane_change/show.h"

#include <stdio.h>

#include "plan/draw.h"

static hp_point on_map(const hp_scene *scene, double ahead, double d) {
    return hp_reference_to_world(&scene->setup->corridor->line,
                                 (hp_frenet_point){scene->frenet.s + ahead, d});
}

/* Where the whole body may be now. */
static void show_lane(const hp_situation *situation, const hp_lane_option *lane, bool own) {
    enum { SIDE = 12 };
    const hp_scene *scene = situation->scene;
    double length = scene->setup->vehicle->length;
    double speed = situation->start.s.rate;
    double front = 4 * length + 2 * speed;
    double rear = own ? -length / 2 : -front / 2;
    if (lane->lead) {
        const hp_car_state *car = &lane->lead->at[0];
        front = car->s - car->touch_along + length / 2 -
                hp_gap_ahead(&situation->spacing, speed, car->speed);
    }
    if (lane->follower && !own) {
        const hp_car_state *car = &lane->follower->at[0];
        rear =
            car->s + car->touch_along - length / 2 + hp_gap_behind(&situation->spacing, car->speed);
    }
    hp_point points[2 * SIDE];
    for (int i = 0; i < SIDE; i++) {
        double ahead = hp_lerp(rear, front, i / (SIDE - 1.0));
        points[i] = on_map(scene, ahead, lane->center - 0.45 * lane->width);
        points[2 * SIDE - 1 - i] = on_map(scene, ahead, lane->center + 0.45 * lane->width);
    }
    if (front > rear)
        hp_draw(scene, &(hp_mark){.layer = "safe zones",
                                  .kind = HP_MARK_AREA,
                                  .points = points,
                                  .point_count = 2 * SIDE,
                                  .value = lane->potential});
    char text[32] = "closed";
    if (isfinite(lane->potential)) snprintf(text, sizeof text, "J = %.1f", lane->potential);
    points[0] = on_map(scene, -1.8 * length, lane->center);
    hp_draw(scene, &(hp_mark){.layer = "lane potentials",
                              .kind = HP_MARK_LABEL,
                              .points = points,
                              .point_count = 1,
                              .tag = text});
}

static void show_over_time(const hp_situation *situation, const hp_maneuver *maneuver,
                           const hp_zone_margins *margins) {
    static const char *const tags[] = {"plan", "limit ahead", "limit behind"};
    hp_safe_zone zone;
    hp_safe_zone_find(situation, &maneuver->lateral, margins, situation->settings->max_time, &zone);
    hp_point points[3][HP_KNOTS];
    int counts[3] = {0};
    for (int k = 0; k <= zone.last; k++) {
        const hp_zone_bounds *bounds = &zone.at[k];
        hp_jet s = hp_maneuver_at(maneuver, situation->scene, k * HP_KNOT_TIME).s;
        double values[] = {s.value,
                           hp_min(bounds->front, bounds->braking - hp_stopping_distance(
                                                                       &margins->spacing, s.rate)),
                           bounds->rear};
        for (int i = 0; i < 3; i++)
            if (isfinite(values[i]))
                points[i][counts[i]++] = (hp_point){k * HP_KNOT_TIME, values[i]};
    }
    for (int i = 0; i < 3; i++)
        if (counts[i] > 1)
            hp_draw(situation->scene, &(hp_mark){.layer = "spacing",
                                                 .view = HP_VIEW_DISTANCE_TIME,
                                                 .points = points[i],
                                                 .point_count = counts[i],
                                                 .tag = tags[i]});
}

void hp_lane_change_show(const hp_situation *situation, const hp_lane_choice *choice,
                         const hp_maneuver *maneuver, const hp_zone_margins *margins) {
    for (int i = 0; i < choice->count; i++)
        show_lane(situation, &choice->lanes[i], i == choice->own);
    if (maneuver) show_over_time(situation, maneuver, margins);
}
