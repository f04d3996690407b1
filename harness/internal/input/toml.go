package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

// ParseTOML reads the text of a file.
func ParseTOML(file File, text string) (*Table, error) {
	if len(text) > maxTOMLBytes {
		return nil, file.Place().Errorf("is over the limit of %d MiB for TOML; long lists belong in a CSV file", maxTOMLBytes>>20)
	}
	if line, err := checkTOMLSize(text); err != nil {
		return nil, Place{File: file.Path, Line: line}.Errorf("%v", err)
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

var (
	decimalComma = regexp.MustCompile(`=\s*\d+,\d`)
	percentage   = regexp.MustCompile(`=\s*[\d.]+\s*%`)
)

const percentageHint = "; write a percentage as a fraction, such as 0.05 for 5%"

func syntaxHint(text string, number int) string {
	lines := strings.Split(text, "\n")
	switch line := lines[min(max(number, 1), len(lines))-1]; {
	case strings.ContainsAny(line, "“”‘’"):
		return `; use straight quotes (")`
	case strings.ContainsRune(line, '\u00a0'):
		return "; the line has a no-break space"
	case decimalComma.MatchString(line):
		return "; write numbers with a decimal point and no thousands separator"
	case percentage.MatchString(line):
		return percentageHint
	case strings.Contains(line, `\`):
		return "; write paths with / or in single quotes"
	}
	return ""
}

// assignedKey matches a line up to the first = that is not in quotes.
var assignedKey = regexp.MustCompile(`^((?:"[^"]*"|'[^']*'|[^="'])*)=`)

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
		} else if key := assignedKey.FindStringSubmatch(line); key != nil {
			here = join(section, clean(key[1]))
		}
		if len(here) > longest && strings.HasPrefix(path+".", here+".") {
			found, longest = number, len(here)
		}
	}
	return found
}
