#include "io/xml.h"

#include <stdlib.h>
#include <string.h>

#include "io/text.h"
#include "math/error.h"

void hp_xml_fail(hp_xml_file *file, const hp_xml *at, const char *cause, const char *detail) {
    if (file->status == HP_OK)
        file->status = HP_FAIL(file->error, HP_ERROR_INPUT, "%s:%d: <%.60s> %s '%.100s'",
                               file->path, at ? at->line : 1, at ? at->name : "", cause, detail);
}

static bool is_same_name(const char *a, const char *b) { return *a == *b && strcmp(a, b) == 0; }

const hp_xml *hp_xml_seek(const hp_xml *element, const char *name) {
    while (element && !is_same_name(element->name, name)) element = element->next;
    return element;
}

const hp_xml *hp_xml_child(const hp_xml *parent, const char *name) {
    return parent ? hp_xml_seek(parent->first, name) : NULL;
}

const hp_xml *hp_xml_need(hp_xml_file *file, const hp_xml *parent, const char *name) {
    const hp_xml *child = hp_xml_child(parent, name);
    if (!child) hp_xml_fail(file, parent, "lacks", name);
    return child;
}

int hp_xml_count(const hp_xml *parent, const char *name) {
    int count = 0;
    HP_XML_EACH (child, parent, name) count++;
    return count;
}

bool hp_xml_says(const hp_xml *element, const char *text) {
    return element && strcmp(element->text, text) == 0;
}

const char *hp_xml_attribute(const hp_xml *element, const char *name) {
    for (int i = 0; element && element->attributes && element->attributes[i]; i += 2)
        if (is_same_name(element->attributes[i], name)) return element->attributes[i + 1];
    return "";
}

static double number_in(hp_xml_file *file, const hp_xml *element, const char *text) {
    double number = 0;
    if (!element || (hp_parse_number(text, &number) && number > -1e15 && number < 1e15))
        return number;
    hp_xml_fail(file, element, "needs a number, not", text);
    return 0;
}

double hp_xml_number(hp_xml_file *file, const hp_xml *element) {
    return number_in(file, element, element ? element->text : "");
}

double hp_xml_number_attribute(hp_xml_file *file, const hp_xml *element, const char *name) {
    const char *text = hp_xml_attribute(element, name);
    if (!*text) hp_xml_fail(file, element, "lacks the attribute", name);
    return number_in(file, element, text);
}

double hp_xml_number_or(hp_xml_file *file, const hp_xml *element, const char *name,
                        double otherwise) {
    const char *text = hp_xml_attribute(element, name);
    return *text ? number_in(file, element, text) : otherwise;
}

bool hp_xml_is_true(const hp_xml *element, const char *name) {
    return hp_word_index(hp_xml_attribute(element, name), "true True TRUE yes 1") >= 0;
}

void *hp_xml_take(hp_xml_file *file, size_t count, size_t size) {
    void *memory = hp_arena_take(&file->arena, count, size);
    if (!memory && file->status == HP_OK) file->status = HP_OUT_OF_MEMORY(file->error);
    return memory;
}

static int by_key(const void *one, const void *other) {
    const hp_xml_entry *a = one;
    const hp_xml_entry *b = other;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->place - b->place;
}

static hp_xml_index sort_children(hp_xml_file *file, const hp_xml *parent, const char *names,
                                  double (*key)(hp_xml_file *, const hp_xml *),
                                  const char *attribute) {
    int count = 0;
    for (const hp_xml *child = parent ? parent->first : NULL; child; child = child->next)
        count += hp_word_index(child->name, names) >= 0;
    hp_xml_entry *entries = count ? HP_XML_NEW(file, hp_xml_entry, count) : NULL;
    if (!entries) return (hp_xml_index){0};
    count = 0;
    for (const hp_xml *child = parent->first; child; child = child->next) {
        if (hp_word_index(child->name, names) < 0) continue;
        entries[count] = (hp_xml_entry){
            key ? key(file, child) : hp_xml_number_attribute(file, child, attribute), child, count};
        count++;
    }
    if (count > 1) qsort(entries, (size_t)count, sizeof *entries, by_key);
    return (hp_xml_index){entries, count};
}

hp_xml_index hp_xml_sort(hp_xml_file *file, const hp_xml *parent, const char *names,
                         double (*key)(hp_xml_file *, const hp_xml *)) {
    return sort_children(file, parent, names, key, "");
}

hp_xml_index hp_xml_sort_by(hp_xml_file *file, const hp_xml *parent, const char *names,
                            const char *attribute) {
    return sort_children(file, parent, names, NULL, attribute);
}

hp_name_table hp_xml_names(hp_xml_file *file, const hp_xml *parent, const char *name,
                           const char *attribute) {
    hp_name_table table = {HP_XML_NEW(file, hp_named_index, hp_xml_count(parent, name)), 0};
    HP_XML_EACH (child, table.entries ? parent : NULL, name) {
        table.entries[table.count] =
            (hp_named_index){hp_xml_attribute(child, attribute), table.count};
        table.count++;
    }
    hp_sort_names(table);
    return table;
}

int hp_xml_find(hp_xml_index index, double key) {
    int low = 0;
    for (int high = index.count; low < high;) {
        int middle = (low + high) / 2;
        if (index.entries[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low < index.count && index.entries[low].key == key ? low : -1;
}
