#include "route/lane_costs.h"

#include "world/vehicle.h"

/* A metre costs this speed over the lane's limit, within the two bounds: m/s, and shares. */
static const double street_speed = 13.9;
static const double least_slowness = 0.5, most_slowness = 3;

/* The time lost in a right-angle turn at a junction, as metres, scaled. */
static const double turn_cost = 30;

/* The same for the mean wait at a light, and for a stop sign. */
static const double light_cost = 250;
static const double stop_sign_cost = 80;

/* A turn whose mean radius is below this share of the tightest bend needs reversing. That takes
 * half a minute and holds up the traffic, and on a road that is faster than a street it is a last
 * resort, m, scaled. */
static const double least_radius_share = 0.7;
static const double reversing_cost = 650;
static const double fast_road_reversing_cost = 1500;

/* One lane change needs this much road: m, scaled, and seconds. With none at all it costs this, m,
 * scaled. */
static const double change_length = 25;
static const double change_time = 2;
static const double hasty_cost = 1000;

/* A change across a solid line is only for a route that has no other way, m, scaled. */
static const double solid_line_cost = 5000;

bool hp_may_enter(const hp_map *map, const hp_vehicle *vehicle, int lane) {
    const hp_lane *it = &map->lanes[lane];
    return hp_lane_permits(it, hp_vehicle_user(vehicle)) && !it->rules.no_entry &&
           !hp_is_closed(&map->closed, lane);
}

bool hp_has_barred_lanes(const hp_map *map, const hp_vehicle *vehicle) {
    for (int i = 0; i < map->lane_count; i++)
        if (hp_lane_is_carriageway(&map->lanes[i]) && !hp_may_enter(map, vehicle, i)) return true;
    return false;
}

static bool are_neighbors(const hp_lanelet *lanelet, int other) {
    return (lanelet->left_neighbor.kind == HP_NEIGHBOR_SAME &&
            lanelet->left_neighbor.lanelet == other) ||
           (lanelet->right_neighbor.kind == HP_NEIGHBOR_SAME &&
            lanelet->right_neighbor.lanelet == other);
}

/* The lane beside is reached by a lane change, at that change's cost. */
bool hp_may_start_on(const hp_map *map, const hp_vehicle *vehicle, const hp_lane_place *place,
                     const hp_lane_place *best) {
    const hp_lane *own = &map->lanes[best->lane];
    bool is_on_own = best->outside == 0 && hp_lane_permits(own, hp_vehicle_user(vehicle));
    if (place->outside > vehicle->width / 2 && is_on_own) return false;
    return hp_may_enter(map, vehicle, place->lane) &&
           (place->outside == 0 || !are_neighbors(&own->def, place->lane));
}

double hp_lane_slowness(const hp_lane *lane) {
    double limit = lane->def.speed_limit;
    return limit > 0 && lane->junction < 0
               ? hp_clamp(street_speed / limit, least_slowness, most_slowness)
               : 1;
}

bool hp_is_too_tight(const hp_map *map, const hp_vehicle *vehicle, int lane) {
    hp_bend bend = hp_lane_bend(map, lane);
    return bend.turn > HP_PI / 3 &&
           bend.length * hp_tightest_bend(vehicle) < least_radius_share * bend.turn;
}

/* What is lost at the end of a lane before going on. */
static double waiting_cost(const hp_lane *lane) {
    if (lane->def.light_count > 0) return light_cost;
    bool stops = lane->rules.priority == HP_PRIORITY_STOP ||
                 lane->rules.priority == HP_PRIORITY_ALL_WAY_STOP;
    return stops ? stop_sign_cost : 0;
}

double hp_lane_cost(const hp_map *map, const hp_vehicle *vehicle, int from, int lane) {
    const hp_lane *before = &map->lanes[from];
    const hp_lane *it = &map->lanes[lane];
    double lost = waiting_cost(before);
    if (it->junction >= 0) lost += turn_cost * hp_lane_turn(it) / (HP_PI / 2);
    if (it->junction >= 0 && hp_is_too_tight(map, vehicle, lane))
        lost += before->def.speed_limit > street_speed ? fast_road_reversing_cost : reversing_cost;
    return it->length * hp_lane_slowness(it) + hp_vehicle_scale(vehicle) * lost;
}

static hp_neighbor neighbor_of(const hp_lane *lane, int side) {
    return side > 0 ? lane->def.left_neighbor : lane->def.right_neighbor;
}

static hp_marking marking_of(const hp_lane *lane, int side) {
    return side > 0 ? lane->rules.left_marking : lane->rules.right_marking;
}

int hp_lane_to_change_to(const hp_map *map, const hp_vehicle *vehicle, int lane, int side) {
    hp_neighbor beside = neighbor_of(&map->lanes[lane], side);
    return beside.kind == HP_NEIGHBOR_SAME &&
                   marking_of(&map->lanes[lane], side) != HP_MARKING_KERB &&
                   hp_may_enter(map, vehicle, beside.lanelet)
               ? beside.lanelet
               : -1;
}

/* A lane may be cut into many short lanelets. */
static double room_to_change(const hp_map *map, int index, int side, double fraction,
                             double enough) {
    enum { MOST_LANELETS = 64 };
    const hp_lane *lane = &map->lanes[index];
    double room = (1 - fraction) * lane->length;
    for (int i = 0; i < MOST_LANELETS && room < enough && lane->def.successor_count == 1; i++) {
        lane = &map->lanes[lane->def.successors[0]];
        if (neighbor_of(lane, side).kind != HP_NEIGHBOR_SAME) break;
        room += lane->length;
    }
    return room;
}

double hp_hasty_change_cost(const hp_map *map, const hp_vehicle *vehicle, int lane, int side,
                            double fraction, int changes, double speed) {
    double scale = hp_vehicle_scale(vehicle);
    double needed = changes * (change_length * scale + change_time * speed);
    double lack = 1 - hp_min(room_to_change(map, lane, side, fraction, needed) / needed, 1);
    return scale * (hasty_cost * lack +
                    solid_line_cost * (marking_of(&map->lanes[lane], side) == HP_MARKING_SOLID));
}
