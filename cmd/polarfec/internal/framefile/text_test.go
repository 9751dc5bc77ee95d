package framefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"
)

func inUTF16(text string) string {
	data := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

// sameLLRs are the two frames 1.5 -2 Inf 0 and -0.25 3 -Inf 1000.
var sameLLRs = map[string]string{
	"spaces":             "1.5 -2 Inf 0\n-0.25 3 -Inf 1000\n",
	"no final newline":   "1.5,-2,inf,0\n-.25,+3,-inf,1e3",
	"Windows":            "\ufeff1.5,-2,INF,0\r\n-0.25,3,-INF,1E+03\r\n",
	"old Mac":            "1.5,-2,Infinity,0\r-0.25,3,-Infinity,1000\r",
	"Excel's Unicode":    inUTF16("1.5\t-2\t∞\t0\r\n−0.25\t3\t−∞\t1000\r\n"),
	"Visual C":           "1.5 -2 1.#INF00 0\n-0.25 3 -1.#INF 1000\n",
	"Fortran":            "  1.5D+00 -2.0D+00 +Infinity 0.0D+00\n -2.5D-01 3.0D+00 -1e999 1.0D+03\n",
	"semicolons":         "sep=;\n1.5;-2;Inf;0\n-0.25;3;-Inf;1000\n",
	"decimal commas":     "1,5;-2;Inf;0\n-0,25;3,0;-Inf;1,0E+03\n",
	"commas and tabs":    "1,5\t-2\tInf\t0\n-0,25\t3\t-Inf\t1000\n",
	"commas and spaces":  "1,5 -2 Inf 0\n-0,25 3 -Inf 1000\n",
	"quoted commas":      "\"1,5\",-2,Inf,0\n\"-0,25\",\"3\",-Inf,1000\n",
	"title and header":   "Capture 3, Zürich, run 12\n\nllr 0,llr 1,llr 2,llr 3\n1.5,-2,Inf,0\n-0.25,3,-Inf,1000\n",
	"Latin-1 title":      "Z\xfcrich\n1.5,-2,Inf,0\n-0.25,3,-Inf,1000\n",
	"blank rows":         "\n,,,\n1.5,-2,Inf,0,\n,,,\n\n-0.25,3,-Inf,1000,\n\n",
	"blank column":       ",a,b,c,d\n,1.5,-2,Inf,0\n,-0.25,3,-Inf,1000\n",
	"comments":           "# name: x\n% rows: 2\n1.5 -2 Inf 0 # good, 1,2\n# more\n-0.25 3 -Inf 1000\n",
	"R":                  "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1.5,-2,Inf,0\n\"2\",-0.25,3,-Inf,1000\n",
	"one row":            "1.5, -2, Inf, 0, -0.25, 3, -Inf, 1000",
	"one column":         "llr\n1.5\n-2\nInf\n0\n-0.25\n3\n-Inf\n1000\n",
	"a pandas series":    ",0\n0,1.5\n1,-2.0\n2,inf\n3,0.0\n4,-0.25\n5,3.0\n6,-inf\n7,1000.0\n",
	"MATLAB literal":     "llr = [1.5,-2,Inf,0; -0.25,3,-Inf,1000];\n",
	"MATLAB column":      "[1.5;-2;Inf;0;-0.25;3;-Inf;1000]",
	"JSON":               "[[1.5, -2, Infinity, 0],\n [-0.25, 3,\n  -Infinity, 1000]]",
	"C, wrapped at will": "float llr[8] = {\n1.5, -2, INFINITY,\n0, -0.25, 3,\n-INFINITY, 1000,\n};\n",
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	want := []float64{1.5, -2, inf, 0, -0.25, 3, -inf, 1000}
	check := func(name, text string, o Options) {
		o.Length, o.Warn = 4, func(message string) { t.Errorf("%s: %s", name, message) }
		if got, err := readLLRs(strings.NewReader(text), o); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
	for name, text := range sameLLRs {
		check(name, text, Options{})
	}
	check("a column of decimal commas", "1,5\n-2\nInf\n0\n-0,25\n3\n-Inf\n1000\n", Options{DecimalComma: true})
	check("ragged", "1.5 -2 Inf\n0 -0.25\n3 -Inf 1000\n", Options{Flatten: true})
}

func TestBitsAsPeopleSaveThem(t *testing.T) {
	for format, texts := range map[Format][]string{
		Text: {
			"101100\n001011\n", "101100001011", "101 100\r\n001 011", "1,0,1,1,0,0\n0,0,1,0,1,1\n", "'101100'\n'001011'\n",
			"message\n101100\n001011\n", "1,0;0,0;1,0;1,0;0,0;0,0\n0;0;1;0;1;1\n", "TRUE,FALSE,true,True,false,0\n0.0,0,1.0,0,1,1e0\n",
		},
		Hex: {"b0\n2c\n", "payload\n0xB0\n0X2C\n", "b02c", "b0 2c"},
	} {
		for _, text := range texts {
			got, err := readBits(strings.NewReader(text), Options{Format: format, Length: 6})
			if err != nil || !slices.Equal(got, []float64{1, 0, 1, 1, 0, 0, 0, 0, 1, 0, 1, 1}) {
				t.Errorf("%q: %v, %v", text, got, err)
			}
		}
	}
}

func TestBadText(t *testing.T) {
	check := func(read readFunc, format Format, length int, text string, frames int, want string) {
		t.Helper()
		got, err := read(strings.NewReader(text), Options{Format: format, Length: length})
		if err == nil || !strings.Contains(err.Error(), want) || len(got) != frames*length {
			t.Errorf("%.60q: got %d values and %v, want %d frames and %q", text, len(got), err, frames, want)
		}
	}
	for _, c := range []struct {
		text   string
		frames int
		want   string
	}{
		{"", 0, "no frames"},
		{"a,b,c,d\n", 0, "no frames"},
		{"1 2 3 4\n5 6 7", 1, "line 2: frame 1 has only 3 of its 4 values"},
		{"1 2 3 4 5 6", 1, "frame 1 is cut off after 2 of its 4 values"},
		{"1\n2\n3\n4\n5\n", 1, "frame 1 is cut off after 1 of its 4 values"},
		{"1 2 3 4\n5 6 7 8 9\n", 1, "line 2: this row has 5 values"},
		{"1 2 3 4\n" + strings.Repeat("5 ", 100), 1, "line 2: this row has 100 values"},
		{"1 2 3 4\n5 NaN 7 8\n", 1, "line 2: frame 1, index 1: the LLR is NaN"},
		{"nan nan nan nan\n1 2 3 4\n", 0, "line 1: frame 0, index 0: the LLR is NaN"},
		{"1 2 3 4\ntotal 6 7 8\n", 1, `line 2: "total" is not a number`},
		// A bad first row must not be dropped as a title or a comment.
		{"x,2,3,4\n1,2,3,4\n", 0, `line 1: "x" is not a number`},
		{"#DIV/0!,2,3,4\n1,2,3,4\n", 0, `"#DIV/0!" is not a number`},
		{"#ДЕЛ/0!;2;3;4\n1;2;3;4\n", 0, `"#ДЕЛ/0!" is not a number`},
		{"1\n#¡DIV/0!\n3\n4\n5\n", 0, `"#¡DIV/0!" is not a number`},
		{"1,2,3,4\n###,2,3,4\n", 1, `"###" is not a number`},
		{"NA\n2\n3\n4\n5\n", 0, `"NA" is not a number`},
		{"1.5x\n2\n3\n4\n5\n", 0, `"1.5x" is not a number`},
		{"(1.5),2,3,4\n", 0, `"(1.5)" is not a number`},
		{"1+2i,2,3,4\n", 0, `"1+2i" is not a number`},
		{"1_0,2,3,4\n", 0, `"1_0" is not a number`},
		{"1,,3,4\n1,2,3,4\n", 0, "a cell may be empty"},
		{"0,1,2,3,4\n1,1,2,3,4\n", 0, "numbers the rows"},
		{"1,5\n2,5\n3,5\n4,5\n", 0, "--decimal-comma"},
		{"1\n2,5\n3,5\n4,5\n", 0, "--decimal-comma"},
		{"1,5,2,5,3,5,4\n1,2,3,4\n", 0, "decimal commas need semicolons"},
		{"1,5;2;1.234;4\n", 0, "mixes decimal points and commas"},
		{"1.5,2,\"1,234\",4\n", 0, "mixes decimal points and commas"},
		{strings.Repeat("1 2 3 4 5 6 7 8 9 10\n", 4), 2, "transpose"},
		{"[1 2 ... 4]", 0, "were not printed"},
		{"[[1 2 3 4]\n [5 6 7 8", 1, "never closed"},
		{"1 2 3 4]", 0, "never opened"},
		{strings.Repeat("7", 1000), 0, "too long to be a number"},
		{strings.Repeat("01", 1000), 0, "add --hard"},
	} {
		check(readLLRs, Text, 4, c.text, c.frames, c.want)
	}
	check(readLLRs, Text, 8, strings.Repeat("10100101\n", 8), 0, "add --hard")
	check(readBits, Text, 4, "1011\n1021\n", 1, `line 2: "1021" is not 0 or 1`)
	check(readBits, Text, 4, "l011\n1011\n", 0, `line 1: "l011" is not 0 or 1`)
	check(readBits, Text, 4, "1011\n11\n", 1, "only 2 of its 4")
	check(readBits, Text, 4, "1 0 0.5 1\n", 0, `"0.5" is not 0 or 1`)
	check(readBits, Hex, 16, "a5g5\na5a5\n", 0, `line 1: "a5g5" is not hexadecimal`)
	check(readBits, Hex, 6, "b0\n2d\n", 1, "spare bits are 0")
}

func TestGuessesAreAnnounced(t *testing.T) {
	for _, c := range []struct {
		format Format
		text   string
		values int
		want   string
	}{
		{Text, "0,1,2,3\n4,4,4,4\n", 4, "taken as a header"},
		{Text, "0 1 2 3\n", 4, ""},
		{Text, "about 1\n2\n3\n4\n", 0, "line 1 was passed over as a title"},
		{Text, "0\n1.5\n2.5\n3.5\n4.5\n", 4, "as pandas writes one"},
	} {
		var warning string
		got, _ := readLLRs(strings.NewReader(c.text), Options{Format: c.format, Length: 4, Warn: func(message string) { warning = message }})
		if len(got) != c.values || !strings.Contains(warning, c.want) || (warning == "") != (c.want == "") {
			t.Errorf("%q: %v, with the warning %q", c.text, got, warning)
		}
	}
}

// Long lines are read in pieces, which may end anywhere in a number.
func TestAnyTableReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.SampledFrom([]int{3, 8, 100, 5000}).Draw(t, "length")
		pool := rapid.SliceOfN(rapid.Float64(), 1, 7).Draw(t, "values")
		separator := rapid.SampledFrom([]string{",", ", ", ";", "\t", "  "}).Draw(t, "separator")
		decimalComma := separator[0] != ',' && rapid.Bool().Draw(t, "decimal comma")
		width := rapid.SampledFrom([]int{length, 2 * length}).Draw(t, "width")
		var want []float64
		var text strings.Builder
		for i := range 2 * length {
			want = append(want, pool[i%len(pool)])
			word := strconv.FormatFloat(want[i], 'e', 17, 64)
			if decimalComma {
				word = strings.Replace(word, ".", ",", 1)
			}
			if text.WriteString(word); (i+1)%width == 0 {
				text.WriteString("\r\n")
			} else {
				text.WriteString(separator)
			}
		}
		if got, err := readLLRs(strings.NewReader(text.String()), Options{Length: length}); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%d values, %v", len(got), err)
		}
	})
}

func TestAPieceThatEndsInASignIsNoTitle(t *testing.T) {
	const length, number = 5000, "-1.000000000000000000000000e+00 " // 32 bytes, so a piece holds under half a frame
	row := strings.Repeat(" ", len(number)-1) + strings.Repeat(number, length) + "\n"
	if got, err := readLLRs(strings.NewReader(row+row), Options{Length: length}); err != nil || len(got) != 2*length {
		t.Errorf("%d values, %v", len(got), err)
	}
}

func BenchmarkText(b *testing.B) {
	var text strings.Builder
	for i := range 1 << 16 {
		fmt.Fprintf(&text, "%.6f,", float64(i%1999)/100-10)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := Numbers([]byte(text.String())); err != nil {
			b.Fatal(err)
		}
	}
}
