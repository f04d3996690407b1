package problem

import (
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// savedAnswer is what tells an answer of skp from a user's decision, in which the key names means nothing.
type savedAnswer struct {
	Model  string      `json:"model"`
	Solver string      `json:"solver"`
	Status string      `json:"status"`
	Names  model.Names `json:"names"`
	Counts []int       `json:"counts"`
}

// ParseDecision turns the JSON of a decision into what Score takes. A decision refers to items by position, but the rows of
// a sheet may have moved since an answer was saved. So an answer's counts follow its names, and any other mismatch is refused.
func (p *Problem) ParseDecision(data []byte) (any, error) {
	var saved savedAnswer
	isAnswer := model.DecodeDecision(data, &saved) == nil && saved.Model != "" && saved.Solver != "" && saved.Status != ""
	if !isAnswer || len(saved.Names) != len(p.Names) || p.Names.IfAny() == nil {
		return p.Instance.ParseDecision(data)
	}
	then := foldNames(saved.Names)
	now := foldNames(p.Names)
	if slices.Equal(then, now) {
		return p.Instance.ParseDecision(data)
	}
	counted, hasCounts := p.Instance.(model.Counted)
	counts := movedCounts(saved.Counts, then, now)
	if hasCounts && counts != nil {
		return counted.DecisionFromCounts(counts), nil
	}
	first := 0
	for then[first] == now[first] {
		first++
	}
	return nil, fmt.Errorf(`item %d is %s in the saved answer, but %s in the problem; to go by position, delete the answer's "names"`,
		first+1, input.Excerpt(saved.Names[first]), input.Excerpt(p.Names[first]))
}

func foldNames(names model.Names) []string {
	folded := make([]string, len(names))
	for i, name := range names {
		folded[i] = model.FoldName(name)
	}
	return folded
}

// movedCounts puts counts in the present order of the names. It returns nil unless both lists have the same names, each once.
func movedCounts(counts []int, then, now []string) []int {
	if len(counts) != len(then) {
		return nil
	}
	countOf := map[string]int{}
	for i, name := range then {
		countOf[name] = counts[i]
	}
	moved := make([]int, len(now))
	for i, name := range now {
		count, known := countOf[name]
		if !known {
			return nil
		}
		moved[i] = count
		delete(countOf, name)
	}
	return moved
}
