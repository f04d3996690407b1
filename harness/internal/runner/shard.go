package runner

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
)

const (
	// MaxShards is the most parts into which a plan is split.
	MaxShards   = 10_000
	shardFolder = "shards"
)

// Shard is part Index, from 1, of Count.
type Shard struct{ Index, Count int }

// ParseShard reads "i/n".
func ParseShard(text string) (s Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	s.Index, _ = strconv.Atoi(index)
	if s.Count, _ = strconv.Atoi(count); s.Index < 1 || s.Index > s.Count || s.Count > MaxShards {
		return s, fmt.Errorf("must be i/n with 1 ≤ i ≤ n ≤ %d, not %q", MaxShards, text)
	}
	return s, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d-of-%d", s.Index, s.Count) }

// owners returns the shard, from 0, of each job. The deal moves on by one with each instance,
// so that no shard gets all of the slowest solver.
func owners(plan *manifest.Plan, count int) []int {
	shards, position := make([]int, len(plan.Jobs)), 0
	for i := range plan.Jobs {
		if position++; i == 0 || plan.Jobs[i].Instance != plan.Jobs[i-1].Instance {
			position = 0
		}
		if shards[i] = (plan.Jobs[i].Index + position) % count; len(plan.Instances) < count {
			shards[i] = i % count
		}
	}
	return shards
}

// Jobs returns the shard's jobs.
func (s Shard) Jobs(plan *manifest.Plan) (jobs []manifest.Job) {
	for i, owner := range owners(plan, s.Count) {
		if owner == s.Index-1 {
			jobs = append(jobs, plan.Jobs[i])
		}
	}
	return jobs
}

// shardFile is a finished shard.
type shardFile struct {
	Format   int             `json:"format"`
	Shard    Shard           `json:"shard"`
	Plan     string          `json:"plan"`
	Origin   origin          `json:"origin"`
	Checksum string          `json:"checksum"`
	Outcomes json.RawMessage `json:"outcomes"`
}

// fingerprint identifies the plan's jobs in order, and the program.
func fingerprint(plan *manifest.Plan) (string, error) {
	program, err := manifest.Program()
	hash := sha256.New()
	for i := range plan.Jobs {
		key := plan.Jobs[i].Key(program)
		hash.Write(key[:])
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

// Path returns the shard's file.
func (s Shard) Path(folder store.Folder) string {
	return folder.Results(shardFolder, s.String()+".json")
}

// Save writes the finished shard.
func (s Shard) Save(folder store.Folder, plan *manifest.Plan, outcomes []Outcome) error {
	file := shardFile{Format: manifest.FormatVersion, Shard: s}
	var err error
	if file.Plan, err = fingerprint(plan); err != nil {
		return err
	}
	file.Origin, err = originOf(plan)
	if err != nil {
		return err
	}
	if file.Outcomes, err = json.Marshal(outcomes); err != nil {
		return err
	}
	file.Checksum = string(checksum(file.Outcomes))
	data, err := json.Marshal(file)
	if err != nil {
		return err
	}
	return store.WriteFile(s.Path(folder), data)
}

// Shards are the shard files found for a plan.
type Shards struct {
	plan       *manifest.Plan
	outcomes   map[Shard][]Outcome
	others     map[Shard]otherShard
	mismatched []string
	place      input.Place
}

// otherShard is a shard of this study that ran with another command for some solver.
type otherShard struct {
	outcomes   []Outcome
	difference string
}

// FindShards reads the shard files in the folders.
func FindShards(plan *manifest.Plan, folders ...store.Folder) (*Shards, error) {
	want, err := fingerprint(plan)
	if err != nil {
		return nil, err
	}
	here, err := originOf(plan)
	if err != nil {
		return nil, err
	}
	found := &Shards{plan: plan, outcomes: map[Shard][]Outcome{}, others: map[Shard]otherShard{}, place: input.Place{File: folders[0].Results(shardFolder)}}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder.Results(shardFolder)) // no folder is no shards
		for _, entry := range entries {
			if !strings.HasSuffix(entry.Name(), ".json") {
				continue
			}
			path := folder.Results(shardFolder, entry.Name())
			var file shardFile
			var outcomes []Outcome
			switch data, err := os.ReadFile(path); {
			case err != nil:
				return nil, err
			case json.Unmarshal(data, &file) != nil || file.Checksum != string(checksum(file.Outcomes)) ||
				json.Unmarshal(file.Outcomes, &outcomes) != nil || file.Shard.Count < 1 || file.Shard.Count > MaxShards:
				found.mismatched = append(found.mismatched, path+" is damaged")
			case file.Plan != want && file.Format == manifest.FormatVersion && file.Origin.Study == here.Study:
				found.others[file.Shard] = otherShard{outcomes, path + " " + here.otherCommands(file.Origin)}
			case file.Plan != want || file.Format != manifest.FormatVersion:
				found.mismatched = append(found.mismatched, path+" comes from another manifest, seed or build")
			default:
				found.outcomes[file.Shard] = outcomes
			}
		}
	}
	return found, nil
}

// OtherCommands describes each shard that lacks only the same commands as here, and that no exact shard replaces.
func (s *Shards) OtherCommands() (differences []string) {
	for shard, other := range s.others {
		if _, replaced := s.outcomes[shard]; !replaced {
			differences = append(differences, other.difference)
		}
	}
	slices.Sort(differences)
	return differences
}

// AcceptOtherCommands lets those shards be merged.
func (s *Shards) AcceptOtherCommands() {
	for shard, other := range s.others {
		if _, replaced := s.outcomes[shard]; !replaced {
			s.outcomes[shard] = other.outcomes
		}
	}
}

// faults says why shard files were set aside, and what can be done about it.
func (s *Shards) faults() []string {
	const shown = 5
	faults := slices.Clone(s.mismatched[:min(len(s.mismatched), shown)])
	others := s.OtherCommands()
	if len(others) > 0 {
		faults = append(faults, others[0], fmt.Sprintf("if the difference does not matter, skp merge --accept-other-commands takes such shards (%d here)", len(others)))
	}
	return faults
}

// Missing returns the shards of a split that are not there or, if retry is true, have failed jobs.
func (s *Shards) Missing(count int, retry bool) (indices []int) {
	for index := 1; index <= count; index++ {
		outcomes, ok := s.outcomes[Shard{index, count}]
		if !ok || retry && slices.ContainsFunc(outcomes, func(o Outcome) bool { return o.Status == Failed }) {
			indices = append(indices, index)
		}
	}
	return indices
}

// Merge returns the outcome of every job from the split into count shards; for 0, from the most nearly complete split.
func (s *Shards) Merge(count int) ([]Outcome, error) {
	if count == 0 {
		present := map[int]int{}
		for shard := range s.outcomes {
			present[shard.Count]++
		}
		for n := range present {
			if lack, least := n-present[n], count-present[count]; count == 0 || lack < least || lack == least && n < count {
				count = n
			}
		}
	}
	faults := s.faults()
	if count == 0 {
		return nil, s.place.Errorf("%s", strings.Join(append([]string{"has no shards of this manifest"}, faults...), "; "))
	}
	if missing := s.Missing(count, false); len(missing) > 0 {
		return nil, s.place.Errorf("%s", strings.Join(append([]string{fmt.Sprintf("of %d shards, these are missing: %v", count, missing)}, faults...), "; "))
	}
	outcomes, taken := make([]Outcome, len(s.plan.Jobs)), make([]int, count)
	for i, owner := range owners(s.plan, count) {
		from := s.outcomes[Shard{owner + 1, count}]
		if taken[owner] >= len(from) {
			return nil, s.place.Errorf("shard %d of %d is damaged", owner+1, count)
		}
		outcomes[i] = from[taken[owner]]
		taken[owner]++
	}
	return outcomes, nil
}
