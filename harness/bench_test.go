package harness_test

import (
	"fmt"
	"testing"
)

// BenchmarkTinyJobs runs the whole command on jobs that take next to no time, so ns/job is the
// harness's cost: planning, saving, the CSV, and a share of the plots and the report.
func BenchmarkTinyJobs(b *testing.B) {
	for _, jobs := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint("jobs=", jobs), func(b *testing.B) {
			b.Chdir(b.TempDir())
			write(b, "tiny.toml", fmt.Sprintf(`[problem]
model = "burglar"
item = [{ success = 0.5, value = { dist = "exponential", mean = 1 } }]
[sweep]
"item.1.value.mean" = { from = 1, to = %d }
[[solver]]
name = "dp"
`, jobs))
			for b.Loop() {
				skp(b, 0, "run", "tiny.toml", "--fresh", "--jobs", "1")
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*jobs), "ns/job")
		})
	}
}
