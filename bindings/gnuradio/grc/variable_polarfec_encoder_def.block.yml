id: variable_polarfec_encoder_def
label: polarfec Encoder Definition
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: code
value: ${ code.encoder() }

templates:
    var_make: self.${id} = ${id} = ${code}.encoder()

documentation: |-
    An encoder for polarfec's blocks or GNU Radio's FEC blocks. It takes k bytes of 0 or 1, adds the CRC, and gives n bytes.

file_format: 1
