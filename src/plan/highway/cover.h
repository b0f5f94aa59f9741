/* The circles of Kim IV-C. */
#ifndef HP_PLAN_HIGHWAY_COVER_H
#define HP_PLAN_HIGHWAY_COVER_H

#include "plan/planner.h"

/* The pitch is half a car, in scaled metres. */
static const double circle_pitch = 2.25, most_circles = 12;
static const double lane_slack = 0.5; /* m, scaled: room to pass a car that is in the next lane */
static const double least_side_gap = 0.2; /* m, scaled, however narrow the lane */

/* A row of equal circles along an obstacle's longer side. */
typedef struct hp_circle_row {
    int count;
    double radius, pitch;
    bool across; /* the box is wider than it is long */
} hp_circle_row;

/* Two for a car. Two round a lorry would close the lanes beside it, so that gets more. */
static inline hp_circle_row hp_circle_row_for(const hp_future_box *box, double scale) {
    double length = 2 * hp_max(box->half_length, box->half_width);
    int count = (int)hp_clamp(length / (circle_pitch * scale) + 0.5, 2, most_circles);
    double pitch = length / count;
    return (hp_circle_row){
        count, hp_norm((hp_point){pitch / 2, hp_min(box->half_length, box->half_width)}), pitch,
        box->half_width > box->half_length};
}

/* The radius of an obstacle's circles and the vehicle's together. Where lanes are narrower than
 * that, every car in the next one would be in the way, so it is cut to fit. */
static inline double hp_circle_reach(const hp_setup *setup, const hp_section *section,
                                     const hp_future_box *box) {
    double reach = hp_circle_row_for(box, setup->scale).radius + hp_cover_radius(setup->vehicle, 2);
    double touch = hp_minf(box->half_width, box->half_length) + setup->vehicle->width / 2;
    return hp_min(reach,
                  hp_max(section->lane_width[section->route_lane] - lane_slack * setup->scale,
                         touch + least_side_gap * setup->scale));
}

#endif
