// Package problem reads, generates and writes problems of every model.
package problem

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/solvers"
)

// Problem is a valid problem.
type Problem struct {
	Model    string
	Family   string
	Title    string // "" if the file gives none
	Unit     string // of the weights; "" if the file gives none
	Names    model.Names
	Instance model.Instance
	Warnings []string // from reading its files
	// Observations counts those behind each item's weight. It is nil if no weight comes from a sheet of them.
	Observations []int
	Sources      model.Sources
	Files        []string // the paths of those that it was read from

	source    *input.Table // nil if it came from no file
	history   *eventLog    // nil unless items take their weights from one
	itemSheet *itemSheet   // nil unless the items came from a sheet
	itemLink  modelLink    // with which that sheet was read
}

// Wrap returns the problem for a pointer to one of the library's, such as a *static.Problem.
func Wrap(library any) (*Problem, error) {
	for _, family := range models.Families {
		in := family.Wrap(library)
		if in == nil {
			continue
		}
		err := in.Validate()
		if err != nil {
			return nil, err
		}
		return &Problem{Model: in.Model(), Family: family.Name, Names: make(model.Names, in.Size()), Instance: in}, nil
	}
	return nil, fmt.Errorf("no model has problems of the type %T", library)
}

// Annotate adds to an answer what reading found out about the problem. Doing so twice changes nothing.
func (p *Problem) Annotate(answer *model.Answer) {
	answer.Model = p.Model
	answer.Goal = model.GoalOf(p.Instance)
	answer.Observations = p.Observations
	answer.Sources = p.Sources
	answer.Names = p.Names.IfAny()
	answer.Warnings = slices.Concat(p.Warnings, p.SolverWarnings(answer))
}

// SolverWarnings returns the answer's warnings without those from reading.
func (p *Problem) SolverWarnings(answer *model.Answer) []string {
	return slices.DeleteFunc(slices.Clone(answer.Warnings), func(warning string) bool { return slices.Contains(p.Warnings, warning) })
}

// Explain gives a solver's refusal its place in the problem's files. Other errors pass through.
func (p *Problem) Explain(err error) error {
	refusal, ok := errors.AsType[*solvers.Error](err)
	if !ok || p.source == nil {
		return err
	}
	path := refusal.Field
	if refusal.Item > 0 {
		path = strings.TrimSuffix(fmt.Sprintf("item.%d.%s", refusal.Item, path), ".")
	}
	return p.source.Place(path).Errorf("%s", refusal.Cause())
}
