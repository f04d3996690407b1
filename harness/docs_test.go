package harness_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/experiments"
)

const readme = "../README.md"

var (
	codeBlock   = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n)?```(\\w+)\n(.*?)```")
	argument    = regexp.MustCompile(`"[^"]*"|\S+`)
	duration    = regexp.MustCompile(`[\d.]+ [µm]?s\b`)
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([\w-]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

func pages(t *testing.T) []string {
	paths, _ := filepath.Glob("../docs/*/*.md")
	if len(paths) == 0 {
		t.Fatal("no docs were found")
	}
	return append(paths, readme)
}

// steady drops what differs from run to run: times, and the spacing that follows from them.
func steady(text string) string {
	return strings.Join(strings.Fields(duration.ReplaceAllString(text, "")), " ")
}

// TestTheDocsCommandsWork writes the files that a page shows, runs its commands, and looks
// for each line of output that it shows.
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

// anchors returns the names by which a link can point to the headings of a page.
// They are formed as on GitHub.
func anchors(page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target, anchor := page, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if !exists(target) || anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s: the link %s is broken", page, match[0])
			}
		}
	}
}

// TestTheDocsIndexesListEveryPage checks that each page is at most two links from the README.
func TestTheDocsIndexesListEveryPage(t *testing.T) {
	if loose, _ := filepath.Glob("../docs/*.md"); len(loose) > 0 {
		t.Errorf("these pages belong in one of the manual's folders: %v", loose)
	}
	for _, page := range pages(t) {
		if page == readme {
			continue
		}
		index, name := filepath.Join(filepath.Dir(page), "README.md"), filepath.Base(page)
		if page == index {
			index, name = readme, strings.TrimPrefix(filepath.ToSlash(page), "../")
		}
		if !strings.Contains(read(t, index), "]("+name+")") {
			t.Errorf("%s does not list %s", index, name)
		}
	}
}
