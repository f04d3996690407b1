package problem

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/BurntSushi/toml"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
)

// Document returns the problem with the keys of a problem file and nothing left in other files.
func (p *Problem) Document() map[string]any {
	document, _ := p.keys()
	spellDists(document)
	return document
}

// DocumentWithMoments is Document with weight_mean and weight_sd for each item that has a weight.
// It is for a user's solver, and does not read back as a problem.
func (p *Problem) DocumentWithMoments() map[string]any {
	document, items := p.keys()
	for i, weight := range p.weights(items) {
		if weight != nil {
			moments := weight.Moments()
			items[i]["weight_mean"] = finiteOrNil(moments.Mean)
			items[i]["weight_sd"] = finiteOrNil(math.Sqrt(moments.Variance))
		}
	}
	spellDists(document)
	return document
}

// weights returns the weight of each item, with nil where there is none.
func (p *Problem) weights(items []model.Keys) []dist.Dist {
	weighted, ok := p.Instance.(model.Weighted)
	if ok {
		return weighted.Marginals()
	}
	weights := make([]dist.Dist, len(items))
	for i, item := range items {
		weights[i], _ = item["weight"].(dist.Dist)
	}
	return weights
}

// finiteOrNil turns what JSON cannot hold into its null.
func finiteOrNil(x float64) any {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return x
}

// keys returns the problem's keys and, among them, those of its items. Distributions are not yet spelled out.
func (p *Problem) keys() (model.Keys, []model.Keys) {
	items := make([]model.Keys, len(p.Names))
	for i, name := range p.Names {
		items[i] = model.Keys{}
		if name != "" {
			items[i]["name"] = name
		}
	}
	document := model.Keys{"model": p.Model, "item": items}
	p.Instance.Write(document, items)
	return document, items
}

// spellDists replaces each distribution, at any depth, by the keys that a file has for it.
func spellDists(keys model.Keys) {
	for key, value := range keys {
		switch value := value.(type) {
		case dist.Dist:
			keys[key] = distDocument(value)
		case model.Keys:
			spellDists(value)
		case []model.Keys:
			for _, table := range value {
				spellDists(table)
			}
		}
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
	document, items := p.keys()
	logs, uses := takeLogs(items)
	spellDists(document)
	text, err := json.Marshal(document)
	if err != nil {
		return nil, err
	}
	var file input.File
	if p.source != nil {
		file = p.source.File
	}
	tables, err := decodeJSON(file, string(text))
	if err != nil {
		return nil, err
	}
	t := tables[0]
	for i := range logs {
		logs[i] = slices.Clone(logs[i])
	}
	for _, use := range uses {
		var weight dist.Dist = dist.Empirical{Samples: logs[use.Log]}
		if use.Shift != 0 {
			weight = dist.Shifted{Dist: weight, Shift: use.Shift}
		}
		t = t.With(fmt.Sprintf("item.%d.weight", use.Item+1), weight, file.Place)
	}
	copied, err := new(Loader).Parse(t)
	if log := p.log(); err == nil && log != nil {
		own := &forecast.Log{
			Events: slices.Clone(log.Events), Items: slices.Clone(log.Items), Shift: log.Shift,
		}
		copied.Instance, err = copied.Instance.(model.Logged).WithLog(own, document["calibrate"] == true)
	}
	return copied, err
}

// Fingerprint returns a text that two problems share only if they are the same. Unlike Document,
// it has a log only once, however many items take their weight from it.
func (p *Problem) Fingerprint() ([]byte, error) {
	document, items := p.keys()
	logs, uses := takeLogs(items)
	spellDists(document)
	parts := []any{document, logs, uses}
	// With estimates, the weights do not show all that a forecast takes from the log.
	if log := p.log(); log != nil && (document["calibrate"] == true || log.HasEstimates()) {
		parts = append(parts, log)
	}
	return json.Marshal(parts)
}

// log returns the problem's history, or nil.
func (p *Problem) log() *forecast.Log {
	if logged, ok := p.Instance.(model.Logged); ok {
		return logged.Log()
	}
	return nil
}

// logUse says that an item weighs a row of a log, plus a shift.
type logUse struct {
	Item, Log int
	Shift     float64
}

// takeLogs removes the weights that are long lists of observations, and returns each list once.
func takeLogs(items []model.Keys) (logs [][]float64, uses []logUse) {
	const longLog = 64
	type memory struct {
		first *float64
		rows  int
	}
	numbers := map[memory]int{}
	for i, item := range items {
		weight, shift := item["weight"], 0.0
		if shifted, ok := weight.(dist.Shifted); ok {
			weight, shift = shifted.Dist, shifted.Shift
		}
		observed, _ := weight.(dist.Empirical)
		if len(observed.Samples) < longLog {
			continue
		}
		at := memory{&observed.Samples[0], len(observed.Samples)}
		if _, seen := numbers[at]; !seen {
			numbers[at] = len(logs)
			logs = append(logs, observed.Samples)
		}
		uses = append(uses, logUse{Item: i, Log: numbers[at], Shift: shift})
		delete(item, "weight")
	}
	return logs, uses
}

// DropSource frees the tables that the problem was read from. Explain then gives no places.
func (p *Problem) DropSource() { p.source, p.itemSheet = nil, nil }
