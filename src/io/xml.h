/* An XML file as a tree. A failed look-up records the first error and gives a harmless value, so a
 * reader checks `status` once. NULL is a valid, empty element. */
#ifndef HP_IO_XML_H
#define HP_IO_XML_H

#include "io/index_list.h"
#include "math/arena.h"

typedef struct hp_xml {
    const char *name, *text;
    const char **attributes; /* name, value, ..., NULL; or NULL for none */
    struct hp_xml *first, *next;
    int line;
} hp_xml;

typedef struct hp_xml_file {
    const char *path;
    hp_arena arena; /* the caller releases it */
    hp_xml *root;
    const hp_xml **kinds; /* the first element of each name, in the order of the file */
    int kind_count;
    hp_status status;
    hp_error *error;
} hp_xml_file;

/* Names lose their namespace prefixes. External entities are never loaded. */
void hp_xml_read(hp_xml_file *file);
void hp_xml_fail(hp_xml_file *file, const hp_xml *at, const char *cause, const char *detail);

/* The first element of that name, from `element` on among its siblings. */
const hp_xml *hp_xml_seek(const hp_xml *element, const char *name);
const hp_xml *hp_xml_child(const hp_xml *parent, const char *name);
const hp_xml *hp_xml_need(hp_xml_file *file, const hp_xml *parent, const char *name);
int hp_xml_count(const hp_xml *parent, const char *name);
bool hp_xml_says(const hp_xml *element, const char *text);

/* "" when it is missing. */
const char *hp_xml_attribute(const hp_xml *element, const char *name);
double hp_xml_number(hp_xml_file *file, const hp_xml *element);
double hp_xml_number_attribute(hp_xml_file *file, const hp_xml *element, const char *name);

/* For an attribute that may be missing. */
double hp_xml_number_or(hp_xml_file *file, const hp_xml *element, const char *name,
                        double otherwise);
bool hp_xml_is_true(const hp_xml *element, const char *name);

/* Zeroed memory that lasts as long as the file. Without it, the file's status is an error. */
void *hp_xml_take(hp_xml_file *file, size_t count, size_t size);
#define HP_XML_NEW(file, type, count) ((type *)hp_xml_take(file, (size_t)(count), sizeof(type)))

typedef struct hp_xml_entry {
    double key;
    const hp_xml *element;
    int place; /* in the file, which settles a tie */
} hp_xml_entry;

typedef struct hp_xml_index {
    const hp_xml_entry *entries;
    int count;
} hp_xml_index;

/* The children with any of the names, given with spaces between them, in order of their keys. */
hp_xml_index hp_xml_sort(hp_xml_file *file, const hp_xml *parent, const char *names,
                         double (*key)(hp_xml_file *, const hp_xml *));

/* Likewise, by a number in an attribute that each must have. */
hp_xml_index hp_xml_sort_by(hp_xml_file *file, const hp_xml *parent, const char *names,
                            const char *attribute);

/* The place among them, from 0, of each child of that name, by the text of an attribute. */
hp_name_table hp_xml_names(hp_xml_file *file, const hp_xml *parent, const char *name,
                           const char *attribute);

/* The first entry with that key, or -1. */
int hp_xml_find(hp_xml_index index, double key);

#define HP_XML_EACH(child, parent, name)                                                           \
    for (const hp_xml *(child) = hp_xml_child(parent, name); (child);                              \
         (child) = hp_xml_seek((child)->next, name))

#endif
