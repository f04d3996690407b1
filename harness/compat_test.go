package harness_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// format1Tolerance is the relative distance by which a number may differ from the recorded one.
// It is the gap within which the release proved its optima, so a more accurate method stays inside it.
const format1Tolerance = 1e-6

var format1Manifests = []string{"study", "sweep"}

// inFormat1 moves to a copy of the released files, so that no test can change them.
func inFormat1(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/format1")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

// matchesRecorded compares two JSON values: numbers within the tolerance, and all else exactly.
func matchesRecorded(got, recorded any) bool {
	switch recorded := recorded.(type) {
	case float64:
		x, isNumber := got.(float64)
		return isNumber && math.Abs(x-recorded) <= format1Tolerance*math.Abs(recorded)
	case []any:
		list, isList := got.([]any)
		if !isList || len(list) != len(recorded) {
			return false
		}
		for i := range list {
			if !matchesRecorded(list[i], recorded[i]) {
				return false
			}
		}
		return true
	}
	return got == recorded
}

func decodeAnswer(t *testing.T, text string) (answer map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestFormat1ProblemsGiveTheirRecordedAnswers(t *testing.T) {
	// These describe the method and not the answer, so they need only remain numbers.
	ofTheMethod := map[string]bool{"nodes": true, "accuracy": true, "overflow_accuracy": true}
	inFormat1(t)
	for _, file := range []string{"broken.toml", "recourse.toml", "chance.json", "adaptive.toml", "burglar.toml", "markov.toml"} {
		t.Run(file, func(t *testing.T) {
			name := strings.TrimSuffix(file, filepath.Ext(file))
			got := decodeAnswer(t, skp(t, 0, "solve", "problems/"+file, "--format", "json").stdout)
			for key, recorded := range decodeAnswer(t, read(t, "answers/"+name+".json")) {
				matches := matchesRecorded(got[key], recorded)
				if ofTheMethod[key] {
					_, matches = got[key].(float64)
				}
				if !matches {
					t.Errorf("%s is %v, and the release gave %v", key, got[key], recorded)
				}
			}
		})
	}
}

func TestFormat1ResultsPassTheGate(t *testing.T) {
	inFormat1(t)
	for _, name := range format1Manifests {
		skp(t, 0, "check", name+".toml")
	}

	// The gate has really read the stored numbers if it notices a change in one.
	const path = "results/study/results.csv"
	write(t, path, strings.ReplaceAll(read(t, path), "17.36384", "17.4"))
	out := skp(t, 1, "check", "study.toml")
	wantText(t, out.stdout+out.stderr, "the optimum moved from 17.4")
}

// cellValue returns a cell's number, or else its text.
func cellValue(cell string) any {
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return cell
	}
	return x
}

func TestRunOverFormat1ResultsKeepsEveryRowAndColumn(t *testing.T) {
	// The other columns follow from these, or depend on the method or on its random numbers.
	stable := []string{"model", "instance", "solver", "status", "value", "optimum", "error", "capacity", "replication"}
	inFormat1(t)
	for _, name := range format1Manifests {
		path := "results/" + name + "/results.csv"
		stored := rows(t, path)
		skp(t, 0, "run", name+".toml")
		fresh := rows(t, path)
		if len(fresh) != len(stored) {
			t.Fatalf("%s has %d rows, and the release stored %d", path, len(fresh), len(stored))
		}
		for column := range stored[0] {
			if _, kept := fresh[0][column]; !kept {
				t.Errorf("%s has lost the column %s", path, column)
			}
		}
		for i := range stored {
			for _, column := range stable {
				if !matchesRecorded(cellValue(fresh[i][column]), cellValue(stored[i][column])) {
					t.Errorf("%s, row %d: %s is %q, and the release stored %q", path, i+1, column, fresh[i][column], stored[i][column])
				}
			}
		}
	}
}
