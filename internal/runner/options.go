package runner

// Options mirror codec.DecoderOptions, which documents them.
type Options struct {
	ListSize      int
	Adaptive      bool
	Arithmetic    string
	CRCPaths      int
	Int8Certainty bool
	Packed        bool
	Kernel        string
}
