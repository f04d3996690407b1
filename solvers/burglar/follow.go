package burglar

import (
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/renewal"
)

// fixedRule is a list of stretches as a renewal.Rule. It has only the items that the stretches use.
type fixedRule struct {
	items     []renewal.Item
	stretches []Stretch
	surplus   [1]float64
}

func newFixedRule(items []renewal.Item, stretches []Stretch) *fixedRule {
	rule := &fixedRule{stretches: slices.Clone(stretches)}
	renumbered := map[int]int{}
	for k, s := range stretches {
		if _, seen := renumbered[s.Item]; !seen {
			renumbered[s.Item] = len(rule.items)
			rule.items = append(rule.items, items[s.Item])
		}
		rule.stretches[k].Item = renumbered[s.Item]
	}
	return rule
}

// stretchesFrom returns the stretches that end above a held value.
func stretchesFrom(stretches []Stretch, held float64) []Stretch {
	first := sort.Search(len(stretches), func(k int) bool { return renewal.Below(held, stretches[k].Below) })
	return stretches[first:]
}

func (*fixedRule) Functions() int { return 1 }

func (*fixedRule) After(int) int { return 0 }

func (r *fixedRule) Tries(item int, held float64) bool {
	rest := stretchesFrom(r.stretches, held)
	return len(rest) > 0 && rest[0].Item == item
}

func (r *fixedRule) Settle(c renewal.Cell, worths []renewal.Worth) []float64 {
	var mean renewal.Worth
	covered := 0.0
	for _, s := range stretchesFrom(r.stretches, c.Low) {
		share := c.Share(s.Below) - covered
		mean.Beyond += share * worths[s.Item].Beyond
		mean.Stay += share * worths[s.Item].Stay
		covered = c.Share(s.Below)
		if covered == 1 {
			break
		}
	}
	r.surplus[0] = mean.Beyond / (1 - mean.Stay)
	return r.surplus[:]
}

// follower returns the task of evaluating the policy's stretches from a held value, and what does it.
func (p *Policy) follower(held float64) (renewal.Task, *renewal.Follower) {
	rule := newFixedRule(p.items, p.Stretches)
	thresholds := make([]float64, len(p.Stretches))
	for k, s := range p.Stretches {
		thresholds[k] = s.Below
	}
	task := renewal.Task{Items: rule.items, Origin: held, Top: p.StopAt()}
	follower := renewal.NewFollower(&task, rule, thresholds)
	return task, follower
}
