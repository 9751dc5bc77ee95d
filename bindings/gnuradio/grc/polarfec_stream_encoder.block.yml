id: polarfec_stream_encoder
label: polarfec Stream Encoder
flags: [python]

parameters:
-   id: encoder
    label: Encoder
    dtype: raw
    default: encoder

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

templates:
    imports: from gnuradio import polarfec
    make: polarfec.stream_encoder(${encoder})

documentation: |-
    Encodes a stream of bits, one in each byte: k in, n out.

    At a frame with a byte that is neither 0 nor 1, the block logs an error and ends its stream.

file_format: 1
