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

const hp_xml *hp_xml_seek(const hp_xml *element, const char *name) {
    while (element && strcmp(element->name, name) != 0) element = element->next;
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
        if (strcmp(element->attributes[i], name) == 0) return element->attributes[i + 1];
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
    if (!*hp_xml_attribute(element, name)) hp_xml_fail(file, element, "lacks the attribute", name);
    return number_in(file, element, hp_xml_attribute(element, name));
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

hp_xml_index hp_xml_sort(hp_xml_file *file, const hp_xml *parent, const char *names,
                         double (*key)(hp_xml_file *, const hp_xml *)) {
    int count = 0;
    for (const hp_xml *child = parent ? parent->first : NULL; child; child = child->next)
        count += hp_word_index(child->name, names) >= 0;
    hp_xml_entry *entries = count ? HP_XML_NEW(file, hp_xml_entry, count) : NULL;
    if (!entries) return (hp_xml_index){0};
    count = 0;
    for (const hp_xml *child = parent->first; child; child = child->next) {
        if (hp_word_index(child->name, names) < 0) continue;
        entries[count] = (hp_xml_entry){key(file, child), child, count};
        count++;
    }
    qsort(entries, (size_t)count, sizeof *entries, by_key);
    return (hp_xml_index){entries, count};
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
