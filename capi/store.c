// A code's memory: Go builds one, and C keeps a counted copy of what runs and describes it.
#include "private.h"

#include <stdlib.h>
#include <string.h>

polarfec_code *new_code(const void *plan, size_t mother_length, const uint32_t *members,
                        const size_t counts[POSITION_SETS], const void *json, size_t json_size) {
    size_t plan_size = ((const Plan *)plan)->bytes, sets_size = 0;
    for (int set = 0; set < POSITION_SETS; set++)
        sets_size += counts[set] * sizeof *members;
    size_t plan_at = offsetof(polarfec_code, plan), sets_at = plan_at + plan_size;
    size_t json_at = sets_at + sets_size;
    char *memory = malloc(json_at + json_size + 1);
    if (!memory)
        return NULL;
    polarfec_code *code = (polarfec_code *)memory;
    *code = (polarfec_code){
        .holders = 1,
        .mother_length = mother_length,
        .json = memcpy(memory + json_at, json, json_size),
    };
    memory[json_at + json_size] = '\0';
    memcpy(memory + plan_at, plan, plan_size);
    members = memcpy(memory + sets_at, members, sets_size);
    for (int set = 0; set < POSITION_SETS; members += counts[set++])
        code->sets[set] = (Positions){members, counts[set]};
    return code;
}

polarfec_code *hold_code(const polarfec_code *code) {
    polarfec_code *held = (polarfec_code *)code; // the count is no part of a code's value
    __atomic_add_fetch(&held->holders, 1, __ATOMIC_RELAXED);
    return held;
}

// A stack of codes that nothing holds. It is only ever pushed to or taken whole, so it needs no
// lock.
static polarfec_code *retired;

void retire_code(polarfec_code *code) {
    if (!code || __atomic_sub_fetch(&code->holders, 1, __ATOMIC_ACQ_REL) > 0)
        return;
    code->next_retired = __atomic_load_n(&retired, __ATOMIC_RELAXED);
    while (!__atomic_compare_exchange_n(&retired, &code->next_retired, code, true, __ATOMIC_RELEASE,
                                        __ATOMIC_RELAXED)) {
    }
}

void free_retired_codes(void) {
    polarfec_code *code = __atomic_exchange_n(&retired, NULL, __ATOMIC_ACQUIRE);
    while (code) {
        polarfec_code *next = code->next_retired;
        free(code);
        code = next;
    }
}
