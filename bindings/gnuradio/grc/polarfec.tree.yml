'[polarfec]':
- variable_polarfec_code
- variable_polarfec_encoder_def
- variable_polarfec_decoder_def
