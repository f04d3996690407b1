package problem

import (
	"maps"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
)

// ownHeader is an entry of the key "columns": the header under which a sheet has an item's key.
type ownHeader struct {
	key  string // as the problem writes it
	path string // within an item
	name string // as a column name
}

type ownHeaders []ownHeader

func ownHeadersOf(t *input.Table) ownHeaders {
	if !t.Has("columns") {
		return nil
	}
	paths := maps.Clone(itemColumns)
	paths[kindKey], paths[estimateKey] = kindKey, estimateKey
	columns := t.Table("columns")
	var own ownHeaders
	for _, key := range columns.Keys() {
		header := ownHeader{key, paths[input.ColumnName(key)], input.ColumnName(columns.Text(key))}
		switch {
		case header.path == "":
			columns.Failf(key, `is not a key of an item; write the key first and your header second, `+
				`as name = "Summary"; %s`, input.Hint(key, slices.Sorted(maps.Keys(paths))))
		case header.name == "":
			columns.Failf(key, "must name a column")
		case slices.ContainsFunc(own, func(other ownHeader) bool { return other.path == header.path }):
			columns.Failf(key, "two columns give %s", header.path)
		}
		own = append(own, header)
	}
	return own
}

// applyTo returns a map from headers to paths in which these headers replace the usual ones.
func (own ownHeaders) applyTo(usual map[string]string) map[string]string {
	paths := maps.Clone(usual)
	for _, header := range own {
		maps.DeleteFunc(paths, func(_, path string) bool { return path == header.path })
	}
	for _, header := range own {
		paths[header.name] = header.path
	}
	return paths
}

func (own ownHeaders) has(name string) bool {
	return slices.ContainsFunc(own, func(header ownHeader) bool { return header.name == name })
}

func (own ownHeaders) givesNumbers(name string) bool {
	return slices.ContainsFunc(own, func(header ownHeader) bool {
		return header.name == name && !isTextColumn(header.path)
	})
}
