// Input that is valid, but almost surely a mistake.
#include "check.h"

static void check_warns(polarfec_code *code, const char *words) {
    char text[1024];
    MUST(polarfec_code_warnings(code, text, sizeof text, &error));
    CHECK(*words ? strstr(text, words) != NULL : *text == 0);
    FAILS(polarfec_code_warnings(code, text, 0, &error), SIZE, "room for 0 bytes");
    polarfec_code_free(code);
}

static void codes(void) {
    const uint32_t best_first[] = {7, 6, 5, 3, 4, 2, 1, 0}, mask[] = {1, 1, 1, 0, 1, 0, 0, 0};
    polarfec_code *code;
    polarfec_code_options reversed = {
        .size = sizeof reversed, .n = 8, .k = 4, .order = best_first, .order_count = 8};
    FAILS(polarfec_code_create(&code, &reversed, &error), ARGUMENT, "seems reversed");
    reversed.allow_catastrophic = true;
    MUST(polarfec_code_create(&code, &reversed, &error));
    polarfec_code_free(code);
    const char stored[] = "{\"format\":\"polarfec-code\",\"version\":1,\"n\":8,\"mother_length\":8,"
                          "\"crc\":\"0x7\",\"info_positions\":[3,5,6,7]}";
    MUST(polarfec_code_load(&code, stored, strlen(stored), &error));
    check_warns(code, "0x107");
    code = NEW_CODE(.n = 64, .k = 20, .crc = "0x1021", .crc_width = 16);
    CHECK(polarfec_code_crc_width(code) == 16);
    check_warns(code, "");
    polarfec_code *masked = NEW_CODE(.n = 8, .frozen_positions = mask, .frozen_position_count = 8);
    CHECK(memcmp(polarfec_code_info_positions(masked, NULL), (uint32_t[]){3, 5, 6, 7}, 16) == 0);
    check_warns(masked, "");
}

static void llrs(void) {
    FAILS(polarfec_check_llrs((int8_t[]){0, 1, 1, 0}, 4, POLARFEC_INT8, &error), VALUE, "bits");
    FAILS(polarfec_check_llrs((float[]){9, 55, 55, 9}, 4, POLARFEC_FLOAT32, &error), VALUE, "unsigned");
    FAILS(polarfec_check_llrs(NULL, 4, POLARFEC_INT16, &error), NULL, "llrs");
    MUST(polarfec_check_llrs((double[]){9, -9, 9, 9}, 4, POLARFEC_FLOAT64, &error));
    MUST(polarfec_check_llrs(NULL, 0, POLARFEC_INT16, &error));
}

int main(void) {
    RUN(codes);
    RUN(llrs);
    return 0;
}
