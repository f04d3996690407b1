package runner

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
)

func newFolder(t *testing.T) store.Folder {
	folder := store.Folder{Out: t.TempDir(), Name: "study"}
	must(t, os.MkdirAll(folder.Work(""), 0o777))
	return folder
}

func openJournal(t *testing.T, folder store.Folder) *Journal {
	journal, err := ReadJournal(folder)
	must(t, err)
	must(t, journal.Append(folder, "writer"))
	return journal
}

func journalFiles(t *testing.T, folder store.Folder) []string {
	paths, err := filepath.Glob(folder.Work("*" + journalSuffix))
	must(t, err)
	return paths
}

// resume finishes the study in a folder, and returns the positions of the jobs that had to run.
func resume(t *testing.T, folder store.Folder, seed int) (ran []int) {
	t.Helper()
	jobs := newPlan(t, seed).Jobs
	for i := range jobs {
		before(&jobs[i], func() error {
			ran = append(ran, i)
			return nil
		})
	}
	journal := openJournal(t, folder)
	outcomes, err := Run(t.Context(), jobs, Options{Workers: 1, Journal: journal})
	must(t, errors.Join(err, journal.Close()))
	wantStudyValues(t, outcomes)
	return ran
}

func wantRan(t *testing.T, got []int, want ...int) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("the jobs %v ran, want %v", got, want)
	}
}

var everyJob = []int{0, 1, 2, 3, 4, 5, 6, 7}

func TestSavedWorkIsReusedOnlyForTheSameSeed(t *testing.T) {
	folder := newFolder(t)
	wantRan(t, resume(t, folder, 1), everyJob...)
	wantRan(t, resume(t, folder, 1))
	wantRan(t, resume(t, folder, 2), everyJob...)
}

func TestFailedAndInterruptedJobsRunAgain(t *testing.T) {
	folder := newFolder(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	jobs := newPlan(t, 1).Jobs
	before(&jobs[1], func() error { return errors.New("no licence") })
	before(&jobs[5], func() error {
		cancel()
		return nil
	})
	journal := openJournal(t, folder)
	_, err := Run(ctx, jobs, Options{Workers: 1, Journal: journal})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
	must(t, journal.Close())
	wantRan(t, resume(t, folder, 1), 1, 5, 6, 7)
}

func TestDamagedLinesCostOnlyTheirOwnJobs(t *testing.T) {
	folder := newFolder(t)
	resume(t, folder, 1)
	path := journalFiles(t, folder)[0]
	data, err := os.ReadFile(path)
	must(t, err)
	altered := bytes.Replace(data, []byte(`"value":9`), []byte(`"value":8`), 1)
	torn := altered[:len(altered)-5]
	must(t, os.WriteFile(path, torn, 0o666))
	wantRan(t, resume(t, folder, 1), 2, 7)
	wantRan(t, resume(t, folder, 1)) // what was added after the torn line is whole
}

func TestJournalKeepsEveryFieldAndNoNaN(t *testing.T) {
	folder := newFolder(t)
	jobs := newPlan(t, 1).Jobs
	bound := 0.7
	whole := Outcome{
		Status: "feasible", Value: 1.0 / 3, Accuracy: 1e-12, UpperBound: &bound, Decision: "1 2",
		Simulated: []float64{0.3, 0.2, 0.4}, Warnings: []string{"two\nlines"}, Seconds: 1.5,
	}
	notANumber := Outcome{Status: "optimal", Value: math.NaN()}
	writer := openJournal(t, folder)
	must(t, writer.add(&jobs[0], &whole))
	must(t, writer.add(&jobs[1], &notANumber))

	// A long job must be on disk before Close, which a killed run never reaches.
	reader, err := ReadJournal(folder)
	must(t, errors.Join(err, writer.Close()))
	got, _ := reader.Find(&jobs[0])
	if !reflect.DeepEqual(got, whole) {
		t.Errorf("got %+v, want %+v", got, whole)
	}
	_, saved := reader.Find(&jobs[1])
	if saved || notANumber.Status != Failed {
		t.Errorf("NaN became %+v, and saved is %v", notANumber, saved)
	}
}

func TestRunStopsWhenWorkCannotBeSaved(t *testing.T) {
	jobs := newPlan(t, 1).Jobs
	journal := openJournal(t, newFolder(t))
	must(t, journal.Close())
	journal.owed = batchTime // so that the first outcome is written at once
	_, err := Run(t.Context(), jobs, Options{Workers: 1, Journal: journal})
	if !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v, want the journal's error", err)
	}
}

func TestForget(t *testing.T) {
	folder := newFolder(t)
	resume(t, folder, 1)
	own := journalFiles(t, folder)
	must(t, os.WriteFile(folder.Work("0000000000000000-writer"+journalSuffix), nil, 0o666))
	must(t, Forget(folder, false))
	if left := journalFiles(t, folder); !slices.Equal(left, own) {
		t.Errorf("the journals %v are left, want only this program's %v", left, own)
	}
	wantRan(t, resume(t, folder, 1))

	shard := Shard{Index: 1, Count: 1}
	must(t, shard.Save(folder, &manifest.Plan{}, nil))
	must(t, Forget(folder, true))
	wantRan(t, resume(t, folder, 1), everyJob...)
	_, err := os.Stat(shard.Path(folder))
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the shard is still there: %v", err)
	}
}

func TestRetriesAreCountedAndRemembered(t *testing.T) {
	folder := newFolder(t)
	for run, want := range []int{0, 1, 2, 2} { // two failures, an answer, and the saved answer
		jobs := newPlan(t, 1).Jobs
		if run < 2 {
			before(&jobs[1], func() error { return errors.New("no licence") })
		}
		journal := openJournal(t, folder)
		outcomes, err := Run(t.Context(), jobs, Options{Workers: 1, Journal: journal})
		must(t, errors.Join(err, journal.Close()))
		if got := outcomes[1].Retries.Count; got != want || outcomes[0].Retries.Count != 0 {
			t.Errorf("run %d counts %d retries, want %d", run, got, want)
		}
	}
}
