package label

import "regexp"

// storedFields has a group for each Field after Other, in their order.
var storedFields = regexp.MustCompile(`(\(\d+, \d+\))|( a=\d+)|( at \S+ dB)`)

// Stored reads the label of a code file back into parts. Version 1 of that format
// records a code's construction in this text alone, and has no room for another
// key, so the wording of these three fields is a part of the format.
func Stored(text string) (l Label) {
	done := 0
	for _, match := range storedFields.FindAllStringSubmatchIndex(text, -1) {
		field := Size
		for match[2*field] < 0 {
			field++
		}
		l = append(l, Part{Other, text[done:match[0]]}, Part{field, text[match[0]:match[1]]})
		done = match[1]
	}
	return append(l, Part{Other, text[done:]})
}
