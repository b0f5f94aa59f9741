/* The whole potential of Lu (21), across the road at each place and moment of a speed profile. */
#ifndef HP_PLAN_FIELD_POTENTIAL_FIELD_H
#define HP_PLAN_FIELD_POTENTIAL_FIELD_H

#include "motion/body_span.h"
#include "plan/field/car_following.h"

/* An obstacle that matters to a station. */
typedef struct hp_obstacle_term {
    const hp_field_source *source;
    float heights[2]; /* of its two Gaussians, as far as s decides them */
    float keep_out;   /* how far from it sideways the centre has to be; 0 unless it is beside it */
} hp_obstacle_term;

/* The field across the road, at one place and moment. Spans are for the vehicle's centre. */
typedef struct hp_field_station {
    double s, speed;
    hp_span lanes; /* d_Br and d_Bl of Lu (10) */
    hp_span road;  /* past these the body leaves the road */
    hp_obstacle_term *terms;
    int term_count;
} hp_field_station;

typedef struct hp_potential_field {
    hp_field_station stations[HP_FIELD_SLICES];
} hp_potential_field;

bool hp_potential_field_init(hp_potential_field *potential, int most_obstacles, hp_arena *arena);
void hp_potential_field_fill(hp_potential_field *potential, const hp_field_scene *field,
                             const hp_following_profile *profile);

/* The edges alone. `whole_road` opens oncoming lanes. */
void hp_station_find_edges(hp_field_station *station, const hp_field_scene *field, bool whole_road);

/* Lu (9) and (10). */
static inline double hp_road_potential(const hp_field_scene *field, const hp_field_station *station,
                                       double d) {
    return (field->settings->lane_weight * hp_square(d - field->target) +
            field->settings->edge_weight *
                hp_square(hp_outside(d, station->lanes.right, station->lanes.left))) /
           hp_square(field->scale);
}

/* The obstacles' potential and its slope. The second derivative is a positive stand-in, with which
 * a Newton step goes downhill and never far. */
hp_jet hp_station_obstacle_potential(const hp_field_station *station, const hp_field_shape *shape,
                                     double d);

#endif
