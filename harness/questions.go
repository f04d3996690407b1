package harness

import (
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/whatif"
	"github.com/stochknap/skp/solvers"
)

// With returns the problem with another value for a key, as --set key=value does. The key is a path such as
// "capacity" or "item.2.weight.mean". The value is written as in TOML, except that text needs no quotes.
// Sheets that the problem file names are read again.
func (p *Problem) With(key, value string) (*Problem, error) {
	origin, err := p.editable()
	if err != nil {
		return nil, err
	}
	origin = origin.With(whatif.Edit{Key: key, Value: value})
	inner, err := origin.Read()
	if err != nil {
		return nil, err
	}
	return p.variant(inner, origin), nil
}

func (p *Problem) variant(inner *problem.Problem, origin whatif.Origin) *Problem {
	return &Problem{inner: inner, origin: &origin, name: p.name, oneOfAList: p.oneOfAList}
}

// editable returns the problem's origin. For one that came from no file, that is the file that it would write.
func (p *Problem) editable() (whatif.Origin, error) {
	if p.origin != nil {
		return *p.origin, nil
	}
	text, err := p.TOML()
	if err != nil {
		return whatif.Origin{}, err
	}
	t, err := input.ParseTOML(input.File{}, string(text))
	return whatif.Origin{Source: problem.Source{Name: p.name, Table: t}}, err
}

// Sweep is the answers to a problem for several values of one key. Like an Answer's, its fields are for reading.
type Sweep struct {
	Key    string
	Points []Point

	name  string
	inner *whatif.Sweep
}

// Point is one value of a Sweep.
type Point struct {
	Setting string
	Answer  *Answer  // nil if the solver failed; an infeasible point has an answer with that status
	Err     error    // why the solver failed
	Changes []Change // since the last point with a plan, or else since the empty plan
}

// Change is a difference between two plans in the count of an item.
type Change struct {
	Item     int // its index; -1 if the later problem does not have it
	Name     string
	From, To int
}

// Sweep solves the problem for each value of a key, as --sweep does; see With for their form.
// The time limit of the options holds for each point. If ctx has a deadline, the points share the time until then.
func (p *Problem) Sweep(ctx context.Context, key string, values []string, options Options) (*Sweep, error) {
	if options.Explain {
		return nil, errors.New("explain: a sweep does not explain its points")
	}
	request, err := options.request()
	if err != nil {
		return nil, err
	}
	origin, err := p.editable()
	if err != nil {
		return nil, err
	}
	var edits []whatif.Edit
	for _, value := range values {
		edits = append(edits, whatif.Edit{Key: key, Value: value})
	}
	inner, err := whatif.RunSweep(options.watched(ctx), options.registry(), origin, edits, request)
	if err != nil {
		return nil, err
	}
	sweep := &Sweep{Key: key, name: p.name, inner: inner}
	for i, solved := range inner.Points {
		point := Point{Setting: solved.Setting, Changes: newChanges(solved.Changes)}
		if solved.Answer == nil {
			point.Err = errors.New(solved.Failure)
		} else {
			point.Answer, point.Err = p.variant(solved.Problem, origin.With(edits[i])).newAnswer(solved.Answer)
		}
		sweep.Points = append(sweep.Points, point)
	}
	return sweep, nil
}

func newChanges(inner []model.Change) []Change {
	var changes []Change
	for _, change := range inner {
		changes = append(changes, Change{Item: change.Item - 1, Name: change.Name, From: change.From, To: change.To})
	}
	return changes
}

var errNoSweep = errors.New("the sweep did not come from Problem.Sweep")

// String returns the text that the command prints.
func (s Sweep) String() string {
	if s.inner == nil {
		return ""
	}
	return render.SweepText(s.inner)
}

// MarshalJSON returns the object that the command prints with --format json.
func (s Sweep) MarshalJSON() ([]byte, error) {
	if s.inner == nil {
		return nil, errNoSweep
	}
	return json.Marshal(s.inner)
}

// CSV returns what the command prints with --format csv.
func (s Sweep) CSV() ([]byte, error) {
	if s.inner == nil {
		return nil, errNoSweep
	}
	return render.SweepCSV(s.inner), nil
}

// Plot returns the figure that --plot draws, as a file of the format "png", "svg" or "pdf".
func (s Sweep) Plot(ctx context.Context, format string) ([]byte, error) {
	if s.inner == nil {
		return nil, errNoSweep
	}
	return render.SweepPlot(ctx, s.inner, s.name, format)
}

// CSV lists every item with its count, as --format csv does. It fails for a model whose answer is a policy.
func (a Answer) CSV() ([]byte, error) {
	if a.inner == nil {
		return nil, errNoAnswer
	}
	err := render.CheckCounted(a.problem.inner)
	if err != nil {
		return nil, err
	}
	return render.ItemTable(a.problem.inner, a.inner).CSV(), nil
}

// Alternative is the best plan with one item forced in, if the answer leaves it out, or else forced out.
type Alternative struct {
	ForcedIn bool
	Status   solvers.Status // Optimal if the cost is proven, Limit if only its range is, or Infeasible
	Conflict []string       // if Infeasible, the rules that forbid the forcing

	// Cost is the answer's value less that of the best plan with the item forced. It is NaN unless Status is Optimal.
	Cost float64
	// The cost lies in this range, whose ends may be infinite. Both are +Inf if Status is Infeasible.
	CostAtLeast, CostAtMost float64

	// These describe the best plan found, and are NaN and nil if there is none.
	Value, OverflowProbability float64
	Changes                    []Change
}

// Explanation returns an alternative for each item, or nil unless Options.Explain was set and a plan was found.
func (a Answer) Explanation() []Alternative {
	if a.inner == nil {
		return nil
	}
	or := func(x *float64, absent float64) float64 {
		if x == nil {
			return absent
		}
		return *x
	}
	var alternatives []Alternative
	for _, inner := range a.inner.Explanation {
		alternative := Alternative{
			ForcedIn:            inner.Force == "in",
			Status:              inner.Status,
			Conflict:            inner.Conflict,
			Cost:                or(inner.Cost, math.NaN()),
			CostAtLeast:         or(inner.CostAtLeast, math.Inf(-1)),
			CostAtMost:          or(inner.CostAtMost, math.Inf(1)),
			Value:               or(inner.Value, math.NaN()),
			OverflowProbability: or(inner.Risk, math.NaN()),
			Changes:             newChanges(inner.Changes),
		}
		if inner.Status == solvers.Infeasible {
			alternative.CostAtLeast = math.Inf(1)
		}
		alternatives = append(alternatives, alternative)
	}
	return alternatives
}
