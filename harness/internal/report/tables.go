package report

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/results"
	"github.com/stochknap/skp/harness/internal/store"
	"github.com/stochknap/skp/harness/internal/table"
)

// maxJobRows is the most jobs that are listed one by one.
const maxJobRows = 60

// maxPaired is the most solvers of which every pair is compared. With more, each is compared with the first only.
const maxPaired = 8

// runTables returns every table of a run in the order of the page: the experiment's own, and then the statistics.
func runTables(plan *manifest.Plan, rows []results.Row) []table.Table {
	tables := ownTables(plan, rows)
	series := results.BySolver(plan, rows)
	if len(rows) <= maxJobRows {
		tables = append(tables, summaryTable("Summary by solver", series))
	}
	if len(series) > 1 {
		tables = append(tables, paired(series))
	}
	return tables
}

// writeTables writes the files of the tables, and returns the tables to print.
func writeTables(folder store.Folder, plan *manifest.Plan, rows []results.Row) ([]table.Table, error) {
	tables := ownTables(plan, rows)
	return tables, errors.Join(
		store.WriteFile(folder.Results("table.md"), []byte(table.Join(tables, table.Table.Markdown))),
		store.WriteFile(folder.Results("table.tex"), []byte(table.Join(tables, table.Table.LaTeX))))
}

// ownTables returns the experiment's own tables: the published layout if the manifest has printed figures, the items if
// the model has a table of them, and then every job if there are few and a summary otherwise.
func ownTables(plan *manifest.Plan, rows []results.Row) (tables []table.Table) {
	series := results.BySolver(plan, rows)
	if published := slices.DeleteFunc(slices.Clone(series), func(s results.Series) bool { return s.Entry.Printed == nil }); len(published) > 0 {
		tables = append(tables, besidePrinted(plan, published))
		first := plan.Instances[0].Problem
		tabulated, ok := first.Instance.(model.Tabulated)
		if ok {
			items := tabulated.ItemTable(first.Names)
			items.Title = plan.Title + ": the items"
			tables = append(tables, items)
		}
	}
	if len(rows) <= maxJobRows {
		return append(tables, jobTable(plan, rows))
	}
	return append(tables, summaryTable(plan.Title+": by solver", series))
}

// instanceColumn names the instances by their one swept value if that tells them apart, and otherwise by their IDs.
func instanceColumn(plan *manifest.Plan) (header string, cell func(*manifest.Instance) string) {
	first, last := plan.Instances[0], plan.Instances[len(plan.Instances)-1]
	if plan.ProblemColumns == 1 && plan.Replications == 1 && first.Source == last.Source {
		return plan.Columns[0], func(in *manifest.Instance) string { return in.Cells[0] }
	}
	return "instance", func(in *manifest.Instance) string { return in.ID }
}

// besidePrinted follows the thesis's tables: a row for each instance, all run times and then all returns.
func besidePrinted(plan *manifest.Plan, series []results.Series) table.Table {
	header, name := instanceColumn(plan)
	t := table.Table{Title: plan.Title, Header: []string{header}, Rows: make([][]string, len(plan.Instances))}
	for i, in := range plan.Instances {
		t.Rows[i] = []string{name(in)}
	}
	column := func(header string, s results.Series, cell func(i int, row *results.Row) string) {
		t.Header = append(t.Header, header)
		for i, row := range s.Rows {
			if t.Rows[i] = append(t.Rows[i], ""); row != nil {
				t.Rows[i][len(t.Header)-1] = cell(i, row)
			}
		}
	}
	group := func(format string, printed func(*manifest.Printed) []string, ours func(*results.Row) string) {
		for _, s := range series {
			if figures := printed(s.Entry.Printed); figures != nil {
				column(fmt.Sprintf(format, s.Entry.Printed.Heading), s, func(_ int, row *results.Row) string {
					if row.Failed() {
						return row.Status
					}
					return ours(row)
				})
				column("printed", s, func(i int, _ *results.Row) string { return figures[i] })
			}
		}
	}
	group("RT (%s)", func(p *manifest.Printed) []string { return p.Time }, func(r *results.Row) string { return fmt.Sprintf("%.6f", r.Seconds) })
	timed := len(t.Header) > 1
	group("ER (%s)", func(p *manifest.Printed) []string { return p.Value }, func(r *results.Row) string { return r.Value.Format(7) })
	group("policy (%s)", func(p *manifest.Printed) []string { return p.Decision }, func(r *results.Row) string { return r.Decision })
	column("optimum", series[0], func(_ int, row *results.Row) string { return row.Optimum.Format(7) })
	if t.Note = "Each of our figures has the printed one to its right. Our expected returns (ER) are exact."; timed {
		t.Note += " Run times (RT) are in seconds."
	}
	return t.Trimmed()
}

func jobTable(plan *manifest.Plan, rows []results.Row) table.Table {
	header, name := instanceColumn(plan)
	t := table.Table{Title: plan.Title + ": every job", Header: []string{header, "solver", "status", "exact value", "gap", "simulated (95%)", "time", "decision"}}
	for _, row := range rows {
		simulated, decision := "", row.Decision+string(row.Error)
		if row.Estimate.Known() {
			simulated = row.Estimate.Format(5) + " ± " + ((row.High - row.Low) / 2).Format(2)
		}
		if letters := []rune(decision); len(letters) > 100 {
			decision = string(letters[:100]) + "…"
		}
		t.Add(name(row.Job.Instance), string(row.Solver), row.Status, row.Value.Format(9), table.Percent(row.Gap), simulated, table.Time(results.Number(row.Seconds)), decision)
	}
	return t.Trimmed()
}

// summaryTable has a row for each solver.
func summaryTable(title string, series []results.Series) table.Table {
	t := table.Table{
		Title:  title,
		Header: []string{"solver", "jobs", "failed", "solved", "mean gap", "median gap", "worst gap", "median time", "total time"},
		Note:   "Solved: within 1e-6 of the optimum, or within the accuracy of the two values.",
	}
	for _, s := range series {
		sum := s.Summary()
		t.Add(s.Entry.Label, strconv.Itoa(sum.Jobs), strconv.Itoa(sum.Failed), fmt.Sprintf("%.1f%%", float64(1000*sum.Solved/sum.Jobs)/10),
			table.Percent(sum.MeanGap), table.Percent(sum.MedianGap), table.Percent(sum.WorstGap), table.Time(sum.MedianTime), table.Time(sum.TotalTime))
	}
	return t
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
