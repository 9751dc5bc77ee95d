package wholefile

import (
	"fmt"
	"io"
	"os"
	"regexp"
)

// resultsStart is how a simulation's results begin, in JSON and in CSV.
var resultsStart = regexp.MustCompile(`^\x{feff}?(\s*\{\s*"format"\s*:\s*"polarfec-results"|label,ebn0,esn0,probability,frames,)`)

// headSize is enough to tell a file by its start.
const headSize = 256

func isResults(data []byte) bool {
	return resultsStart.Match(data[:min(len(data), headSize)])
}

// spareResults lets only results replace results, which may have taken days to count.
func spareResults(path string, replacement []byte) error {
	if inPlace(path) || isResults(replacement) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // a file that is missing has nothing to spare
	}
	defer file.Close()
	if head, _ := io.ReadAll(io.LimitReader(file, headSize)); isResults(head) {
		return fmt.Errorf("%s holds the results of a simulation, which would be lost: choose another name, or remove it first", path)
	}
	return nil
}
