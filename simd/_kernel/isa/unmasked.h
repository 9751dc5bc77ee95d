// Partial loads and stores, for instruction sets that cannot mask single bytes.
#pragma once

INLINE void copy_short(uint8_t *to, const uint8_t *from, size_t count) {
    if (count < 8) {
        for (size_t i = 0; i < count; i++) to[i] = from[i];
        return;
    }
    for (size_t i = 0; i < count - 8; i += 8) STORE(to + i, LOAD(uint64_t, from + i));
    STORE(to + count - 8, LOAD(uint64_t, from + count - 8));
}

INLINE Bytes load_part(const uint8_t *from, size_t count) {
    if (count >= sizeof(Bytes)) return LOAD(Bytes, from);
    Bytes bytes = 0;
    copy_short((uint8_t *)&bytes, from, count);
    return bytes;
}

INLINE void store_part(uint8_t *to, Bytes bytes, size_t count) {
    if (count < sizeof(Bytes)) return copy_short(to, (const uint8_t *)&bytes, count);
    STORE(to, bytes);
}
