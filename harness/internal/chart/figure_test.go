package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
)

var rising = plotter.XYs{{X: 0, Y: 1}, {X: 10, Y: 3}}

// lineFigure returns a figure with a labelled line through the points for each name.
func lineFigure(title string, points plotter.XYs, names ...string) *Figure {
	figure := New("test", title, "capacity", "value")
	for i, name := range names {
		figure.Label(name, figure.Line(points, LineStyle(i)))
	}
	return figure
}

func render(t *testing.T, figure *Figure, format string) []byte {
	t.Helper()
	data, err := figure.Render(format)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// shownTexts returns the texts that a figure shows, and requires its SVG to be well formed.
func shownTexts(t *testing.T, figure *Figure) (texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(render(t, figure, "svg")))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatal(err)
		}
		text, isText := token.(xml.CharData)
		if isText && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func wantShown(t *testing.T, texts []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestEachFormatGivesTheSameBytesEveryTime(t *testing.T) {
	signatures := map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF"}
	for _, format := range Formats {
		first := render(t, lineFigure("Cargo", rising, "dp"), format)
		second := render(t, lineFigure("Cargo", rising, "dp"), format)
		signature, known := signatures[format]
		if !known || !bytes.HasPrefix(first, []byte(signature)) {
			t.Errorf("the %s file starts with %.8q", format, first)
		}
		if !bytes.Equal(first, second) {
			t.Errorf("two %s files of one figure differ", format)
		}
	}
}

func TestUnknownFormatIsAnError(t *testing.T) {
	_, err := lineFigure("Cargo", rising, "dp").Render("gif")
	if err == nil || !strings.Contains(err.Error(), "gif") {
		t.Errorf("got %v, want an error that names the format", err)
	}
}

func TestRisingLineIsDrawnRising(t *testing.T) {
	picture, err := png.Decode(bytes.NewReader(render(t, lineFigure("Cargo", rising, "dp"), "png")))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	rowOfLine := func(column int) int {
		for row := range size.Y {
			if color.NRGBAModel.Convert(picture.At(column, row)) == Palette[0] {
				return row
			}
		}
		t.Fatalf("the line does not cross column %d", column)
		return 0
	}
	left := rowOfLine(size.X / 4)
	right := rowOfLine(size.X / 2)
	if right >= left { // rows count from the top
		t.Errorf("the line goes from row %d to row %d", left, right)
	}
}

func TestUsersTextStaysTextInSVG(t *testing.T) {
	const markup = `</text><b a="1">R&D`
	texts := shownTexts(t, lineFigure("title "+markup, rising, markup, "two\nlines\x00here"))
	wantShown(t, texts, "title "+markup, markup, "two lines here", "capacity", "value")
}

func TestALongLegendIsCutShort(t *testing.T) {
	names := []string{strings.Repeat("é", 100)}
	for i := 1; i < MaxLegend+5; i++ {
		names = append(names, fmt.Sprint("solver ", i))
	}
	texts := shownTexts(t, lineFigure("Cargo", rising, names...))
	wantShown(t, texts, names[0], names[MaxLegend-1], "and more")
	if slices.Contains(texts, names[MaxLegend]) {
		t.Errorf("the legend has more than %d names: %q", MaxLegend, texts)
	}
}

func TestValuesThatDifferOnlyByRoundingGetAReadableAxis(t *testing.T) {
	flat := plotter.XYs{{X: 0, Y: 100}, {X: 10, Y: 100 + 1e-13}}
	wantShown(t, shownTexts(t, lineFigure("Cargo", flat, "dp")), "95", "100", "105")
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	seen := map[string]int{}
	for series := range MaxLegend {
		look := fmt.Sprintf("%v %T", LineStyle(series).Dashes, GlyphStyle(series).Shape)
		if earlier, taken := seen[look]; taken {
			t.Errorf("the series %d and %d look the same in black and white", earlier, series)
		}
		seen[look] = series
	}
}
