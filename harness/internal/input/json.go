package input

import "fmt"

// The limits on a JSON text keep what the parser builds from it near 1 GiB.
const (
	maxJSONValues     = 10_000_000
	maxJSONContainers = 2_000_000 // objects and lists, each of which can take 400 bytes
)

// CheckJSONSize refuses a text that would take too much memory once parsed, and gives the line at which it passes a limit.
func CheckJSONSize(text string) (line int, err error) {
	var values, containers int
	var quoted bool
	line = 1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\n':
			line++
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == ',':
			values++
		case c == '[' || c == '{':
			containers++
		}
		if values > maxJSONValues {
			return line, fmt.Errorf("has more values than the limit of %d for JSON", maxJSONValues)
		}
		if containers > maxJSONContainers {
			return line, fmt.Errorf("has more objects and lists than the limit of %d for JSON", maxJSONContainers)
		}
	}
	return 0, nil
}
