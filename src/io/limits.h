/* What the readers refuse. Each limit is far above real use; docs/limits.md lists them. */
#ifndef HP_IO_LIMITS_H
#define HP_IO_LIMITS_H

enum {
    HP_LARGEST_FILE_MB = 256,
    HP_DEEPEST_NESTING = 32, /* of YAML */
    HP_MOST_YAML_VALUES = 500000,
    HP_MOST_YAML_KEYS = 1024, /* in one map */
    HP_MOST_YAML_ANCHORS = 1024,
    HP_DEEPEST_XML = 256,
    HP_MOST_XML_ELEMENTS = 4000000,
    HP_MOST_XML_NAMES = 2048,
    HP_MOST_XML_ENTITY_MB = 4,     /* past this, entities may at most double a file */
    HP_MOST_MAP_POINTS = 20000000, /* made from the curves of an OpenDRIVE file */
    HP_MOST_CSV_LINES = 4000000,
    HP_LONGEST_CSV_LINE = 1000000,
    HP_MOST_CSV_COLUMNS = 1024 /* later ones are not read */
};

#define HP_FURTHEST 1e9             /* of a coordinate from the origin, m */
#define HP_FURTHEST_PROJECTED 300e3 /* of a latitude and longitude from the first, m */
#define HP_LONGEST_ROAD 1e6         /* of an OpenDRIVE file, m */
#define HP_FASTEST 150              /* m/s */
#define HP_LATEST 86400             /* of a time in a scenario, s */

#endif
