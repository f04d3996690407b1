package solve

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/markov"
)

// StateAnswer is what a policy does in one state.
type StateAnswer struct {
	Remaining *float64 `json:"remaining,omitempty"`
	Type      int      `json:"type,omitempty"`
	Held      float64  `json:"held"`

	Action string  `json:"action"` // stop or insert; for markov retire, accept or reject
	Item   int     `json:"item,omitempty"`
	Value  float64 `json:"value"`

	// For markov: the choice once an item of this type has been dealt with and this value is held.
	AfterAction string   `json:"after_action,omitempty"` // retire or continue
	AfterValue  *float64 `json:"after_value,omitempty"`
}

var stateKeys = map[problem.Family][]string{
	problem.Adaptive: {"remaining", "held"}, problem.Burglar: {"held"}, problem.Markov: {"type", "held"},
}

// ParseState reads a state such as "remaining=5,held=12". The names may be left out.
func ParseState(p *problem.Problem, text string) (*StateAnswer, error) {
	keys, parts := stateKeys[p.Family], strings.Split(text, ",")
	if keys == nil {
		return nil, fmt.Errorf("the model %s has no states: all counts are chosen at once", p.Model)
	}
	state, seen := &StateAnswer{}, map[string]bool{}
	for i, part := range parts[:min(len(parts), len(keys))] {
		key, word, named := strings.Cut(part, "=")
		if !named {
			key, word = keys[i], part
		}
		key, err := input.Choose(key, keys)
		if err != nil {
			return nil, err
		}
		word, seen[key] = strings.TrimSpace(word), true
		x, err := strconv.ParseFloat(word, 64)
		if item := slices.Index(p.Names, word); key == "type" && item >= 0 && word != "" {
			x, err = float64(item+1), nil
		}
		switch {
		case key == "type" && (err != nil || x < 1 || x > float64(len(p.Names)) || x != float64(int(x))):
			return nil, fmt.Errorf("type must be an item's name, or its number from 1 to %d", len(p.Names))
		case err != nil || !(x >= 0 && x <= 1e30):
			return nil, fmt.Errorf("%s must be a number that is not negative, not %q", key, word)
		case key == "type":
			state.Type = int(x)
		case key == "held":
			state.Held = x
		default:
			state.Remaining = &x
		}
	}
	if len(parts) != len(keys) || len(seen) != len(keys) {
		return nil, fmt.Errorf("a state of the model %s is %s=…", p.Model, strings.Join(keys, "=…,"))
	}
	return state, nil
}

// Decide fills in what the answer's policy does in the state, and adds that to the answer.
func (a *Answer) Decide(ctx context.Context, s *StateAnswer) error {
	err := a.decide(ctx, s)
	if err == nil {
		a.State = s
	}
	return err
}

func (a *Answer) decide(ctx context.Context, s *StateAnswer) (err error) {
	if a.Markov != nil {
		state := markov.State{Type: s.Type - 1, Held: s.Held}
		arrival, err := a.Markov.Decide(ctx, state)
		if err != nil {
			return err
		}
		state.After = true
		after, err := a.Markov.Decide(ctx, state)
		s.Action, s.Value, s.AfterAction, s.AfterValue = arrival.Action.String(), arrival.Value, "retire", &after.Value
		if after.Continue {
			s.AfterAction = "continue"
		}
		return err
	}
	var d adaptive.Decision
	if a.Adaptive != nil {
		d, err = a.Adaptive.Decide(ctx, adaptive.State{Remaining: *s.Remaining, Held: s.Held})
	} else {
		d.Action = a.Burglar.Action(s.Held)
		d.Value, err = a.Burglar.ValueAt(ctx, s.Held)
	}
	if s.Action, s.Item, s.Value = "insert", d.Action+1, d.Value; d.Action == adaptive.Stop {
		s.Action = "stop"
	}
	return err
}
