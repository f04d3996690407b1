// Compare measures skp beside the baselines in scripts/baselines, checks that each pair agrees, and prints the ratios.
// Run it from the module's root, as make compare does. To add a comparison, add a line to rows.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"
)

var (
	python = flag.String("python", "/usr/bin/python3", "a Python with NumPy and SciPy")
	filter = flag.String("rows", "", "measure only the rows whose names match one of these comma-separated regular expressions")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if !compare() {
		os.Exit(1)
	}
}

func compare() (agreed bool) {
	chosen := choose(rows(), *filter)
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	defer out.Flush()
	fmt.Fprintln(out, "row\twork\tbaseline\ttheirs\tours\tratio\ttarget\t")
	agreed = true
	for _, r := range chosen {
		log.Printf("measuring %s", r.name)
		runtime.GOMAXPROCS(1) // a side that wants two cores says so
		result := r.contest()
		verdict := "met"
		if result.disagreement != "" {
			agreed = false
			verdict = "DISAGREE: " + result.disagreement
		} else if !(result.ratio >= r.target) {
			verdict = "missed"
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%s\t%.5g×\t%g×\t%s\n", r.name, r.work, r.baseline, result.theirs, result.ours, result.ratio, r.target, verdict)
	}
	return agreed
}

// choose returns the rows that match any of the patterns, each of which must match a row.
func choose(all []row, patterns string) []row {
	var names []string
	for _, r := range all {
		names = append(names, r.name)
	}
	wanted := map[string]bool{}
	for pattern := range strings.SplitSeq(patterns, ",") {
		matches := must(regexp.Compile(pattern)).MatchString
		if !slices.ContainsFunc(names, matches) {
			log.Fatalf("no row matches %q; the rows are %s", pattern, strings.Join(names, ", "))
		}
		for _, name := range names {
			wanted[name] = wanted[name] || matches(name)
		}
	}
	return slices.DeleteFunc(all, func(r row) bool { return !wanted[r.name] })
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
