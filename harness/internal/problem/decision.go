package problem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// savedAnswer is what tells an answer of skp from a user's decision, in which the key names means
// nothing.
type savedAnswer struct {
	Model  string      `json:"model"`
	Status string      `json:"status"`
	Names  model.Names `json:"names"`
}

// ParseDecision turns the JSON of a decision into what Score takes. A decision refers to items by
// position, but items may have been added, removed or sorted since an answer was saved. So an
// answer follows its names, or is refused.
func (p *Problem) ParseDecision(data []byte) (any, error) {
	if counted, ok := p.Instance.(model.Counted); ok {
		counts, err := p.countsByName(data)
		if err != nil {
			return nil, err
		}
		if counts != nil {
			return counted.DecisionFromCounts(counts), nil
		}
	}
	decision, err := p.Instance.ParseDecision(data)
	if err != nil {
		return nil, err
	}
	var saved savedAnswer
	isAnswer := model.DecodeDecision(data, &saved) == nil && saved.Model != "" && saved.Status != ""
	if !isAnswer || saved.Names.IfAny() == nil || slices.Equal(saved.Names, p.Names) {
		return decision, nil
	}
	if p.Names.IfAny() == nil && len(saved.Names) == len(p.Names) {
		return decision, nil
	}
	err = errors.New("the decision cannot be moved to other items")
	if renumberer, ok := p.Instance.(model.Renumberer); ok {
		decision, err = renumberer.Renumber(decision, model.Match(saved.Names, p.Names))
	}
	if err != nil {
		return nil, fmt.Errorf(`%s, and %w; to go by position, delete the answer's "names"`,
			firstDifference(saved.Names, p.Names), err)
	}
	return decision, nil
}

func firstDifference(saved, present model.Names) string {
	for i := range min(len(saved), len(present)) {
		if saved[i] != present[i] {
			return fmt.Sprintf("item %d is %s in the saved answer, but %s in the problem",
				i+1, input.Excerpt(saved[i]), input.Excerpt(present[i]))
		}
	}
	return fmt.Sprintf("the number of items is %d in the saved answer, but %d in the problem",
		len(saved), len(present))
}
