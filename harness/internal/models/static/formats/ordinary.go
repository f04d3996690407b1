package formats

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// numberedLines yields each line with its index, without holding them all.
func numberedLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		index := 0
		for line := range strings.SplitSeq(text, "\n") {
			if !yield(index, line) {
				return
			}
			index++
		}
	}
}

// leadingFields returns the words of a line, up to one more than any valid line has.
func leadingFields(line string) (fields []string) {
	for field := range strings.FieldsSeq(line) {
		fields = append(fields, field)
		if len(fields) > model.MaxItems {
			break
		}
	}
	return fields
}

// ordinary collects a knapsack problem without randomness from a text file.
type ordinary struct {
	file     input.File
	n        float64
	capacity float64
	items    []any
	lines    []int

	capacityLine int // 0 if unknown
}

func (o *ordinary) at(line int) input.Place { return input.Place{File: o.file.Path, Line: line} }

// addSingle adds an item of which there is one copy.
func (o *ordinary) addSingle(line int, profit, weight float64) {
	o.items = append(o.items, map[string]any{"value": profit, "weight": weight, "max_count": 1.0})
	o.lines = append(o.lines, line)
}

func (o *ordinary) numbers(line int, fields []string, want string, into ...*float64) error {
	for i := range into {
		var err error
		if len(fields) == len(into) {
			*into[i], err = strconv.ParseFloat(fields[i], 64)
		}
		if len(fields) != len(into) || err != nil {
			return o.at(line).Errorf("expected %s, not %s", want,
				input.Excerpt(strings.Join(fields, " ")))
		}
	}
	if o.n > model.MaxItems {
		return o.at(line).Errorf("%.0f items, and the limit on types is %d",
			o.n, model.MaxItems)
	}
	return nil
}

func (o *ordinary) table() (*input.Table, error) {
	if float64(len(o.items)) != o.n {
		return nil, o.file.Place().Errorf("announces %g items but has %d", o.n, len(o.items))
	}
	values := map[string]any{"model": "static-broken", "capacity": o.capacity, "item": o.items}
	return input.NewTable(o.file, values, func(path string) input.Place {
		place, item := input.Place{File: o.file.Path, Key: path}, 0
		_, err := fmt.Sscanf(path, "item.%d", &item)
		if err == nil && item >= 1 && item <= len(o.lines) {
			place.Line = o.lines[item-1]
		}
		if path == "capacity" {
			place.Line = o.capacityLine
		}
		return place
	}), nil
}

// parseUKP reads the unbounded instances of PYAsUKP: "n:" and "c:" lines, then "weight profit"
// lines between "begin data" and "end data".
func parseUKP(file input.File, text string) (*input.Table, error) {
	o, inData, hasCapacity := &ordinary{file: file}, false, false
	for i, line := range numberedLines(strings.ToLower(text)) {
		line, _, _ = strings.Cut(line, "#")
		fields := leadingFields(line)
		key, rest, _ := strings.Cut(line, ":")
		var err error
		switch key = strings.TrimSpace(key); {
		case len(fields) == 0:
		case strings.Join(fields, " ") == "begin data":
			inData = true
		case strings.Join(fields, " ") == "end data":
			if !hasCapacity {
				return nil, file.Place().Errorf(`has no line "c: capacity"`)
			}
			return o.table()
		case inData && len(o.items) == model.MaxItems:
			err = o.at(i+1).Errorf(
				"has more items than the limit on types, %d", model.MaxItems)
		case inData:
			var weight, profit float64
			err = o.numbers(i+1, fields, `"weight profit"`, &weight, &profit)
			o.items = append(o.items, map[string]any{"value": profit, "weight": weight})
			o.lines = append(o.lines, i+1)
		case key == "n" || key == "m":
			err = o.numbers(i+1, leadingFields(rest), "the number of items", &o.n)
		case key == "c":
			hasCapacity = true
			err = o.numbers(i+1, leadingFields(rest), "the capacity", &o.capacity)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, file.Place().Errorf(`has no "begin data" … "end data" section`)
}

var pisingerHeader = regexp.MustCompile(`^\s*\d+[ \t]+[\d.]+[ \t]*(\n|$)`)

// parsePisinger reads a 0-1 instance: "n capacity", then n lines "profit weight", then perhaps a
// line of n zeros and ones.
func parsePisinger(file input.File, text string) (*input.Table, error) {
	o, started := &ordinary{file: file}, false
	for i, line := range numberedLines(text) {
		var err error
		switch fields := leadingFields(line); {
		case len(fields) == 0:
		case !started:
			started, err = true, o.numbers(i+1, fields, `"n capacity"`, &o.n, &o.capacity)
		case float64(len(o.items)) < o.n:
			var profit, weight float64
			err = o.numbers(i+1, fields, `"profit weight"`, &profit, &weight)
			o.addSingle(i+1, profit, weight)
		case float64(len(fields)) != o.n || strings.Trim(line, "01 \t") != "":
			err = o.at(i+1).Errorf(
				"after %g items only a solution line of zeros and ones may follow", o.n)
		}
		if err != nil {
			return nil, err
		}
	}
	return o.table()
}
