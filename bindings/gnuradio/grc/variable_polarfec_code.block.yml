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
-   id: crc_width
    label: CRC width
    dtype: int
    default: '0'
    hide: ${ 'all' if path else 'part' }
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
-   id: allow_catastrophic
    label: Allow catastrophic
    dtype: bool
    default: 'False'
    hide: ${ 'all' if path else 'part' }
value: ${ polarfec.Code.load(path) if path else polarfec.Code(n, k, crc=crc, construction=construction,
    design_ebn0=design_ebn0, rate_matching=rate_matching, frozen_positions=frozen_positions,
    frozen_values=frozen_values, systematic=systematic, bit_reversed=bit_reversed,
    crc_width=crc_width, allow_catastrophic=allow_catastrophic) }

templates:
    imports: from gnuradio import polarfec
    var_make: |-
        % if path not in ("''", '""'):
        self.${id} = ${id} = polarfec.Code.load(${path})
        % else:
        self.${id} = ${id} = polarfec.Code(${n}, ${k}, crc=${crc}, construction=${construction}, \
        design_ebn0=${design_ebn0}, rate_matching=${rate_matching}, frozen_positions=${frozen_positions}, \
        frozen_values=${frozen_values}, systematic=${systematic}, bit_reversed=${bit_reversed}, \
        crc_width=${crc_width}, allow_catastrophic=${allow_catastrophic})
        % endif

documentation: |-
    A polar code, for polarfec's encoder and decoder definitions. n may be any number, and k does not count the CRC. An empty field takes its default.

    Saved code: a file from "polarfec construct", which replaces all other fields. It can hold every construction, pattern and 5G channel.

    CRC width: the number of CRC bits, for a polynomial as catalogues print it, such as 0x1021 with 16. A name needs none, so leave it 0.

    Allow catastrophic: accept a code that would be refused as ruinous, such as a peer's whose positions are reversed.

    To work with GNU Radio's own POLAR blocks, give the same frozen positions and values, leave the CRC empty and turn Bit-reversed on.

file_format: 1
