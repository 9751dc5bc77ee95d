// Choosing a path by its CRC, with longer lists while none passes.
#include "paths.h"

uint32_t choose(const Job *restrict job, const Block *block, const int16_t *channel, int size) {
    uint32_t tries = job->settings.crc_paths ? job->settings.crc_paths : job->plan->crc_paths;
    for (;; size = next_size(job, size)) {
        Paths paths;
        search(job, block, channel, size, &paths);
        bool last = size == (int)job->settings.list_size;
        size_t count = tries ? MIN(paths.count, (size_t)tries) : paths.count;
        // If no path of the last list passes, the best one is extracted again.
        for (size_t rank = 0; rank < count + last; rank++) {
            uint32_t syndrome = extract_ranked(job, block, &paths, rank < count ? rank : 0);
            if ((last && (count == 1 || rank == count)) || accepts(job, syndrome)) return syndrome;
        }
    }
}
