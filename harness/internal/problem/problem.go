// Package problem reads, generates and writes problems of every model.
package problem

import (
	"errors"
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/static"
)

// Family is a group of models that share their solvers.
type Family string

// The families.
const (
	Static   Family = "static"
	Adaptive Family = "adaptive"
	Burglar  Family = "burglar"
	Markov   Family = "markov"
)

// Problem is a valid problem. The field of its family is set.
type Problem struct {
	Model  string
	Family Family
	Names  []string // of the items; "" where there is none

	Static   *static.Problem
	Adaptive *adaptive.Problem
	Burglar  *burglar.Problem
	Markov   *markov.Problem

	source *input.Table
}

// Name returns what to call an item.
func (p *Problem) Name(i int) string {
	if p.Names[i] != "" {
		return p.Names[i]
	}
	return fmt.Sprintf("item %d", i+1)
}

// Explain gives a solver's refusal its place in the problem's files. Other errors pass through.
func (p *Problem) Explain(err error) error {
	refusal, ok := errors.AsType[*solvers.Error](err)
	if !ok {
		return err
	}
	path := refusal.Field
	if refusal.Item > 0 {
		path = strings.TrimSuffix(fmt.Sprintf("item.%d.%s", refusal.Item, path), ".")
	}
	return p.source.Place(path).Errorf("%s", refusal.Cause())
}
