package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
)

const (
	maxPositions = 100 // along an axis; more are pooled with their neighbours
	maxNamed     = 24  // positions that get a name
	maxTicked    = 12  // numeric positions that each get a tick
	maxPanels    = 24
	maxSeries    = 50
	// levelLetters is how many letters of names fit side by side under a narrow plot.
	levelLetters = 45
	// An axis is logarithmic if it spans logSpan and half its positions lie within the first 1/logCrowding of it.
	logSpan     = 50
	logCrowding = 5
	// maxNumber keeps the arithmetic of an axis finite.
	maxNumber = 1e100
)

// dimension is something in which the jobs of a run differ.
type dimension struct {
	words    string
	key      string // "" unless it is swept
	ofSolver bool
	cell     func(*manifest.Job) string // "" for a solver that does not take the key
	values   []string                   // in the order of the plan
	numbers  []float64                  // the values, if all are numbers
}

func newDimension(rows []results.Row, words, key string, cell func(*manifest.Job) string) dimension {
	d := dimension{words: words, key: key, cell: cell}
	seen := map[string]bool{"": true}
	for i := range rows {
		value := cell(rows[i].Job)
		if !seen[value] {
			seen[value] = true
			d.values = append(d.values, value)
		}
	}
	for _, value := range d.values {
		number, err := strconv.ParseFloat(value, 64)
		if err != nil && strings.HasSuffix(key, "time_limit") {
			limit, invalid := manifest.ParseTimeLimit(value)
			number, err = limit.Seconds(), invalid
		}
		if key == "" || err != nil || !(math.Abs(number) < maxNumber) {
			d.numbers = nil
			break
		}
		d.numbers = append(d.numbers, number)
	}
	return d
}

// dimensionsOf returns what varies in a run: the solvers' swept keys, the problems' swept keys, and the problem itself.
func dimensionsOf(plan *manifest.Plan, rows []results.Row) []dimension {
	var all []dimension
	for c, key := range plan.Columns[plan.ProblemColumns:] {
		d := newDimension(rows, wordsFor(key), key, func(j *manifest.Job) string { return j.Entry.Cells[c] })
		d.ofSolver = true
		all = append(all, d)
	}
	for c, key := range plan.Columns[:plan.ProblemColumns] {
		all = append(all, newDimension(rows, wordsFor(key), key, func(j *manifest.Job) string { return j.Instance.Cells[c] }))
	}
	all = append(all, newDimension(rows, "problem", "", func(j *manifest.Job) string { return j.Source }))
	return slices.DeleteFunc(all, func(d dimension) bool { return len(d.values) < 2 })
}

// layout gives each job its place in a figure: a panel, a series and a position.
type layout struct {
	title     string
	short     func(name string) string // gives a solver's name as it is shown
	colours   []string                 // the names of the series, in the order of the palette
	rows      []results.Row
	along     dimension
	position  map[string]float64 // by value of along
	positions []float64          // rising, each once
	bySolver  bool               // nothing else varies, so the solvers stand along the axis
	across    []dimension        // each combination of their values has a panel
	averaged  []string           // what there are too many panels for
}

// newLayout puts the first swept number along the axis, or else the first thing that varies.
func newLayout(plan *manifest.Plan, rows []results.Row) *layout {
	l := &layout{title: plan.Title, short: plan.Short, rows: rows}
	dimensions := dimensionsOf(plan, rows)
	if len(dimensions) == 0 {
		l.bySolver = true
		dimensions = []dimension{newDimension(rows, "solver", "", func(j *manifest.Job) string { return l.short(j.Entry.Label) })}
	}
	chosen := max(slices.IndexFunc(dimensions, func(d dimension) bool { return d.numbers != nil }), 0)
	l.along = dimensions[chosen]
	l.placeValues()
	l.assignColours()
	panels := 1
	for i, d := range dimensions {
		switch {
		case i == chosen || d.ofSolver: // a solver's other keys stay in the name of its series
		case panels*len(d.values) <= maxPanels:
			panels *= len(d.values)
			l.across = append(l.across, d)
		default:
			l.averaged = append(l.averaged, d.words)
		}
	}
	return l
}

