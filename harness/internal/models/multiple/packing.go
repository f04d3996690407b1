package multiple

import (
	"context"
	"math"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/sim"
)

// A packing is an instance whose problem is Packing.Problem. That is worth minus the number of
// knapsacks, so its values change their sign wherever they leave this package.

var packingModel = model.Model{
	Name:     "packing-chance",
	Keys:     []string{"max_overflow_probability", newevents.CalibrateKey, guarantee.Key},
	ItemKeys: []string{"weight", "count"},
	Refused:  refusedKeys,

	Sheet: &model.SheetForm{
		Columns: []model.SheetColumn{{Key: "count", Private: true}},
		Hints: []model.ColumnHint{{
			Headers: "quantity qty copies counts units number demand waiting",
			Advice:  `if it is the number of copies to pack, name it "count"`,
		}},
	},
	MaxGenerated: multiple.MaxItems,

	Read:     readPacking,
	Generate: generatePacking,
}

func newPacking(p *multiple.Packing) *instance {
	in := unnamed(p.Problem())
	in.packing = p
	return in
}

func readPacking(r *model.Reading) model.Instance {
	p := &multiple.Packing{
		Capacity:               r.Number("capacity"),
		MaxOverflowProbability: r.Number("max_overflow_probability"),
		Guarantee:              guarantee.Read(r),
	}
	for _, t := range r.Items {
		count := t.WholeOr("count", 1, 0, multiple.MaxCopies)
		p.Items = append(p.Items, multiple.PackedItem{Weight: r.Dist(t, "weight"), Count: &count})
	}
	in := newPacking(p)
	in.names, in.unit, in.log = itemNames(r), r.ChoiceOr("unit", "", input.Units), r.Log
	in.readCalibrate(r)
	return in
}

func (in *instance) writePacking(problem model.Keys, items []model.Keys) {
	problem["capacity"] = in.packing.Capacity
	problem["max_overflow_probability"] = in.packing.MaxOverflowProbability
	for i, item := range in.problem.Items {
		items[i]["weight"] = item.Weight
		items[i]["count"] = *item.MaxCount
	}
}

func generatePacking(d model.Draw) (items []model.Keys, defaults model.Keys) {
	for _, weight := range d.Weights {
		items = append(items, model.Keys{"weight": weight})
	}
	return items, model.Keys{"capacity": d.Capacity}
}

// pack adapts a method of the library to the harness, as run does for the other models.
func (in *instance) pack(
	ctx context.Context, solve func(context.Context, multiple.Packing) (multiple.Packed, error),
) (*model.Answer, error) {
	posed, err := in.posed()
	if err != nil {
		return nil, err
	}
	packed, err := solve(ctx, *posed.packing)
	if err != nil {
		return nil, err
	}
	return in.withForecast(ctx, posed.packingAnswer(packed))
}

// packingAnswer turns the answer of the packing's Problem into one of the packing.
func (in *instance) packingAnswer(packed multiple.Packed) *model.Answer {
	a := in.answerOfProblem(packed.Solution)
	if d, hasPlan := a.Details.(*details); hasPlan {
		packed.Knapsacks = len(d.used())
		d.packed = &packed
	} else {
		a.Details = counted.Nothing{Result: packed, Nodes: packed.Nodes}
	}
	a.Value, a.Accuracy, a.Warnings = float64(packed.Knapsacks), 0, nil
	if a.UpperBound != nil && a.Status != solvers.Heuristic {
		a.LowerBound = new(float64(packed.LowerBound))
	}
	a.UpperBound = nil
	return a
}

// countingKnapsacks changes the sign of a simulated packing. All its runs have the same return.
func countingKnapsacks(s sim.Summary) sim.Summary {
	s.Mean, s.Low, s.High = math.Abs(s.Mean), math.Abs(s.High), math.Abs(s.Low)
	for n, value := range s.Quantiles {
		s.Quantiles[n] = math.Abs(value)
	}
	return s
}

// Minimises implements model.Minimiser. The other models maximise, so it returns "" for them.
func (in *instance) Minimises() string {
	if in.packing == nil {
		return ""
	}
	return "knapsacks"
}
