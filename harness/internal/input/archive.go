package input

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"
)

// maxUnpackedBytes limits a workbook's parts together. A small archive can unpack to a thousand
// times its size.
const maxUnpackedBytes = 256 << 20

var errUnpacksToTooMuch = fmt.Errorf(
	"unpacks to more than the limit of %d MiB for a workbook", maxUnpackedBytes>>20)

// archive holds the parts of an .xlsx file, which find each other through lists of relationships.
type archive struct {
	parts    map[string]*zip.File // by partKey
	unpacked uint64               // so far; a part that many links lead to counts each time
}

// openArchive can trust the stated sizes, since archive/zip refuses to read past them.
func openArchive(data []byte) (*archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	a := &archive{parts: map[string]*zip.File{}}
	left := uint64(maxUnpackedBytes)
	for _, part := range reader.File {
		if part.UncompressedSize64 > left {
			return nil, errUnpacksToTooMuch
		}
		left -= part.UncompressedSize64
		a.parts[partKey(part.Name)] = part
	}
	return a, nil
}

// partKey is the form in which the names of parts are compared. Writers differ in letter case, in
// the direction of slashes, and in whether they write a space as %20.
func partKey(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return path.Join("/", strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

func (a *archive) has(name string) bool { return a.parts[partKey(name)] != nil }

// decoder reads a part's XML, in any encoding that a text file may have.
func (a *archive) decoder(name string) (*xml.Decoder, error) {
	part := a.parts[partKey(name)]
	if part == nil {
		return nil, fmt.Errorf("the part %s is missing", Excerpt(name))
	}
	a.unpacked += part.UncompressedSize64
	if a.unpacked > maxUnpackedBytes {
		return nil, errUnpacksToTooMuch
	}
	content, err := part.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	data, err := io.ReadAll(content)
	if err != nil {
		return nil, err
	}
	text, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("the part %s %w", Excerpt(name), err)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) {
		return decoded, nil
	}
	return decoder, nil
}

func (a *archive) unmarshal(name string, markup any) error {
	decoder, err := a.decoder(name)
	if err != nil {
		return err
	}
	return decoder.Decode(markup)
}

// relationship is a link from one part to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// is compares the last word of the type, since Strict workbooks have another address before it.
func (r relationship) is(kind string) bool { return strings.EqualFold(path.Base(r.Type), kind) }

// relationships returns a part's links, with their targets as full names. The archive itself is "/".
func (a *archive) relationships(source string) ([]relationship, error) {
	folder, name := path.Split(source)
	listName := path.Join(folder, "_rels", name+".rels")
	if !a.has(listName) {
		return nil, nil
	}
	var list struct{ Relationship []relationship }
	err := a.unmarshal(listName, &list)
	for i, link := range list.Relationship {
		target := strings.ReplaceAll(link.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		list.Relationship[i].Target = target
	}
	return list.Relationship, err
}

// targetOf returns the part that the link of a kind leads to, or its usual name if there is no link.
func targetOf(links []relationship, kind, usual string) string {
	for _, link := range links {
		if link.is(kind) {
			return link.Target
		}
	}
	return usual
}
