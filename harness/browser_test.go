//go:build browser

package harness_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// measuringPage shows a report in a frame, since a headless window cannot be as narrow as a phone, and writes down what it finds.
const measuringPage = `<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<script>
function measure(frame) {
  const page = frame.contentDocument;
  const images = [...page.images].filter(image => image.offsetWidth > 0);
  const scroller = page.querySelector(".scroll");
  scroller.scrollLeft = scroller.scrollWidth;
  document.querySelector("pre").textContent = JSON.stringify({
    Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    Figures: page.querySelectorAll("figure").length,
    Scales: images.map(image => image.naturalWidth && image.offsetWidth / image.naturalWidth),
    Hidden: Math.max(...[...page.querySelectorAll(".scroll")].map(s => s.scrollWidth - s.clientWidth)),
    First: page.querySelector("table, figure").textContent,
    FirstColumnLeft: scroller.querySelector("td").getBoundingClientRect().left,
    LastColumnRight: scroller.querySelector("td:last-child").getBoundingClientRect().right,
  });
}
</script>
<iframe style="width: %dpx; height: 844px; border: 0" onload="measure(this)" srcdoc="%s"></iframe>`

type pageMeasures struct {
	Overflow        int
	Hidden          int // the most pixels of any table that are behind its scroll bar
	Figures         int
	Scales          []float64 // of each visible image; 0 if it did not load
	First           string    // the text of the first table or figure
	FirstColumnLeft float64   // with the first table scrolled to its end
	LastColumnRight float64
}

func measureInBrowser(t *testing.T, report string, width int) pageMeasures {
	t.Helper()
	path := filepath.Join(t.TempDir(), "frame.html")
	err := os.WriteFile(path, fmt.Appendf(nil, measuringPage, width, html.EscapeString(report)), 0o666)
	if err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--hide-scrollbars", "--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 { // Chromium does not start as root otherwise
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	browser := exec.CommandContext(ctx, cmp.Or(os.Getenv("SKP_BROWSER"), "chromium"), append(args, "file://"+path)...)
	var messages strings.Builder
	browser.Stderr = &messages
	dom, err := browser.Output()
	found := regexp.MustCompile(`<pre>(.+)</pre>`).FindSubmatch(dom)
	if err != nil || found == nil {
		t.Fatalf("the browser measured nothing: %v\n%s", err, &messages)
	}
	var measures pageMeasures
	err = json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &measures)
	if err != nil {
		t.Fatal(err)
	}
	return measures
}

func TestBrowserShowsTheReportOnAPhoneAndALaptop(t *testing.T) {
	const leastScale = 0.75 // shows the figures' smallest type at 10 pixels
	t.Chdir(t.TempDir())
	skp(t, 0, "run", "table-2.2")
	for _, width := range []int{390, 1280} {
		got := measureInBrowser(t, read(t, "results/table-2.2/report.html"), width)
		if got.Overflow > 0 {
			t.Errorf("at %d px the page is %d px too wide", width, got.Overflow)
		}
		wantText(t, got.First, "RT (ALG)", "124.067")
		if got.FirstColumnLeft < 0 || got.LastColumnRight > float64(width) {
			t.Errorf("at %d px the scrolled table has its outer columns at %g and %g", width, got.FirstColumnLeft, got.LastColumnRight)
		}
		if got.Figures == 0 || len(got.Scales) != got.Figures {
			t.Errorf("at %d px, %d figures show %d images", width, got.Figures, len(got.Scales))
		}
		for i, scale := range got.Scales {
			if scale < leastScale {
				t.Errorf("at %d px figure %d has %.2f of its size", width, i+1, scale)
			}
		}
	}
}

func TestBrowserShowsThePValuesWithoutScrolling(t *testing.T) {
	t.Chdir(t.TempDir())
	study := "replications = 31\n[problem]\nmodel = 'static-broken'\ncapacity = 200\n" +
		"generate = { family = 'uncorrelated', types = 5 }\n"
	for _, name := range []string{"local-search", "single-type"} {
		study += fmt.Sprintf("[[solver]]\nname = %q\nlabel = '%[1]s solver.params.cooling=0.995 solver.params.steps=20000'\n", name)
	}
	if err := os.WriteFile("study.toml", []byte(study), 0o666); err != nil {
		t.Fatal(err)
	}
	skp(t, 0, "run", "study.toml")
	report := read(t, "results/study/report.html")
	wantText(t, report, "p (Holm)")
	for _, width := range []int{1440, 1920} {
		if hidden := measureInBrowser(t, report, width).Hidden; hidden > 0 {
			t.Errorf("at %d px a table hides %d px", width, hidden)
		}
	}
}
