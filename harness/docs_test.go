package harness_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stochknap/skp/experiments"
)

var (
	codeBlock = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n)?```(\\w+)\n(.*?)```")
	argument  = regexp.MustCompile(`"[^"]*"|\S+`)
	duration  = regexp.MustCompile(`[\d.]+ [µm]?s\b`)
	link      = regexp.MustCompile(`\]\(([^):#]*)(?:#([\w-]+))?\)`)
)

func pages(t *testing.T) []string {
	paths, _ := filepath.Glob("../docs/*/*.md")
	if len(paths) == 0 {
		t.Fatal("no docs were found")
	}
	return append(paths, "../README.md")
}

// steady drops what differs from run to run: times, and the spacing that follows from them.
func steady(text string) string {
	return strings.Join(strings.Fields(duration.ReplaceAllString(text, "")), " ")
}

// TestTheDocsCommandsWork writes the files that a page shows, runs its commands, and looks for each line of output that it shows.
func TestTheDocsCommandsWork(t *testing.T) {
	skipIfShort(t)
	program := steady(read(t, "../examples/library/main.go"))
	for _, page := range pages(t) {
		text := read(t, page)
		t.Run(strings.TrimPrefix(page, "../"), func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.CopyFS("experiments", experiments.Files); err != nil {
				t.Fatal(err)
			}
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				switch file, kind, body := block[1], block[2], block[3]; {
				case file != "":
					write(t, file, body)
				case kind == "go":
					wantText(t, program, steady(body))
				case kind == "console":
					replay(t, body)
				}
			}
		})
	}
}

func replay(t *testing.T, transcript string) {
	var output string
	for line := range strings.Lines(transcript) {
		if command, ok := strings.CutPrefix(line, "$ skp "); ok {
			args := argument.FindAllString(command, -1)
			for i := range args {
				args[i] = strings.Trim(args[i], `"`)
			}
			output = steady(skp(t, 0, args...).stdout)
		} else if line != "…\n" {
			wantText(t, output, steady(line))
		}
	}
}

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if !exists(target) || match[2] != "" && !strings.Contains(strings.ToLower(read(t, target)), "# "+strings.ReplaceAll(match[2], "-", " ")+"\n") {
				t.Errorf("%s: the link %s is broken", page, match[0])
			}
		}
	}
}
