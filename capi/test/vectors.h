// Reads the files of vectors that the Go tests use. Each line is a JSON object without spaces
// between its tokens, so a field is found by its name. Tests run from the repository's root.
#ifndef VECTORS_H
#define VECTORS_H

#include "check.h"

static char line[1 << 16];

// Returns the start of a field's value, past any quote or bracket, or NULL if the line has none.
static inline const char *field(const char *name) {
    char key[32];
    int length = snprintf(key, sizeof key, "\"%s\":", name);
    const char *value = strstr(line, key);
    return value ? value + length + (strchr("\"[", value[length]) != NULL) : NULL;
}

static inline size_t number(const char *name) { return strtoul(field(name), NULL, 10); }

static inline bool field_is(const char *name, const char *start) {
    return field(name) && strncmp(field(name), start, strlen(start)) == 0;
}

// Reads a list of numbers, and returns how many there were.
static inline size_t numbers(double *values, const char *name) {
    size_t count = 0;
    for (char *text = (char *)field(name); *text != ']'; text += *text == ',')
        values[count++] = strtod(text, &text);
    return count;
}

// Calls a function with each line of a file in `line`, and returns how many there were.
static inline int each_line(const char *path, void (*check)(void)) {
    IN_CASE("%s", path);
    FILE *file = fopen(path, "r");
    CHECK(file);
    int count = 0;
    while (fgets(line, sizeof line, file)) {
        IN_CASE("%s:%d", path, ++count);
        check();
    }
    fclose(file);
    return count;
}

#endif
