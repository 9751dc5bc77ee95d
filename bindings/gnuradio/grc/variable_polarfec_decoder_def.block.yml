id: variable_polarfec_decoder_def
label: polarfec Decoder Definition
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
-   id: list_size
    label: List size
    dtype: int
    default: '8'
-   id: adaptive
    label: Adaptive
    dtype: bool
    default: 'False'
    hide: part
-   id: append_ok
    label: Append CRC verdict
    dtype: bool
    default: 'False'
    hide: part
-   id: batch
    label: Batch
    dtype: int
    default: '1'
    hide: part
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part
-   id: unpacked
    label: FEC Async is unpacked
    dtype: bool
    default: 'False'
    hide: part
value: ${ code.decoder(list_size, adaptive=adaptive, append_ok=append_ok, batch=batch, threads=threads,
    unpacked=unpacked) }

asserts:
- ${ batch >= 1 }
- ${ threads >= 1 }

templates:
    var_make: |-
        self.${id} = ${id} = ${code}.decoder(${list_size}, adaptive=${adaptive}, append_ok=${append_ok}, \
        batch=${batch}, threads=${threads}, unpacked=${unpacked})

documentation: |-
    A decoder for polarfec's blocks or GNU Radio's FEC blocks. It takes n floats of any scale, of which positive means 1, and gives k bytes of 0 or 1.

    Adaptive: try successive cancellation first, and longer lists only while the CRC fails.

    Append CRC verdict: follow each message with a byte that is 1 if its CRC passed.

    Batch: let this many codewords for each thread gather in polarfec Stream Decoder, which decodes them side by side. That is faster up to list 8.

    Threads: share the codewords of a packet, or those that have reached polarfec Stream Decoder, among this many threads.

    FEC Async is unpacked: turn this on for an FEC Async Decoder that does not pack, if a packet's messages are not whole bytes. Such a packet is otherwise an error, since packing would lose its last bits.

file_format: 1
