package external

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// memoryInterval is the time between two looks at a command's memory. A look takes well under a
// millisecond.
const memoryInterval = 10 * time.Millisecond

// watchMemory returns a function that, once the command has ended, gives the peak resident bytes of
// its largest process, or 0 if they are unknown.
//
// Linux starts a child's peak at that of its parent, so the kernel's figure is the command's own
// only if it exceeds this program's. A smaller command is measured by looking at it while it runs.
func watchMemory(process *os.Process) func(*os.ProcessState) int64 {
	ended := make(chan struct{})
	seen := make(chan int64)
	go func() {
		ticker := time.NewTicker(memoryInterval)
		defer ticker.Stop()
		var peak int64
		for {
			select {
			case <-ticker.C:
				peak = max(peak, largestPeak(strconv.Itoa(process.Pid)))
			case <-ended:
				seen <- peak
				return
			}
		}
	}()
	return func(state *os.ProcessState) int64 {
		close(ended)
		peak := <-seen
		var own syscall.Rusage
		err := syscall.Getrusage(syscall.RUSAGE_SELF, &own)
		if err != nil || state == nil {
			return peak
		}
		usage, ok := state.SysUsage().(*syscall.Rusage)
		if ok && usage.Maxrss > own.Maxrss {
			return max(peak, int64(usage.Maxrss)<<10)
		}
		return peak
	}
}

// largestPeak returns the highest peak so far among a process and its descendants. One that has
// ended counts as 0.
func largestPeak(pid string) int64 {
	status, _ := os.ReadFile("/proc/" + pid + "/status")
	_, field, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	_, _ = fmt.Sscan(field, &kibibytes)
	peak := kibibytes << 10
	children, _ := os.ReadFile("/proc/" + pid + "/task/" + pid + "/children")
	for child := range strings.FieldsSeq(string(children)) {
		peak = max(peak, largestPeak(child))
	}
	return peak
}
