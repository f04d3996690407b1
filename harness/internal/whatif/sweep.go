package whatif

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/solvers"
)

// maxSweepValues bounds the problems that are held in memory at once. A longer sweep belongs in a
// manifest.
const maxSweepValues = 1000

// Sweep is the answers to a problem for several values of one key. Its JSON is public;
// docs/reference/json.md describes it.
type Sweep struct {
	Goal   model.Goal `json:"-"`
	Key    string     `json:"key"`
	Points []Point    `json:"points"`
}

// Point is one value of a sweep.
type Point struct {
	Setting string        `json:"setting"`
	Answer  *solve.Answer `json:"answer,omitempty"` // nil if the solver failed
	Failure string        `json:"error,omitempty"`  // why it did
	// Changes are those since the last point with a plan, or else since the empty plan.
	Changes []model.Change `json:"changes,omitempty"`

	Problem *problem.Problem `json:"-"`
}

// RunSweep answers a valid request for the problem with each of the edits, which have the same key.
// If ctx has a deadline, the points share the time until then.
func RunSweep(
	ctx context.Context, registry solve.Registry, origin Origin, edits []Edit,
	request solve.Request,
) (*Sweep, error) {
	err := checkSweep(request, len(edits))
	if err != nil {
		return nil, err
	}
	sweep := &Sweep{Key: edits[0].Key}
	finishing, cancel := stop.WithGrace(ctx)
	defer cancel()
	var loader problem.Loader    // one for all values, so that each file is read once
	for _, edit := range edits { // all of them first, so that a bad value costs no waiting
		p, err := stop.Await(finishing, func() (*problem.Problem, error) {
			return origin.With(edit).readWith(&loader)
		})
		if errors.Is(err, context.DeadlineExceeded) {
			return nil, fmt.Errorf("the problem with %s=%s was not read within the time limit",
				edit.Key, edit.Value)
		}
		if err != nil {
			return nil, err
		}
		sweep.add(edit, p)
	}
	request.Memory = &model.Memory{}
	shares := timeShares{left: len(sweep.Points)}
	for i := range sweep.Points {
		point := &sweep.Points[i]
		switch {
		case errors.Is(ctx.Err(), context.Canceled):
			point.Failure = "interrupted"
			continue
		case finishing.Err() != nil:
			point.Failure = "not started within the time limit"
			continue
		}
		answer, err := shares.do(ctx, registry, point.Problem, request)
		_, badOption := errors.AsType[solve.OptionError](err)
		if badOption {
			return nil, err
		}
		if err != nil {
			point.Failure = placed(err, origin.With(edits[i]), &loader).Error()
			continue
		}
		if large, ok := answer.Details.(compactable); ok {
			large.Compact()
		}
		point.Answer = answer
	}
	sweep.compare()
	return sweep, nil
}

// add appends a point, with no more of its problem than a solver needs.
func (s *Sweep) add(edit Edit, p *problem.Problem) {
	p.DropSource()
	if len(s.Points) > 0 && slices.Equal(p.Names, s.Points[0].Problem.Names) {
		p.Names = s.Points[0].Problem.Names
	}
	s.Goal = model.GoalOf(p.Instance)
	s.Points = append(s.Points, Point{Setting: edit.Value, Problem: p})
}

// compactable details can free what only a plot needs, and compute it again for one.
type compactable interface{ Compact() }

// placed gives a solver's refusal its place in the files, for which it builds the problem again.
func placed(err error, origin Origin, loader *problem.Loader) error {
	if _, isRefusal := errors.AsType[*solvers.Error](err); !isRefusal {
		return err
	}
	p, readErr := origin.readWith(loader)
	if readErr != nil {
		return err
	}
	return p.Explain(err)
}

func checkSweep(r solve.Request, values int) error {
	switch {
	case values < 1 || values > maxSweepValues:
		return solve.OptionErrorf("sweep: takes from 1 to %d values, not %d", maxSweepValues,
			values)
	case r.State != "":
		return solve.OptionErrorf("state: a sweep does not show states")
	case r.Samples != 0 && r.Evaluator != model.MonteCarlo:
		return solve.OptionErrorf("samples: a sweep does not show simulations")
	}
	return nil
}

// compare fills in what changes from each plan to the next.
func (s *Sweep) compare() {
	var earlier plan
	for i, point := range s.Points {
		if point.Answer == nil || point.Answer.Counts() == nil {
			continue
		}
		current := plan{point.Problem.Names, point.Answer.Counts()}
		s.Points[i].Changes = current.changesSince(earlier)
		earlier = current
	}
}

// Failures returns the number of points at which the solver failed. An infeasible point is an
// answer, and no failure.
func (s *Sweep) Failures() int {
	failures := 0
	for _, point := range s.Points {
		if point.Answer == nil {
			failures++
		}
	}
	return failures
}

// Warnings returns each warning once, with its setting unless every point has it.
func (s *Sweep) Warnings() []string {
	var warnings []string
	for _, point := range s.Points {
		if point.Answer == nil {
			continue
		}
		for _, warning := range point.Answer.Warnings {
			lacks := func(other Point) bool {
				return other.Answer != nil && !slices.Contains(other.Answer.Warnings, warning)
			}
			if slices.ContainsFunc(s.Points, lacks) {
				warning = fmt.Sprintf("%s=%s: %s", s.Key, point.Setting, warning)
			}
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// Status returns that of the point's answer, or "failed".
func (p Point) Status() solvers.Status {
	if p.Answer == nil {
		return "failed"
	}
	return p.Answer.Status
}

// HasValue reports whether the solver found a decision.
func (p Point) HasValue() bool { return p.Answer != nil && !p.Answer.NoDecision }

// Risk returns the probability of overflow and its accuracy, if the point has a plan and its model
// gives one.
func (p Point) Risk() (probability, accuracy float64, known bool) {
	if !p.HasValue() {
		return 0, 0, false
	}
	load, isLoad := p.Answer.Details.(model.Load)
	if !isLoad {
		return 0, 0, false
	}
	probability, accuracy = load.Risk()
	return probability, accuracy, true
}
