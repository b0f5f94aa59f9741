#include "plan/highway/cover.h"
#include "plan/highway/long_term.h"

/* Scaled metres from the lane's edge in a swerve within it. */
static const double swerve_margin = 0.2;
static const double headway_behind_share = 0.7; /* of highway.headway, left to a car behind */

void hp_long_term_find_cars(hp_long_term *self) {
    const hp_scene *scene = self->scene;
    const hp_prediction *prediction = scene->prediction;
    const hp_corridor *corridor = scene->setup->corridor;
    self->car_count = 0;
    for (int i = 0; i < prediction->count; i++) {
        const hp_forecast *forecast = &prediction->forecasts[i];
        hp_highway_car *car = &self->cars[self->car_count];
        car->forecast = forecast;
        car->first = forecast->first / HP_SAMPLE_STEPS;
        car->last = hp_mini((forecast->last + HP_SAMPLE_STEPS - 1) / HP_SAMPLE_STEPS,
                            2 * scene->setup->settings->highway.layers);
        bool on_road = false;
        for (int k = car->first; k <= car->last && !on_road; k++) {
            hp_frenet_box at = hp_car_box(self, car, k);
            const hp_section *section = hp_corridor_section(corridor, scene->frenet.s + at.s);
            on_road = hp_outside(at.d, section->right, section->left) < at.half_across;
        }
        self->car_count += on_road;
    }
}

bool hp_car_is_in_lanes(const hp_long_term *self, const hp_highway_car *car,
                        const hp_frenet_box *at, double right, double left) {
    const hp_setup *setup = self->scene->setup;
    double apart = hp_outside(at->d, right, left) - at->half_across;
    if (apart > setup->vehicle->length / 2) return false;
    const hp_section *section = hp_corridor_section(setup->corridor, self->scene->frenet.s + at->s);
    double half_lane = section->lane_width[section->route_lane] / 2;
    const hp_future_box *box = &car->forecast->boxes[car->forecast->first];
    double reach =
        hp_circle_reach(setup, section, box) - hp_minf(box->half_width, box->half_length);
    double swerve = half_lane - setup->vehicle->width / 2 - swerve_margin * setup->scale;
    double needed = reach - hp_max(swerve, 0);
    return apart < needed ||
           apart + at->half_across < hp_min(half_lane, setup->vehicle->length / 2);
}

double hp_car_margin(const hp_long_term *self, const hp_frenet_box *car, bool ahead) {
    const hp_setup *setup = self->scene->setup;
    const hp_highway_settings *settings = &setup->settings->highway;
    return hp_max(settings->margin * setup->scale,
                  settings->headway * car->speed_along * (ahead ? 1 : headway_behind_share));
}
