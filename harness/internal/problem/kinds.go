package problem

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// kindIndex finds the rows of a log for the items of one problem.
type kindIndex struct {
	log *eventLog
	// kinds is by model.KindName, or by spelling for the names that are kept apart.
	kinds    map[string]*observations
	apart    map[string]bool     // by model.KindName
	byNumber map[string][]string // the keys of kinds, by kindNumber; nil until needed
}

// spelling is a kind with its letter case, but without stray spaces.
func spelling(kind string) string { return strings.Join(strings.Fields(norm.NFC.String(kind)), " ") }

// kindKeyOf returns the key that gives an item's kind, or "".
func kindKeyOf(item *input.Table) string {
	for _, key := range []string{kindKey, byKey, "name"} {
		if item.Has(key) {
			return key
		}
	}
	return ""
}

// newKindIndex pools kinds that differ only in letter case, unless items ask for two spellings that
// the log has.
func newKindIndex(log *eventLog, items []*input.Table) *kindIndex {
	index := &kindIndex{log: log, kinds: maps.Clone(log.kinds), apart: map[string]bool{}}
	asked := map[string]map[string]bool{}
	for _, item := range items {
		key := kindKeyOf(item)
		if log.by == "" || key == "" || item.Has("weight") {
			continue
		}
		kind := item.Text(key)
		name := model.KindName(kind)
		if asked[name] == nil {
			asked[name] = map[string]bool{}
		}
		asked[name][spelling(kind)] = true
	}
	for name, wanted := range asked {
		if len(wanted) < 2 || log.kinds[name] == nil {
			continue
		}
		spellings := log.kinds[name].bySpelling()
		maps.DeleteFunc(wanted, func(kind string, _ bool) bool { return spellings[kind] == nil })
		if len(wanted) > 1 {
			index.apart[name] = true
			delete(index.kinds, name)
			maps.Copy(index.kinds, spellings)
		}
	}
	return index
}

func (o *observations) bySpelling() map[string]*observations {
	if o.spellings != nil {
		return o.spellings
	}
	o.spellings = map[string]*observations{}
	column := slices.Index(o.log.sheet.Header, o.log.by)
	for _, row := range o.rows {
		kind := spelling(o.log.sheet.Cell(row, column).Text)
		if o.spellings[kind] == nil {
			o.spellings[kind] = &observations{log: o.log, kind: kind}
		}
		o.spellings[kind].rows = append(o.spellings[kind].rows, row)
	}
	return o.spellings
}

// observationsFor returns the rows of an item's kind, or nil after a fault.
func (x *kindIndex) observationsFor(item *input.Table) *observations {
	path := x.log.sheet.File.Path
	if x.log.by == "" {
		if item.Has(kindKey) {
			item.Failf(kindKey, "needs the key by in [history], to name the log's column of kinds")
		}
		return x.kinds[""]
	}
	key := kindKeyOf(item)
	if key == "" {
		item.Failf("", "has no weight, and no kind or name to look up in %s; "+
			"if it is only a total or a note, delete it", path)
		return nil
	}
	kind := item.Text(key)
	name := model.KindName(kind)
	if x.apart[name] {
		name = spelling(kind)
	}
	if observed := x.kinds[name]; observed != nil {
		return observed
	}
	advice := "it has no events at all"
	switch same := x.withNumber(kindNumber(name)); {
	case len(same) == 1:
		return x.kinds[same[0]]
	case len(same) > 1:
		advice = "write it as one of " + listSome(same)
	case len(x.kinds) > 0:
		advice = input.Hint(name, slices.Sorted(maps.Keys(x.kinds)))
	}
	item.Failf(key, "no row of %s has the %s %s; %s", path, x.log.by, input.Excerpt(kind), advice)
	return nil
}

// withNumber returns the kinds that have a kindNumber.
func (x *kindIndex) withNumber(number string) []string {
	if x.byNumber == nil {
		x.byNumber = map[string][]string{}
		for _, name := range slices.Sorted(maps.Keys(x.kinds)) {
			if number := kindNumber(name); number != "" {
				x.byNumber[number] = append(x.byNumber[number], name)
			}
		}
	}
	return x.byNumber[number]
}

// numberedKind leaves out a comma before three digits, which may separate thousands.
var numberedKind = regexp.MustCompile(`^(-?)0*(\d+)(?:\.(\d*)|,(\d{1,2}))?$`)

// kindNumber returns one text for 7, 07 and 7.0, and "" for a kind that is no number. It keeps the
// digits, since a float64 would merge long codes.
func kindNumber(kind string) string {
	parts := numberedKind.FindStringSubmatch(kind)
	if parts == nil {
		return ""
	}
	return parts[1] + parts[2] + "." + strings.TrimRight(parts[3]+parts[4], "0")
}
