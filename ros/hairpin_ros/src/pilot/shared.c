#include "shared.h"

#include <stdio.h>

bool shared_accepts(shared *self, const char *topic, hp_status status, const hp_error *error) {
    if (status == HP_OK) return true;
    exchange *open = exchange_open(self);
    snprintf(open->refusal, sizeof open->refusal, "%s was refused: %s", topic, error->message);
    open->refusal_count++;
    exchange_close(open);
    return false;
}
