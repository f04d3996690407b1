package runner

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
)

// Journal is the saved work of one folder. Each writer appends to a file of its own, a line a job:
// checksum, key and outcome. A line that a crash has torn fails its checksum, and that job runs again.
type Journal struct {
	program [sha256.Size]byte
	saved   map[manifest.Key]Outcome
	failed  map[manifest.Key]Retries // of the next attempt at each job that has failed

	mutex   sync.Mutex
	file    *os.File
	pending []byte
	owed    time.Duration // the time of the jobs in pending
}

// batchTime is the most work that waits in memory, so that tiny jobs do not each pay for a system call.
const batchTime = 2 * time.Millisecond

const journalSuffix = ".journal"

func journalPrefix(program [sha256.Size]byte) string { return hex.EncodeToString(program[:8]) + "-" }

// ReadJournal loads what this program has saved in a folder.
func ReadJournal(folder store.Folder) (*Journal, error) {
	j, err := EmptyJournal()
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder.Work(""))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), journalPrefix(j.program)) {
			continue
		}
		data, err := os.ReadFile(folder.Work(entry.Name()))
		if err != nil {
			return nil, err
		}
		for line := range bytes.Lines(data) {
			j.load(bytes.TrimSuffix(line, []byte("\n")))
		}
	}
	return j, nil
}

// EmptyJournal returns a journal that remembers nothing.
func EmptyJournal() (*Journal, error) {
	program, err := manifest.Program()
	return &Journal{program: program, saved: map[manifest.Key]Outcome{}, failed: map[manifest.Key]Retries{}}, err
}

func checksum(record []byte) []byte { return fmt.Appendf(nil, "%08x", crc32.ChecksumIEEE(record)) }

func (j *Journal) load(line []byte) {
	sum, record, _ := bytes.Cut(line, []byte(" "))
	name, text, _ := bytes.Cut(record, []byte(" "))
	var outcome Outcome
	key, _ := hex.AppendDecode(nil, name)
	if !bytes.Equal(sum, checksum(record)) || len(key) != len(manifest.Key{}) || json.Unmarshal(text, &outcome) != nil {
		return
	}
	if outcome.Status != Failed {
		j.saved[manifest.Key(key)] = outcome
	} else if count := outcome.Retries.Count + 1; count > j.failed[manifest.Key(key)].Count {
		j.failed[manifest.Key(key)] = Retries{Count: count, LastError: outcome.Error}
	}
}

// Forget deletes the saved work of other programs or, if all is true, of this one too and every shard.
// The caller holds the folder's lock alone.
func Forget(folder store.Folder, all bool) error {
	program, err := manifest.Program()
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(folder.Work(""))
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), journalSuffix) && (all || !strings.HasPrefix(entry.Name(), journalPrefix(program))) {
			err = errors.Join(err, os.Remove(folder.Work(entry.Name())))
		}
	}
	if all {
		err = errors.Join(err, os.RemoveAll(folder.Results(shardFolder)))
	}
	return err
}

// Append makes the journal save new work under a writer's name, whose lock the caller holds.
func (j *Journal) Append(folder store.Folder, writer string) (err error) {
	j.file, err = os.OpenFile(folder.Work(journalPrefix(j.program)+writer+journalSuffix), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	return err
}

// Find returns a job's saved outcome, if there is one.
func (j *Journal) Find(job *manifest.Job) (Outcome, bool) {
	if j == nil || len(j.saved) == 0 {
		return Outcome{}, false
	}
	outcome, ok := j.saved[job.Key(j.program)]
	return outcome, ok
}

// add saves an outcome, and sets its retries. A failure is saved only to be counted: it is tried again.
func (j *Journal) add(job *manifest.Job, outcome *Outcome) error {
	if j == nil {
		return nil
	}
	key := job.Key(j.program)
	outcome.Retries = j.failed[key]
	text, err := json.Marshal(outcome)
	if err != nil { // JSON has no NaN, and neither may a result
		*outcome = Outcome{Status: Failed, Error: "the answer is not a finite number"}
		return j.add(job, outcome)
	}
	record := append(append(hex.AppendEncode(nil, key[:]), ' '), text...)
	sum := checksum(record)
	j.mutex.Lock()
	defer j.mutex.Unlock()
	// The line starts with its line break, which ends any torn line before it.
	j.pending = append(append(append(append(j.pending, '\n'), sum...), ' '), record...)
	if j.owed += time.Duration(outcome.Seconds * float64(time.Second)); j.owed < batchTime && outcome.Simulated == nil {
		return nil
	}
	return j.flush()
}

func (j *Journal) flush() error {
	_, err := j.file.Write(j.pending)
	j.pending, j.owed = j.pending[:0], 0
	return err
}

// Close writes what is pending.
func (j *Journal) Close() error { return errors.Join(j.flush(), j.file.Close()) }

// DescribeRetries takes the retries of every job, and says how many there were, or returns "".
func DescribeRetries(all []Retries) string {
	var jobs, failures int
	for _, retries := range all {
		jobs += min(retries.Count, 1)
		failures += retries.Count
	}
	if jobs == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d jobs failed in earlier runs and were retried (retries: %d). "+
		"The results count only the last attempt; --fresh gives each job one.", jobs, len(all), failures)
}
