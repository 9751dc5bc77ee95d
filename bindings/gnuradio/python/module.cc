// The Python module gnuradio.polarfec. Its keywords are those of the polarfec package.
#include <gnuradio/polarfec/fec.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <optional>

namespace py = pybind11;
using namespace py::literals;

namespace {

class Code {
public:
    // `create` is one of the C functions that make a code.
    template <class Create, class... Arguments>
    explicit Code(Create create, Arguments... arguments) {
        polarfec_code *made;
        polarfec_error error;
        if (create(&made, arguments..., &error) != POLARFEC_OK)
            throw py::value_error(error.message);
        d_code.reset(made, polarfec_code_free);
    }

    const polarfec_code *get() const { return d_code.get(); }

private:
    std::shared_ptr<polarfec_code> d_code;
};

// Empty strings and lists mean the default, because that is what Companion's empty fields give.
Code build(size_t n, size_t k, const std::string &crc, const std::string &construction,
           std::optional<double> design_ebn0, const std::string &rate_matching,
           const std::vector<uint32_t> &frozen_positions, const std::vector<uint8_t> &frozen_values,
           bool systematic, bool bit_reversed) {
    polarfec_code_options options{};
    options.size = sizeof options;
    options.n = n;
    options.k = k;
    options.crc = crc.c_str();
    options.construction = construction.c_str();
    options.design_ebn0 = design_ebn0 ? &*design_ebn0 : nullptr;
    options.rate_matching = rate_matching.c_str();
    options.frozen_positions = frozen_positions.empty() ? nullptr : frozen_positions.data();
    options.frozen_position_count = frozen_positions.size();
    options.frozen_values = frozen_values.empty() ? nullptr : frozen_values.data();
    options.frozen_value_count = frozen_values.size();
    options.systematic = systematic;
    options.bit_reversed = bit_reversed;
    return Code(polarfec_code_create, &options);
}

Code load(const py::object &path) {
    // A little over the library's limit, so that it is the library that refuses a huge file.
    const size_t most_bytes = (32 << 20) + 1;
    py::object file = py::module_::import("io").attr("open")(path, "rb");
    std::string text = file.attr("read")(most_bytes).cast<std::string>();
    file.attr("close")();
    return Code(polarfec_code_load, text.data(), text.size());
}

gr::fec::generic_decoder::sptr decoder(const Code &code, size_t list_size, bool adaptive,
                                       const std::string &arithmetic, size_t crc_paths,
                                       bool append_ok, size_t batch) {
    polarfec_decoder_options options{};
    options.size = sizeof options;
    options.list_size = list_size;
    options.adaptive = adaptive;
    options.arithmetic = arithmetic.c_str();
    options.crc_paths = crc_paths;
    return gr::polarfec::decoder(code.get(), options, append_ok, batch);
}

} // namespace

PYBIND11_MODULE(polarfec, module) {
    py::module_::import("gnuradio.fec"); // for the types of encoders and decoders
    module.doc() = "polarfec's encoder and decoder, for the blocks of gnuradio.fec.";

    py::class_<Code>(module, "Code",
                     "A polar code. Any number of encoders and decoders may share one.")
        .def(py::init(&build), "n"_a, "k"_a = 0, py::kw_only(), "crc"_a = "", "construction"_a = "",
             "design_ebn0"_a = py::none(), "rate_matching"_a = "",
             "frozen_positions"_a = py::tuple(), "frozen_values"_a = py::tuple(),
             "systematic"_a = false, "bit_reversed"_a = false,
             "GNU Radio's own polar blocks need bit_reversed=True.")
        .def_static("load", &load, "path"_a,
                    "Read a code that any part of polarfec saved, 5G codes included.")
        .def_property_readonly("n", [](const Code &code) { return polarfec_code_n(code.get()); })
        .def_property_readonly("k", [](const Code &code) { return polarfec_code_k(code.get()); })
        .def(
            "encoder", [](const Code &code) { return gr::polarfec::encoder(code.get()); },
            "Make an encoder for one block: k bytes of 0 or 1 in, n out.")
        .def("decoder", &decoder, "list_size"_a = 1, py::kw_only(), "adaptive"_a = false,
             "arithmetic"_a = "", "crc_paths"_a = 0, "append_ok"_a = false, "batch"_a = 1,
             "Make a decoder for one block: n floats in, positive for 1, and k bytes out. With\n"
             "append_ok a further byte follows, which is 1 if the CRC passed. With batch it\n"
             "waits for that many codewords, and decodes them side by side.");
}
