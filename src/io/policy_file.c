#include "io/policy_file.h"

#include <stdlib.h>

#include "io/text.h"
#include "math/error.h"

hp_status hp_write_policy(FILE *file, const void *policy, hp_error *error) {
    unsigned char *bytes = malloc(hp_policy_file_size());
    if (!bytes) return HP_OUT_OF_MEMORY(error);
    hp_policy_encode(policy, bytes);
    fwrite(bytes, 1, hp_policy_file_size(), file);
    free(bytes);
    return HP_OK;
}

hp_status hp_read_policy(const char *path, const hp_vehicle *vehicle, hp_arena *arena,
                         hp_policy_file *policy, hp_error *error) {
    char *bytes = NULL;
    HP_TRY(hp_read_file(path, arena, &bytes, &policy->size, error));
    policy->bytes = (const unsigned char *)bytes;
    hp_error why;
    hp_status status = hp_policy_check(bytes, policy->size, vehicle, &why);
    return status == HP_OK ? HP_OK : HP_FAIL(error, status, "%s: %s", path, why.message);
}
