package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"sync"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/table"
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

const maxFailures = 200

// captions follow the order of the drawings.
var captions = []string{
	"Expected return. Markers are exact values.",
	"Optimality gap, as a share of the proven optimum or, failing that, of the best upper bound.",
	"Run time of the solver alone, without scoring or simulation.",
	"Gap distribution. A line starts at the share of instances solved, and a failed job never counts.",
	"Performance profile. Higher is better; the right end is the share of instances solved at all.",
	"Mean gap of the decisions held at each time. A job without a valid decision counts as 100%. A command's time includes its start-up.",
}

type figure struct {
	Source  template.URL
	Caption string
}

func htmlPage(plan *manifest.Plan, rows []results.Row, tables []table.Table, drawings [][]byte, provenance Provenance) ([]byte, error) {
	page := struct {
		Plan       *manifest.Plan
		Jobs       int
		Tables     []table.Table
		Figures    []figure
		Failures   table.Table
		Provenance Provenance
	}{Plan: plan, Jobs: len(rows), Tables: tables, Failures: failures(rows), Provenance: provenance}
	for i, svg := range drawings { // as images, in which nothing can run
		page.Figures = append(page.Figures, figure{template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), captions[i]})
	}
	var text bytes.Buffer
	err := pageTemplate().Execute(&text, page)
	return text.Bytes(), err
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
