package burglar

import (
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
)

// ItemKeys are the keys of an item.
var ItemKeys = []string{"success", "value", "weight", "unit_value"}

// ReadItems reads the items and the capacity that their weights must fit in.
func ReadItems(r *model.Reading) burglar.Problem {
	var p burglar.Problem
	if r.Has("capacity") {
		capacity, ok := r.Dist(r.Table, "capacity").(dist.Exponential)
		if !ok || capacity.Mean == 0 {
			r.Failf("capacity", `must be exponential with a positive mean, such as { dist = "exponential", mean = 10 }`)
		}
		p.MeanCapacity = capacity.Mean
	}
	for _, t := range r.Items {
		var item burglar.Item
		if model.ExactlyOne(t, "success", "weight") {
			item.Success = t.Number("success")
		} else {
			item.Weight = r.Dist(t, "weight")
		}
		item.Value, item.UnitValue = r.Gain(t)
		p.Items = append(p.Items, item)
	}
	return p
}

// WriteItems writes what ReadItems reads.
func WriteItems(p burglar.Problem, problem model.Keys, items []model.Keys) {
	if p.MeanCapacity > 0 {
		problem["capacity"] = dist.Exponential{Mean: p.MeanCapacity}
	}
	for i, item := range p.Items {
		if item.Weight != nil {
			items[i]["weight"] = item.Weight
		} else {
			items[i]["success"] = item.Success
		}
		model.WriteGain(items[i], item.Value, item.UnitValue)
	}
}

// Generate takes the drawn values and capacity as the means of exponentials.
func Generate(d model.Draw) (items []model.Keys, defaults model.Keys) {
	for i, weight := range d.Weights {
		items = append(items, model.Keys{"weight": weight, "value": dist.Exponential{Mean: d.Values[i]}})
	}
	return items, model.Keys{"capacity": dist.Exponential{Mean: d.Capacity}}
}

// ItemTable is Table 4.1 of the thesis for any valid problem.
func ItemTable(p burglar.Problem, names model.Names) table.Table {
	t := table.Table{Header: []string{"item", "mean gain r", "success q", "b = rq/(1-q)", "λ = 1/r", "h = λ(1-q)"}}
	gambles, _ := p.Gambles() // fails only for an invalid problem
	for i, g := range gambles {
		rate := math.NaN() // an empty cell
		if g.MeanGain > 0 {
			rate = 1 / g.MeanGain
		}
		t.Add(names.Of(i), table.Number(g.MeanGain, 6), table.Number(g.Success, 6), table.Number(g.Critical, 6), table.Number(rate, 6), table.Number(rate*(1-g.Success), 6))
	}
	return t
}
