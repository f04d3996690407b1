package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/table"
)

// maxFindings is the most rows of one kind that the gate names, as text, for an experiment.
const maxFindings = 50

// findingLines returns a mark and a text for each finding, with the gravest last.
func (c checked) findingLines() (lines [][]string) {
	list := func(mark string, findings []results.Finding) {
		for _, finding := range findings[:min(len(findings), maxFindings)] {
			lines = append(lines, []string{mark, finding.String()})
		}
		if len(findings) > maxFindings {
			lines = append(lines, []string{mark, fmt.Sprintf("and %d more", len(findings)-maxFindings)})
		}
	}
	list("new", c.New)
	list("improved", c.Improvements)
	list("doubtful", c.Inconclusive)
	list("still failing", c.KnownFailures)
	if c.Updated {
		list("accepted", c.Regressions)
	} else {
		list("FAIL", c.Regressions)
	}
	return lines
}

// regressed counts the regressions.
func (c checked) regressed() string {
	ofSolvers := 0
	for _, finding := range c.Regressions {
		if finding.Instance == "" {
			ofSolvers++
		}
	}
	switch ofRows := len(c.Regressions) - ofSolvers; {
	case ofSolvers == 0:
		return fmt.Sprintf("%d rows regressed", ofRows)
	case ofRows == 0:
		return fmt.Sprintf("%d means regressed", ofSolvers)
	default:
		return fmt.Sprintf("%d rows and %d means regressed", ofRows, ofSolvers)
	}
}

// conclusion sums up an experiment's check in one line.
func (c checked) conclusion() string {
	if err := c.failure(); err != nil {
		return err.Error()
	}
	if c.Updated {
		return fmt.Sprintf("%d rows are stored as the new baseline", c.Rows)
	}
	text := fmt.Sprintf("%d rows hold", c.Rows-len(c.New)-len(c.KnownFailures))
	if len(c.Improvements) > 0 {
		text += fmt.Sprintf(", and %d improved", len(c.Improvements))
	}
	if len(c.New) > 0 {
		text += fmt.Sprintf(", and %d are new", len(c.New))
	}
	if len(c.KnownFailures) > 0 {
		text += fmt.Sprintf(", and %d still fail", len(c.KnownFailures))
	}
	if len(c.Improvements)+len(c.New) > 0 {
		text += "; skp check --update stores the new baseline"
	}
	return text
}

func (c checked) text() string {
	var b strings.Builder
	line := func(mark, text string) {
		fmt.Fprintln(&b, table.OneLine(mark+" "+c.Name+": "+text))
	}
	for _, s := range c.Solvers {
		text := s.Solver + ": was " + s.OldText() + ", is " + s.NewText()
		if s.P.Known() {
			text += fmt.Sprintf(" (p = %s)", s.P.Format(2))
		}
		line("mean gap", text)
	}
	for _, finding := range c.findingLines() {
		line(finding[0], finding[1])
	}
	if c.OK {
		line("ok", c.conclusion())
	}
	return b.String()
}

func (c checked) markdown() string {
	means := table.Table{
		Title:  c.Name + ": FAIL",
		Header: []string{"solver", "old mean gap", "new mean gap", "p"},
		Note:   table.OneLine(c.conclusion()),
	}
	if c.OK {
		means.Title = c.Name + ": ok"
	}
	for _, s := range c.Solvers {
		means.Add(s.Solver, s.OldText(), s.NewText(), s.P.Format(2))
	}
	if len(means.Rows) > 0 {
		means = means.Trimmed()
	}
	tables := []table.Table{means}
	if lines := c.findingLines(); len(lines) > 0 {
		header := []string{"verdict", "finding"}
		tables = append(tables, table.Table{Title: c.Name + ": findings", Header: header, Rows: lines})
	}
	return table.Join(tables, table.Table.Markdown)
}

func writeCheckedJSON(w io.Writer, ok bool, all []checked) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		OK          bool      `json:"ok"`
		Experiments []checked `json:"experiments"`
	}{ok, all})
}
