package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/static"
)

// Decision is what a solver chooses, with the fields of one family. Items count from 1.
type Decision struct {
	Counts []int `json:"counts,omitzero"`

	Bands []Band `json:"bands,omitzero"`

	StopAt       *float64  `json:"stop_at,omitzero"`
	SwitchPoints []float64 `json:"switch_points,omitzero"`
	Items        []int     `json:"items,omitzero"`

	AcceptBelow   []float64 `json:"accept_below,omitzero"`
	ContinueBelow []float64 `json:"continue_below,omitzero"`
}

// Band is an adaptive.Band.
type Band struct {
	RemainingFrom float64   `json:"remaining_from"`
	HeldBelow     []float64 `json:"held_below"`
	Items         []int     `json:"items"`
}

// Score evaluates a decision that came from outside, trusting nothing about it.
func Score(ctx context.Context, p *problem.Problem, d Decision) (*Answer, error) {
	answer, err := score(ctx, p, d)
	if err != nil {
		return nil, err
	}
	answer.Model = p.Model
	return answer, nil
}

func score(ctx context.Context, p *problem.Problem, d Decision) (*Answer, error) {
	switch p.Family {
	case problem.Static:
		if d.Counts == nil {
			return nil, missing("counts")
		}
		e, err := static.Evaluate(ctx, *p.Static, d.Counts)
		return staticAnswer(p, static.Solution{Counts: d.Counts, Evaluation: e, Status: solvers.Heuristic, UpperBound: math.Inf(1)}), err
	case problem.Adaptive:
		if d.Bands == nil {
			return nil, missing("bands")
		}
		var bands []adaptive.Band
		for _, b := range d.Bands {
			bands = append(bands, adaptive.Band{RemainingFrom: b.RemainingFrom, HeldBelow: b.HeldBelow, Items: Renumber(b.Items, -1)})
		}
		policy, err := adaptive.Follow(ctx, *p.Adaptive, bands)
		if err != nil {
			return nil, err
		}
		return adaptiveAnswer(policy, false), nil
	case problem.Burglar:
		if d.StopAt == nil || len(d.Items) != len(d.SwitchPoints)+1 && len(d.Items)+len(d.SwitchPoints) > 0 {
			return nil, missing("stop_at, and one more of items than of switch_points")
		}
		var stretches []burglar.Stretch
		for k, below := range append(slices.Clip(d.SwitchPoints), *d.StopAt)[:len(d.Items)] {
			stretches = append(stretches, burglar.Stretch{Below: below, Item: d.Items[k] - 1})
		}
		policy, err := burglar.Follow(ctx, *p.Burglar, stretches)
		if err != nil {
			return nil, err
		}
		return burglarAnswer(policy, false), nil
	}
	if d.ContinueBelow == nil && p.Markov.ObserveCost == 0 && len(d.AcceptBelow) > 0 { // looking is free
		d.ContinueBelow = slices.Repeat([]float64{slices.Max(d.AcceptBelow)}, len(d.AcceptBelow))
	}
	policy, err := markov.Follow(ctx, *p.Markov, d.AcceptBelow, d.ContinueBelow)
	if err != nil {
		return nil, err
	}
	return markovAnswer(p, policy, false), nil
}

func missing(what string) error { return errors.New("the decision needs " + what) }

// Renumber moves item numbers between counting from 0 and from 1.
func Renumber(items []int, by int) []int {
	moved := make([]int, len(items))
	for i, item := range items {
		moved[i] = item + by
	}
	return moved
}

// Brief returns the decision in a few words, for a table cell.
func (a *Answer) Brief() string {
	var words []string
	numbers := func(label string, thresholds []float64) {
		words = append(words, label)
		for _, x := range thresholds {
			words = append(words, fmt.Sprintf("%.6g", x))
		}
	}
	switch {
	case len(a.Counts) > 12: // mostly zeros
		for i, count := range a.Counts {
			if count == 1 {
				words = append(words, "#"+strconv.Itoa(i+1))
			} else if count > 1 {
				words = append(words, fmt.Sprintf("#%dx%d", i+1, count))
			}
		}
	case a.Counts != nil:
		for _, count := range a.Counts {
			words = append(words, strconv.Itoa(count))
		}
	case a.Burglar != nil:
		for _, s := range a.Burglar.Stretches {
			words = append(words, fmt.Sprintf("#%d below %.6g", s.Item+1, s.Below))
		}
	case a.Markov != nil:
		numbers("accept below", a.AcceptBelow)
		numbers("continue below", a.ContinueBelow)
	}
	return strings.Join(words, " ")
}
