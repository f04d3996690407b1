package harness

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers/sim"
)

// DefaultSeed is the seed that the command uses unless it is given another.
const DefaultSeed = 1

// Problem is a valid problem of any model. Several goroutines may use it at once.
type Problem struct {
	inner      *problem.Problem
	origin     *whatif.Origin // nil if it came from no file
	name       string
	oneOfAList bool // its file holds several, so an answer says which it is for
}

// Load reads a file that holds one problem, in any format that skp solve takes.
// An error names the file, the place and the cause.
func Load(path string) (*Problem, error) {
	problems, err := LoadAll(path, DefaultSeed)
	if err != nil {
		return nil, err
	}
	if len(problems) != 1 {
		return nil, fmt.Errorf("%s: holds %d problems; use LoadAll", path, len(problems))
	}
	return problems[0], nil
}

// LoadAll reads every problem of a file. The seed draws the items of a problem that has a generate table.
func LoadAll(path string, seed uint64) ([]*Problem, error) {
	origins, err := whatif.Origins(input.File{Path: path}, seed)
	if err != nil {
		return nil, err
	}
	problems := make([]*Problem, len(origins))
	for i, origin := range origins {
		inner, err := origin.Read()
		if err != nil {
			return nil, err
		}
		problems[i] = &Problem{inner: inner, origin: &origin, name: origin.Name, oneOfAList: len(origins) > 1}
	}
	return problems, nil
}

// Wrap takes the Problem of a package under solvers, such as a static.Problem or a pointer to one, and refuses an invalid one.
// The result shares the problem's items, so do not change them afterwards.
func Wrap[P interface{ Validate() error }](library P) (*Problem, error) {
	var pointer any = &library
	given := reflect.ValueOf(library)
	if given.Kind() == reflect.Pointer && !given.IsNil() {
		pointer = library
	}
	p, err := problem.Wrap(pointer)
	if err != nil {
		return nil, err
	}
	return &Problem{inner: p, name: p.Model}, nil
}

// Name returns the name that the command gives the problem, or the model's name if it came from no file.
func (p *Problem) Name() string { return p.name }

// Model returns the model's name, as a problem file has it.
func (p *Problem) Model() string { return p.inner.Model }

// ItemNames returns the name of each item, with "" where there is none.
func (p *Problem) ItemNames() []string { return slices.Clone(p.inner.Names) }

// Library returns a pointer to the Problem of the model's package under solvers, such as a *static.Problem.
// Do not change it.
func (p *Problem) Library() any { return p.inner.Instance.Library() }

// Solvers returns the names of the built-in solvers for the problem. The first is the default.
func (p *Problem) Solvers() []string { return solve.Builtin.Names(p.inner.Family) }

// TOML returns a problem file that reads back as the same problem.
func (p *Problem) TOML() ([]byte, error) { return p.inner.TOML() }

// Evaluate scores a decision exactly, as skp evaluate does. It also simulates it, unless the simulation has no samples.
func (p *Problem) Evaluate(ctx context.Context, decision Decision, simulation sim.Options) (*Answer, error) {
	scorable, err := decision.forScoring(p.inner)
	if err != nil {
		return nil, err
	}
	answer, err := solve.Score(ctx, p.inner, scorable)
	if err != nil {
		return nil, err
	}
	err = answer.Summarise(ctx, simulation.Quantiles)
	if err != nil {
		return nil, err
	}
	if simulation.Samples != 0 {
		err = answer.Simulate(ctx, simulation)
		if err != nil {
			return nil, err
		}
	}
	return p.newAnswer(answer)
}
