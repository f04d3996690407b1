package rules

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// maxNamesInHint is the most names that a message lists when none is near the one that was written.
const maxNamesInHint = 12

// directory turns the words by which rules refer to items into indexes, and back.
// A reference is an item's name or else its position, as in "#3".
type directory struct {
	names  model.Names
	exact  map[string][]int
	folded map[string][]int
}

func newDirectory(names model.Names) *directory {
	d := &directory{names: names, exact: map[string][]int{}, folded: map[string][]int{}}
	for i, name := range names {
		if name != "" {
			d.exact[name] = append(d.exact[name], i)
			d.folded[model.FoldName(name)] = append(d.folded[model.FoldName(name)], i)
		}
	}
	return d
}

// find returns the index of the one item that a reference means.
func (d *directory) find(reference string) (int, error) {
	matches := d.exact[reference]
	if matches == nil {
		matches = d.folded[model.FoldName(reference)]
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	if len(matches) > 1 {
		return 0, fmt.Errorf(
			`%s is ambiguous: items %d and %d have that name; rename one, or write "#%[2]d"`,
			input.Excerpt(reference), matches[0]+1, matches[1]+1)
	}
	position, err := strconv.Atoi(strings.TrimLeft(reference, "#"))
	if err == nil && strings.HasPrefix(reference, "#") && position >= 1 &&
		position <= len(d.names) {
		return position - 1, nil
	}
	return 0, fmt.Errorf("no item is named %s; %s", input.Excerpt(reference), d.hint(reference))
}

func (d *directory) hint(reference string) string {
	var named, folded []string
	for _, name := range d.names {
		if name != "" {
			named = append(named, name)
			folded = append(folded, model.FoldName(name))
		}
	}
	nearest, near := input.Nearest(model.FoldName(reference), folded)
	switch {
	case strings.ContainsAny(reference, ",;|"):
		return `write several names as ["a", "b"], or in a cell as a|b`
	case near:
		return fmt.Sprintf("did you mean %q?", d.names[d.folded[nearest][0]])
	case named == nil:
		return `give the items names, or write a position such as "#1"`
	case len(named) > maxNamesInHint:
		return "the names begin with " + strings.Join(named[:maxNamesInHint], ", ")
	}
	return "the names are " + strings.Join(named, ", ")
}

// reference returns the words for which find returns an index.
func (d *directory) reference(i int) string {
	if len(d.exact[d.names[i]]) == 1 {
		return d.names[i]
	}
	position := "#" + strconv.Itoa(i+1)
	for d.folded[position] != nil { // some item has that for its name
		position = "#" + position
	}
	return position
}
