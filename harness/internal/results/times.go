package results

import (
	"bytes"
	"encoding/csv"
)

// TimesCSV returns the run times, which results.csv leaves out so that it repeats exactly.
func TimesCSV(rows []Row) []byte {
	var text bytes.Buffer
	w := csv.NewWriter(&text) // a buffer takes every write
	_ = w.Write([]string{"model", "instance", "solver", "seconds"})
	for i := range rows {
		_ = w.Write([]string{rows[i].Model, rows[i].Instance.guarded(), rows[i].Solver.guarded(), Number(rows[i].Seconds).Format(4)})
	}
	w.Flush()
	return marked(text.Bytes())
}
