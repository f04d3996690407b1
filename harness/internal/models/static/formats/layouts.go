package formats

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// This file reads three layouts of the ordinary 0-1 knapsack: kplib's, Jooken's and Pisinger's CSV.

// exactBelow is the size from which a float64 no longer tells neighbouring whole numbers apart.
const exactBelow = 1 << 53

var (
	// loneCount matches a text whose first line is one number. No TOML starts so.
	loneCount = regexp.MustCompile(`^\s*[-+]?[\d.]+[ \t]*(\n|$)`)
	// pisingerCSVHeader matches a name and then a line such as "n 50". Neither TOML nor a sheet of
	// items starts so.
	pisingerCSVHeader = regexp.MustCompile(`^\s*[^\n,;\t=]+\n\s*(n|c|z|time) +[^\s,;=]+[ \t]*(\n|$)`)
)

// lineReader steps through the lines of a text that are not blank. After the first fault it does
// nothing.
type lineReader struct {
	file input.File
	rest string
	read int    // lines read so far, blank ones included
	line int    // the number of the current line
	text string // the current line, trimmed
	err  error
}

func (r *lineReader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = input.Place{File: r.file.Path, Line: max(r.line, 1)}.Errorf(format, args...)
	}
}

func (r *lineReader) unexpected(want string) {
	r.failf("expected %s, not %s", want, input.Excerpt(r.text))
}

// next moves to the next line, and reports whether there is one.
func (r *lineReader) next() bool {
	for r.err == nil && r.rest != "" {
		var text string
		text, r.rest, _ = strings.Cut(r.rest, "\n")
		r.read++
		r.text = strings.TrimSpace(text)
		if r.text != "" {
			r.line = r.read
			return true
		}
	}
	return false
}

// numbers reads the next line: the label, unless that is empty, and then count numbers that split
// separates.
func (r *lineReader) numbers(want, label string, count int, split func(string) []string) []float64 {
	numbers := make([]float64, count)
	if !r.next() {
		r.failf("the file ends here, before %s", want)
		return numbers
	}
	text, labelled := strings.CutPrefix(r.text, label)
	fields := split(text)
	if !labelled || len(fields) != count {
		r.unexpected(want)
		return numbers
	}
	for i, field := range fields {
		number, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(number) {
			r.unexpected(want)
		} else if math.Abs(number) >= exactBelow {
			r.failf("%s is too large to hold exactly; numbers must be below 2^53",
				input.Excerpt(field))
		}
		numbers[i] = number
	}
	return numbers
}

func (r *lineReader) number(want, label string) float64 {
	return r.numbers(want, label, 1, leadingFields)[0]
}

// start reads the number of items, and returns a problem that has none yet.
func (r *lineReader) start(want, label string) *ordinary {
	n := r.number(want, label)
	if n < 1 || n > model.MaxItems || n != math.Trunc(n) {
		r.failf("the number of items must be a whole number from 1 to %d, not %g", model.MaxItems,
			n)
	}
	return &ordinary{file: r.file, n: n}
}

func (r *lineReader) capacity(o *ordinary, want, label string) {
	o.capacity = r.number(want, label)
	o.capacityLine = r.line
}

// items reads a line for each item. The columns name its numbers, among them "profit" and "weight".
func (r *lineReader) items(o *ordinary, separator string, columns ...string) {
	split := leadingFields
	if separator != " " {
		split = func(text string) []string {
			return strings.SplitN(text, separator, len(columns)+1)
		}
	}
	layout := " of " + strconv.Itoa(int(o.n)) + ` as "` + strings.Join(columns, separator) + `"`
	for r.err == nil && len(o.items) < int(o.n) {
		numbers := r.numbers("item "+strconv.Itoa(len(o.items)+1)+layout, "", len(columns), split)
		var profit, weight float64
		for i, column := range columns {
			switch column {
			case "profit":
				profit = numbers[i]
			case "weight":
				weight = numbers[i]
			}
		}
		o.addSingle(r.line, profit, weight)
	}
}

func (r *lineReader) table(o *ordinary) (*input.Table, error) {
	if r.err != nil {
		return nil, r.err
	}
	return o.table()
}

// parseCounted reads the two layouts that start with the number of items alone on a line.
// The second line tells them apart or, if it fits neither, the extension.
func parseCounted(file input.File, text string) (*input.Table, error) {
	ahead := lineReader{rest: text}
	ahead.next()
	ahead.next()
	words := len(leadingFields(ahead.text))
	if words == 1 || words != 3 && file.Extension() == ".kp" {
		return parseKplib(file, text)
	}
	return parseJooken(file, text)
}

// parseKplib reads n, the capacity, and n lines "profit weight".
func parseKplib(file input.File, text string) (*input.Table, error) {
	r := &lineReader{file: file, rest: text}
	o := r.start("the number of items", "")
	r.capacity(o, "the capacity", "")
	r.items(o, " ", "profit", "weight")
	if r.next() {
		r.unexpected("the end of the file after " + strconv.Itoa(len(o.items)) + " items")
	}
	return r.table(o)
}

// parseJooken reads n, n lines "id profit weight", and the capacity.
func parseJooken(file input.File, text string) (*input.Table, error) {
	r := &lineReader{file: file, rest: text}
	o := r.start("the number of items", "")
	r.items(o, " ", "id", "profit", "weight")
	r.capacity(o, "the capacity after "+strconv.Itoa(len(o.items))+" items", "")
	if r.next() {
		r.unexpected("the end of the file after the capacity")
	}
	return r.table(o)
}

// parsePisingerCSV reads any number of instances. Each is a name, the lines "n", "c", "z" and
// "time", n lines "id,profit,weight,x", and a line of dashes. The published optimum z and its
// solution x play no part in solving.
func parsePisingerCSV(file input.File, text string) ([]*input.Table, error) {
	r := &lineReader{file: file, rest: text}
	var tables []*input.Table
	for r.next() { // the name
		o := r.start(`"n ITEMS"`, "n ")
		r.capacity(o, `"c CAPACITY"`, "c ")
		r.number(`"z OPTIMUM"`, "z ")
		r.number(`"time SECONDS"`, "time ")
		r.items(o, ",", "id", "profit", "weight", "x")
		if r.next() && strings.Trim(r.text, "-") != "" {
			r.unexpected(`"-----" after ` + strconv.Itoa(len(o.items)) + " items")
		}
		table, err := r.table(o)
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	return tables, nil
}
