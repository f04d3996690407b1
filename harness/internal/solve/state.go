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
	state := model.State{}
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
		state[name], err = parseStatePart(keys[slices.Index(names, name)], strings.TrimSpace(word),
			p.Names)
		if err != nil {
			return nil, err
		}
	}
	if len(parts) != len(keys) || len(state) != len(keys) {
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