// assignColours gives each name one colour for all figures: first the series along the axis, and
// then the single settings that those join.
func (l *layout) assignColours() {
	var series, settings []string
	seen := map[*manifest.Entry]bool{}
	for i := range l.rows {
		if job := l.rows[i].Job; !seen[job.Entry] {
			seen[job.Entry] = true
			series = append(series, l.seriesOf(job))
			settings = append(settings, l.short(job.Entry.Label))
		}
	}
	named := map[string]bool{}
	for _, name := range slices.Concat(series, settings) {
		if !named[name] {
			named[name] = true
			l.colours = append(l.colours, name)
		}
	}
}

// colour returns a series' place in the palette, or -1 if it is no solver.
func (l *layout) colour(series string) int { return slices.Index(l.colours, series) }

func (l *layout) placeValues() {
	numbers := l.along.numbers
	if numbers == nil {
		for i := range l.along.values {
			numbers = append(numbers, float64(i))
		}
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(numbers)))
	pool := (len(sorted) + maxPositions - 1) / maxPositions
	if pool > 1 {
		l.averaged = append(l.averaged, strconv.Itoa(pool)+" neighbouring positions")
	}
	l.position = map[string]float64{}
	for i, value := range l.along.values {
		rank, _ := slices.BinarySearch(sorted, numbers[i])
		first := rank / pool * pool
		l.position[value] = (sorted[first] + sorted[min(first+pool, len(sorted))-1]) / 2
		l.positions = append(l.positions, l.position[value])
	}
	slices.Sort(l.positions)
	l.positions = slices.Compact(l.positions)
}

// positionsOf returns where a job stands. A solver that does not take the key stands everywhere, as a level line.
func (l *layout) positionsOf(job *manifest.Job) []float64 {
	x, takes := l.position[l.along.cell(job)]
	if !takes {
		return l.positions
	}
	return []float64{x}
}

// seriesOf returns a job's solver, without the setting that the axis shows.
func (l *layout) seriesOf(job *manifest.Job) string {
	if !l.along.ofSolver {
		return l.short(job.Entry.Label)
	}
	return l.short(strings.Replace(job.Entry.Label, " "+l.along.key+"="+l.along.cell(job), "", 1))
}

// panelOf returns the title of a job's panel.
func (l *layout) panelOf(job *manifest.Job) string {
	var parts []string
	for _, d := range slices.Backward(l.across) {
		if d.key == "" {
			parts = append(parts, d.cell(job))
		} else {
			parts = append(parts, d.words+": "+d.cell(job))
		}
	}
	return strings.Join(parts, ", ")
}

func (l *layout) axisLabel() string {
	if l.along.numbers == nil && len(l.along.values) > maxNamed {
		return l.along.words + ", in order from 0"
	}
	return l.along.words
}

// scale sets up a horizontal axis.
func (l *layout) scale(axis *plot.Axis) {
	least := l.positions[0]
	most := l.positions[len(l.positions)-1]
	axis.Min = least
	axis.Max = most
	if l.along.numbers == nil {
		if len(l.along.values) <= maxNamed {
			longest := slices.MaxFunc(l.along.values, func(a, b string) int { return len(a) - len(b) })
			chart.Categories(axis, l.along.values, len(l.across) > 0 || len(longest)*len(l.along.values) > levelLetters)
		}
		return
	}
	if least > 0 && most > logSpan*least && l.positions[(len(l.positions)-1)/2] < most/logCrowding {
		chart.LogScale(axis)
	} else if len(l.positions) <= maxTicked {
		var ticks plot.ConstantTicks
		for _, x := range l.positions {
			ticks = append(ticks, plot.Tick{Value: x, Label: chart.TickLabel(x)})
		}
		axis.Tick.Marker = ticks
	}
}
