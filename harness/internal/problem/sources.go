package problem

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
)

// This file records what was read from sheets, for the answer to show.

// noteSheet records that the problem uses a sheet, and passes on the doubts about it.
func (r *reading) noteSheet(sheet *input.Sheet) {
	if !r.isNoted[sheet] {
		r.isNoted[sheet] = true
		r.sheets = append(r.sheets, sheet)
	}
	for _, doubt := range sheet.Doubts {
		r.Warn(doubt)
	}
}

// noteItemSheet records the sheet from which Expand took the items, if it did.
func (r *reading) noteItemSheet(items []*input.Table) {
	if len(items) == 0 || len(r.loader.sheets) == 0 {
		return
	}
	path := items[0].Place("").File
	for _, sheet := range r.loader.sheets {
		if sheet.File.Path == path {
			r.sheets = append(r.sheets, sheet.Sheet)
			return
		}
	}
}

func (r *reading) sources() model.Sources {
	var sources model.Sources
	listed := map[string]bool{}
	for _, sheet := range r.sheets {
		if sheet.Tab != "" && !listed[sheet.File.Path] {
			listed[sheet.File.Path] = true
			chosen := model.ChosenSheet{File: fileName(sheet), Sheet: sheet.Tab}
			sources.Sheets = append(sources.Sheets, chosen)
		}
	}
	for _, observed := range r.taken {
		kind := observed.summary
		if r.inHistory[observed] {
			kind.Shift = r.log.Shift
		}
		sources.Kinds = append(sources.Kinds, kind)
	}
	if sources.Kinds != nil {
		sources.Unit = notationOf(r.Table).unit
	}
	return sources
}

func fileName(sheet *input.Sheet) string {
	return filepath.Base(strings.TrimSuffix(sheet.File.Path, "#"+sheet.Tab))
}

// summarise describes the samples once, however many items share them.
func (o *observations) summarise() {
	log := o.log
	weights := spreadOf(o.samples)
	o.summary = model.Kind{
		File:     fileName(log.sheet),
		Column:   log.sheet.Title(log.values),
		Kind:     o.kind,
		Rows:     len(o.samples),
		Least:    weights.Least,
		Median:   weights.Median,
		Greatest: weights.Greatest,
	}
	if log.starts >= 0 {
		o.summary.Column = log.sheet.Title(log.starts) + " to " + log.sheet.Title(log.ends)
	}
	if log.estimates >= 0 {
		ratio := spreadOf(o.ratios())
		o.summary.Estimate, o.summary.Ratio = log.sheet.Title(log.estimates), &ratio
	}
	for _, x := range o.samples {
		o.mean += x / float64(len(o.samples))
	}
}

func spreadOf(numbers []float64) model.Spread {
	sorted := slices.Sorted(slices.Values(numbers))
	n := len(sorted)
	median := sorted[(n-1)/2]/2 + sorted[n/2]/2
	return model.Spread{Least: sorted[0], Median: median, Greatest: sorted[n-1]}
}
