// The Python module gnuradio.polarfec. Its keywords are those of the polarfec package.
#include <gnuradio/polarfec/blocks.h>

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
           bool systematic, bool bit_reversed, size_t crc_width, bool allow_catastrophic) {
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
    options.crc_width = crc_width;
    options.allow_catastrophic = allow_catastrophic;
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
                                       bool append_ok, size_t batch, size_t threads,
                                       bool unpacked) {
    polarfec_decoder_options options{};
    options.size = sizeof options;
    options.list_size = list_size;
    options.adaptive = adaptive;
    options.arithmetic = arithmetic.c_str();
    options.crc_paths = crc_paths;
    return gr::polarfec::decoder(code.get(), options, append_ok, batch, threads, unpacked);
}

gr::polarfec::packing packing(bool packed, const std::string &bit_order) {
    if (bit_order != "big" && bit_order != "little")
        throw py::value_error("unknown bit_order \"" + bit_order + "\": choose big or little");
    if (!packed)
        return gr::polarfec::packing::none;
    return bit_order == "big" ? gr::polarfec::packing::big : gr::polarfec::packing::little;
}

// Defines the three blocks of one role, which is "encoder" or "decoder".
template <class Object>
void define_blocks(py::module_ &module, const char *role, gr::block_sptr stream(const Object &),
                   gr::block_sptr tagged(const Object &, const std::string &,
                                         gr::polarfec::packing),
                   gr::block_sptr async(const Object &, gr::polarfec::packing)) {
    const auto name = [role](const std::string &kind) { return kind + "_" + role; };
    module.def(name("stream").c_str(), stream, py::arg(role),
               "Make a block for a plain stream. It codes the frames that have arrived, and\n"
               "never waits for more.");
    module.def(
        name("tagged").c_str(),
        [tagged](const Object &object, const std::string &length_tag, bool packed,
                 const std::string &bit_order) {
            return tagged(object, length_tag, packing(packed, bit_order));
        },
        py::arg(role), "length_tag"_a = "packet_len", py::kw_only(), "packed"_a = false,
        "bit_order"_a = "big",
        "Make a block for a tagged stream. A packet that is not whole frames is logged and\n"
        "dropped. A decoder tags each packet with crc_ok.");
    module.def(
        name("async").c_str(),
        [async](const Object &object, bool packed, const std::string &bit_order) {
            return async(object, packing(packed, bit_order));
        },
        py::arg(role), py::kw_only(), "packed"_a = false, "bit_order"_a = "big",
        "Make a block for PDUs, with the ports in and out. A PDU that is not whole frames is\n"
        "logged and dropped. A decoder adds crc_ok to the metadata.");
}

} // namespace

PYBIND11_MODULE(polarfec, module) {
    py::module_::import("gnuradio.fec"); // for the types of blocks, encoders and decoders
    module.doc() = "polarfec's encoders and decoders, and blocks that run them.";

    py::class_<Code>(module, "Code",
                     "A polar code. Any number of encoders and decoders may share one.")
        .def(py::init(&build), "n"_a, "k"_a = 0, py::kw_only(), "crc"_a = "", "construction"_a = "",
             "design_ebn0"_a = py::none(), "rate_matching"_a = "",
             "frozen_positions"_a = py::tuple(), "frozen_values"_a = py::tuple(),
             "systematic"_a = false, "bit_reversed"_a = false, "crc_width"_a = 0,
             "allow_catastrophic"_a = false, "GNU Radio's own polar blocks need bit_reversed=True.")
        .def_static("load", &load, "path"_a,
                    "Read a code that any part of polarfec saved, 5G codes included.")
        .def_property_readonly("n", [](const Code &code) { return polarfec_code_n(code.get()); })
        .def_property_readonly("k", [](const Code &code) { return polarfec_code_k(code.get()); })
        .def(
            "encoder", [](const Code &code) { return gr::polarfec::encoder(code.get()); },
            "Make an encoder for one block: k bytes of 0 or 1 in, n out.")
        .def("decoder", &decoder, "list_size"_a = 0, py::kw_only(), "adaptive"_a = false,
             "arithmetic"_a = "", "crc_paths"_a = 0, "append_ok"_a = false, "batch"_a = 1,
             "threads"_a = 1, "unpacked"_a = false,
             "Make a decoder for one block: n floats in, positive for 1, and k bytes out. With\n"
             "append_ok a further byte follows, which is 1 if the CRC passed. The codewords\n"
             "that reach stream_decoder are shared among the threads, and batch of them may\n"
             "gather for each. unpacked says that a fec.async_decoder does not pack its output.");

    using namespace gr::polarfec;
    define_blocks(module, "encoder", stream_encoder, tagged_encoder, async_encoder);
    define_blocks(module, "decoder", stream_decoder, tagged_decoder, async_decoder);
}
