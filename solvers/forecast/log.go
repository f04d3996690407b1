package forecast

import "github.com/stochknap/skp/solvers/dist"

// Log is a record of past events, and says which of them each item of a problem resembles.
type Log struct {
	Events []Event  // in order of date
	Items  []Source // one for each item of the problem
	Shift  float64  // added to every weight that comes from the log
}

// Event is one row of a log.
type Event struct {
	Kind     int     // from 0; all 0 in a log without kinds
	Weight   float64 // not negative, and without the Shift
	Estimate float64 // what the weight was expected to be, or 0 if the log has no estimates
}

// Source says which events an item resembles.
type Source struct {
	Kind     int     // that of its events, or Pooled, or NotLogged
	Estimate float64 // the item's own, or 0 if the log has no estimates
}

// The kinds of a Source that are the kind of no Event.
const (
	Pooled    = -1 // the item takes all events
	NotLogged = -2 // the item's weight does not come from the log
)

// Weights returns each item's weight on the rows as they are: any of its events is equally likely.
// With estimates, an event counts as the item's estimate times the event's weight ÷ estimate.
// Items with the same Source share one value. The weight is nil for an item that is NotLogged or
// has no events.
func (l *Log) Weights() []dist.Dist {
	byKind := l.eventsByKind()
	known := map[Source]dist.Dist{}
	weights := make([]dist.Dist, len(l.Items))
	for i, source := range l.Items {
		events := byKind[source.Kind]
		if len(events) > 0 && known[source] == nil {
			samples := make([]float64, len(events))
			for j, event := range events {
				samples[j] = event.weightFor(source) + l.Shift
			}
			known[source] = dist.Empirical{Samples: samples}
		}
		weights[i] = known[source]
	}
	return weights
}

// HasEstimates reports whether the events have estimates.
func (l *Log) HasEstimates() bool { return len(l.Events) > 0 && l.Events[0].Estimate != 0 }

// eventsByKind returns the events for each kind of Source that has any.
func (l *Log) eventsByKind() map[int][]Event {
	byKind := map[int][]Event{Pooled: l.Events}
	for _, event := range l.Events {
		byKind[event.Kind] = append(byKind[event.Kind], event)
	}
	return byKind
}

// weightFor returns what an item would have weighed in the event's place.
func (e Event) weightFor(item Source) float64 {
	if item.Estimate == 0 || e.Estimate == 0 || item.Estimate == e.Estimate {
		return e.Weight
	}
	return item.Estimate * e.Weight / e.Estimate
}
