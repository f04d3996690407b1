package report

import (
	"maps"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/results"
)

// reading is what one job adds to a figure.
type reading struct {
	row           *results.Row
	series, panel string
	value         float64
	half          float64 // of the value's interval, if it is an estimate
	failed        bool
	atMost        bool // the value is a gap from a bound
}

// read returns a measure of each job that has it, and the jobs that failed.
func (l *layout) read(measure func(*results.Row) results.Number) []reading {
	var readings []reading
	for i := range l.rows {
		row := &l.rows[i]
		value := measure(row)
		if row.Failed() || value.Known() {
			readings = append(readings, l.reading(row, float64(value)))
		}
	}
	return readings
}

func (l *layout) reading(row *results.Row, value float64) reading {
	return reading{row: row, series: l.seriesOf(row.Job), panel: l.panelOf(row.Job), value: value, failed: row.Failed()}
}

// groupBy splits readings by a key, and returns the keys in the order in which they first come.
func groupBy[K comparable](readings []reading, key func(reading) K) ([]K, map[K][]reading) {
	var keys []K
	groups := map[K][]reading{}
	for _, r := range readings {
		k := key(r)
		if groups[k] == nil {
			keys = append(keys, k)
		}
		groups[k] = append(groups[k], r)
	}
	return keys, groups
}

// instanceID tells instances apart as the tables do: the replications of a problem that is not
// generated are repeats of one instance.
type instanceID struct {
	group   string
	problem *problem.Problem
}

func instanceKey(r reading) instanceID { return instanceID{r.row.Job.Group, r.row.Job.Problem} }

func seriesKey(r reading) string { return r.series }
func panelKey(r reading) string  { return r.panel }

// mean averages independent readings. If one failed the mean has failed, since that of the rest would flatter.
func mean(readings []reading) reading {
	m := readings[0]
	var sum, squares float64
	for _, r := range readings {
		sum += r.value
		squares += r.half * r.half
		m.failed = m.failed || r.failed
		m.atMost = m.atMost || r.atMost
	}
	m.value = sum / float64(len(readings))
	m.half = math.Sqrt(squares) / float64(len(readings))
	return m
}

// byInstance averages the repeats of each instance.
func byInstance(readings []reading) []reading {
	instances, repeats := groupBy(readings, instanceKey)
	means := make([]reading, len(instances))
	for i, instance := range instances {
		means[i] = mean(repeats[instance])
	}
	return means
}

// points returns one series in one panel, and the most instances that a point averages.
func (l *layout) points(readings []reading) (points []chart.Point, instances int) {
	at := map[float64][]reading{}
	for _, r := range readings {
		for _, x := range l.positionsOf(r.row.Job) {
			at[x] = append(at[x], r)
		}
	}
	for _, x := range slices.Sorted(maps.Keys(at)) {
		means := byInstance(at[x])
		instances = max(instances, len(means))
		m := mean(means)
		if m.half == 0 { // the values are exact, so only the choice of instances is uncertain
			values := make([]float64, len(means))
			for i, r := range means {
				values[i] = r.value
			}
			m.half = halfWidth(values)
		}
		if m.failed {
			points = append(points, chart.Point{X: x, Failed: true})
		} else {
			points = append(points, chart.Point{X: x, Y: m.value, Half: m.half, AtMost: m.atMost})
		}
	}
	return points, instances
}
