id: variable_polarfec_code
label: polarfec Code
flags: [show_id, python]

parameters:
-   id: path
    label: Saved code
    dtype: file_open
    default: ''
    hide: ${ 'none' if path else 'part' }
-   id: n
    label: Transmitted bits (n)
    dtype: int
    default: '1024'
    hide: ${ 'all' if path else 'none' }
-   id: k
    label: Message bits (k)
    dtype: int
    default: '488'
    hide: ${ 'all' if path else 'none' }
-   id: crc
    label: CRC
    dtype: string
    default: crc24c
    hide: ${ 'all' if path else 'none' }
-   id: construction
    label: Construction
    dtype: string
    default: ''
    hide: ${ 'all' if path else 'part' }
-   id: design_ebn0
    label: Design Eb/N0 (dB)
    dtype: raw
    default: None
    hide: ${ 'all' if path else 'part' }
-   id: rate_matching
    label: Rate matching
    dtype: string
    default: ''
    hide: ${ 'all' if path else 'part' }
-   id: frozen_positions
    label: Frozen positions
    dtype: int_vector
    default: '[]'
    hide: ${ 'all' if path else 'part' }
-   id: frozen_values
    label: Frozen values
    dtype: int_vector
    default: '[]'
    hide: ${ 'all' if path else 'part' }
-   id: systematic
    label: Systematic
    dtype: bool
    default: 'False'
    hide: ${ 'all' if path else 'part' }
-   id: bit_reversed
    label: Bit-reversed
    dtype: bool
    default: 'False'
    hide: ${ 'all' if path else 'part' }
value: ${ polarfec.Code.load(path) if path else polarfec.Code(n, k, crc=crc, construction=construction,
    design_ebn0=design_ebn0, rate_matching=rate_matching, frozen_positions=frozen_positions,
    frozen_values=frozen_values, systematic=systematic, bit_reversed=bit_reversed) }

templates:
    imports: from gnuradio import polarfec
    var_make: |-
        % if path not in ("''", '""'):
        self.${id} = ${id} = polarfec.Code.load(${path})
        % else:
        self.${id} = ${id} = polarfec.Code(${n}, ${k}, crc=${crc}, construction=${construction}, \
        design_ebn0=${design_ebn0}, rate_matching=${rate_matching}, frozen_positions=${frozen_positions}, \
        frozen_values=${frozen_values}, systematic=${systematic}, bit_reversed=${bit_reversed})
        % endif

documentation: |-
    A polar code, for polarfec's encoder and decoder definitions. n may be any number, and k does not count the CRC. An empty field takes its default.

    Saved code: a file from "polarfec construct", which replaces all other fields. It can hold every construction, pattern and 5G channel.

    To work with GNU Radio's own POLAR blocks, give the same frozen positions and values, leave the CRC empty and turn Bit-reversed on.

file_format: 1
