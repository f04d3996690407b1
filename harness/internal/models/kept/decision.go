package kept

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers/kept"
)

// step is a kept.Step in JSON. A step with nothing but its item is written as that item.
type step struct {
	Item   any         `json:"item"`          // a number from 1, or a name
	Take   []roomRange `json:"take,omitzero"` // nil for always
	Repeat bool        `json:"repeat,omitempty"`
}

// roomRange is a kept.Range in JSON, where a limit that does not apply is left out.
type roomRange struct {
	From  float64  `json:"remaining_from,omitempty"`
	Below *float64 `json:"remaining_below,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (s step) MarshalJSON() ([]byte, error) {
	if s.Take == nil && !s.Repeat {
		return json.Marshal(s.Item)
	}
	type object step
	return json.Marshal(object(s))
}

// parseStep refuses other keys, since a misspelt limit would silently mean none.
func parseStep(data []byte) (s step, err error) {
	if !bytes.HasPrefix(data, []byte("{")) {
		err = json.Unmarshal(data, &s.Item)
		return s, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&s) != nil {
		err = errors.New("it may have only item, repeat (true or false) " +
			"and take (a list of ranges with remaining_from and remaining_below)")
	}
	return s, err
}

func orderToJSON(order []kept.Step) []step {
	if order == nil {
		return nil
	}
	steps := make([]step, len(order))
	for n, s := range order {
		steps[n] = step{Item: s.Item + 1, Repeat: s.Repeat}
		if neverSkips(s) {
			continue
		}
		steps[n].Take = make([]roomRange, len(s.Take))
		for k, r := range s.Take {
			steps[n].Take[k].From = max(r.From, 0)
			if !math.IsInf(r.Below, 1) {
				steps[n].Take[k].Below = new(r.Below)
			}
		}
	}
	return steps
}

func (s step) ranges() []kept.Range {
	if s.Take == nil {
		return kept.Always()
	}
	ranges := make([]kept.Range, len(s.Take))
	for k, r := range s.Take {
		ranges[k] = kept.Range{From: r.From, Below: math.Inf(1)}
		if r.Below != nil {
			ranges[k].Below = *r.Below
		}
	}
	return ranges
}

// parsedOrder is an order from JSON. The steps that name their item need no renumbering.
type parsedOrder struct {
	steps  []kept.Step
	byName []bool
}

var (
	errNoOrder  = model.Missing(`order, a list of items by number or name, such as [3, 1, "hip"]`)
	errNotSaved = errors.New("this answer holds only the first action, since its policy is " +
		"a table over all copies and room left, which is too large to save; " +
		"give --policy with the solver's name to compute it again, " +
		"or save an answer of best-order, which holds its whole order")
)

func (in *instance) ParseDecision(data []byte) (any, error) {
	var decision struct {
		Order     []json.RawMessage `json:"order"`
		FirstItem any               `json:"first_item"`
	}
	err := model.DecodeDecision(data, &decision)
	switch {
	case err != nil:
		return nil, err
	case decision.Order == nil && decision.FirstItem != nil:
		return nil, errNotSaved
	case decision.Order == nil:
		return nil, errNoOrder
	}
	var order parsedOrder
	items := rules.NewDirectory("item", in.names)
	for n, entry := range decision.Order {
		s, err := parseStep(entry)
		index := 0
		if err == nil {
			index, err = indexOf(s.Item, items)
		}
		if err != nil {
			return nil, fmt.Errorf("step %d of the order: %w", n+1, err)
		}
		_, byName := s.Item.(string)
		order.steps = append(order.steps, kept.Step{Item: index, Take: s.ranges(), Repeat: s.Repeat})
		order.byName = append(order.byName, byName)
	}
	return order, nil
}

// indexOf leaves a number that is too high to Score, since a saved answer may have had more items.
func indexOf(item any, items *rules.Directory) (int, error) {
	switch item := item.(type) {
	case string:
		return items.Find(item)
	case float64:
		if 1 <= item && item <= model.MaxItems && item == math.Floor(item) {
			return int(item) - 1, nil
		}
	}
	return 0, errors.New("an item is given by its name, or by its number from 1")
}

// Score takes a []kept.Step.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	if parsed, ok := decision.(parsedOrder); ok {
		decision = parsed.steps
	}
	order, ok := decision.([]kept.Step)
	if !ok {
		return nil, errNoOrder
	}
	policy, err := kept.Follow(ctx, in.problem, order)
	if err != nil {
		return nil, err
	}
	return in.answer(policy, false), nil
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (_ any, err error) {
	order, _ := decision.(parsedOrder)
	for n, s := range order.steps {
		if order.byName[n] {
			continue
		}
		order.steps[n].Item, err = m.Index(s.Item)
		if err != nil {
			return nil, err
		}
	}
	return decision, nil
}
