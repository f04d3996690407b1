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

// Directory turns the words by which rules refer to items or knapsacks into indexes, and back.
// A reference is a name or else a position, as in "#3".
type Directory struct {
	noun   string
	names  model.Names
	exact  map[string][]int
	folded map[string][]int
}

// NewDirectory returns that of some things, such as items. Messages call one of them by the noun.
func NewDirectory(noun string, names model.Names) *Directory {
	d := &Directory{noun: noun, names: names, exact: map[string][]int{}, folded: map[string][]int{}}
	for i, name := range names {
		if name != "" {
			d.exact[name] = append(d.exact[name], i)
			d.folded[model.FoldName(name)] = append(d.folded[model.FoldName(name)], i)
		}
	}
	return d
}

// Find returns the index of the one thing that a reference means.
func (d *Directory) Find(reference string) (int, error) {
	matches := d.exact[reference]
	if matches == nil {
		matches = d.folded[model.FoldName(reference)]
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	if len(matches) > 1 {
		return 0, fmt.Errorf(
			`%s is ambiguous: %ss %d and %d have that name; rename one, or write "#%[3]d"`,
			input.Excerpt(reference), d.noun, matches[0]+1, matches[1]+1)
	}
	position, err := strconv.Atoi(strings.TrimLeft(reference, "#"))
	if err == nil && strings.HasPrefix(reference, "#") && position >= 1 &&
		position <= len(d.names) {
		return position - 1, nil
	}
	return 0, fmt.Errorf("no %s is named %s; %s", d.noun, input.Excerpt(reference), d.hint(reference))
}

func (d *Directory) hint(reference string) string {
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
		return "give the " + d.noun + `s names, or write a position such as "#1"`
	case len(named) > maxNamesInHint:
		return "the names begin with " + strings.Join(named[:maxNamesInHint], ", ")
	}
	return "the names are " + strings.Join(named, ", ")
}

// Reference returns the words for which Find returns an index.
func (d *Directory) Reference(i int) string {
	if len(d.exact[d.names[i]]) == 1 {
		return d.names[i]
	}
	position := "#" + strconv.Itoa(i+1)
	for d.folded[position] != nil { // some item has that for its name
		position = "#" + position
	}
	return position
}

// ReadAll returns the index of each reference at a key, and nothing if the key is not there.
func (d *Directory) ReadAll(t *input.Table, key string) []int {
	if !t.Has(key) {
		return nil
	}
	return findAll(t, key, referencesAt(t, key, d), d)
}
