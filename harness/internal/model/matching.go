package model

import (
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
)

// Renumberer is an Instance that can carry a decision over from another list of items.
type Renumberer interface {
	// Renumber takes and returns what Score takes. It leaves an incomplete decision to Score.
	Renumber(decision any, m Matching) (any, error)
}

// Matching pairs the items of a saved answer with those of the problem, by name.
type Matching struct {
	saved, present Names
	indices        []int // in the problem, of each saved item; -1 if it has none
}

// Match pairs the names that occur once in each list: as they are written, or else by FoldName.
func Match(saved, present Names) Matching {
	m := Matching{saved, present, slices.Repeat([]int{-1}, len(saved))}
	for _, spell := range []func(string) string{FoldName, func(name string) string { return name }} {
		then, now := saved.indicesBy(spell), present.indicesBy(spell)
		for name, indices := range then {
			if name != "" && len(indices) == 1 && len(now[name]) == 1 {
				m.indices[indices[0]] = now[name][0]
			}
		}
	}
	return m
}

func (n Names) indicesBy(spell func(string) string) map[string][]int {
	indices := map[string][]int{}
	for i, name := range n {
		indices[spell(name)] = append(indices[spell(name)], i)
	}
	return indices
}

// Index returns the present index of a saved item that the decision uses. A negative index, which
// means no item, stays as it is.
func (m Matching) Index(saved int) (int, error) {
	switch {
	case saved < 0:
		return saved, nil
	case saved >= len(m.saved):
		return 0, fmt.Errorf("the answer uses item %d but names only %d", saved+1, len(m.saved))
	case m.indices[saved] < 0:
		return 0, fmt.Errorf("the answer uses %s, which no name identifies in the problem",
			input.Excerpt(m.saved.Of(saved)))
	}
	return m.indices[saved], nil
}

// Counts moves counts to the present items. A new item is not taken.
func (m Matching) Counts(saved []int) ([]int, error) {
	if len(saved) != len(m.saved) {
		return nil, fmt.Errorf("the answer has %d counts for %d names", len(saved), len(m.saved))
	}
	counts := make([]int, len(m.present))
	for i, count := range saved {
		if count == 0 {
			continue
		}
		index, err := m.Index(i)
		if err != nil {
			return nil, err
		}
		counts[index] = count
	}
	return counts, nil
}

// MoveRules moves a policy's rule for each item to the present items, each of which needs one.
// Nil stays nil.
func MoveRules[Rule any](m Matching, saved []Rule) ([]Rule, error) {
	if saved == nil {
		return nil, nil
	}
	if len(saved) != len(m.saved) {
		return nil, fmt.Errorf("the answer has %d rules for %d names", len(saved), len(m.saved))
	}
	rules := make([]Rule, len(m.present))
	for i := range rules {
		from := slices.Index(m.indices, i)
		if from < 0 {
			return nil, fmt.Errorf("no name identifies the answer's rule for %s",
				input.Excerpt(m.present.Of(i)))
		}
		rules[i] = saved[from]
	}
	return rules, nil
}
