// Package formats reads the files of public benchmark sets as problems of the static models.
package formats

import (
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// Read is a model.Family's ReadForeign for the text formats of the ordinary knapsack.
// It goes by a file's first lines, since the sets do not agree on extensions.
func Read(file input.File, text string) ([]*input.Table, error) {
	var parse func(input.File, string) (*input.Table, error)
	switch extension := file.Extension(); {
	case extension == ".ukp":
		parse = parseUKP
	case pisingerCSVHeader.MatchString(text):
		return parsePisingerCSV(file, text)
	case extension == ".csv" || extension == ".tsv": // a sheet of items
		return nil, nil
	case pisingerHeader.MatchString(text):
		parse = parsePisinger
	case loneCount.MatchString(text):
		parse = parseCounted
	case (extension == ".kp" || extension == ".in") && !strings.Contains(text, "="):
		parse = parseCounted // the first line is faulty, and the text is not TOML
	default:
		return nil, nil
	}
	t, err := parse(file, text)
	if err != nil {
		return nil, err
	}
	return []*input.Table{t}, nil
}
