package forecast

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/stream"
	"github.com/stochknap/skp/solvers/static"
)

// Model describes the new events of a problem. It is safe for concurrent use.
type Model struct {
	guaranteed bool // the problem had a Guarantee

	problem static.Problem
	groups  []*group
	items   []member
	joint   *joint // nil without scenarios
}

// member says how an item's weight comes from a group.
type member struct {
	group           int // or stated
	estimate, shift float64
}

// stated is the group of an item whose distribution is given, and so is no sample.
const stated = -1

// Sampled reports whether some weights of a problem are observations or scenarios.
func Sampled(p static.Problem) bool {
	return p.Scenarios != nil || slices.ContainsFunc(p.Items, func(item static.Item) bool {
		samples, _ := observations(item.Weight)
		return samples != nil
	})
}

// observations returns the samples of an empirical weight, or nil, and what is added to each.
func observations(weight dist.Dist) (samples []float64, shift float64) {
	if shifted, ok := weight.(dist.Shifted); ok {
		weight, shift = shifted.Dist, shifted.Shift
	}
	empirical, _ := weight.(dist.Empirical)
	return empirical.Samples, shift
}

// Fit returns the model of new events for a valid problem. The log may be nil. An item that it
// does not cover is a kind of its own if its weight is a dist.Empirical, shared by the items with
// the same samples, and otherwise keeps its distribution.
//
// Fit returns a *solvers.Error if no kind has two positive weights to show how much they vary.
func Fit(p static.Problem, log *Log) (*Model, error) {
	m := &Model{problem: p, items: make([]member, len(p.Items))}
	// A forecast is of the risk itself, and new weights need not have the facts that a guarantee uses.
	m.guaranteed = p.Guarantee != static.NoGuarantee
	m.problem.Guarantee = static.NoGuarantee
	if p.Scenarios != nil {
		return m.withScenarios(p.Scenarios)
	}
	for i := range m.items {
		m.items[i].group = stated
	}
	if log != nil {
		if err := m.addLog(log); err != nil {
			return nil, err
		}
	}
	m.addSamples()
	return m, fitGroups(m.groups)
}

func (m *Model) addGroup(events []Event) int {
	m.groups = append(m.groups, &group{events: events})
	return len(m.groups) - 1
}

func (m *Model) addLog(log *Log) error {
	if len(log.Items) != len(m.items) {
		return check.Invalid("history", "is for %d items, not %d", len(log.Items), len(m.items))
	}
	for _, event := range log.Events {
		err := cmp.Or(
			check.NonNegative("weight", event.Weight), check.NonNegative("estimate", event.Estimate))
		if err != nil {
			return err
		}
	}
	byKind := log.eventsByKind()
	groupOf := map[int]int{}
	for i, source := range log.Items {
		if source.Kind == NotLogged {
			continue
		}
		events := byKind[source.Kind]
		if len(events) == 0 {
			return check.Within(i+1, "", check.Invalid("weight", "has no events in the log"))
		}
		if !(source.Estimate >= 0) || (source.Estimate == 0) != (events[0].Estimate == 0) {
			return check.Within(i+1, "",
				check.Invalid("estimate", "must be positive if the log has estimates, and else 0"))
		}
		if _, seen := groupOf[source.Kind]; !seen {
			groupOf[source.Kind] = m.addGroup(events)
		}
		m.items[i] = member{groupOf[source.Kind], source.Estimate, log.Shift}
	}
	return nil
}

// addSamples gives a group to each list of observations that is not from the log.
func (m *Model) addSamples() {
	type memory struct {
		first *float64
		rows  int
	}
	identities := map[memory]string{} // so that a shared list is read once
	groupOf := map[string]int{}
	for i, item := range m.problem.Items {
		samples, shift := observations(item.Weight)
		if m.items[i].group != stated || len(samples) == 0 {
			continue
		}
		at := memory{&samples[0], len(samples)}
		if identities[at] == "" {
			identities[at] = dist.Empirical{Samples: samples}.Identity()
		}
		if _, seen := groupOf[identities[at]]; !seen {
			events := make([]Event, len(samples))
			for j, weight := range samples {
				events[j].Weight = weight
			}
			groupOf[identities[at]] = m.addGroup(events)
		}
		m.items[i] = member{group: groupOf[identities[at]], shift: shift}
	}
}

// rows counts the observations behind the model.
func (m *Model) rows() int {
	rows := 0
	for _, g := range m.groups {
		rows += len(g.events)
	}
	return rows
}

// refitted returns the model of another log of the same size, kinds and estimates, drawn from m.
func (m *Model) refitted(random *stream.Stream) (*Model, error) {
	other := &Model{problem: m.problem, items: m.items}
	if m.joint != nil {
		return other.withScenarios(m.drawScenarios(len(m.groups[0].events), random))
	}
	for _, g := range m.groups {
		events := slices.Clone(g.events)
		for i, event := range events {
			events[i].Weight = g.scale(event.Estimate) * g.table.draw(random)
		}
		other.addGroup(events)
	}
	return other, fitGroups(other.groups)
}
