package cli

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/problem"
)

// parseCounts reads the flag --counts, which goes by position or by names.
func parseCounts(text string, p *problem.Problem) ([]int, error) {
	if strings.Contains(text, "=") {
		return parseNamedCounts(text, p.NewNamedCounts())
	}
	var counts []int
	for _, word := range strings.Fields(strings.NewReplacer(",,", " ? ", ",", " ").Replace(text)) {
		count, err := strconv.Atoi(word)
		if err != nil {
			return nil, fmt.Errorf("%s is not a list of whole numbers, or of entries such as hip=2",
				input.Excerpt(text))
		}
		counts = append(counts, count)
	}
	return counts, nil
}

// namedCount matches the first name=count of a list. The name may have commas and equals signs.
var namedCount = regexp.MustCompile(`(?s)^(.+?)=([^,=]*)(?:,|$)`)

func parseNamedCounts(text string, counts *model.NamedCounts) ([]int, error) {
	for strings.TrimSpace(text) != "" {
		entry := namedCount.FindStringSubmatch(text)
		if entry == nil {
			return nil, fmt.Errorf("%s is not of the form name=count", input.Excerpt(text))
		}
		name := strings.TrimSpace(entry[1])
		count, err := strconv.Atoi(strings.TrimSpace(entry[2]))
		if err != nil {
			return nil, fmt.Errorf("the count of %s must be a whole number, not %s",
				input.Excerpt(name), input.Excerpt(entry[2]))
		}
		if err := counts.Set(name, float64(count)); err != nil {
			return nil, err
		}
		text = text[len(entry[0]):]
	}
	return counts.Counts, nil
}
