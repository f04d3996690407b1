package problem

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
)

// parseJSON reads one object or a list of them. Each has the keys of a problem file, or
// keys that some family can convert to those.
func parseJSON(file input.File, text string) ([]*input.Table, error) {
	if line, err := input.CheckJSONSize(text); err != nil {
		return nil, input.Place{File: file.Path, Line: line}.Errorf("%v", err)
	}
	return decodeJSON(file, text)
}

// decodeJSON is parseJSON for a text of any size.
func decodeJSON(file input.File, text string) ([]*input.Table, error) {
	var document any
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		place := file.Place()
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			place.Line = 1 + strings.Count(text[:syntax.Offset], "\n")
		}
		return nil, place.Errorf("%v", err)
	}
	list, isList := document.([]any)
	if !isList {
		list = []any{document}
	} else if len(list) == 0 {
		return nil, file.Place().Errorf("holds no instance")
	}
	tables := make([]*input.Table, len(list))
	for i, entry := range list {
		locate := func(path string) input.Place {
			return input.Place{File: file.Path, Key: strings.TrimSuffix(fmt.Sprintf("instance %d, %s", i+1, path), ", ")}
		}
		values, ok := entry.(map[string]any)
		if !ok {
			return nil, locate("").Errorf("must be an object")
		}
		tables[i] = input.NewTable(file, values, locate)
		converted := convertForeign(tables[i])
		if err := tables[i].Err(); err != nil {
			return nil, err
		}
		if converted != nil {
			tables[i] = input.NewTable(file, converted, locate)
		}
	}
	return tables, nil
}

// convertForeign returns nil unless some family knows the object as one of someone else's format.
func convertForeign(t *input.Table) model.Keys {
	for _, family := range models.Families {
		if family.ConvertForeign == nil {
			continue
		}
		if converted := family.ConvertForeign(t); converted != nil {
			return converted
		}
	}
	return nil
}
