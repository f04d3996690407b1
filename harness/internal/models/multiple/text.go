package multiple

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/multiple"
)

const (
	// maxLeftOutListed is the most items that an answer names as left out.
	maxLeftOutListed = 12
	// itemsWidth is the number of letters after which a knapsack's items go on in the next row.
	itemsWidth = 50
	// weightDigits is the number of significant digits of a mean weight or a capacity.
	weightDigits = 6
)

func (in *instance) knapsackName(k int) string {
	if in.knapsackNames[k] == "" {
		return fmt.Sprintf("knapsack %d", k+1)
	}
	return in.knapsackNames[k]
}

// loadName returns what to call one of the knapsacks at k. Identical ones are numbered from 1, as
// in "whole day #2".
func (in *instance) loadName(k, number int) string {
	switch {
	case len(in.knapsackNames) == 1 && in.knapsackNames[k] == "":
		return fmt.Sprintf("knapsack %d", number)
	case in.problem.Knapsacks[k].Copies() > 1:
		return fmt.Sprintf("%s #%d", in.knapsackName(k), number)
	}
	return in.knapsackName(k)
}

// loadNames returns what to call each load of the plan. An empty one takes a number too.
func (d *details) loadNames() []string {
	names := make([]string, len(d.solution.Plan))
	seen := map[int]int{}
	for n, l := range d.solution.Plan {
		seen[l.Knapsack]++
		names[n] = d.loadName(l.Knapsack, seen[l.Knapsack])
	}
	return names
}

// Brief gives each load as the position of its knapsack and those of its items.
func (d *details) Brief() string {
	var loads []string
	for _, n := range d.used() {
		l := d.solution.Plan[n]
		text := strconv.Itoa(l.Knapsack+1) + ":"
		for i, count := range l.Counts {
			if count > 0 {
				text += fmt.Sprintf(" #%d", i+1)
			}
			if count > 1 {
				text += fmt.Sprintf("x%d", count)
			}
		}
		loads = append(loads, text)
	}
	return strings.Join(loads, " | ")
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	s := d.solution
	lines := d.usageLines(names)
	lines = append(lines, model.Linef("P(any overflow)", "%s", riskText(d.Risk())))
	lines = append(lines, guarantee.Lines(d.problem.Guarantee, s.OverflowCeiling)...)
	if !s.Feasible {
		lines = append(lines, model.Line{Label: "feasible", Text: "no"})
	}
	t := table.Table{Header: []string{"knapsack", "capacity", "mean weight", "P(overflow)", "items"}}
	loadNames := d.loadNames()
	for _, n := range d.used() {
		l := s.Plan[n]
		items := itemRows(l.Counts, names)
		risk := riskText(s.Loads[n].OverflowProbability, s.Loads[n].OverflowError)
		if d.guaranteed() {
			risk += fmt.Sprintf(" (at most %s)", table.Short(s.Loads[n].OverflowCeiling))
		}
		t.Add(loadNames[n],
			table.Readable(d.problem.Knapsacks[l.Knapsack].Capacity, weightDigits),
			table.Readable(d.meanWeight(l), weightDigits),
			risk, items[0])
		for _, more := range items[1:] {
			t.Add("", "", "", "", more)
		}
	}
	d.addForecastColumn(&t)
	return append(lines, d.forecastLines()...), t
}

// usageLines say how many knapsacks the plan uses, and which items it leaves out.
func (d *details) usageLines(names model.Names) []model.Line {
	if d.packing != nil {
		return nil // the value is the number of knapsacks, and every copy is packed
	}
	available := 0
	for _, k := range d.problem.Knapsacks {
		available += k.Copies()
	}
	lines := []model.Line{model.Linef("knapsacks used", "%d of %d", len(d.used()), available)}
	var leftOut []string
	for i, count := range d.Counts() {
		if count == 0 {
			leftOut = append(leftOut, names.Of(i))
		}
	}
	if len(leftOut) > maxLeftOutListed {
		return append(lines, model.Linef("left out", "%d of the %d items", len(leftOut), d.Size()))
	}
	if leftOut != nil {
		lines = append(lines, model.Line{Label: "left out", Text: strings.Join(leftOut, ", ")})
	}
	return lines
}

func riskText(probability, accuracy float64) string {
	return table.Short(probability) + table.Margin(probability, accuracy)
}

func (in *instance) meanWeight(l multiple.Load) float64 {
	mean := 0.0
	for i, count := range l.Counts {
		if count > 0 {
			mean += float64(count) * in.problem.Items[i].Weight.Moments().Mean
		}
	}
	return mean
}

// itemRows lists the items of a load in rows of about itemsWidth letters.
func itemRows(counts []int, names model.Names) []string {
	var rows []string
	for i, count := range counts {
		if count == 0 {
			continue
		}
		text := model.CopiesText(count, names.Of(i))
		switch last := len(rows) - 1; {
		case last < 0:
			rows = []string{text}
		case len(rows[last])+len(text) < itemsWidth:
			rows[last] += ", " + text
		default:
			rows[last] += ","
			rows = append(rows, text)
		}
	}
	return rows
}
