#include "plan/field/potential_field.h"

#include "plan/field/gaussians.h"
#include "plan/usable_road.h"

/* Each is in metres, scaled. */
static const double edge_margin = 0.1;   /* from the road's edge, and twice that from the lanes' */
static const double most_overhang = 0.6; /* past the edge of its lanes */
static const double margin_along = 0.2;  /* within which an obstacle is beside the vehicle */
/* An extra margin in a gap outside the lanes; the first is a share of the distance closed in half a
 * slice.
 */
static const double gap_margin_share = 0.25, most_gap_margin = 0.5;

/* Outside its lanes, it is led back over this many slices, after this share of them. */
static const double return_slices = 20.0, return_delay = 0.2; /* 4 s */

/* The stand-in for a Gaussian's second derivative is this, plus this times z². */
static const float curvature_floor = 0.5F, curvature_growth = 0.8F; /* never negative */

/* An obstacle term lower than this is left out. */
static const float negligible = 0.003F;

bool hp_potential_field_init(hp_potential_field *potential, int most_obstacles, hp_arena *arena) {
    hp_obstacle_term *terms = HP_NEW(arena, hp_obstacle_term, HP_FIELD_SLICES * most_obstacles);
    for (int k = 0; terms && k < HP_FIELD_SLICES; k++)
        potential->stations[k].terms = terms + k * most_obstacles;
    return terms != NULL;
}

void hp_station_find_edges(hp_field_station *station, const hp_field_scene *field,
                           bool whole_road) {
    const hp_vehicle *vehicle = field->scene->setup->vehicle;
    const hp_corridor *corridor = field->scene->setup->corridor;
    double s = field->obstacles.origin + station->s;
    const hp_section *here = hp_corridor_section(corridor, s);
    station->road =
        hp_usable_body_span(field->scene, s, edge_margin * field->scale + field->tracking_margin);
    int last = here->lane_count - 1;
    hp_span lanes = {here->lane_center[0] - here->lane_width[0] / 2,
                     here->lane_center[last] + here->lane_width[last] / 2};
    double margin = vehicle->width / 2 + 2 * edge_margin * field->scale;
    hp_span open = whole_road ? hp_road_span(corridor, vehicle, s) : lanes;
    station->lanes =
        hp_span_inset(hp_span_common(open, hp_usable_bounds(field->scene, s)), margin, margin);
}

/* At the end, it has to be either out of a vehicle's lane or a following distance behind. */
static bool is_tailgated(const hp_field_scene *field, const hp_following_profile *profile,
                         const hp_field_station *station, const hp_field_source *source) {
    double gap = source->along.center - source->along.touch - station->s;
    bool followed =
        source->forecast != profile->mode.ignored &&
        fabs(source->across.center - profile->mode.offset) < hp_field_lateral_margin(field, source);
    return !followed && gap > 0 && gap < hp_field_follow_gap(field, source, station->speed);
}

void hp_potential_field_fill(hp_potential_field *potential, const hp_field_scene *field,
                             const hp_following_profile *profile) {
    double overhang = most_overhang * field->scale;
    int ignored = profile->mode.ignored;
    bool whole_road =
        ignored >= 0 && hp_field_forecast(field, ignored)->obstacle.type == HP_OBSTACLE_FIXED;
    for (int k = 0; k < HP_FIELD_SLICES; k++) {
        hp_field_station *station = &potential->stations[k];
        const hp_field_slice *slice = &field->obstacles.slices[k];
        station->s = profile->along[2 * k].value;
        station->speed = profile->along[2 * k].rate;
        station->term_count = 0;
        hp_station_find_edges(station, field, whole_road);
        /* Once it is outside its lanes, their edge must not throw it back. */
        double allowed = hp_lerp(field->path.value, field->target,
                                 hp_smoothstep(k / return_slices - return_delay));
        station->lanes =
            (hp_span){hp_min(station->lanes.right, hp_max(allowed, station->road.right)),
                      hp_max(station->lanes.left, hp_min(allowed, station->road.left))};
        /* Nor may a steep field push it far into an oncoming lane. */
        station->road = (hp_span){hp_max(station->road.right, station->lanes.right - overhang),
                                  hp_min(station->road.left, station->lanes.left + overhang)};
        /* Pulling away at an angle to the line, these edges are too strict: the guard has the true
         * ones. */
        double length = field->scene->setup->vehicle->length;
        if (station->s < length && field->along.rate < length / 2) {
            double straight = field->path.value + field->path.rate * station->s;
            station->road = (hp_span){hp_min(station->road.right, straight),
                                      hp_max(station->road.left, straight)};
        }
        for (int i = 0; i < slice->count; i++) {
            const hp_field_source *source = &slice->sources[i];
            /* Steering is no answer to one that is behind. */
            if (hp_field_forecast(field, source->forecast)->behind) continue;
            hp_obstacle_term term = {.source = source};
            hp_gaussian gaussians[2];
            hp_gaussians_along(&field->obstacles.shape, source, (float)station->s,
                               (float)station->speed, gaussians);
            for (int n = 0; n < 2; n++)
                if (hp_wsquare(gaussians[n].z) < HP_GAUSSIAN_CUTOFF)
                    term.heights[n] =
                        hp_gaussian_value(gaussians[n].height, hp_wsquare(gaussians[n].z));
            double swept = fabs(station->speed - source->along.speed) * HP_SLICE_TIME / 2;
            bool blocks =
                fabs(station->s - source->along.center) <
                    source->along.touch + swept + margin_along * field->scale ||
                (k == HP_FIELD_SLICES - 1 && is_tailgated(field, profile, station, source));
            /* It takes a gap outside the lanes only if that is wide enough for the speed. */
            double extra =
                ignored < 0 ? 0 : hp_min(gap_margin_share * swept, most_gap_margin * field->scale);
            if (blocks) term.keep_out = (float)(hp_field_lateral_margin(field, source) + extra);
            if (blocks || term.heights[0] + term.heights[1] > negligible * field->scale)
                station->terms[station->term_count++] = term;
        }
    }
}

hp_jet hp_station_obstacle_potential(const hp_field_station *station, const hp_field_shape *shape,
                                     double d) {
    hp_jet sum = {0, 0, 0};
    for (int i = 0; i < station->term_count; i++) {
        hp_gaussian gaussians[2];
        hp_gaussians_across(shape, station->terms[i].source, (float)d, 0, gaussians);
        for (int n = 0; n < 2; n++) {
            float squared = hp_wsquare(gaussians[n].z);
            if (squared >= HP_GAUSSIAN_CUTOFF) continue;
            float value =
                hp_gaussian_value(station->terms[i].heights[n] * gaussians[n].height, squared);
            sum.value += value;
            sum.rate -= value * gaussians[n].z * gaussians[n].z_slope;
            sum.accel += value * (curvature_floor + curvature_growth * squared) *
                         hp_wsquare(gaussians[n].z_slope);
        }
    }
    return sum;
}
