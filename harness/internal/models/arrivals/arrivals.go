// Package arrivals is the harness's side of the model in which offers arrive at random before a
// deadline.
package arrivals

import (
	"math"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/arrivals"
)

const modelName = "arrivals"

// Family is the model of random arrivals.
var Family = model.Family{
	Name: "arrivals",
	Models: []model.Model{{
		Name:     modelName,
		Keys:     []string{"periods", "salvage", "reject_cost"},
		ItemKeys: []string{"arrival", "weight", "unit_value", "value"},
		// Sheets for other models may have a column with the time of arrival.
		Sheet:        &model.SheetForm{Columns: []model.SheetColumn{{Key: "arrival", Private: true}}},
		Read:         read,
		Generate:     generate,
		MaxGenerated: arrivals.MaxItems,
	}},
	Solvers: []model.Solver{
		{Name: "dp", Summary: "the optimal policy", Exact: true, Run: optimal},
		{Name: "first-come", Summary: "takes every offer that fits", Run: firstCome},
		{Name: "bid-price", Summary: "one price, from the fluid relaxation", Run: fixedPrice},
	},
	Wrap: wrap,
}

type instance struct{ problem arrivals.Problem }

func wrap(library any) model.Instance {
	p, ok := library.(*arrivals.Problem)
	if !ok {
		return nil
	}
	return &instance{problem: *p}
}

func (in *instance) Model() string   { return modelName }
func (in *instance) Size() int       { return len(in.problem.Items) }
func (in *instance) Library() any    { return &in.problem }
func (in *instance) Validate() error { return in.problem.Validate() }

func read(r *model.Reading) model.Instance {
	p := arrivals.Problem{
		Capacity:   r.Number("capacity"),
		Periods:    r.Whole("periods", 1, arrivals.MaxPeriods),
		Salvage:    r.NumberOr("salvage", 0),
		RejectCost: r.NumberOr("reject_cost", 0),
	}
	for _, t := range r.Items {
		item := arrivals.Item{Arrival: readArrival(t), Weight: r.Dist(t, "weight")}
		item.Value, item.UnitValue = r.Gain(t)
		p.Items = append(p.Items, item)
	}
	return &instance{problem: p}
}

// readArrival reads one probability or a list of them. A cell of a sheet may hold either.
func readArrival(item *input.Table) []float64 {
	_, isList := input.AsList(item.Raw("arrival"))
	if cell, isCell := item.Raw("arrival").(input.Cell); isCell {
		_, err := cell.Number()
		isList = err != nil
	}
	if isList {
		return item.Numbers("arrival")
	}
	return []float64{item.Number("arrival")}
}

func (in *instance) Write(problem model.Keys, items []model.Keys) {
	p := &in.problem
	problem["capacity"] = p.Capacity
	problem["periods"] = p.Periods
	problem["salvage"] = p.Salvage
	problem["reject_cost"] = p.RejectCost
	for i, item := range p.Items {
		items[i]["arrival"] = item.Arrival
		if len(item.Arrival) == 1 {
			items[i]["arrival"] = item.Arrival[0]
		}
		items[i]["weight"] = item.Weight
		model.WriteGain(items[i], item.Value, item.UnitValue)
	}
}

// generate makes all types equally likely, and the expected demand about twice the capacity.
func generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	const anyArrival, load = 0.5, 2
	items = d.Items("value")
	arrival := anyArrival / float64(len(items))
	demand := 0.0 // in one period
	for i, item := range items {
		item["arrival"] = arrival
		demand += float64(arrival * d.Weights[i].Moments().Mean)
	}
	periods := min(max(math.Round(load*d.Capacity/demand), 1), arrivals.MaxPeriods)
	return items, model.Keys{"capacity": d.Capacity, "periods": periods}
}
