package report

import (
	"fmt"
	"maps"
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

// listsJobs reports whether a table has every job. With training, the rows are only some of them.
func listsJobs(plan *manifest.Plan, rows []results.Row) bool {
	return len(rows) <= maxJobRows && plan.Choices == nil
}

// runTables returns every table of a run in the order of the page: the experiment's own, and then the statistics.
func runTables(plan *manifest.Plan, rows []results.Row) []table.Table {
	study := results.Analyze(plan, rows)
	return withNote(plan, slices.Concat(ownTables(plan, rows), gapTables(study), targetTables(rows), timeTables(study)))
}

// withNote puts the manifest's note under the first of the tables.
func withNote(plan *manifest.Plan, tables []table.Table) []table.Table {
	tables[0].Footnote = plan.Note
	return tables
}

func gapTables(study results.Study) []table.Table {
	return slices.Concat([]table.Table{gapLayout.bySolver(study)}, comparisonTables(study), gapLayout.byKey(study))
}

func timeTables(study results.Study) []table.Table {
	return slices.Concat([]table.Table{timeLayout.bySolver(study)}, timeLayout.byKey(study))
}

// writeTables writes the files of the tables, and returns the tables to print.
func writeTables(folder store.Folder, plan *manifest.Plan, rows []results.Row) ([]table.Table, error) {
	study := results.Analyze(plan, rows)
	printed := ownTables(plan, rows)
	if !listsJobs(plan, rows) {
		gaps := gapLayout.bySolver(study)
		gaps.Title = plan.Title + ": gaps by solver"
		printed = append(printed, gaps, timeLayout.bySolver(study))
	}
	printed = withNote(plan, printed)
	files := study.CSVFiles()
	for name, tables := range map[string][]table.Table{"table": printed, "statistics": append(gapTables(study), targetTables(rows)...), "statistics-times": timeTables(study)} {
		tables = withShortLabels(plan, tables)
		files[name+".md"] = []byte(table.Join(tables, table.Table.Markdown))
		files[name+".tex"] = []byte(table.Join(tables, table.Table.LaTeX))
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		err := store.WriteFile(folder.Results(name), files[name])
		if err != nil {
			return nil, err
		}
	}
	return withShortLabels(plan, printed), nil
}

// ownTables returns the experiment's own tables: the published layout if the manifest has printed figures, the items if
// the model has a table of them, and then every job if there are few.
func ownTables(plan *manifest.Plan, rows []results.Row) (tables []table.Table) {
	tables = tuningTables(plan)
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
	if listsJobs(plan, rows) {
		tables = append(tables, jobTable(plan, rows))
	}
	return tables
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
					if row.Failed() || row.SaysInfeasible() {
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
	if slices.ContainsFunc(series, func(s results.Series) bool { return s.Entry.Repeats > 1 }) {
		t.Note += " Repeats are averaged."
	}
	return t.Trimmed()
}

func jobTable(plan *manifest.Plan, rows []results.Row) table.Table {
	header, name := instanceColumn(plan)
	t := table.Table{Title: plan.Title + ": every job", Header: []string{header, "solver", "repeat", "status", "exact value", "gap", "simulated (95%)", "time", "decision"}}
	marked := false
	for _, row := range rows {
		simulated, decision := "", row.Decision+string(row.Error)
		if row.Estimate.Known() {
			simulated = row.Estimate.Format(5) + " ± " + ((row.High - row.Low) / 2).Format(2)
		}
		if letters := []rune(decision); len(letters) > 100 {
			decision = string(letters[:100]) + "…"
		}
		repeat := ""
		if row.Job.Entry.Repeats > 1 {
			repeat = strconv.Itoa(row.Job.Repeat)
		}
		t.Add(name(row.Job.Instance), string(row.Solver), repeat, row.Status, row.Value.Format(9), markedGap(row.Gap, row.GapFromBound()),
			simulated, table.Time(results.Number(row.Seconds)), decision)
		marked = marked || row.GapFromBound()
	}
	return explainBounds(t.Trimmed(), marked)
}
