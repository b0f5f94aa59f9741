/* An XML file as a tree. A failed look-up records the first error and gives a harmless value, so a
 * reader checks `status` once. NULL is a valid, empty element. */
#ifndef HP_IO_XML_H
#define HP_IO_XML_H

#include "math/arena.h"

typedef struct hp_xml {
    const char *name, *text;
    const char **attributes; /* name, value, ..., NULL */
    struct hp_xml *parent, *first, *last, *next;
    int line;
} hp_xml;

typedef struct hp_xml_file {
    const char *path;
    hp_arena arena; /* the caller releases it */
    hp_xml *root;
    hp_status status;
    hp_error *error;
} hp_xml_file;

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

#define HP_XML_EACH(child, parent, name)                                                           \
    for (const hp_xml *(child) = hp_xml_child(parent, name); (child);                              \
         (child) = hp_xml_seek((child)->next, name))

#endif
