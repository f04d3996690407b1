package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"sync"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/runner"
	"github.com/stochknap/skp/harness/internal/table"
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

const maxFailures = 200

type figure struct {
	Wide, Narrow template.URL
	Caption      string
}

// imageURL embeds a drawing as an image, in which nothing can run.
func imageURL(svg []byte) template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
}

// htmlPage leads with the first table, which is the experiment's own. The figures follow, and then the other tables.
func htmlPage(plan *manifest.Plan, rows []results.Row, tables []table.Table, drawings []drawing, provenance Provenance) ([]byte, error) {
	page := struct {
		Plan       *manifest.Plan
		Jobs       int
		Tables     []table.Table
		Figures    []figure
		Failures   table.Table
		Provenance Provenance
		Files      map[string]string // of all commands, each once
	}{Plan: plan, Jobs: manifest.CountListed(plan.Jobs), Tables: tables, Failures: failures(rows), Provenance: provenance}
	page.Files = map[string]string{}
	for _, solver := range provenance.Solvers {
		if solver.Command != nil {
			maps.Copy(page.Files, solver.Files)
		}
	}
	for _, d := range drawings {
		page.Figures = append(page.Figures, figure{imageURL(d.wide), imageURL(d.narrow), d.caption})
	}
	var text bytes.Buffer
	err := pageTemplate().Execute(&text, page)
	return text.Bytes(), err
}

// failures lists the jobs that failed, now or in an earlier run.
func failures(rows []results.Row) table.Table {
	t := table.Table{Title: "Failures", Header: []string{"instance", "solver", "retries", "error"}}
	var retries []runner.Retries
	count := 0
	for _, row := range rows {
		retries = append(retries, row.Retries)
		if !row.Failed() && row.Retries.Count == 0 {
			continue
		}
		cause := string(row.Error)
		if !row.Failed() {
			cause = "answered on a retry, after: " + row.Retries.LastError
		}
		if count++; count <= maxFailures {
			t.Add(string(row.Instance), string(row.Solver), countOrBlank(row.Retries.Count), cause)
		}
	}
	t.Footnote = runner.DescribeRetries(retries)
	if count == 0 {
		t.Note = "No job failed."
	} else if count > maxFailures {
		t.Note = fmt.Sprintf("The first %d of %d; results.csv has all that failed in the end.", maxFailures, count)
	}
	return t.Trimmed()
}
