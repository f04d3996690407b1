package solve

import (
	"testing"
	"time"
)

func TestATimelineIsBoundedInBytes(t *testing.T) {
	var line Timeline[int]
	for i := range 50 {
		line.Add(Timed[int]{Found: i, After: time.Duration(i), Bytes: maxTraceBytes / 4})
	}
	if len(line.Entries) != 4 || line.Entries[0].Found != 0 || line.Entries[3].Found != 49 {
		t.Errorf("want four entries with the first and the last, and got %v", line.Entries)
	}
}
