#include "io/geodesy.h"

static const double radius = 6378137; /* at the equator, m */
static const double eccentricity_squared = 6.69437999014e-3;
static const double degree = HP_PI / 180;

/* A place as its distance from the axis and from the equator's plane. */
static hp_point on_meridian(double latitude) {
    hp_point up = hp_direction(latitude * degree);
    double normal = radius / sqrt(1 - eccentricity_squared * up.y * up.y);
    return (hp_point){normal * up.x, normal * (1 - eccentricity_squared) * up.y};
}

/* Gives how far east of the origin's meridian a place is, and the rest within that meridian. */
static double apart(hp_point origin, hp_point place, hp_point *within) {
    hp_point meridian = on_meridian(place.y);
    hp_point turned = hp_times(hp_direction((place.x - origin.x) * degree), meridian.x);
    *within = hp_sub((hp_point){turned.x, meridian.y}, on_meridian(origin.y));
    return turned.y;
}

hp_point hp_to_tangent_plane(hp_point origin, hp_point place) {
    hp_point within;
    double east = apart(origin, place, &within);
    return (hp_point){east, hp_cross(hp_direction(origin.y * degree), within)};
}

double hp_chord_between(hp_point a, hp_point b) {
    hp_point within;
    double east = apart(a, b, &within);
    return hypot(hp_norm(within), east);
}

/* Krüger's series to the third order, which is true to a millimetre across a zone. */
hp_point hp_to_transverse_mercator(double meridian, hp_point place) {
    const double scale = 0.9996;
    double e = sqrt(eccentricity_squared);
    double n = (1 - sqrt(1 - e * e)) / (1 + sqrt(1 - e * e));
    const double alpha[] = {n / 2 - 2 * n * n / 3 + 5 * n * n * n / 16,
                            13 * n * n / 48 - 3 * n * n * n / 5, 61 * n * n * n / 240};
    double sine = sin(place.y * degree);
    double conformal = sinh(atanh(sine) - e * atanh(e * sine));
    double longitude = (place.x - meridian) * degree;
    double xi = atan2(conformal, cos(longitude));
    double eta = atanh(sin(longitude) / hypot(1, conformal));
    hp_point sum = {eta, xi};
    for (int j = 1; j <= HP_COUNT(alpha); j++)
        sum = hp_moved(
            sum,
            (hp_point){cos(2 * j * xi) * sinh(2 * j * eta), sin(2 * j * xi) * cosh(2 * j * eta)},
            alpha[j - 1]);
    return hp_times(sum, scale * radius / (1 + n) * (1 + n * n / 4 + n * n * n * n / 64));
}

/* Zones are 6° wide, but for those of southern Norway and Svalbard. */
double hp_utm_meridian(hp_point place) {
    double east = remainder(place.x, 360);
    if (place.y >= 56 && place.y < 64 && east >= 3 && east < 6) return 9;
    if (place.y >= 72 && east >= 0 && east < 42) return 3 + 12 * floor((east + 3) / 12);
    return 6 * floor(east / 6) + 3;
}
