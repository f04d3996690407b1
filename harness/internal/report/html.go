package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"strconv"
	"sync"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/table"
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

const (
	maxFailures = 200
	maxPaired   = 8 // with more solvers, each is compared with the first only
)

// captions follow the order of the drawings.
var captions = []string{
	"Expected return. Markers are exact values.",
	"Optimality gap, as a share of the proven optimum or, failing that, of the best upper bound.",
	"Run time of the solver alone, without scoring or simulation.",
	"Gap distribution. A line starts at the share of instances solved, and a failed job never counts.",
	"Performance profile. Higher is better; the right end is the share of instances solved at all.",
}

type figure struct {
	Source  template.URL
	Caption string
}

func htmlPage(plan *manifest.Plan, rows []results.Row, series []results.Series, tables []table.Table, drawings [][]byte, provenance Provenance) ([]byte, error) {
	page := struct {
		Plan       *manifest.Plan
		Jobs       int
		Tables     []table.Table
		Figures    []figure
		Failures   table.Table
		Provenance Provenance
	}{Plan: plan, Jobs: len(rows), Failures: failures(rows), Provenance: provenance}
	page.Tables = []table.Table{summaryTable("Summary by solver", series)}
	if len(series) > 1 {
		page.Tables = append(page.Tables, paired(series))
	}
	for _, t := range tables {
		if t.Header[0] != "solver" { // the summary is there already
			page.Tables = append(page.Tables, t)
		}
	}
	for i, svg := range drawings { // as images, in which nothing can run
		page.Figures = append(page.Figures, figure{template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), captions[i]})
	}
	var text bytes.Buffer
	err := pageTemplate().Execute(&text, page)
	return text.Bytes(), err
}

func paired(series []results.Series) table.Table {
	t := table.Table{
		Title:  "Paired differences",
		Header: []string{"A", "B", "mean gap of A less B's", "95% interval", "A better", "tied", "B better"},
		Note:   "Over the instances on which both have a gap. Student's interval treats the instances as independent.",
	}
	for i, a := range series {
		for _, b := range series[i+1:] {
			d, interval := a.Minus(b), ""
			if d.Half.Known() {
				interval = table.Percent(d.Mean-d.Half) + " to " + table.Percent(d.Mean+d.Half)
			}
			if d.Mean.Known() {
				t.Add(a.Entry.Label, b.Entry.Label, table.Percent(d.Mean), interval, strconv.Itoa(d.Better), strconv.Itoa(d.Tied), strconv.Itoa(d.Worse))
			}
		}
		if len(series) > maxPaired {
			break
		}
	}
	return t
}

func failures(rows []results.Row) table.Table {
	t, count := table.Table{Title: "Failures", Header: []string{"instance", "solver", "error"}}, 0
	for _, row := range rows {
		if row.Failed() {
			if count++; count <= maxFailures {
				t.Add(string(row.Instance), string(row.Solver), string(row.Error))
			}
		}
	}
	if count == 0 {
		t.Note = "No job failed."
	} else if count > maxFailures {
		t.Note = fmt.Sprintf("The first %d of %d; results.csv has them all.", maxFailures, count)
	}
	return t
}
