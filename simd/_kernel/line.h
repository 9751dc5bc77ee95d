// The search for the line: the metric that divides the survivors of a fork from the other
// candidates. The includer defines the type Candidates, and count_below.
#pragma once

// A Contest is the range of metrics in which the line must lie.
typedef struct {
    uint32_t low, high;
    bool open; // some twin would survive
} Contest;

// Counts the paths and the twins whose metric is below a line.
INLINE int count_below(const Candidates *candidates, uint16_t line);

// growing_contest is that of a list with room for more paths, where any twin may survive.
INLINE Contest growing_contest(int live, int size) {
    bool room_for_all = 2 * live <= size;
    return (Contest){room_for_all ? UINT16_MAX : 0, UINT16_MAX, true};
}

// find_line returns a metric below which all survive, and above which none does.
INLINE uint16_t find_line(const Candidates *candidates, Contest range, int survivors) {
    while (range.low < range.high) {
        uint32_t middle = (range.low + range.high + 1) / 2;
        int count = count_below(candidates, middle);
        if (count == survivors) return middle;
        range.low = __builtin_unpredictable(count < survivors) ? middle : range.low;
        range.high = __builtin_unpredictable(count < survivors) ? range.high : middle - 1;
    }
    return range.low;
}
