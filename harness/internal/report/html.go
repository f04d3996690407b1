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
	}{Plan: plan, Jobs: manifest.CountListed(plan.Jobs), Tables: tables, Failures: failures(rows), Provenance: provenance}
	for _, d := range drawings {
		page.Figures = append(page.Figures, figure{imageURL(d.wide), imageURL(d.narrow), d.caption})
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
