package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

var errNotStarted = errors.New("cannot start")

// busy matches what Slurm's commands say when the controller is overloaded, restarting or out of reach.
var busy = regexp.MustCompile(`(?i)timed out|unable to contact|temporarily|try again|zero bytes|connection (refused|reset|failure)|` +
	`transport endpoint|standby mode|unexpected message|(send|receive) failure`)

func isBusy(failure error) bool { return busy.MatchString(failure.Error()) }

// misleads reports whether a variable changes what the commands print, or when they return.
// SQUEUE_STATES=RUNNING hides a pending array, and SBATCH_WAIT holds back the job's number.
// The other SBATCH_ variables, such as the account, are the user's to set.
func misleads(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	return strings.HasPrefix(name, "SQUEUE_") || name == "SBATCH_WAIT" || name == "SBATCH_ARRAY_INX"
}

// run returns what one of Slurm's commands printed, even if it failed.
func run(ctx context.Context, program string, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), misleads)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Start()
	if err != nil {
		return "", fmt.Errorf("%w %s: %w", errNotStarted, program, err)
	}
	err = cmd.Wait()
	if err != nil {
		err = fmt.Errorf("%s: %w %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return stdout.String(), err
}
