package solve

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
)

// maxAmount is the largest number in a state, as in a problem.
const maxAmount = 1e30

// ParseState reads a state such as "remaining=5,held=12". The names may be left out.
func ParseState(p *problem.Problem, text string) (model.State, error) {
	keys := p.Instance.StateKeys()
	if len(keys) == 0 {
		return nil, fmt.Errorf("the model %s has no states: all counts are chosen at once", p.Model)
	}
	names := stateNames(keys)
	parts := strings.Split(text, ",")
	if keys[len(keys)-1].IsItems && len(parts) == len(keys)-1 {
		parts = append(parts, names[len(keys)-1]+"=")
	}
	state := model.State{}
	given := map[string]bool{}
	for i, part := range parts[:min(len(parts), len(keys))] {
		name, word, named := strings.Cut(part, "=")
		if !named {
			name = names[i]
			word = part
		}
		name, err := input.Choose(name, names)
		if err != nil {
			return nil, err
		}
		given[name] = true
		if key := keys[slices.Index(names, name)]; key.IsItems {
			err = parseCopies(state, key, word, p.Names)
		} else {
			state[name], err = parseStatePart(key, strings.TrimSpace(word), p.Names)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(parts) != len(keys) || len(given) != len(keys) {
		return nil, fmt.Errorf("a state of the model %s is %s=…", p.Model,
			strings.Join(names, "=…,"))
	}
	return state, nil
}

func stateNames(keys []model.StateKey) []string {
	var names []string
	for _, key := range keys {
		names = append(names, key.Name)
	}
	return names
}

// parseCopies adds a list such as "hip|2 × knee|7" to the state.
func parseCopies(state model.State, key model.StateKey, list string, items model.Names) error {
	key.IsItem = true
	for word := range strings.SplitSeq(list, "|") {
		word = strings.TrimSpace(word)
		if word == "" {
			continue
		}
		copies, name := 1, word
		if !slices.Contains(items, word) {
			copies, name = model.CutCopies(word)
		}
		number, err := parseStatePart(key, name, items)
		if err != nil {
			return fmt.Errorf("%s is no item: each entry of %w", input.Excerpt(name), err)
		}
		state.AddCopies(key.Name, int(number)-1, copies)
	}
	return nil
}

func parseStatePart(key model.StateKey, word string, items model.Names) (float64, error) {
	x, err := strconv.ParseFloat(word, 64)
	if !key.IsItem {
		if err != nil || !(x >= 0 && x <= maxAmount) {
			return 0, fmt.Errorf("%s must be a number that is not negative, not %q", key.Name, word)
		}
		return x, nil
	}
	index := slices.Index(items, word)
	if index >= 0 && word != "" {
		return float64(index + 1), nil
	}
	if err != nil || x < 1 || x > float64(len(items)) || x != math.Floor(x) {
		return 0, fmt.Errorf("%s must be an item's name, or its number from 1 to %d", key.Name,
			len(items))
	}
	return x, nil
}
