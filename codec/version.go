package codec

// Version is the release of polarfec.
const Version = "0.3.0"
