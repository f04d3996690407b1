package harness_test

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const gated = "tolerance = 1e-4\nproblems = [\"cargo.toml\"]\n[[solver]]\nname = \"coordinate\"\n[[solver]]\nname = \"branch-and-bound\"\n[[solver]]\nname = \"seeded\"\n"

// withCell returns a CSV text with one cell changed. Row 0 is the header.
func withCell(text string, row int, column, value string) string {
	lines := strings.Split(text, "\n")
	cells := strings.Split(lines[row], ",")
	cells[slices.Index(strings.Split(lines[0], ","), column)] = value
	lines[row] = strings.Join(cells, ",")
	return strings.Join(lines, "\n")
}

func TestGate(t *testing.T) {
	inStudy(t, gated)
	skp(t, 0, "run", "study.toml")
	good := read(t, studyResults)
	lines := slices.Collect(strings.Lines(good))
	decimalCommas := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace
	for name, c := range map[string]struct {
		baseline string
		status   int
		want     string
	}{
		"unchanged":            {good, 0, "ok study: 3 rows hold"},
		"gap grew":             {withCell(good, 1, "gap", "0.0002"), 1, "cargo, coordinate: the gap grew from 0.0002 to 0.000337"},
		"gap within tolerance": {withCell(good, 1, "gap", "0.0003"), 0, "ok study"},
		"gap shrank":           {withCell(good, 1, "gap", "0.01"), 0, "cargo, coordinate: the gap shrank from 0.01 to 0.000337"},
		"value fell":           {withCell(good, 1, "value", "92.63"), 1, "the value fell from 92.63 to 92.6006"},
		"optimum rose":         {withCell(good, 2, "value", "92.6"), 1, "cargo, branch-and-bound: the optimum moved from 92.6 to 92.6318"},
		"optimum fell":         {withCell(good, 1, "optimum", "92.7"), 1, "the optimum moved from 92.7 to 92.6318"},
		"proof lost":           {withCell(good, 1, "status", "optimal"), 1, "no longer proven"},
		"above the optimum":    {withCell(good, 1, "value", "93"), 1, "value 93 exceeds the optimum"},
		"row not stored":       {lines[0] + lines[2] + lines[3], 0, "new study: cargo, coordinate: is new"},
		"row not run":          {good + strings.Replace(lines[1], "coordinate", "gone", 1), 1, "cargo, gone: is missing from the run"},
		"row failed before":    {withCell(good, 1, "status", "failed"), 0, "cargo, coordinate: no longer fails"},
		"CRLF and a mark":      {"\ufeff" + strings.ReplaceAll(good, "\n", "\r\n"), 0, "ok study"},
		"European sheet":       {decimalCommas(good), 0, "ok study"},
		"European regression":  {decimalCommas(withCell(good, 1, "gap", "2.00E-04")), 1, "the gap grew from 0.0002"},
		"sorted, fewer digits": {regexp.MustCompile(`(92\.\d{7})\d+`).ReplaceAllString(lines[0]+lines[3]+lines[2]+lines[1], "$1"), 0, "ok study"},
		"empty value":          {withCell(good, 1, "value", ""), 2, "results.csv:2: column 5 (value): the cell is empty"},
		"row twice":            {good + lines[1], 2, "repeats the row of line 2"},
	} {
		t.Run(name, func(t *testing.T) {
			write(t, studyResults, c.baseline)
			before := snapshot(t)
			out := skp(t, c.status, "check")
			if wantText(t, out.stdout+out.stderr, c.want); snapshot(t) != before {
				t.Error("check changed a file")
			}
		})
	}
	write(t, studyResults, good)
	write(t, "broken", "")
	wantText(t, skp(t, 1, "check").stdout, "cargo, seeded: failed: not today")
	remove(t, studyResults)
	wantText(t, skp(t, 1, "check", "study.toml").stderr, "is missing")
}

func snapshot(t *testing.T) (all string) {
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if all += path; err == nil && !entry.IsDir() {
			all += read(t, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}
