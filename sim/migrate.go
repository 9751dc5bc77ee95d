package sim

// migrate brings a curve of version 1 or 2 of the results file to version 3, by working
// out what counted it. The writer is the release that last saved its file, if that is known.
func (saved *savedCurve) migrate(writer string) {
	if saved.Revision != 0 || saved.Experiment.Imported != nil {
		return
	}
	// 0.2.0 marked the fixed lists that it counted. Its other decoders counted as those of 0.1.0.
	decoder := saved.Experiment.Decoder
	isFixedList := decoder.Arithmetic == "fixed" && decoder.ListSize > 1
	if saved.DecoderRevision == 0 && (isFixedList || writer == "0.1.0") {
		saved.counter = counter{1, "0.1.0"}
	} else {
		saved.counter = counter{2, "0.2.0"}
	}
}
