package harness_test

import (
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

// wantInFigure requires an SVG file to show each text whole.
func wantInFigure(t *testing.T, path string, wanted ...string) {
	t.Helper()
	var texts []string
	for _, match := range regexp.MustCompile(`>([^<]*)</text>`).FindAllStringSubmatch(read(t, path), -1) {
		texts = append(texts, html.UnescapeString(match[1]))
	}
	for _, want := range wanted {
		if !slices.Contains(texts, want) {
			t.Errorf("%s does not show %q, only %q", path, want, texts)
		}
	}
}

func TestExamplesShowTheirThresholds(t *testing.T) {
	t.Chdir(t.TempDir())
	skp(t, 0, "run", "example-4.3", "example-5.4")
	wantInFigure(t, "plots/example-4.3/thresholds.svg", "7.741", "9.333", "insert item 2", "insert item 3", "dp", "look-ahead")
	wantInFigure(t, "plots/example-5.4/thresholds.svg", "accept on seeing item 1", "continue after item 3", "cost of observing an item")
	wantInFigure(t, "plots/example-5.4/return.svg", "dp ≈ look-ahead")
	wantInFigure(t, "plots/example-5.4/gap.svg", "look-ahead", "No gap anywhere: dp.")
}

func TestSolversKeyIsTheAxisAndAnotherKeyGivesPanels(t *testing.T) {
	inStudy(t, "[problem]\n"+cargo+"[sweep]\ncapacity = [10, 20]\nnode_limit = [3000, 5000]\n[[solver]]\nname = 'branch-and-bound'\n[[solver]]\nname = 'exhaustive'\n")
	skp(t, 0, "run", "study.toml")
	wantInFigure(t, "plots/study/return.svg", "node limit", "3000", "5000", "capacity: 10", "capacity: 20", "branch-and-bound = exhaustive")
}

func TestRunRemovesItsOwnStaleFiguresOnly(t *testing.T) {
	inStudy(t, "[problem]\n"+cargo+"[[solver]]\nname = 'branch-and-bound'\n")
	err := os.MkdirAll("plots/study", 0o777)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"gap.png", "noise.svg", "return.pdf", "mine.png"} {
		err := os.WriteFile("plots/study/"+name, nil, 0o666)
		if err != nil {
			t.Fatal(err)
		}
	}
	skp(t, 0, "run", "study.toml")
	for name, want := range map[string]bool{"gap.png": false, "noise.svg": false, "return.pdf": false, "mine.png": true, "return.png": true} {
		found, _ := filepath.Glob("plots/study/" + name)
		if (len(found) > 0) != want {
			t.Errorf("%s should exist: %v", name, want)
		}
	}
}
