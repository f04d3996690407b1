package input

import (
	"fmt"
	"strings"
)

// The limits on a TOML text keep the parser's memory near 1 GiB.
const (
	maxTOMLBytes = 16 << 20
	maxNesting   = 32
	maxTOMLKeys  = 1_500_000 // keys, parts of dotted keys, tables and lists
	maxPathBytes = 128 << 20 // the parser stores the full path of every key
)

// tomlSize follows the structure of a TOML text just far enough to tell what parsing it would take.
type tomlSize struct {
	open      []int // for each open bracket, the length of the path that leads to it
	header    int   // the length of the last table header
	path      int   // the length of the path of the last key
	inValue   bool  // this is past the first = of a statement
	wordStart int   // where the current key or value starts
	dots      int   // in that word
	keys      int
	pathBytes int
}

// checkTOMLSize refuses a text that is too much for the parser, and gives the line at which it passes a limit.
func checkTOMLSize(text string) (line int, err error) {
	var size tomlSize
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '#':
			for i+1 < len(text) && text[i+1] != '\n' {
				i++
			}
		case '"', '\'':
			i = endOfString(text, i)
		default:
			size.read(text[i], i)
		}
		if err := size.check(); err != nil {
			return 1 + strings.Count(text[:i], "\n"), err
		}
	}
	return 0, nil
}

// endOfString returns the position of the last quote of the string that starts at i.
func endOfString(text string, i int) int {
	mark := text[i]
	quote := text[i : i+1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text[i:], triple) {
		quote = triple
	}
	for i += len(quote); i < len(text) && !strings.HasPrefix(text[i:], quote); i++ {
		if mark == '"' && text[i] == '\\' {
			i++
		}
	}
	i += len(quote) - 1
	for len(quote) == 3 && i+1 < len(text) && text[i+1] == mark {
		i++
	}
	return i
}

// read takes the character at position i, which is in no string or comment.
func (s *tomlSize) read(c byte, i int) {
	switch c {
	case '.':
		s.dots++
		return
	case '=':
		s.inValue = true
		s.path = s.header
		if len(s.open) > 0 {
			s.path = s.open[len(s.open)-1]
		}
		s.path += i - s.wordStart
		s.addKeys(1+s.dots, s.path)
	case '[', '{':
		s.open = append(s.open, s.path)
		if s.inValue {
			s.addKeys(1, s.path)
		}
	case ']', '}':
		if len(s.open) > 0 {
			s.path = s.open[len(s.open)-1]
			s.open = s.open[:len(s.open)-1]
		}
		if !s.inValue && i > s.wordStart {
			s.header = i - s.wordStart
			s.addKeys(1+s.dots, s.header)
		}
	case '\n':
		s.inValue = s.inValue && len(s.open) > 0
	case ',':
		s.pathBytes += max(s.path-shortPath, 0) // an entry of a list is filed under the list's path
	default:
		return
	}
	s.wordStart = i + 1
	s.dots = 0
}

// shortPath is a length of path that is no burden even for the longest list.
const shortPath = 64

func (s *tomlSize) addKeys(count, path int) {
	s.keys += count
	s.pathBytes += count * path
}

func (s *tomlSize) check() error {
	switch {
	case len(s.open) > maxNesting || s.dots > maxNesting:
		return fmt.Errorf("is nested deeper than the limit of %d", maxNesting)
	case s.keys > maxTOMLKeys:
		return fmt.Errorf("has more keys and tables than the limit of %d for TOML", maxTOMLKeys)
	case s.pathBytes > maxPathBytes:
		return fmt.Errorf("has keys whose full names come to more than the limit of %d MiB", maxPathBytes>>20)
	}
	return nil
}
