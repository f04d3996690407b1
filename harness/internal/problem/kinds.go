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

	poolUnseen bool     // an item whose kind has no rows takes all rows
	unseen     []string // those kinds, as the items write them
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
		// Estimates tell the items apart, so their sheet may have kinds for another purpose.
		if cell, inSheet := item.Raw(kindKey).(input.Cell); inSheet && x.log.estimates >= 0 {
			item.Warn(cell.File().Place().Errorf("the items' kinds are ignored; " +
				"to give each item the rows of its kind, name the log's column with by in [history]"))
		} else if item.Has(kindKey) {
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
	observed := x.kinds[name]
	var same []string
	if observed == nil {
		if same = x.withNumber(kindNumber(name)); len(same) == 1 {
			observed = x.kinds[same[0]]
		}
	}
	if x.poolUnseen && len(same) <= 1 && !observed.hasEvents() {
		if !slices.Contains(x.unseen, kind) {
			x.unseen = append(x.unseen, kind)
		}
		return x.log.all
	}
	if observed == nil {
		advice := adviceOnKind(name, same, slices.Sorted(maps.Keys(x.kinds)))
		if len(x.kinds) > 0 && same == nil {
			if key == "name" {
				advice += `; the name is looked up since the item has no kind, ` +
					`which a sheet can give with columns = { kind = "your header" }`
			}
			advice += ` (with unseen = "pool" in [history], such an item takes all rows)`
		}
		item.Failf(key, "no row of %s has the %s %s; %s", path, x.log.by, input.Excerpt(kind), advice)
	}
	return observed
}

// hasEvents reports whether there is a row that is not skipped.
func (o *observations) hasEvents() bool {
	isEvent := func(row input.Row) bool { return !o.log.isSkipped(row) }
	return o != nil && slices.ContainsFunc(o.rows, isEvent)
}

// adviceOnKind helps with a name that is none of the names, of which some may be the same number.
func adviceOnKind(name string, sameNumber, names []string) string {
	switch {
	case len(sameNumber) > 1:
		return "write it as one of " + listSome(sameNumber)
	case len(names) > 0:
		return input.Hint(name, names)
	}
	return "it has no events at all"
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
