package multiple

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/static"
)

// term is a number on overflow that the problem gives for all knapsacks, unless one has its own.
type term struct {
	key      string
	optional bool // it is then 0
	of       func(*multiple.Knapsack) *float64
}

var terms = map[static.Model][]term{
	static.Recourse: {
		{"overflow_cost", false, func(k *multiple.Knapsack) *float64 { return &k.OverflowCost }},
		{"overflow_penalty", true, func(k *multiple.Knapsack) *float64 { return &k.OverflowPenalty }},
	},
	static.Chance: {{
		"max_overflow_probability", false,
		func(k *multiple.Knapsack) *float64 { return &k.MaxOverflowProbability },
	}},
}

func termKeys(objective static.Model) []string {
	var keys []string
	for _, term := range terms[objective] {
		keys = append(keys, term.key)
	}
	return keys
}

func knapsackKeys(objective static.Model) []string {
	return append([]string{"name", "capacity", "count", "cost"}, termKeys(objective)...)
}

func readKnapsacks(r *model.Reading, objective static.Model) ([]multiple.Knapsack, model.Names) {
	if r.Has("capacity") {
		r.Failf("capacity", "belongs to each knapsack in this model; write it under [[knapsack]]")
	}
	model.ExactlyOne(r.Table, "knapsack", "knapsacks") // by now a sheet has become the tables
	tables := r.Tables("knapsack")
	var knapsacks []multiple.Knapsack
	var names model.Names
	for _, t := range tables {
		t.Allow(knapsackKeys(objective)...)
		names = append(names, t.TextOr("name", ""))
		knapsacks = append(knapsacks, readKnapsack(r.Table, t, objective))
	}
	for _, key := range termKeys(objective) {
		inherits := func(t *input.Table) bool { return !t.Has(key) }
		if r.Has(key) && !slices.ContainsFunc(tables, inherits) {
			r.Warnf(key, "is not used, since every knapsack has its own")
		}
	}
	if r.Err() == nil {
		checkKnapsacks(r.Table, tables, multiple.Problem{Model: objective, Knapsacks: knapsacks})
	}
	return knapsacks, names
}

func readKnapsack(problem, t *input.Table, objective static.Model) multiple.Knapsack {
	k := multiple.Knapsack{Capacity: t.Number("capacity"), Cost: t.NumberOr("cost", 0)}
	k.Count = new(t.WholeOr("count", 1, 0, multiple.MaxKnapsacks))
	for _, term := range terms[objective] {
		switch {
		case t.Has(term.key):
			*term.of(&k) = t.Number(term.key)
		case problem.Has(term.key):
			*term.of(&k) = problem.Number(term.key)
		case !term.optional:
			t.Failf(term.key, "is missing; give it at the top of the problem, or for each knapsack")
		}
	}
	return k
}

// checkKnapsacks puts the library's refusal of a number where that was written, which for a term
// may be the top of the problem.
func checkKnapsacks(problem *input.Table, tables []*input.Table, p multiple.Problem) {
	p.Items = []multiple.Item{{Weight: dist.Constant(1), MaxCount: new(1)}}
	refusal, refused := errors.AsType[*solvers.Error](p.Validate())
	if !refused {
		return
	}
	for n, t := range tables {
		if key, isOwn := strings.CutPrefix(refusal.Field, fmt.Sprintf("knapsack.%d.", n+1)); isOwn {
			if !t.Has(key) && problem.Has(key) {
				t = problem
			}
			problem.Fail(t.Place(key).Errorf("%s", refusal.Cause()))
		}
	}
}
