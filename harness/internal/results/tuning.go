package results

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/stats"
)

// tiedMeans is the relative difference between mean gaps that the order of a sum can explain.
const tiedMeans = 1e-12

// Reported returns the part of a study that its tables and figures show. With training instances,
// that is each solver's best setting on them, and its rows on the other instances.
// Without, it is the whole study. The arguments are left as they are.
func Reported(plan *manifest.Plan, rows []Row) (*manifest.Plan, []Row) {
	if plan.Training == "" {
		return plan, rows
	}
	names := namesWithout(plan, isSeed)
	training := map[string][]*Row{}
	for i := range rows {
		if r := &rows[i]; r.Job.Training {
			training[names.of(r)] = append(training[names.of(r)], r)
		}
	}
	var choices []manifest.Choice
	for _, entries := range plan.EntriesBySolver() {
		// Entries that differ only in a swept seed are repeats of one setting.
		settings := groupBy(entries, func(e *manifest.Entry) string { return names[e] })
		choices = append(choices, choose(settings, names, training))
	}
	return testPart(plan, rows, choices)
}

// merit is how a setting did in training. Less is better, and failures come first.
type merit struct {
	failed  int
	meanGap float64 // over the instances, of the jobs that have a gap; infinite if none has
}

func meritOf(jobs []*Row) merit {
	m := merit{meanGap: math.Inf(1)}
	var measured []*Row
	for _, r := range jobs {
		if r.Failed() {
			m.failed++
		} else if r.Gap.Known() {
			measured = append(measured, r)
		}
	}
	var gaps []float64
	for _, s := range scoresOf(measured) {
		gaps = append(gaps, float64(s.gap))
	}
	if gaps != nil {
		m.meanGap = stats.Mean(gaps)
	}
	return m
}

func (m merit) compare(other merit) int {
	byGap := cmp.Compare(m.meanGap, other.meanGap)
	noise := tiedMeans * min(math.Abs(m.meanGap), math.Abs(other.meanGap))
	if math.Abs(m.meanGap-other.meanGap) <= noise {
		byGap = 0
	}
	return cmp.Or(cmp.Compare(m.failed, other.failed), byGap)
}

// choose returns the first of the settings with the best merit. The training rows are by name.
func choose(
	settings [][]*manifest.Entry, names solverNames, training map[string][]*Row,
) (choice manifest.Choice) {
	var best merit
	for i, entries := range settings {
		name := names[entries[0]]
		m := meritOf(training[name])
		if order := m.compare(best); i == 0 || order < 0 {
			best = m
			choice = manifest.Choice{
				Entries: entries, Name: name, Settings: len(settings),
				Instances: len(groupBy(training[name], unitOf)), Failed: m.failed,
			}
		} else if order == 0 {
			choice.Tied++
		}
	}
	return choice
}

// testPart returns a plan and its rows as if only the chosen settings had run, and only on the
// instances that are not for training.
func testPart(plan *manifest.Plan, rows []Row, choices []manifest.Choice) (*manifest.Plan, []Row) {
	part := *plan
	part.Choices, part.Instances, part.Entries, part.Jobs = choices, nil, nil, nil

	// Of the solvers' swept keys, only a seed still varies.
	solverKeys := plan.Columns[plan.ProblemColumns:]
	part.Columns = slices.Clone(plan.Columns[:plan.ProblemColumns])
	var seeds []int
	for c, key := range solverKeys {
		if isSeed(key) {
			seeds = append(seeds, c)
			part.Columns = append(part.Columns, key)
		}
	}
	entries := map[*manifest.Entry]*manifest.Entry{}
	for _, choice := range choices {
		for _, e := range choice.Entries {
			kept := *e
			kept.Label, kept.Cells = choice.Name, nil
			for _, c := range seeds {
				kept.Cells = append(kept.Cells, e.Cells[c])
				if e.Cells[c] != "" {
					kept.Label += " " + solverKeys[c] + "=" + e.Cells[c]
				}
			}
			entries[e] = &kept
			if e.SameSolver(plan.Baseline) {
				part.Baseline = &kept
			}
			part.Entries = append(part.Entries, &kept)
		}
	}
	instances := map[*manifest.Instance]*manifest.Instance{}
	for _, in := range plan.Instances {
		if !in.Training {
			kept := *in
			kept.Index = len(part.Instances)
			instances[in] = &kept
			part.Instances = append(part.Instances, &kept)
		}
	}
	var reported []Row
	for _, row := range rows {
		job := *row.Job
		job.Instance, job.Entry = instances[job.Instance], entries[job.Entry]
		if job.Instance != nil && job.Entry != nil {
			row.Job, row.Solver = &job, Text(job.Entry.Label)
			part.Jobs = append(part.Jobs, job)
			reported = append(reported, row)
		}
	}
	return &part, reported
}
