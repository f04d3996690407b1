package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

const (
	// maxTOMLBytes is lower than MaxFileBytes, since the parser needs a hundred times the memory.
	maxTOMLBytes = 16 << 20
	maxNesting   = 32
)

// ParseTOML reads the text of a file.
func ParseTOML(file File, text string) (*Table, error) {
	if len(text) > maxTOMLBytes {
		return nil, file.Place().Errorf("is over the limit of %d MiB for TOML; long lists belong in a CSV file", maxTOMLBytes>>20)
	}
	if line := tooDeep(text); line > 0 {
		return nil, Place{File: file.Path, Line: line}.Errorf("is nested deeper than the limit of %d", maxNesting)
	}
	var values map[string]any
	if _, err := toml.Decode(text, &values); err != nil {
		syntax, ok := errors.AsType[toml.ParseError](err)
		if !ok {
			return nil, file.Place().Errorf("%v", err)
		}
		place := Place{file.Path, syntax.Position.Line, syntax.LastKey}
		return nil, place.Errorf("%s%s", syntax.Message, syntaxHint(text, place.Line))
	}
	return NewTable(file, values, func(path string) Place { return Place{file.Path, lineOf(text, path), path} }), nil
}

var decimalComma = regexp.MustCompile(`=\s*\d+,\d`)

func syntaxHint(text string, number int) string {
	lines := strings.Split(text, "\n")
	switch line := lines[min(max(number, 1), len(lines))-1]; {
	case strings.ContainsAny(line, "“”‘’"):
		return `; use straight quotes (")`
	case strings.ContainsRune(line, '\u00a0'):
		return "; the line has a no-break space"
	case decimalComma.MatchString(line):
		return "; write numbers with a decimal point and no thousands separator"
	case strings.Contains(line, `\`):
		return "; write paths with / or in single quotes"
	}
	return ""
}

// tooDeep returns the line at which brackets or dotted keys nest too deeply for the parser, or 0.
func tooDeep(text string) int {
	line, depth, dots := 1, 0, 0
	for i := 0; i < len(text); i++ {
		start := i
		switch c := text[i]; c {
		case '#':
			for i+1 < len(text) && text[i+1] != '\n' {
				i++
			}
		case '"', '\'':
			quote := text[i : i+1]
			if triple := strings.Repeat(quote, 3); strings.HasPrefix(text[i:], triple) {
				quote = triple
			}
			for i += len(quote); i < len(text) && !strings.HasPrefix(text[i:], quote); i++ {
				if c == '"' && text[i] == '\\' {
					i++
				}
			}
			for i += len(quote) - 1; len(quote) == 3 && i+1 < len(text) && text[i+1] == c; {
				i++
			}
			line += strings.Count(text[start:min(i, len(text))], "\n")
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(depth-1, 0)
		case '.':
			dots++
		case '\n':
			line, dots = line+1, 0
		case ',', '=':
			dots = 0
		}
		if depth > maxNesting || dots > maxNesting {
			return line
		}
	}
	return 0
}

// lineOf returns the line that sets the longest prefix of a path such as "item.2.weight.mean", or 0.
// The parser keeps positions to itself, so this follows headers and keys line by line.
func lineOf(text, path string) (found int) {
	clean := func(key string) string {
		return normalKey(strings.NewReplacer(`"`, "", "'", "", " ", "", "\t", "").Replace(key))
	}
	counts, section, longest, number := map[string]int{}, "", 0, 0
	for line := range strings.Lines(text) {
		number++
		line, here := strings.TrimSpace(line), ""
		if header, _, closed := strings.Cut(line, "]"); closed && strings.HasPrefix(line, "[") {
			section = ""
			parts := strings.Split(clean(strings.TrimLeft(header, "[")), ".")
			for i, part := range parts {
				section = join(section, part)
				if i == len(parts)-1 && strings.HasPrefix(line, "[[") {
					counts[section]++
				}
				if n := counts[section]; n > 0 {
					section = join(section, strconv.Itoa(n))
				}
			}
			here = section
		} else if key, _, ok := strings.Cut(line, "="); ok {
			here = join(section, clean(key))
		}
		if len(here) > longest && strings.HasPrefix(path+".", here+".") {
			found, longest = number, len(here)
		}
	}
	return found
}
