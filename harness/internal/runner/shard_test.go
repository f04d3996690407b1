package runner

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
)

func runShard(t *testing.T, folder store.Folder, plan *manifest.Plan, shard Shard) {
	t.Helper()
	outcomes, err := Run(t.Context(), shard.Jobs(plan), Options{Workers: 1})
	must(t, err)
	must(t, shard.Save(folder, plan, outcomes))
}

func findShards(t *testing.T, plan *manifest.Plan, folders ...store.Folder) *Shards {
	t.Helper()
	shards, err := FindShards(plan, folders...)
	must(t, err)
	return shards
}

func TestParseShard(t *testing.T) {
	got, err := ParseShard("2/4")
	if got != (Shard{Index: 2, Count: 4}) || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"", "2", "0/4", "5/4", "-1/4", "1/0", "a/b", "1/2/3", "1/10001"} {
		_, err := ParseShard(text)
		if err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestEverySplitRunsEachJobOnceAndMergesInOrder(t *testing.T) {
	plan := newPlan(t, 1)
	for _, count := range []int{1, 2, 3, 5, studyJobs + 1} {
		folders := []store.Folder{newFolder(t), newFolder(t)}
		jobs := 0
		for index := 1; index <= count; index++ {
			shard := Shard{Index: index, Count: count}
			jobs += len(shard.Jobs(plan))
			runShard(t, folders[index%2], plan, shard)
		}
		if jobs != studyJobs {
			t.Errorf("%d shards hold %d jobs, want %d", count, jobs, studyJobs)
		}
		outcomes, err := findShards(t, plan, folders...).Merge(0)
		must(t, err)
		wantStudyValues(t, outcomes)
	}
}

func TestNoShardGetsAllOfOneSolver(t *testing.T) {
	jobsOf := map[string]int{}
	for _, job := range (Shard{Index: 1, Count: 2}).Jobs(newPlan(t, 1)) {
		jobsOf[job.Entry.Label]++
	}
	if jobsOf["branch-and-bound"] != 2 || jobsOf["single-type"] != 2 {
		t.Errorf("the first of two shards has %v, want two jobs of each solver", jobsOf)
	}
}

func TestMergeRefusesAShardThatItCannotTrust(t *testing.T) {
	plan := newPlan(t, 1)
	second := Shard{Index: 2, Count: 2}
	for want, spoil := range map[string]func(folder store.Folder){
		"these are missing: [2]":                  func(folder store.Folder) { must(t, os.Remove(second.Path(folder))) },
		"2-of-2.json comes from another manifest": func(folder store.Folder) { runShard(t, folder, newPlan(t, 2), second) },
		"shard 2 of 2 is damaged":                 func(folder store.Folder) { must(t, second.Save(folder, plan, []Outcome{{}})) },
		"2-of-2.json is damaged": func(folder store.Folder) {
			data, err := os.ReadFile(second.Path(folder))
			must(t, err)
			must(t, os.WriteFile(second.Path(folder), bytes.Replace(data, []byte(`"value":9`), []byte(`"value":8`), 1), 0o666))
		},
	} {
		folder := newFolder(t)
		runShard(t, folder, plan, Shard{Index: 1, Count: 2})
		runShard(t, folder, plan, second)
		spoil(folder)
		_, err := findShards(t, plan, folder).Merge(0)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestMissingCountsFailedShardsOnlyForARetry(t *testing.T) {
	plan := newPlan(t, 1)
	folder := newFolder(t)
	runShard(t, folder, plan, Shard{Index: 1, Count: 3})
	must(t, Shard{Index: 2, Count: 3}.Save(folder, plan, []Outcome{{Status: Failed}}))
	shards := findShards(t, plan, folder)
	for retry, want := range map[bool][]int{false: {3}, true: {2, 3}} {
		if got := shards.Missing(3, retry); !slices.Equal(got, want) {
			t.Errorf("with retry %v got %v, want %v", retry, got, want)
		}
	}
}
