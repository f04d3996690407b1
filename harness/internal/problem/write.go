package problem

import (
	"bytes"
	"encoding/json"

	"github.com/BurntSushi/toml"

	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// Document returns the problem with the keys of a problem file and nothing left in other files.
func (p *Problem) Document() map[string]any {
	document, items := map[string]any{"model": p.Model}, make([]map[string]any, len(p.Names))
	for i, name := range p.Names {
		if items[i] = map[string]any{}; name != "" {
			items[i]["name"] = name
		}
	}
	document["item"] = items
	switch p.Family {
	case Static:
		writeStatic(p.Static, document, items)
	case Adaptive:
		document["capacity"] = p.Adaptive.Capacity
		for i, item := range p.Adaptive.Items {
			writeItem(items[i], burglar.Item{Weight: item.Weight, Value: item.Value, UnitValue: item.UnitValue})
		}
	case Burglar:
		writeGambles(p.Burglar.MeanCapacity, p.Burglar.Items, document, items)
	case Markov:
		writeGambles(p.Markov.MeanCapacity, p.Markov.Items, document, items)
		document["transition"], document["observe_cost"] = p.Markov.Transition, p.Markov.ObserveCost
		if p.Markov.Initial != nil {
			document["initial"] = p.Markov.Initial
		}
		if p.Markov.RejectCost != nil {
			document["reject_cost"] = *p.Markov.RejectCost
		}
	}
	return document
}

func writeStatic(p *static.Problem, document map[string]any, items []map[string]any) {
	document["capacity"] = distDocument(p.Capacity)
	switch p.Model {
	case static.Recourse:
		document["overflow_cost"], document["overflow_penalty"] = p.OverflowCost, p.OverflowPenalty
	case static.Chance:
		document["max_overflow_probability"] = p.MaxOverflowProbability
	}
	for i, item := range p.Items {
		items[i]["value"], items[i]["weight"] = item.Value, distDocument(item.Weight)
		if item.MaxCount != nil {
			items[i]["max_count"] = *item.MaxCount
		}
	}
}

func writeGambles(meanCapacity float64, gambles []burglar.Item, document map[string]any, items []map[string]any) {
	if meanCapacity > 0 {
		document["capacity"] = distDocument(dist.Exponential{Mean: meanCapacity})
	}
	for i, item := range gambles {
		writeItem(items[i], item)
	}
}

func writeItem(table map[string]any, item burglar.Item) {
	if item.Weight != nil {
		table["weight"] = distDocument(item.Weight)
	} else {
		table["success"] = item.Success
	}
	if item.Value != nil {
		table["value"] = distDocument(item.Value)
	} else {
		table["unit_value"] = item.UnitValue
	}
}

// TOML returns a problem file that reads back as the same problem.
func (p *Problem) TOML() ([]byte, error) {
	var text bytes.Buffer
	encoder := toml.NewEncoder(&text)
	encoder.Indent = ""
	err := encoder.Encode(p.Document())
	return text.Bytes(), err
}

// Copy returns a problem that shares no memory with this one.
func (p *Problem) Copy() (*Problem, error) {
	text, err := json.Marshal(p.Document())
	if err != nil {
		return nil, err
	}
	tables, err := decodeJSON(p.source.File, string(text))
	if err != nil {
		return nil, err
	}
	return new(Loader).Parse(tables[0])
}
