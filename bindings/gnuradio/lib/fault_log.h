// Faults after which a block goes on are counted and logged.
#ifndef INCLUDED_POLARFEC_FAULT_LOG_H
#define INCLUDED_POLARFEC_FAULT_LOG_H

#include <gnuradio/logger.h>

#include <string>

namespace gr::polarfec {

// The log thins out as faults go on: it gets a line each time that their count has doubled.
class fault_log {
public:
    fault_log(logger_ptr logger, const char *what) : d_logger(std::move(logger)), d_what(what) {}

    void add(size_t count, const std::string &cause) {
        d_count += count;
        if (d_count < d_next_line)
            return;
        d_logger->error("{:d} {:s} so far; the last: {:s}", d_count, d_what, cause);
        d_next_line = 2 * d_count;
    }

private:
    const logger_ptr d_logger;
    const char *const d_what;
    uint64_t d_count = 0, d_next_line = 1;
};

constexpr char frames_zeroed[] = "frame(s) replaced by zeros";

// Why an encoder stops, where it cannot drop a packet instead.
inline std::string bad_frame(const std::string &fault) {
    return "stopped at a frame that cannot be encoded (" + fault +
           "): give one bit in each byte, as Unpack K Bits does";
}

} // namespace gr::polarfec

#endif
