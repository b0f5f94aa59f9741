/* What road signs mean, by the codes that CommonRoad, OpenDRIVE and Lanelet2 maps give them. */
#ifndef HP_IO_ROAD_SIGNS_H
#define HP_IO_ROAD_SIGNS_H

#include "hairpin/map.h"

typedef enum hp_sign_effect {
    HP_SIGN_SPEED_LIMIT,
    HP_SIGN_END_OF_LIMIT,
    HP_SIGN_PRIORITY,
    HP_SIGN_NO_ENTRY,
    HP_SIGN_BAN,     /* of some users */
    HP_SIGN_RESERVED /* for some users */
} hp_sign_effect;

typedef struct hp_sign {
    const char *codes; /* in lower case, with spaces between them */
    hp_sign_effect effect;
    int value;    /* an hp_priority, or HP_USER_ bits */
    double speed; /* m/s, of a limit that needs no number on the sign; else 0 */
} hp_sign;

/* The sign with a code such as "206" or "R1-1", in any case; NULL if Hairpin has no such rule. */
const hp_sign *hp_find_sign(const char *code);

/* `speed` is the number on the sign, m/s. Of two limits, the lower holds. */
void hp_apply_sign(const hp_sign *sign, double speed, hp_lanelet *lanelet, hp_lanelet_rules *rules);

#define HP_KM_PER_HOUR (1 / 3.6) /* m/s */
#define HP_MILE_PER_HOUR 0.44704 /* m/s */

/* The m/s in one of a unit such as "km/h", "kmh", "mph" or "m/s"; 0 if it is none of them. */
double hp_speed_unit(const char *name);

/* Reads "50kmh" or "30 mph" as m/s. A bare number is multiplied by `unit`. */
bool hp_parse_speed(const char *text, double unit, double *speed);

/* Whether traffic keeps left in a country, given by its two or three capitals of ISO 3166. */
bool hp_country_drives_on_left(const char *code);

#endif
